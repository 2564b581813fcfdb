// The engines that run a module's "main", and racing them.
import { basename } from 'node:path';

import { median } from './figures.js';
import { timeProcess } from './processes.js';
import { everett } from './programs.js';

export interface Engine {
  name: string;
  /** `args` is the module's path, and for Everett any options after it. */
  command(args: string[]): string[];
  input?: string;
  /** So slow that one run has to do. */
  runsOnce?: boolean;
}

const PEER_OPTIONS = {
  wasm3: ['--func', 'main'],
  iwasm: ['-f', 'main'],
  wasmtime: ['--invoke', 'main'],
  wasmi: ['--invoke', 'main'],
};

const NODE_SCRIPT = `const bytes = require('fs').readFileSync(process.argv[1]);
console.log(new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.main() >>> 0);`;

export const plain: Engine = { name: 'everett run', command: (args) => [everett, 'run', ...args] };

export const recording: Engine = {
  name: 'everett debug',
  command: (args) => [everett, 'debug', '--json', ...args],
  input: 'continue\n',
};

export const wasmInterp: Engine = {
  name: 'wasm-interp',
  command: (args) => ['wasm-interp', ...args, '--run-all-exports'],
  runsOnce: true,
};

export const node: Engine = {
  name: `Node ${process.versions.node}`,
  command: (args) => [process.execPath, '-e', NODE_SCRIPT, ...args],
};

export function peer(path: string): Engine {
  const known = Object.entries(PEER_OPTIONS).find(([name]) => basename(path).startsWith(name));
  if (!known) {
    throw new Error(`${path}: a peer's name starts with ${Object.keys(PEER_OPTIONS).join(', ')}`);
  }
  const [name, options] = known;
  const version = /\d+\.\d+\.\d+/.exec(timeProcess([path, '--version']).output)?.[0] ?? '';
  return { name: `${name} ${version}`.trim(), command: (args) => [path, ...options, ...args] };
}

/** Each engine's median seconds. They take turns, and must all print the first one's result. */
export function race(engines: Engine[], args: string[], runs: number): (engine: Engine) => number {
  const times = new Map(engines.map((engine) => [engine, [] as number[]]));
  let result: number | undefined;
  for (let run = 0; run < runs; run++) {
    for (const [engine, samples] of times) {
      if (engine.runsOnce && run > 0) continue;
      const { seconds, output } = timeProcess(engine.command(args), engine.input);
      result ??= Number(output);
      const spellings = [result, result >>> 0, `0x${(result >>> 0).toString(16)}`];
      if (!new RegExp(`(?<![\\w-])(${spellings.join('|')})\\b`).test(output)) {
        throw new Error(`${engine.name} on ${args[0]} gave ${output.trim()}, not ${result}`);
      }
      samples.push(seconds);
    }
  }
  return (engine) => median(times.get(engine) ?? []);
}
