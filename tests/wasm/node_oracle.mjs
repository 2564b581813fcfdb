// Runs the calls that node_test.cpp lists, and writes what happened, one line for each.
// Usage: node node_oracle.mjs PLAN TRANSCRIPT
import { readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';

if (Number.parseInt(process.versions.node) < 20) {
  setFlagsFromString('--experimental-wasm-return-call');
}

// V8 has one message for two of the specification's traps, twice.
const TRAPS = [
  [/unreachable/, 'unreachable'],
  [/memory access|data segment/, 'memory'],
  [/by zero/, 'zero'],
  [/unrepresentable/, 'range'],
  [/signature mismatch|table index/, 'call'],
];

const view = new DataView(new ArrayBuffer(8));
function bits(type, value) {
  if (Number.isNaN(value)) return 'nan';
  view.setBigUint64(0, 0n);
  const setter = { i32: 'setInt32', i64: 'setBigInt64', f32: 'setFloat32', f64: 'setFloat64' };
  view[setter[type]](0, value, true);
  return String(view.getBigUint64(0, true));
}

function checksum(memory) {
  const words = new Uint32Array(memory.buffer);
  let sum = 0;
  for (let i = 0; i < words.length; i++) sum = (Math.imul(sum, 31) + words[i]) >>> 0;
  return sum;
}

const lines = [];
const support = {};
for (const type of ['i32', 'i64', 'f32', 'f64']) {
  support[`log-${type}`] = (value) => lines.push(`log ${bits(type, value)}`);
}

let instance;
for (const line of readFileSync(process.argv[2], 'utf8').trimEnd().split('\n')) {
  const [command, name, parameters, results] = line.split('\t');
  if (command === 'load') {
    const module = new WebAssembly.Module(readFileSync(name));
    instance = new WebAssembly.Instance(module, { 'fuzzing-support': support });
  } else if (command === 'memory') {
    lines.push(`memory ${checksum(instance.exports.memory)}`);
  } else {
    const types = (list) => list.split(' ').filter(Boolean);
    try {
      const zeros = types(parameters).map((type) => (type === 'i64' ? 0n : 0));
      const values = [instance.exports[name](...zeros)].flat();
      lines.push([name, ...types(results).map((type, i) => bits(type, values[i]))].join(' '));
    } catch (error) {
      const known = TRAPS.find(([pattern]) => pattern.test(error.message));
      lines.push(`${name} traps: ${known ? known[1] : error.message}`);
    }
  }
}
writeFileSync(process.argv[3], lines.join('\n') + '\n');
