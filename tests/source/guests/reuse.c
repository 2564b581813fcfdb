// Each variable has one value all its life, given in its name. The lives are short, so that the
// optimiser puts several of them in one WebAssembly local.

#include <everett.h>

#define NOINLINE __attribute__((noinline))

volatile int sink;

NOINLINE int plus(int a, int b) {
  sink = 0;
  return a + b;
}

NOINLINE int chain(int is_5) {
  int is_15 = plus(is_5, 10);
  print_int(is_15);
  int is_30 = plus(is_15, is_15);
  print_int(is_30);
  int is_31 = plus(is_30, 1);
  print_int(is_31);
  return is_31;
}

NOINLINE int looping(int is_3) {
  int left = is_3;
  do {
    print_int(left);
    left = plus(left, -1);
  } while (left > 0);
  return left;
}

NOINLINE int leaf(int is_7) {
  volatile int is_14 = 2 * is_7;
  sink = is_14;
  int is_15 = sink + 1;
  sink = is_15;
  sink = is_15 * is_15;
  int is_226 = sink + 1;
  sink = is_226;
  sink = is_226 * is_15;
  return is_226;
}

int main(void) {
  int is_0 = chip_analog_read(0);
  int is_31 = chain(is_0 + 5);
  print_int(is_31);
  int is_3 = plus(is_31, -28);
  looping(is_3);
  return leaf(is_3 + 4);
}
