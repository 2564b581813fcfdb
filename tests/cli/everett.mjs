// Runs the real program, as scripts and users do.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export const binary = resolve(process.env.EVERETT_BUILD ?? 'build', 'everett');
export const scratch = mkdtempSync(join(tmpdir(), 'everett-cli-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

export const program = (name) => fileURLToPath(new URL(`programs/${name}`, import.meta.url));
export const lamp = program('lamp.wat');
export const feeder = [program('feeder.wat'), '--board', program('feeder.toml')];

export function write(name, contents) {
  writeFileSync(join(scratch, name), contents);
  return join(scratch, name);
}

// In milliseconds. Only a hang takes this long, however busy the machine is.
export const patience = 120_000;

export function inTime(promise, what) {
  let timer;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`gave up waiting for ${what}`)), patience);
  });
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

export function everett(args, input = '') {
  const options = { cwd: scratch, encoding: 'utf8', timeout: patience };
  const result = spawnSync(binary, args, { ...options, input: Buffer.from(input) });
  assert.equal(result.signal, null, result.stderr);
  return result;
}

export function repliesIn(stdout) {
  return stdout
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

// A debugger that answers each command before it is sent the next.
export function debug(t, ...args) {
  const child = spawn(binary, ['debug', '--json', ...args], { cwd: scratch });
  const exit = once(child, 'exit');
  const ended = () => inTime(exit, 'the debugger to end');
  // The next test may open the same recording or device.
  t.after(async () => {
    child.kill();
    await ended();
  });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  child.stdin.on('error', () => {}); // it has ended, which the missing reply tells
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const send = async (command) => {
    child.stdin.write(`${command}\n`);
    const { value, done } = await inTime(lines.next(), `the reply to '${command.slice(0, 80)}'`);
    assert.ok(!done, `the debugger ended before it answered: ${stderr}`);
    return JSON.parse(value);
  };
  return {
    child,
    ended,
    // The reply to the last of the commands, all of which must succeed.
    async ask(...commands) {
      let reply;
      for (const command of commands) {
        reply = await send(command);
        assert.equal(reply.ok, true, `${command}: ${reply.error}`);
      }
      return reply;
    },
    async refuse(command, cause) {
      const reply = await send(command);
      assert.deepEqual(Object.keys(reply), ['ok', 'error'], command);
      assert.equal(reply.ok, false);
      assert.match(reply.error, cause);
    },
    async end() {
      child.stdin.end();
      return (await ended())[0];
    },
  };
}

export function assertHas(actual, expected) {
  const named = Object.keys(expected).map((key) => [key, actual[key]]);
  assert.deepEqual(Object.fromEntries(named), expected);
}
