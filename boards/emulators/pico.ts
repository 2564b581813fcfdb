import { readFileSync } from 'node:fs';

import { GPIOPinState } from 'rp2040js';

import { at, type Chip, type Command, describe, type Output } from './chip.js';
import { ColourSensor } from './colour_sensor.js';
import { Motor } from './motor.js';
import { PicoMachine, type PicoOptions } from './pico_machine.js';
import { PixelStrip } from './pixel_strip.js';

const PROGRAM_PINS = [10, 11, 12, 13, 14, 15, 20, 21, 25, 26, 27, 28];
const TONE_PIN = 16;
const TOUCH_PIN = 22;
const PWM_FUNCTION = 4;
const SENSOR_START_MS = 1500;
const MOST_CHANGES = 100_000;

/** A Pico on rp2040js, wired as docs/hardware.md says: two motors, a colour sensor and a strip. */
export class Pico implements Chip {
  private readonly uf2: Buffer;
  private readonly motors: Motor[] = [
    new Motor(2, 4, () => this.noteRest(0)),
    new Motor(6, 17, () => this.noteRest(1)),
  ];
  private readonly levels = new Map<number, boolean>();
  private readonly changes: [string, string][] = [];
  private parts;

  readonly commands: Record<string, Command> = {
    state: { usage: '', run: () => describe(this.state()) },
    changes: { usage: '', run: () => describe(this.changes.splice(0)) },
    counters: { usage: '', run: () => describe(this.counters()) },
    reset: { usage: '', run: () => this.reset() },
    pin: { usage: 'PIN LEVEL', run: (pin, level) => this.setLevel(pin, level !== 0) },
    analog: {
      usage: 'CHANNEL VALUE',
      run: (channel, value) => {
        at([0, 1, 2], channel, 'channel');
        this.parts.machine.mcu.adc.channelValues[channel] = value & 0xfff;
      },
    },
    colour: {
      usage: 'MODE VALUE',
      run: (mode, value) => {
        this.parts.sensor.set(mode, value);
        this.parts.machine.skip(2);
      },
    },
    sensor: {
      usage: 'PLUGGED_IN',
      run: (isPluggedIn) => {
        this.parts.sensor.plug(isPluggedIn !== 0);
        this.parts.machine.skip(800);
      },
    },
    zero: { usage: '', run: () => this.motors.forEach((motor) => motor.zero()) },
    jam: {
      usage: 'MOTOR HELD',
      run: (motor, isHeld) => {
        at(this.motors, motor, 'motor').isJammed = isHeld !== 0;
      },
    },
    load: {
      usage: 'MOTOR PERCENT',
      run: (motor, percent) => {
        at(this.motors, motor, 'motor').load = percent / 100;
      },
    },
  };

  constructor(
    path: string,
    private readonly options: PicoOptions,
    private readonly output: Output,
  ) {
    this.uf2 = readFileSync(path);
    this.parts = this.powerOn();
  }

  write(bytes: Uint8Array) {
    this.parts.machine.write(bytes);
  }

  private powerOn() {
    const machine = new PicoMachine(this.uf2, this.options, this.output);
    const { mcu } = machine;
    for (const motor of this.motors) motor.connect(mcu);
    for (const [pin, level] of this.levels) mcu.gpio[pin]?.setInputValue(level);
    const parts = { machine, sensor: new ColourSensor(mcu), strip: new PixelStrip(mcu) };
    machine.skip(SENSOR_START_MS);
    this.changes.length = 0;
    for (const pin of PROGRAM_PINS) {
      const gpio = at(mcu.gpio, pin, 'pin');
      let last = 'input';
      // It also hears of pull resistors, which make no difference here.
      gpio.addListener(() => {
        const state = gpio.functionSelect === PWM_FUNCTION ? 'pwm' : this.stateOf(pin);
        if (state !== last) this.note(`pin${pin}`, state);
        last = state;
      });
    }
    return parts;
  }

  private note(part: string, state: string) {
    if (this.changes.length < MOST_CHANGES) this.changes.push([part, state]);
  }

  private noteRest(motor: number) {
    this.note(`motor${motor}`, at(this.motors, motor, 'motor').degrees.toFixed(2));
  }

  private reset() {
    this.parts.machine.stop();
    this.parts = this.powerOn();
  }

  private setLevel(pin: number, level: boolean) {
    if (!PROGRAM_PINS.includes(pin) && pin !== TOUCH_PIN) throw new Error(`pin ${pin} is not free`);
    if (level === (this.levels.get(pin) ?? false)) return;
    this.levels.set(pin, level);
    this.parts.machine.mcu.gpio[pin]?.setInputValue(level);
    this.parts.machine.skip(0.1);
  }

  /** input, low, high, or pwm:HERTZ:DUTY. */
  private stateOf(pin: number): string {
    const { mcu } = this.parts.machine;
    const gpio = at(mcu.gpio, pin, 'pin');
    if (gpio.functionSelect !== PWM_FUNCTION) {
      if (!gpio.outputEnable) return 'input';
      return gpio.value === GPIOPinState.High ? 'high' : 'low';
    }
    const { timer, top, cc } = at(mcu.pwm.channels, (pin >> 1) % 8, 'slice');
    const hertz = timer.enable ? mcu.clkSys / timer.prescaler / (top + 1) : 0;
    const compare = pin % 2 === 0 ? cc & 0xffff : cc >>> 16;
    return `pwm:${hertz.toFixed(1)}:${Math.min(compare / (top + 1), 1).toFixed(4)}`;
  }

  private *state(): Generator<[string, string | number]> {
    const { sensor, strip } = this.parts;
    for (const pin of PROGRAM_PINS) yield [`pin${pin}`, this.stateOf(pin)];
    for (const [index, motor] of this.motors.entries()) {
      yield [`motor${index}`, motor.degrees.toFixed(2)];
      yield [`voltage${index}`, motor.voltage.toFixed(2)];
    }
    yield ['sensor_mode', sensor.isStreaming ? sensor.mode : 'none'];
    yield ['tone', this.stateOf(TONE_PIN)];
    for (const [index, colour] of strip.colours.entries()) {
      if (colour !== 0) yield [`pixel${index}`, colour.toString(16).padStart(6, '0')];
    }
  }

  private counters(): [string, number][] {
    const { instructions, faults, stackBytes, mcu } = this.parts.machine;
    const microseconds = Math.round(mcu.clock.nanos / 1000);
    return Object.entries({
      instructions,
      cycles: mcu.core.cycles,
      microseconds,
      stackBytes,
      faults,
    });
  }
}
