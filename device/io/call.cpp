#include "device/io/call.hpp"

namespace everett::io {

// Floats are sign and magnitude. Flipping a negative one's magnitude bits puts them in the order of
// two's complement integers, and doing so again flips them back.

Value to_value(wasm::Slot slot, wasm::ValueType type) {
  const auto narrow = static_cast<int32_t>(slot);
  const auto wide = static_cast<int64_t>(slot);
  switch (type) {
    case wasm::ValueType::kI32:
      return narrow;
    case wasm::ValueType::kF32:
      return narrow < 0 ? narrow ^ INT32_MAX : narrow;
    case wasm::ValueType::kF64:
      return wide < 0 ? wide ^ INT64_MAX : wide;
    default:
      return wide;
  }
}

wasm::Slot to_slot(Value value, wasm::ValueType type) {
  const auto bits = static_cast<wasm::Slot>(to_value(static_cast<wasm::Slot>(value), type));
  const bool is_narrow = type == wasm::ValueType::kI32 || type == wasm::ValueType::kF32;
  return is_narrow ? static_cast<uint32_t>(bits) : bits;
}

}  // namespace everett::io
