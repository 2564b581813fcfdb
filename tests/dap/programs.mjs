// The binary under test, and the programs that the adapter's and the page's tests debug.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { test as untimedTest } from 'node:test';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const build = resolve(process.env.EVERETT_BUILD ?? join(root, 'build'));
export const everett = join(build, 'everett');

/** For any one wait. Nothing here should take a tenth of it. */
export const PATIENCE_MS = 60_000;
export const test = (name, body) => untimedTest(name, { timeout: 2 * PATIENCE_MS }, body);
/** For a child process: it cannot outlast its test by much, whatever it does. */
export const mortal = { timeout: 2.5 * PATIENCE_MS, killSignal: 'SIGKILL' };

/** A copy of programs/ that tests may write in. */
export const scratch = mkdtempSync(join(tmpdir(), 'everett é '));
cpSync(join(root, 'tests/dap/programs'), scratch, { recursive: true });
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const spin = { program: join(scratch, 'spin.wat') };
export const idle = { program: join(scratch, 'idle.wat') };
export const feeder = { program: join(scratch, 'feeder.wat'), board: join(scratch, 'feeder.toml') };
export const gaugeSource = join(scratch, 'gauge.c');

export function compileGauge(name = 'gauge.wasm', source = gaugeSource) {
  const program = join(scratch, name);
  const flags = ['--target=wasm32', '-g', '-O0', '-nostdlib', '-Wl,--no-entry'];
  execFileSync('clang', [...flags, source, '-o', program], mortal);
  return { program };
}

/** One of examples/, compiled if need be. */
export function example(name) {
  const folder = join(build, 'examples');
  execFileSync(join(root, 'examples/build'), [folder, name], mortal);
  return { program: join(folder, name, `${name}.wasm`) };
}

/** The number of the first line that holds `text`. */
export function lineOf(file, text) {
  const index = readFileSync(file, 'utf8')
    .split('\n')
    .findIndex((line) => line.includes(text));
  assert.notEqual(index, -1, `${file} has no "${text}"`);
  return index + 1;
}
