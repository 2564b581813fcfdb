// A lamp that comes on in the dark. It shines on its own sensor, so it flickers.

#include <everett.h>

enum { SENSOR = 0, LAMP = 10, WINDOW = 4, DARK = 1000 };

enum Time { DAY, NIGHT };

struct Average {
  int samples[WINDOW];
  int next;
  int sum;
};

static struct Average recent;
static enum Time time_of_day = NIGHT;

static int smooth(struct Average* average, int sample) {
  average->sum += sample - average->samples[average->next];
  average->samples[average->next] = sample;
  average->next = (average->next + 1) % WINDOW;
  return average->sum / WINDOW;
}

void main(void) {
  chip_pin_mode(LAMP, PIN_OUTPUT);

  for (;;) {
    int sample = chip_analog_read(SENSOR);
    int level = smooth(&recent, sample);
    time_of_day = level < DARK ? NIGHT : DAY;
    chip_digital_write(LAMP, time_of_day == NIGHT);
    chip_delay(250);
  }
}
