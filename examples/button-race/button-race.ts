// An interrupt handler notes each press of a button, and the main loop adds them up.
// Once in a long while, a press is lost.

import { chip_delay, chip_digital_write, chip_pin_mode, on_interrupt, print_int } from "everett";
import { Edge, PinMode } from "everett";

const BUTTON = 20;
const LED = 10;

let presses = 0; // all that there were
let waiting = 0; // those that the main loop has yet to count
let counted = 0;

function onPress(_topic: i32, _payload: i32): void {
  presses++;
  waiting++;
}

export function main(): void {
  chip_pin_mode(LED, PinMode.Output);
  chip_pin_mode(BUTTON, PinMode.Input);
  on_interrupt(BUTTON, Edge.Rising, onPress);

  while (true) {
    const fresh = waiting;
    counted += fresh;
    waiting = 0;
    assert(presses <= counted + waiting, "a press was lost");
    if (fresh > 0) {
      chip_digital_write(LED, counted & 1);
      print_int(counted);
    }
    chip_delay(100);
  }
}
