#pragma once

#include <cstdint>

namespace everett::wasm {

// Folds one word into a hash. It detects accidents, and is not meant to withstand forgery.
constexpr uint64_t mix_hash(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9e3779b97f4a7c15;  // 2^64 over the golden ratio
  return (hash ^ hash >> 32) + 1;
}

}  // namespace everett::wasm
