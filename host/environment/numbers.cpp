#include "host/environment/numbers.hpp"

#include <fmt/core.h>

#include <bit>
#include <charconv>
#include <cmath>

#include "host/environment/environment.hpp"

namespace everett::environment {
namespace {

using enum wasm::ValueType;

template <class T, class... Format>
std::optional<T> parse_whole(std::string_view text, Format... format) {
  T value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value, format...);
  return error == std::errc{} && stop == end ? std::optional(value) : std::nullopt;
}

std::optional<io::Value> parse_integer(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative) text.remove_prefix(1);
  int base = 10;
  if (text.starts_with("0x") || text.starts_with("0X")) base = 16;
  if (text.starts_with("0b") || text.starts_with("0B")) base = 2;
  const auto magnitude = parse_whole<uint64_t>(text.substr(base == 10 ? 0 : 2), base);
  if (!magnitude || *magnitude > uint64_t{INT64_MAX} + (negative ? 1 : 0)) return std::nullopt;
  return static_cast<io::Value>(negative ? 0 - *magnitude : *magnitude);
}

float as_f32(io::Value value) {
  return std::bit_cast<float>(static_cast<uint32_t>(io::to_slot(value, kF32)));
}
double as_f64(io::Value value) { return std::bit_cast<double>(io::to_slot(value, kF64)); }

}  // namespace

bool is_float(wasm::ValueType type) { return type == kF32 || type == kF64; }

const char* type_name(wasm::ValueType type) {
  switch (type) {
    case kI32:
      return "i32";
    case kI64:
      return "i64";
    case kF32:
      return "f32";
    case kF64:
      return "f64";
    default:
      return nullptr;
  }
}

std::optional<wasm::ValueType> type_named(std::string_view name) {
  for (const wasm::ValueType type : {kI32, kI64, kF32, kF64}) {
    if (name == type_name(type)) return type;
  }
  return std::nullopt;
}

Number to_number(io::Value value, wasm::ValueType type) {
  if (type == kF32) return as_f32(value);
  if (type == kF64) return as_f64(value);
  return static_cast<Number>(value);
}

io::Value float_value(Number number, wasm::ValueType type) {
  return io::to_value(type == kF32 ? std::bit_cast<uint32_t>(static_cast<float>(number))
                                   : std::bit_cast<uint64_t>(static_cast<double>(number)),
                      type);
}

std::optional<io::Value> parse_number(std::string_view text, wasm::ValueType type) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const std::optional<io::Value> integer = parse_integer(text);
  if (!is_float(type)) return integer;
  // NaN lies in no range, so it can be neither an end of one nor a reading.
  if (std::isnan(parse_whole<double>(text).value_or(0))) return std::nullopt;
  if (type == kF32) {
    if (const auto number = parse_whole<float>(text)) return float_value(*number, type);
  } else if (const auto number = parse_whole<double>(text)) {
    return float_value(*number, type);
  }
  if (integer) return float_value(static_cast<Number>(*integer), type);
  return std::nullopt;
}

std::string format_typed(io::Value value, wasm::ValueType type) {
  if (type == kF32) return fmt::format("{}", as_f32(value));
  if (type == kF64) return fmt::format("{}", as_f64(value));
  return std::to_string(value);
}

std::string format_set(const ValueSet& values, wasm::ValueType type) {
  if (values.empty()) return "none";
  std::string text;
  for (const auto& [low, high] : values.ranges()) {
    if (!text.empty()) text += ", ";
    text += format_typed(low, type);
    if (high != low) text += ".." + format_typed(high, type);
  }
  return text;
}

}  // namespace everett::environment
