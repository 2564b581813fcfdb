// Control flow. A comment "@name" marks a line that the tests refer to.

#include <everett.h>

#define NOINLINE __attribute__((noinline))

int total;

NOINLINE int factorial(int n) {
  if (n <= 1) return 1;         // @base
  int rest = factorial(n - 1);  // @recurse
  print_int(rest);              // @print_rest
  return n * rest;              // @multiply
}

static inline __attribute__((always_inline)) void blink(int pin) {
  chip_digital_write(pin, HIGH);  // @on
  chip_digital_write(pin, LOW);   // @off
}

NOINLINE int twice(int x) {
  return 2 * x;  // @twice
}

NOINLINE int square(int x) {
  return x * x;  // @square
}

static int halve(int x) {
  return x >> 1;  // @halve
}

int (*volatile operations[])(int) = {twice, square};

// Nothing calls this, so the linker discards it.
int unused(int x) {
  return x + total;  // @unused
}

NOINLINE void add(int amount) {
  total += amount;  // @add
}

int main(void) {
  chip_pin_mode(10, PIN_OUTPUT);    // @first
  int level = chip_analog_read(0);  // @read
  // @no_code
  int product = factorial(level + 4);              // @factorial
  for (int i = 0; i < level + 3; i++) add(i + 1);  // @one_line_loop
  blink(10);                                       // @blink
  int result = operations[level + 1](product);     // @indirect
  print_int(result);                               // @print_result
  return halve(result + total);                    // @return
}
