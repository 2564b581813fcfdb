// A comment "@name" marks a line that the tests refer to.

#include <everett.h>

static inline __attribute__((always_inline)) void say(int number) { print_int(number); }  // @say

int main(void) {
  for (int i = 0; i < 3; i++) say(i);  // @loop
  return 0;                            // @return
}
