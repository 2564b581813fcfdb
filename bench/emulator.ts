import { join } from 'node:path';

import { Dialogue } from './processes.js';
import { root } from './programs.js';

export type ChipName = 'stm32' | 'pico';

export interface Emulator {
  /** The options that point `everett` at it. */
  device: string[];
  /** How many ARM instructions it has executed. Only the Pico's emulator counts them. */
  instructions(): Promise<number>;
  /** Works its hardware, with a command of the emulator's console. */
  operate(command: string): Promise<void>;
}

/** Calls `use` while the firmware runs on an emulated chip, behind a line of this rate. */
export async function withChip<T>(chip: ChipName, baud: number, use: (on: Emulator) => Promise<T>) {
  const pacing = baud === Infinity ? [] : ['--baud', String(baud)];
  const args = ['emulate', chip, '--port', '0', '--console', ...pacing];
  const emulator = new Dialogue(join(root, 'boards/firmware'), args);
  try {
    let address;
    while (!address) address = /tcp:\S+/.exec(await emulator.hear())?.[0];
    return await use({
      device: ['--device', address],
      instructions: async () =>
        Number(/instructions=(\d+)/.exec(await emulator.ask('counters'))?.[1]),
      operate: async (command) => {
        const answer = await emulator.ask(command);
        if (answer !== 'ok') throw new Error(`${command}: ${answer}`);
      },
    });
  } finally {
    await emulator.close();
  }
}
