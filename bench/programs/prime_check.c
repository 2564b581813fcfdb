// For the chip: one primitive, and then checks each number below `limit` for being prime.
#include "primitives.h"

__attribute__((noinline)) static int is_prime(uint32_t n) {
  for (uint32_t divisor = 2; divisor * divisor <= n; ++divisor) {
    if (n % divisor == 0) return 0;
  }
  return 1;
}

__attribute__((export_name("main"))) uint32_t run(uint32_t limit) {
  chip_pin_mode(10, 2);
  uint32_t count = 0;
  for (uint32_t n = 2; n < limit; ++n) count += is_prime(n);
  return count;
}
