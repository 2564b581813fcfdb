#include "device/wasm/reader.hpp"

namespace everett::wasm {
namespace {

bool is_utf8(Bytes text) {
  for (size_t i = 0; i < text.size();) {
    const uint8_t lead = text[i++];
    if (lead < 0x80) continue;
    if (lead < 0xc2 || lead > 0xf4) return false;
    const unsigned following = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    uint32_t point = lead & (0x3f >> following);
    for (unsigned n = 0; n < following; ++n) {
      if (i == text.size() || (text[i] & 0xc0) != 0x80) return false;
      point = point << 6 | (text[i++] & 0x3f);
    }
    const bool overlong = point < (following == 3 ? 0x10000U : following == 2 ? 0x800U : 0U);
    if (overlong || point > 0x10ffff || (point >= 0xd800 && point < 0xe000)) return false;
  }
  return true;
}

}  // namespace

void Reader::fail(LoadError::Kind kind, const char* message) {
  if (ok()) error_ = {kind, message, position_};
  position_ = end_;
}

uint64_t Reader::leb128(unsigned bits, bool is_signed) {
  uint64_t value = 0;
  for (unsigned shift = 0; shift < bits; shift += 7) {
    const uint8_t next = byte();
    value |= static_cast<uint64_t>(next & 0x7f) << shift;
    if (next >= 0x80) continue;
    const bool negative = is_signed && (next & 0x40) != 0;
    if (bits - shift < 7) {
      // The bits past the type's width must repeat its sign.
      const unsigned used = bits - shift - (is_signed ? 1 : 0);
      if (next >> used != (negative ? 0x7f >> used : 0)) break;
    }
    if (negative && shift + 7 < 64) value |= UINT64_MAX << (shift + 7);
    return value;
  }
  malformed("integer too large");
  return 0;
}

uint64_t Reader::little_endian(unsigned size) {
  uint64_t value = 0;
  for (unsigned i = 0; i < size; ++i) value |= static_cast<uint64_t>(byte()) << (8 * i);
  return value;
}

Bytes Reader::bytes(uint32_t size) {
  if (size > remaining()) {
    malformed("unexpected end");
    return {};
  }
  position_ += size;
  return {data_ + position_ - size, size};
}

uint32_t Reader::count() {
  const uint32_t items = u32();
  if (items <= remaining()) return items;
  malformed("unexpected end");
  return 0;
}

std::string_view Reader::name() {
  const Bytes text = bytes(u32());
  if (!is_utf8(text)) malformed("a name is not UTF-8");
  return {reinterpret_cast<const char*>(text.data()), text.size()};
}

ValueType Reader::value_type() {
  const uint8_t code = byte();
  const auto type = static_cast<ValueType>(code);
  if ((type >= ValueType::kF64 && type <= ValueType::kI32) || is_reference(type)) return type;
  if (code == 0x7b) unsupported(proposal::kSimd);
  if (code == 0x69 || code == 0x74) unsupported(proposal::kExceptions);
  if (code >= 0x63 && code <= 0x73) unsupported(proposal::kGc);
  malformed("unknown value type");
  return ValueType::kI32;
}

ValueType Reader::reference_type() {
  const ValueType type = value_type();
  if (!is_reference(type)) malformed("not a reference type");
  return type;
}

}  // namespace everett::wasm
