// Whatever is wrong gets a message that names the cause, and never a crash.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHas, debug, everett, lamp, repliesIn, scratch, write } from './everett.mjs';

const section = (id, ...bytes) => [id, bytes.length, ...bytes];
const name = (text) => [text.length, ...Buffer.from(text)];
// A module whose `main` has these instructions.
function moduleWith(code, ...more) {
  return Buffer.from([
    ...Buffer.from('\0asm\x01\0\0\0'),
    ...section(1, 1, 0x60, 0, 0),
    ...section(3, 1, 0),
    ...section(7, 1, ...name('main'), 0, 0),
    ...section(10, 1, code.length + 2, 0, ...code, 0x0b),
    ...more,
  ]);
}

function assertRefused(args, ...causes) {
  const { status, stdout, stderr } = everett(args);
  assertHas({ status, stdout }, { status: 2, stdout: '' });
  for (const cause of causes) assert.match(stderr, cause);
  return stderr;
}

test('a program that cannot be loaded is named, with the cause', () => {
  const programs = [
    ['missing.wasm', /no such file/i],
    [scratch, /directory|folder/],
    [write('empty.wasm', ''), /empty/],
    [write('short.wasm', moduleWith([1]).subarray(0, -2)), /end|truncated|cut/],
    [write('invalid.wasm', moduleWith([0x6a])), /type|stack/],
    [write('picture.wasm', '\x89PNG\r\n\x1a\n'), /not .*WebAssembly/],
    [write('simd.wasm', moduleWith([0xfd, 0x0c, ...Array(16).fill(0), 0x1a])), /SIMD/],
    [write('typo.wat', '(module\n  (func (i32.cnst 1)))'), /typo\.wat:2:\d+/],
    [write('library.wat', '(module (func (export "add")))'), /--invoke.*add/],
  ];
  for (const [path, cause] of programs) {
    for (const args of [['run'], ['debug', '--json'], ['ui', '--no-open'], ['explore']])
      assert.ok(assertRefused([...args, path], cause).includes(path), path);
  }
});

test('every bad import is listed, and the lines offered make the program run', () => {
  const imports = `(import "env" "read_humidity" (func (param i32) (result f32)))
                   (import "robot" "wave" (func (param i64)))`;
  const main = '(func (export "main") (result f32) (call 1 (i64.const 1)) (call 0 (i32.const 1)))';
  const wrong = '(import "env" "chip_delay" (func (param f64)))';
  const all = write('all.wat', `(module ${imports} ${wrong} ${main})`);
  const message = assertRefused(['run', all], /read_humidity/, /wave/, /chip_delay/);
  const offered = message.split('\n').filter((line) => /^\s*(\[\w+\.|\w+ = )/.test(line));
  const board = write('offered.toml', offered.join('\n'));
  const own = write('own.wat', `(module ${imports} ${main})`);
  assertHas(everett(['run', own, '--board', board]), { status: 0, stdout: '0\n' });
});

test('a broken source map gives a warning, and disassembly instead of source', () => {
  write('broken.map', '{"version": 3, "mappings": ');
  const url = section(0, ...name('sourceMappingURL'), ...name('broken.map'));
  const { status, stdout, stderr } = everett(
    ['debug', write('mapped.wasm', moduleWith([1, 1], ...url))],
    'step\nlist',
  );
  assert.equal(status, 0);
  assert.match(stderr, /^warning: .*broken\.map/);
  assert.match(stdout, /=> .* nop/);
});

test('bad usage', () => {
  assertRefused([], /debug/);
  assertRefused(['degub', lamp], /Did you mean 'debug'/);
  assertRefused(['lamp.wasm'], /everett debug lamp\.wasm/);
  assertRefused(['debug'], /PROGRAM/);
  assertRefused(['debug', lamp, '--jsno'], /--jsno/);
  assertRefused(['debug', lamp, '--seed', '-1'], /--seed/);
  assertRefused(['debug', lamp, '--checkpoints', 'every:0'], /every/);
  assertRefused(['debug', lamp, '--source-prefix', 'old'], /OLD=NEW/);
  assertRefused(['debug', lamp, '--device', `${scratch}/ttyNone`], /ttyNone/);
  assertRefused(['ui', lamp, '--port', '70000'], /at most 65535/);
  assertRefused(['run', lamp, '--invoke', 'mian'], /Did you mean 'main'/);
  assertRefused(['run', lamp, '--invoke', 'main', '1'], /takes 0 arguments/);
  assertRefused(['run', lamp, '--rules', write('bad.rules', '\np7 = 1')], /bad\.rules:2:4/);
  assertRefused(['run', lamp, '--board', 'none.toml'], /none\.toml/);
  assertRefused(['explore', lamp, 'nowhere.c:1'], /nowhere\.c/);
  assert.match(everett(['--version']).stdout, /^everett \d+\.\d+\.\d+\n$/);
  assertHas(everett(['devices']), { status: 0 });
});

test('a refused command changes nothing', async (t) => {
  const { ask, refuse, end } = debug(t, lamp);
  await ask('break light', 'next-input');
  const everything = async () => {
    const replies = [];
    for (const command of ['where', 'tree', 'mocks', 'sensors', 'breakpoints', 'digest', 'board'])
      replies.push(await ask(command));
    return replies;
  };
  const before = await everything();
  const mistakes = [
    ['stpe', /Did you mean 'step'/],
    ['contin', /Did you mean 'continue'/],
    ['\0\x1b', /no command/],
    ['continue 2', /no arguments/],
    ['stepi -1', /whole number/],
    ['stepi 1 2', /unexpected '2'/],
    ['stepi 99999999999999999999', /at most/],
    ['jump', /usage: jump NODE/],
    ['jump 0:99', /0:99/],
    ['jump 7:0', /7/],
    ['peek zero', /zero/],
    ['mock chip_analog_read(0) = 4096', /0\.\.4095/],
    ['mock chip_analog_read(0)', /= VALUE/],
    ['mock chip_analog_reed(0) = 1', /Did you mean 'chip_analog_read'/],
    ['mock chip_digital_write(1, 1) = 1', /not an input/],
    ['set chip_digital_read(100) = 1', /pin/],
    ['set reading = 1', /no run reaches.*mock/],
    ['print reading = 1', /mock/],
    ['branch 4000..5000', /0\.\.4095/],
    ['branch 1, 2, x', /'x'/],
    ['branch 5..1', /empty/],
    ['branch 1..5 step 0', /step/],
    ['break nowhere', /nowhere/],
    ['break light if', /condition/],
    ['delete 1 2', /no breakpoint or watch 2/],
    ['memory 65535 2', /out of bounds/],
    ['memory 0xffffffffffffffff 2', /out of bounds/],
    ['memory 0 99999999999', /at most/],
    ['explore trap inputs many', /'inputs'/],
    ['speed fast', /speed/],
    [`print ${'1+'.repeat(600_000)}1`, /limit/],
  ];
  for (const [command, cause] of mistakes) await refuse(command, cause);
  assert.deepEqual(await everything(), before);
  assert.equal(await end(), 1);
});

test('a piped mistake names its line', () => {
  const { status, stderr } = everett(['debug', lamp], 'stepi\n\nstpe\n');
  assert.equal(status, 1);
  assert.match(stderr, /^<stdin>:3: there is no command 'stpe'/);
});

test('what a program prints stays text', () => {
  const noisy = write(
    'noisy.wat',
    `(module (import "env" "print_string" (func (param i32 i32)))
       (memory 1) (data (i32.const 0) "\\1b[2J\\"\\ff\\n")
       (func (export "main") (call 0 (i32.const 0) (i32.const 7))))`,
  );
  const replies = repliesIn(everett(['debug', noisy, '--json'], 'continue\nboard').stdout);
  assertHas(replies[1], { console: '\x1b[2J"ÿ\n' });
  assert.match(everett(['debug', noisy], 'continue\nboard').stdout, /│ \\x1b\[2J"ÿ/);
});
