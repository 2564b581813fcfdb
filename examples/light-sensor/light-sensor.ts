// Lights the red LED in the dark, and the blue one in the light.

import { chip_analog_read, chip_delay, chip_digital_write, chip_pin_mode } from "everett";
import { HIGH, LOW, PinMode } from "everett";

const SENSOR = 0;
const RED = 10;
const BLUE = 11;
const THRESHOLD = 2000;

export function main(): void {
  chip_pin_mode(RED, PinMode.Output);
  chip_pin_mode(BLUE, PinMode.Output);

  while (true) {
    const level = chip_analog_read(SENSOR);
    if (level < THRESHOLD) {
      chip_digital_write(RED, HIGH);
    } else {
      chip_digital_write(BLUE, HIGH);
    }
    chip_delay(1000);
    chip_digital_write(RED, LOW);
    chip_digital_write(BLUE, LOW);
  }
}
