// A PID thermostat with a safety check. It works for months, and then the check fails once.

#include <everett.h>
#include <stdbool.h>
#include <stdint.h>

enum { SENSOR = 0, HEATER = 10 };

// Temperatures are in tenths of a degree.
enum { SET_POINT = 200, TOO_HOT = 300, LARGEST_CHANGE = 40, LARGEST_SUM = 300 };
enum { P_GAIN = 100, I_GAIN = 20, D_GAIN = 300 };

static int16_t temperature = SET_POINT;
static int16_t error_sum;

// From 10.0 to 35.5 degrees.
static int16_t measure(void) { return 100 + chip_analog_read(SENSOR) / 16; }

static bool needs_heat(int16_t change) {
  int16_t error = SET_POINT - temperature;
  error_sum += error;
  if (error_sum > LARGEST_SUM) error_sum = LARGEST_SUM;
  if (error_sum < -LARGEST_SUM) error_sum = -LARGEST_SUM;
  // At most 10000 + 6000 + 12000, in the coldest room.
  int16_t demand = P_GAIN * error + I_GAIN * error_sum - D_GAIN * change;
  return demand > 0;
}

void main(void) {
  chip_pin_mode(HEATER, PIN_OUTPUT);

  for (;; chip_delay(1000)) {
    int16_t change = measure() - temperature;
    if (change > LARGEST_CHANGE || change < -LARGEST_CHANGE) continue;  // a glitch on the wire
    temperature += change;

    bool heating = needs_heat(change);
    chip_digital_write(HEATER, heating);
    if (heating && temperature > TOO_HOT) __builtin_trap();
  }
}
