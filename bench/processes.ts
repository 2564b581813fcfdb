// Running things with a stopwatch.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';

/** Runs a process to its end. `seconds` is user and system time, which other load disturbs least. */
export function timeProcess(command: string[], input = '') {
  const script = 'TIMEFORMAT="%3U %3S"; time "$@" 2>&1';
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script, 'bash', ...command], {
    input,
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C' },
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stdout}`);
  const [user = NaN, system = NaN] = stderr.trim().split(' ').map(Number);
  return { seconds: user + system, output: stdout };
}

/** A process that answers each line with one line, and ends when its input does. */
export class Dialogue {
  protected readonly child;
  private readonly ended;
  private readonly lines;

  constructor(program: string, args: string[]) {
    this.child = spawn(program, args, { stdio: ['pipe', 'pipe', 'inherit'] });
    this.ended = once(this.child, 'exit');
    this.child.stdin.on('error', () => {}); // hear() reports a process that has gone
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  }

  async hear(): Promise<string> {
    const line = await this.lines.next();
    if (line.done) throw new Error(`${this.child.spawnargs.join(' ')} ended early`);
    return line.value;
  }

  ask(line: string): Promise<string> {
    this.child.stdin.write(`${line}\n`);
    return this.hear();
  }

  async close() {
    this.child.stdin.end();
    await this.ended;
  }
}

/** One after the other, so that no measurement disturbs the next. */
export async function repeat<T>(count: number, measure: (run: number) => Promise<T>): Promise<T[]> {
  const results = [];
  for (let run = 0; run < count; run++) results.push(await measure(run));
  return results;
}
