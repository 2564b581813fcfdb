// Bit: CRC-32 of a random stream, one bit at a time.
#include "program.h"

ENTRY {
  uint32_t state = 1;
  uint32_t crc = UINT32_MAX;
  for (uint32_t i = 0; i < 400000 * SCALE; ++i) {
    crc ^= next_random(&state) & 0xff;
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc >> 1;
}
