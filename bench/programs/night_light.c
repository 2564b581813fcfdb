// The usual shape of a small program: read, decide, write, wait.
#include "primitives.h"

ENTRY {
  chip_pin_mode(10, 2);
  for (;;) {
    chip_digital_write(10, chip_analog_read(0) < 2000);
    chip_delay(50);
  }
}
