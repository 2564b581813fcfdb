#pragma once

#include <cstdint>

// Reading the immediates of code that has been validated, which needs none of Reader's checks.
// Linkers pad the index of each call to five bytes, so long ones are common.
namespace everett::wasm {

[[gnu::always_inline]] inline uint32_t take_index(const uint8_t*& pc) {
  uint32_t value = *pc++;
  if (value < 0x80) return value;
  value &= 0x7f;
  for (unsigned shift = 7; pc[-1] >= 0x80; shift += 7) value |= (*pc++ & 0x7fU) << shift;
  return value;
}

[[gnu::always_inline]] inline void skip_integer(const uint8_t*& pc) {
  while (*pc++ >= 0x80) {
  }
}

}  // namespace everett::wasm
