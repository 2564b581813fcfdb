// A comment "@name" marks a line that the tests refer to.

#include <everett.h>

volatile int ticks;

void on_edge(int topic, int payload) { ticks += topic + payload + 1; }

__attribute__((noinline)) void report(void) {
  print_int(0);  // @report
}

int main(void) {
  subscribe_interrupt(20, on_edge, EDGE_CHANGE);  // @subscribe
  report();                                       // @first
  report();                                       // @second
  return ticks;                                   // @return
}
