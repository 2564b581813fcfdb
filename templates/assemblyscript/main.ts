// Turns a lamp on in the dark. bindings/assemblyscript/everett.ts has all that can be imported.

import { chip_analog_read, chip_delay, chip_digital_write, chip_pin_mode } from "everett";
import { HIGH, LOW, PinMode } from "everett";

const SENSOR = 0;
const LAMP = 10;
const DARK = 1000;

export function main(): void {
  chip_pin_mode(LAMP, PinMode.Output);

  while (true) {
    const level = chip_analog_read(SENSOR);
    chip_digital_write(LAMP, level < DARK ? HIGH : LOW);
    chip_delay(500);
  }
}
