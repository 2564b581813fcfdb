// The rest of the commands, and the replies as people read them.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertHas, debug, everett, feeder, lamp, repliesIn, scratch, write } from './everett.mjs';

const lampText = readFileSync(lamp, 'utf8');

function textOf(args, ...commands) {
  const { stdout, stderr, status } = everett(['debug', ...args], commands.join('\n'));
  assert.equal(status, 0, stderr);
  return stdout;
}

test('frames, gdb’s short forms, and who last wrote a value', async (t) => {
  const { ask, refuse } = debug(t, lamp);
  assertHas(await ask('set chip_analog_read(0) = 255', 'b 14', 'c'), { line: 14 });
  await refuse('p reading', /reading/);
  assertHas(await ask('up'), { frame: 1, function: 'main', line: 19 });
  assertHas(await ask('p/x reading'), { value: '0xff' });
  assertHas(await ask('p/t (int8_t)-3'), { value: '0b11111101' });
  await refuse('up', /no frame 2/);
  assertHas(await ask('si', 'f'), { frame: 0 });
  assert.equal((await ask('i b')).breakpoints.length, 1);
  assertHas(await ask('d', 'b print_int', 'c'), { line: 22, next_call: 'print_int(255)' });
  assertHas(await ask('who lit'), { line: 15 });
  assertHas(await ask('last-change p11'), { line: 14 });
});

test('watch and last-change take their names from the selected frame', async (t) => {
  const { ask } = debug(t, lamp);
  await ask('set chip_analog_read(0) = 255', 'break 14', 'continue', 'delete', 'up');
  assertHas(await ask('last-change reading'), { function: 'main', line: 17 });
  await ask('break 14', 'continue', 'delete', 'up', 'watch reading');
  assertHas(await ask('reverse-continue'), { reason: 'watch', line: 17 });
});

test('peek, route and compare look at other nodes and leave the hardware', async (t) => {
  const { ask, refuse } = debug(t, lamp);
  await ask('break 22', 'continue', 'bookmark dark', 'mock chip_analog_read(0) = 900');
  const here = await ask('run');
  assertHas(await ask('peek dark print lit'), { value: '10' });
  assert.deepEqual(Object.keys((await ask('peek dark board')).pins), ['10']);
  await refuse('peek dark step', /cannot follow 'peek'/);
  await refuse('peek dark print nothing', /nothing/);
  assertHas(await ask('print lit'), { value: '11' });
  const route = await ask('route dark');
  assert.equal(route.join, '0:1');
  assert.deepEqual(
    route.undo.map((event) => event.args[0]),
    [3, 11, 11],
  );
  assert.deepEqual(
    route.redo.map((event) => event.args[0]),
    [10, 10, 3],
  );
  assertHas((await ask('compare dark')).inputs[0], { first: '0', second: '900' });
  assert.deepEqual(await ask('where'), here);
});

test('rules, own primitives and an irreversible output', async (t) => {
  const { ask, refuse } = debug(t, ...feeder);
  assertHas(await ask('mock weigh = 100', 'next-input', 'legal'), { ranges: [[0, 2.5]] });
  assert.match((await ask('continue')).message, /feeder\.toml:1/);
  await refuse('mock weigh() = 3', /0\.\.2\.5.*feeder\.toml:1/);
  assertHas(await ask('branch 0.5..1.5 step 0.5'), { values: [0.5, 1, 1.5] });
  assertHas(await ask('mock weigh = 0.1', 'continue', 'board'), {
    values: { lid: 0, dispense: 1 },
  });
  assertHas((await ask('path')).events[2], { name: 'weigh', args: [], value: 0.1 });
  assertHas(await ask('reverse-continue'), { reason: 'irreversible', world_may_differ: undefined });
  assertHas(await ask('board'), { values: { lid: 1, dispense: 1 } });
  assertHas(await ask('peek 0:0'), { depth: 0 });
  await refuse('update', /cannot be undone/);
  assertHas(await ask('jump 0:0 force'), { depth: 0, world_may_differ: true });
});

test('interrupts can be fired, held back and raised by a sensor', async (t) => {
  const { ask, refuse } = debug(t, ...feeder);
  await refuse('interrupt 20', /handler|subscri/);
  const { node } = await ask('next-io');
  assertHas(await ask('interrupt button'), { function: 'on_press' });
  assertHas((await ask('path')).events[1], { name: 'interrupt', args: [20] });
  assertHas(await ask('continue'), { results: [1] });
  await ask(`jump ${node} force`, 'set button = 0');
  assertHas(await ask('interrupts hold'), { subscriptions: [{ pin: 20, edge: 'rising' }] });
  assertHas(await ask('set button = 1', 'next-io 2', 'print presses'), { value: '0' });
  assertHas(await ask('interrupts allow', 'continue'), { results: [1] });
});

test('update keeps breakpoints and replays inputs, and a broken build changes nothing', async (t) => {
  const { ask, refuse } = debug(t, write('my lamp ü.wat', lampText));
  await ask('break my lamp ü.wat:22', 'next-input', 'branch 777', 'jump 0:2');
  const here = await ask('continue');
  write('my lamp ü.wat', '(module');
  await refuse('update', /my lamp ü\.wat/);
  assert.deepEqual(await ask('where'), here);
  write('my lamp ü.wat', lampText.replace('i32.const 11', 'i32.const 12'));
  assertHas(await ask('update "my lamp ü.wat"'), { depth: 0, replayable_inputs: 1 });
  assertHas(await ask('board'), { pins: {} });
  assertHas(await ask('replay', 'continue'), { reason: 'breakpoint', line: 22 });
  assertHas(await ask('print reading + lit'), { value: '789' });
});

test('a saved recording opens without the program, and exports are written', async (t) => {
  const first = debug(t, write('gone.wat', lampText));
  await first.ask('next-io 3', 'save kept.everett', 'bookmark lit');
  await first.refuse('save gone.wat', /exists/);
  await first.refuse('export dot gone.wat', /exists/);
  await first.refuse('export vcd nowhere/path.vcd', /No such file/);
  await first.ask('export dot tree.dot', 'export dot tree.dot', 'export vcd path.vcd');
  assert.match(readFileSync(join(scratch, 'tree.dot'), 'utf8'), /digraph/);
  assert.match(readFileSync(join(scratch, 'path.vcd'), 'utf8'), /\$enddefinitions/);
  const last = await first.ask('continue');
  await first.end();
  rmSync(join(scratch, 'gone.wat'));

  const { ask } = debug(t, 'kept.everett');
  assert.deepEqual(await ask('where'), last);
  const { lines } = await ask('jump lit', 'list');
  assert.match(lines.find((line) => line.current).text, /global\.set \$lit/);
});

test('the tree and the board are drawn', () => {
  const drawn = textOf(
    [lamp],
    'next-input',
    'branch 0, 300',
    'jump 1:2',
    'next-io 4',
    'tree',
    'board',
  );
  assert.match(drawn, /0:1 {2}●\n +1:2 {2}├─● chip_analog_read\(0\) = 300\n/);
  assert.match(drawn, /│ ● print_int\(300\) {2}◀ here\n +0:2 {2}● chip_analog_read\(0\) = 0\n/);
  assert.match(
    drawn,
    /○ Pin 10 .* off\n {2}● Pin 11 .* on\n.*last read 300\n.*← Motor 3 .*-90°\n {2}│ 300/,
  );
});

test('the drawing of a wide tree is short, and has the cursor in it', () => {
  const drawn = textOf([lamp], 'next-input', 'branch 0..4095', 'jump 2000:2', 'tree');
  assert.match(drawn, /= 2000 {2}◀ here/);
  assert.match(drawn, /4083 branches from this one not shown/);
  assert.ok(drawn.split('\n').length < 80);
});

test('the manual names every command and option', () => {
  const manual = readFileSync(new URL('../../docs/commands.md', import.meta.url), 'utf8');
  const [{ commands }] = repliesIn(everett(['debug', lamp, '--json'], 'help').stdout);
  for (const { name } of commands) assert.match(manual, new RegExp(`\`${name}[ \`]`));
  for (const subcommand of ['run', 'debug', 'ui', 'explore']) {
    for (const [option] of everett([subcommand, '--help']).stdout.matchAll(/--[a-z-]+/g))
      assert.ok(manual.includes(`\`${option}`), option);
  }
});

test('a full history pauses, and the device can be checked and reconnected', async (t) => {
  const polling = write(
    'polling.wat',
    `(module (import "env" "random_int" (func (result i32)))
       (func (export "main") (loop (drop (call 0)) (br 0))))`,
  );
  const { ask } = debug(t, polling, '--history-limit', '1', '--seed', '1');
  const { node, reason } = await ask('continue');
  assert.equal(reason, 'limit');
  const { digest } = await ask('checkpoint', 'digest');
  assertHas(await ask('reconnect'), { node });
  assertHas(await ask('digest'), { digest });
  assert.equal((await ask('path 2')).events.length, 2);
});

test('a C program lists main from its wrapper, and moved sources can be mapped', async (t) => {
  write(
    'moved.c',
    'static int twice(int n) { return 2 * n; }\nint main(void) { return twice(0); }\n',
  );
  const flags = ['--target=wasm32-wasi', '-g', `-fdebug-prefix-map=${scratch}=/elsewhere`];
  mkdirSync(join(scratch, 'out/deep'), { recursive: true });
  execFileSync('clang', [...flags, 'moved.c', '-o', 'out/deep/moved.wasm'], { cwd: scratch });
  mkdirSync(join(scratch, 'new'));
  renameSync(join(scratch, 'moved.c'), join(scratch, 'new/moved.c'));

  assert.match((await debug(t, 'out/deep/moved.wasm').ask('list')).message, /--source-prefix/);
  const { ask } = debug(t, '--source-prefix', `/elsewhere=${scratch}/new`, 'out/deep/moved.wasm');
  assert.match((await ask('list')).lines[1].text, /^int main/);
});
