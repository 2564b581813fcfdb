// Integer: counts primes by trial division.
#include "program.h"

ENTRY {
  uint32_t count = 0;
  for (uint32_t n = 2; n < 100000 * SCALE; ++n) {
    uint32_t divisor = 2;
    while (divisor * divisor <= n && n % divisor != 0) ++divisor;
    count += divisor * divisor > n;
  }
  return count;
}
