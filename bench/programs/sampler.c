// A control loop. Each turn may do I/O, and then filters its sample for `work` more rounds.
#include "primitives.h"

enum Traffic { kSilent, kInputs, kInputsAndOutputs };
enum { kSensor = 0, kLed = 10, kOutputMode = 2, kWindow = 1024 };

volatile uint32_t threshold;
static uint32_t window[kWindow];

__attribute__((noinline)) void calibrate(void) { threshold = 2048; }

__attribute__((export_name("main"))) uint32_t run(uint32_t turns, enum Traffic traffic,
                                                  uint32_t work) {
  uint32_t state = 1;
  uint32_t total = 0;
  chip_pin_mode(kLed, kOutputMode);
  calibrate();
  for (uint32_t turn = 0; turn < turns; ++turn) {
    uint32_t sample = next_random(&state) % 4096;
    if (traffic == kInputsAndOutputs && turn % 2 == 1) {
      chip_digital_write(kLed, total / kWindow > threshold);
    } else if (traffic != kSilent) {
      sample = chip_analog_read(kSensor);
    }
#pragma nounroll
    for (uint32_t round = 0; round <= work; ++round) sample = (sample * 3 + total / kWindow) / 4;
    total += sample - window[turn % kWindow];
    window[turn % kWindow] = sample;
  }
  return total;
}
