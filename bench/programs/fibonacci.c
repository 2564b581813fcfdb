// Calls: the doubly recursive definition.
#include "program.h"

static volatile uint32_t argument = 32;

__attribute__((noinline)) static uint32_t fibonacci(uint32_t n) {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

ENTRY {
  uint32_t sum = 0;
  for (int i = 0; i < SCALE; ++i) sum += fibonacci(argument);
  return sum;
}
