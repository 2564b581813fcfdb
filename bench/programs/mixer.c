// Bit: rounds of additions, rotations and exclusive ors, as in a stream cipher.
#include "program.h"

static uint64_t rotate(uint64_t value, int bits) { return value << bits | value >> (64 - bits); }

ENTRY {
  uint64_t a = 1, b = 2, c = 3, d = 4;
  uint32_t ones = 0;
  for (uint32_t round = 0; round < 1000000 * SCALE; ++round) {
    a += b, d = rotate(d ^ a, 32);
    c += d, b = rotate(b ^ c, 24);
    a += b, d = rotate(d ^ a, 16);
    c += d, b = rotate(b ^ c, 63);
    ones += __builtin_popcountll(a) + __builtin_ctzll(c | 256);
  }
  return ones >> 1;
}
