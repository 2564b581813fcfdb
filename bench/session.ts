// `everett debug --json`, driven as a script would drive it.
import { readFileSync } from 'node:fs';

import { Dialogue } from './processes.js';
import { everett } from './programs.js';

interface Position {
  depth: number;
  reason: string;
}

interface Stats {
  bytes_from_device: number;
  round_trips: number;
  history_bytes: number;
}

/** A reply, with the time from writing the command to reading it. */
export type Timed<Reply> = Reply & { ms: number };

export class Session extends Dialogue {
  async send<Reply>(command: string): Promise<Timed<Reply>> {
    const start = performance.now();
    const line = await this.ask(command);
    const ms = performance.now() - start;
    const reply = JSON.parse(line) as Reply & { ok: boolean; error?: string };
    if (!reply.ok) throw new Error(`${command}: ${reply.error}`);
    return { ...reply, ms };
  }

  /** A move that must stop for this reason, or its time would mean nothing. */
  async move(command: string, reason = 'step'): Promise<Timed<Position>> {
    const reply = await this.send<Position>(command);
    if (reply.reason !== reason) {
      throw new Error(`${command}: expected ${reason}, got ${reply.reason}`);
    }
    return reply;
  }

  /** A move, with what it cost the link. */
  async meteredMove(command: string) {
    const before = await this.stats();
    const move = await this.move(command);
    const after = await this.stats();
    return {
      ...move,
      bytes: after.bytes_from_device - before.bytes_from_device,
      roundTrips: after.round_trips - before.round_trips,
    };
  }

  stats() {
    return this.send<Stats>('stats');
  }

  peakMegabytes(): number {
    const status = readFileSync(`/proc/${this.child.pid}/status`, 'utf8');
    return (Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) * 1024) / 1e6;
  }
}

/** Calls `use` once the debugger stands at the start. */
export async function debug<T>(args: string[], use: (session: Session) => Promise<T> | T) {
  const session = new Session(everett, ['debug', '--json', ...args]);
  try {
    await session.send('where');
    return await use(session);
  } finally {
    await session.close();
  }
}

/** How many instructions a program takes to its end, on the simulator. */
export function stepsOf(args: string[]): Promise<number> {
  return debug(args, async (session) => (await session.move('continue', 'exit')).depth);
}
