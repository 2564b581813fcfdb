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

export function everett(args, input = '') {
  const options = { input, cwd: scratch, encoding: 'utf8', timeout: 120_000 };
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
  t.after(() => child.kill());
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const send = async (command) => {
    child.stdin.write(`${command}\n`);
    return JSON.parse((await lines.next()).value);
  };
  return {
    child,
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
      return (await once(child, 'exit'))[0];
    },
  };
}

export function assertHas(actual, expected) {
  const named = Object.keys(expected).map((key) => [key, actual[key]]);
  assert.deepEqual(Object.fromEntries(named), expected);
}
