// The optimiser unrolls this loop. A comment "@name" marks a line that the tests refer to.

#include <everett.h>

int main(void) {
  int level = chip_analog_read(0);
  for (int round = 0; round < 3; round++) {
    level = level * level + 2;
    print_int(level);  // @print
  }
  return 0;
}
