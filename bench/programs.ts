// Where things are, and building the benchmark's programs.
import { execFileSync } from 'node:child_process';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const everett = resolve(root, process.env.EVERETT_BUILD ?? 'build', 'everett');
export const workFolder = join(root, 'build/bench');

/** Links in a step of its own: given -O, clang would also run wasm-opt wherever that is installed. */
export function clang(sources: string[], name: string, flags: string[]): string {
  const run = (args: string[]) => execFileSync('clang', ['--target=wasm32', ...args]);
  const objects = sources.map((source) => {
    const object = join(workFolder, `${basename(source, '.c')}.o`);
    run([...flags, '-c', source, '-o', object]);
    return object;
  });
  const output = join(workFolder, `${name}.wasm`);
  run(['-nostdlib', '-Wl,--no-entry,--no-gc-sections', ...objects, '-o', output]);
  return output;
}

/** Builds programs/NAME.c, and returns the module's path. */
export function compile(name: string, flags: string[] = []): string {
  return clang([join(root, 'bench/programs', `${name}.c`)], name, ['-O2', ...flags]);
}

export const invoke = (...values: number[]) => ['--invoke', 'main', ...values.map(String)];
