// Memory: the sieve of Eratosthenes over 2 MB.
#include "program.h"

enum { kSize = 2000000 };

static uint8_t struck_in_pass[kSize];

ENTRY {
  uint32_t count = 0;
  for (uint8_t pass = 1; pass <= SCALE; ++pass) {
    for (uint32_t n = 2; n < kSize; ++n) {
      if (struck_in_pass[n] == pass) continue;
      ++count;
      for (uint32_t multiple = 2 * n; multiple < kSize; multiple += n)
        struck_in_pass[multiple] = pass;
    }
  }
  return count;
}
