#pragma once

#include <cstdint>

namespace everett::io {

// Spreads every bit of `value` over the whole result, with SplitMix64's constants.
constexpr uint64_t mix(uint64_t value) {
  value = (value ^ value >> 30) * 0xbf58476d1ce4e5b9;
  value = (value ^ value >> 27) * 0x94d049bb133111eb;
  return value ^ value >> 31;
}

}  // namespace everett::io
