#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/environment/value_set.hpp"

// Values of the four number types, as text and as the numbers that they stand for.
namespace everett::environment {

// Holds every i64 and every f64 exactly.
using Number = long double;

bool is_float(wasm::ValueType type);
const char* type_name(wasm::ValueType type);  // null unless it is a number type
std::optional<wasm::ValueType> type_named(std::string_view name);

Number to_number(io::Value value, wasm::ValueType type);
// The nearest float of that type.
io::Value float_value(Number number, wasm::ValueType type);

// An integer is taken as an i64, whatever the type.
std::optional<io::Value> parse_number(std::string_view text, wasm::ValueType type);
std::string format_set(const ValueSet& values, wasm::ValueType type);

}  // namespace everett::environment
