import { type RP2040, USBCDC } from 'rp2040js';

import { at } from './chip.js';

const UART_FUNCTION = 2;
const RECEIVE_FIFO_FULL = 1 << 6;

/** The host's way into the chip. */
export interface Inlet {
  readonly hasRoom: boolean;
  send(byte: number): void;
}

/** A computer on the Pico's USB socket, which sets the serial port up as soon as it appears. */
export function usbHost(mcu: RP2040, onByte: (byte: number) => void): Inlet {
  const host = new USBCDC(mcu.usbCtrl);
  host.onSerialData = (bytes) => bytes.forEach(onByte);
  return {
    get hasRoom() {
      return !host.txFIFO.full;
    },
    send: (byte) => host.sendSerialByte(byte),
  };
}

/**
 * The far end of one of the Pico's UARTs. The emulator passes bytes whatever the firmware has set
 * up; this passes them only if the pins are connected, and intact only if the rates agree.
 */
export class Wire implements Inlet {
  baud = 115200;
  private readonly uart;
  private readonly pins;

  /** The UART receives on the pin after `sendPin`. */
  constructor(
    mcu: RP2040,
    { uart, sendPin }: { uart: number; sendPin: number },
    onByte: (byte: number) => void,
  ) {
    this.uart = at(mcu.uart, uart, 'UART');
    this.pins = mcu.gpio.slice(sendPin, sendPin + 2);
    this.uart.onByte = (byte) => {
      if (this.isConnected()) onByte(this.across(byte));
    };
  }

  get hasRoom(): boolean {
    return (this.uart.flags & RECEIVE_FIFO_FULL) === 0;
  }

  send(byte: number) {
    if (this.isConnected()) this.uart.feedByte(this.across(byte));
  }

  private isConnected(): boolean {
    const { enabled, txEnabled, rxEnabled } = this.uart;
    const hasPins = this.pins.every((pin) => pin.functionSelect === UART_FUNCTION);
    return enabled && txEnabled && rxEnabled && hasPins;
  }

  private across(byte: number): number {
    const agrees = Math.abs(this.uart.baudRate / this.baud - 1) < 0.02;
    return agrees && this.uart.wordLength === 8 ? byte : 0xf8;
  }
}
