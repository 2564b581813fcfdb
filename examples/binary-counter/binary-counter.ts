// Counts the presses of a button, and shows the count in binary on four LEDs.

import { chip_delay, chip_digital_read, chip_digital_write, chip_pin_mode } from "everett";
import { HIGH, PinMode } from "everett";

const BUTTON = 20;
const FIRST_LED = 10;
const BITS = 4;

let count = 0;

function show(value: i32): void {
  for (let bit = 0; bit < BITS; bit++) {
    chip_digital_write(FIRST_LED + bit, (value >> bit) & 1);
  }
}

export function main(): void {
  chip_pin_mode(BUTTON, PinMode.Input);
  for (let bit = 0; bit < BITS; bit++) {
    chip_pin_mode(FIRST_LED + bit, PinMode.Output);
  }

  let wasDown = false;
  while (true) {
    const isDown = chip_digital_read(BUTTON) == HIGH;
    if (isDown && !wasDown) {
      count = (count + 1) % (1 << BITS);
      show(count);
    }
    wasDown = isDown;
    chip_delay(50);
  }
}
