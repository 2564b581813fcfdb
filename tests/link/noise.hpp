#pragma once

#include <random>
#include <vector>

#include "device/wasm/types.hpp"

namespace everett::testing {

// Drops, corrupts and duplicates bytes, each with this chance in a million.
class Noise {
 public:
  Noise(uint32_t seed, uint32_t per_million) : random_(seed), per_million_(per_million) {}

  std::vector<uint8_t> spoil(Bytes bytes) {
    std::vector<uint8_t> spoilt;
    for (const uint8_t byte : bytes) {
      if (strikes()) continue;
      spoilt.push_back(strikes() ? static_cast<uint8_t>(byte ^ (1 + random_() % 255)) : byte);
      if (strikes()) spoilt.push_back(byte);
    }
    return spoilt;
  }
  bool strikes() {
    const bool does = random_() % 1'000'000 < per_million_;
    strikes_ += does ? 1 : 0;
    return does;
  }
  uint64_t strike_count() const { return strikes_; }

 private:
  std::mt19937 random_;
  uint32_t per_million_;
  uint64_t strikes_ = 0;
};

}  // namespace everett::testing
