import { type GPIOPin, GPIOPinState, type RP2040 } from 'rp2040js';

import { at } from './chip.js';

const STEP_NANOS = 250_000;
const REST_NANOS = 25_000_000;
const DEGREES_PER_SECOND = 1100; // at full voltage, but for friction
const TIME_CONSTANT_SECONDS = 0.07;
const FRICTION = 0.08; // as shares of full voltage
const STICTION = 0.14;
const COUNTS_PER_DEGREE = 2;

/** An EV3 large motor behind a two-input H-bridge. It knows only the levels on its four wires. */
export class Motor {
  /** Held by hand. */
  isJammed = false;
  /** A steady pull, as a share of the torque at full voltage. */
  load = 0;
  /** The bridge's average output, from -1 to 1. */
  voltage = 0;
  private speed = 0;
  private shaftDegrees = 0;
  private zeroDegrees = 0;

  /** The bridge's inputs and the encoder's lines are each a pin and the next one. */
  constructor(
    private readonly bridgePin: number,
    private readonly encoderPin: number,
    private readonly onRest: () => void,
  ) {}

  get degrees(): number {
    return this.shaftDegrees - this.zeroDegrees;
  }

  /** Measures from the encoder's present count, as the firmware does once it has a new program. */
  zero() {
    this.zeroDegrees = Math.round(this.shaftDegrees * COUNTS_PER_DEGREE) / COUNTS_PER_DEGREE;
  }

  connect(mcu: RP2040) {
    const pair = (first: number) => [first, first + 1].map((pin) => at(mcu.gpio, pin, 'pin'));
    const inputs = pair(this.bridgePin);
    const encoder = pair(this.encoderPin);
    let drive = 0;
    let driveSince = 0;
    let charge = 0;
    let isStepping = false;

    const integrate = () => {
      charge += drive * (mcu.clock.nanos - driveSince);
      driveSince = mcu.clock.nanos;
    };
    const rest = mcu.clock.createAlarm(this.onRest);
    const alarm = mcu.clock.createAlarm(() => {
      integrate();
      this.voltage = charge / STEP_NANOS;
      charge = 0;
      this.move(STEP_NANOS / 1e9);
      this.signal(encoder);
      isStepping = drive !== 0 || this.voltage !== 0 || this.speed !== 0;
      if (isStepping) alarm.schedule(STEP_NANOS);
      else rest.schedule(REST_NANOS);
    });
    const onInput = () => {
      integrate();
      const [forward, backward] = inputs.map((pin) => pin.value === GPIOPinState.High);
      drive = Number(forward) - Number(backward);
      if (isStepping) return;
      isStepping = true;
      rest.cancel();
      alarm.schedule(STEP_NANOS);
    };
    for (const pin of inputs) pin.addListener(onInput);
    this.speed = this.voltage = 0;
    this.signal(encoder, true);
  }

  private move(seconds: number) {
    const push = this.voltage - this.load;
    if (this.isJammed || (this.speed === 0 && Math.abs(push) < STICTION + Math.abs(this.load))) {
      this.speed = 0;
      return;
    }
    const direction = Math.sign(this.speed || push);
    const steady = (push - direction * FRICTION) * DEGREES_PER_SECOND;
    this.speed += ((steady - this.speed) * seconds) / TIME_CONSTANT_SECONDS;
    if (Math.sign(this.speed) !== direction) this.speed = 0;
    this.shaftDegrees += this.speed * seconds;
  }

  private signal(encoder: GPIOPin[], isFirst = false) {
    const count = Math.round(this.shaftDegrees * COUNTS_PER_DEGREE);
    encoder.forEach((pin, line) => {
      const level = ((count + 1 - line) & 2) !== 0;
      if (isFirst || level !== pin.inputValue) pin.setInputValue(level);
    });
  }
}
