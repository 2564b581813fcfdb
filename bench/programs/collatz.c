// Integer: sums the lengths of Collatz sequences, in 64 bits.
#include "program.h"

ENTRY {
  uint32_t steps = 0;
  for (uint32_t start = 1; start < 25000 * SCALE; ++start) {
    for (uint64_t n = start; n != 1; ++steps) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
  }
  return steps;
}
