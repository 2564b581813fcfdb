// Traps on one rare sequence of six 12-bit readings, each of which depends on those before.
#include "primitives.h"

ENTRY {
  uint32_t key = 1234;
  for (int i = 0; i < 6; ++i) {
    const uint32_t reading = chip_analog_read(0);
    if ((reading * 5 + key) % 4096 != 77) return i;
    key = key * 3 + reading;
  }
  __builtin_trap();
}
