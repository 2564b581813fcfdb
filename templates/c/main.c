// Turns a lamp on in the dark. bindings/c/everett.h has all that can be called.

#include <everett.h>

enum { SENSOR = 0, LAMP = 10, DARK = 1000 };

void main(void) {
  chip_pin_mode(LAMP, PIN_OUTPUT);

  for (;;) {
    int level = chip_analog_read(SENSOR);
    chip_digital_write(LAMP, level < DARK ? HIGH : LOW);
    chip_delay(500);
  }
}
