// A motor turns a needle to the colour that a sensor sees.

import { chip_delay, color_sensor, drive_motor_degrees, setup_uart_sensor } from "everett";
import { SensorMode } from "everett";

// As the EV3 sensor numbers them, and in this order around the dial.
enum Colour { None, Black, Blue, Green, Yellow, Red, White, Brown }

const SENSOR = 0;
const MOTOR = 0;
const DEGREES_PER_COLOUR = 45;
const SPEED = 5000;

export function main(): void {
  setup_uart_sensor(SENSOR, SensorMode.Colour);
  let shown = Colour.None;

  while (true) {
    const seen: Colour = color_sensor(SENSOR);
    if (seen != shown) {
      drive_motor_degrees(MOTOR, (seen - shown) * DEGREES_PER_COLOUR, SPEED);
      shown = seen;
    }
    chip_delay(200);
  }
}
