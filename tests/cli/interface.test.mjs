// The commands, fields and exit statuses that outside scripts rely on.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertHas, debug, everett, lamp, program, repliesIn, scratch, write } from './everett.mjs';

const lit = { mode: 2, level: 1 };

test('run prints the output, then the results one per line', () => {
  assertHas(everett(['run', lamp]), { status: 0, stdout: '0\n-2\n', stderr: '' });
  const swap = write(
    'swap.wat',
    `(module (func (export "run") (param i64 f64) (result f64 i64) local.get 1 local.get 0))`,
  );
  assert.equal(everett(['run', swap, '--invoke', 'run', '-7', '-.5']).stdout, '-0.5\n-7\n');
  assert.equal(everett(['run', '--invoke', 'run', '0x10', '-inf', swap]).stdout, '-inf\n16\n');
  const largest = ['debug', swap, '--invoke', 'run', '9223372036854775807', 'nan', '--json'];
  assert.match(everett(largest, 'continue').stdout, /"results":\["nan",9223372036854775807\]/);
});

test('run exits with 1 on a trap, and with the status of proc_exit', () => {
  const rules = write('trap.rules', 'chip_analog_read(0) = 3000');
  const trapped = everett(['run', lamp, '--rules', rules]);
  assertHas(trapped, { status: 1, stdout: '3000\n' });
  assert.match(trapped.stderr, /^trap: .*divi.* zero/);
  const exits = write(
    'exits.wat',
    `(module (import "wasi_snapshot_preview1" "proc_exit" (func (param i32)))
       (func (export "_start") (call 0 (i32.const 7))))`,
  );
  assertHas(everett(['run', exits]), { status: 7, stdout: '' });
});

test('a seed gives the same readings in a plain run and in the debugger', async (t) => {
  const reading = (seed) => everett(['run', lamp, '--seed', seed]).stdout.split('\n')[0];
  assert.notEqual(reading('1'), reading('2'));
  const { console } = await debug(t, lamp, '--seed', '1').ask('continue', 'board');
  assert.equal(console, `${reading('1')}\n`);
});

test('the board follows a step back, a mock and a jump', async (t) => {
  const { ask, end } = debug(t, lamp);
  const start = { node: '0:0', depth: 0, reason: 'start', function: 'main', file: 'lamp.wat' };
  assertHas(await ask('where'), { ...start, line: 17 });
  const { digest } = await ask('digest');
  assertHas(await ask('next-input', 'next-input'), { node: '0:1', reason: 'input' });
  const dark = await ask('continue');
  assertHas(dark, { reason: 'exit', results: [-2] });
  assertHas(await ask('board'), { pins: { 10: lit }, motors: { 3: -90 }, console: '0\n' });

  assertHas(await ask('reverse-stepi 1000'), start);
  assertHas(await ask('board'), { pins: {}, motors: {}, console: '' });
  assertHas(await ask('digest'), { digest });
  assertHas(await ask('mock chip_analog_read(0) = 3000', 'stepi 2'), { node: '1:2', depth: 2 });
  const trap = await ask('continue');
  assert.equal(trap.reason, 'trap');
  assert.match(trap.trap, /zero/);
  assert.deepEqual(await ask('where'), trap);

  assert.deepEqual(await ask(`peek ${dark.node}`), dark);
  assertHas(await ask('board'), { pins: { 11: lit }, console: '3000\n' });
  assert.deepEqual(await ask(`jump ${dark.node}`), dark);
  assertHas(await ask('board'), { pins: { 10: lit }, console: '0\n' });
  assertHas((await ask('mocks')).mocks[0], { input: 'chip_analog_read(0)', value: 3000 });
  assert.deepEqual((await ask('unmock chip_analog_read(0)', 'mocks')).mocks, []);
  assert.equal(await end(), 0);
});

test('path, memory and stats', async (t) => {
  const { ask } = debug(t, lamp);
  const { depth } = await ask('set chip_analog_read(0) = 201', 'next-io 4');
  const { events } = await ask('path');
  assert.deepEqual(events[0], { depth: 2, name: 'chip_analog_read', args: [0], value: 201 });
  assert.deepEqual(events.slice(3), [{ depth, name: 'rotate', args: [3, -90, 50] }]);
  assertHas(await ask('memory 16 4'), { hex: '486900ff' });
  assertHas(await ask('memory 0x10000 0'), { hex: '' });
  const stats = await ask('stats');
  for (const field of ['bytes_from_device', 'bytes_to_device', 'round_trips', 'history_bytes'])
    assert.ok(stats[field] > 0, field);
});

test('source moves, breakpoints and watches work in both directions', async (t) => {
  const { ask } = debug(t, lamp);
  const at = async (command, line, reason = 'step') =>
    assertHas(await ask(command), { line, reason });
  await at('next', 18);
  await at('step', 20);
  await at('step', 13);
  assert.deepEqual(
    (await ask('backtrace')).frames.map((frame) => frame.line),
    [13, 20],
  );
  assertHas(await ask('print pin * 2'), { value: '20' });
  assertHas((await ask('locals')).locals[0], { name: 'pin', value: '10' });
  assertHas((await ask('globals')).globals[0], { name: 'lit', value: '0' });
  assertHas((await ask('stepi', 'stack')).stack[0], { value: '10' });
  await at('reverse-finish', 20);
  await at('reverse-next 2', 18);
  await at('reverse-step', 17, 'start');

  assertHas(await ask('break lamp.wat:22'), { id: 1, file: 'lamp.wat', line: 22 });
  await ask('break light if pin == 11', 'watch lit');
  assertHas(await ask('continue'), { reason: 'watch', breakpoint: 3 });
  assertHas(await ask('finish'), { function: 'main' });
  await at('continue', 22, 'breakpoint');
  await ask('delete 3', 'continue');
  await at('reverse-continue', 22, 'breakpoint');
  await ask('delete');
  await at('reverse-continue', 17, 'start');
});

test('branch, suggest and explore grow the tree and leave the cursor', async (t) => {
  const { ask, refuse } = debug(t, lamp);
  await refuse('branch 0..1', /input/);
  const { nodes } = await ask('next-input', 'branch 100..400 step 0x96');
  assert.deepEqual(nodes, ['0:2', '1:2', '2:2']);
  assert.deepEqual((await ask('branch 400, 250..251')).nodes, ['2:2', '1:2', '3:2']);
  const { values, complete } = await ask('suggest');
  assert.equal(complete, true);
  const pathOf = (value) => (value === 3000 ? 'trap' : value > 200 ? 'bright' : 'dark');
  assert.deepEqual(values.map(pathOf).sort(), ['bright', 'dark', 'trap']);

  assertHas(await ask('explore p10 && p11 inputs 2 seconds 100'), {
    found: false,
    verdict: 'none',
  });
  const finding = await ask('explore trap inputs 1 seconds 100');
  assertHas(finding, { found: true, verdict: 'found' });
  assertHas(await ask('where'), { node: '0:1' });
  assertHas(await ask(`jump ${finding.node}`), { reason: 'trap' });
});

test('a headless search exits with 1 and a recording, with 0, or with 3', async (t) => {
  assertHas(everett(['explore', lamp, 'p10 && p11', 'inputs', '2', 'seconds', '100']), {
    status: 0,
  });
  assertHas(
    everett(['explore', program('spin.wat'), '--steps', '100000000000', '--seconds', '0.05']),
    { status: 3 },
  );
  assert.ok(!existsSync(join(scratch, 'lamp.everett')));
  const found = everett(['explore', lamp, '--seconds', '100']);
  assert.equal(found.status, 1);
  assert.match(found.stdout, /chip_analog_read\(0\) = 3000/);
  assertHas(await debug(t, 'lamp.everett').ask('where'), { reason: 'trap', line: 24 });
  const [again] = repliesIn(everett(['explore', lamp, '--seconds', '100', '--json']).stdout);
  assertHas(again, { found: true, recording: 'lamp-2.everett' });
});

test('each command gets one line, a failure is not the end, and quit is', () => {
  const commands = ['list', 'disassemble', 'tree', 'help', 'nonsense', 'stepi', 'quit', 'stepi'];
  const { stdout, status } = everett(['debug', lamp, '--json'], commands.join('\n'));
  assert.deepEqual(
    repliesIn(stdout).map((reply) => reply.ok),
    [true, true, true, true, false, true, true],
  );
  assert.equal(status, 1);
});

test('piped commands read the same in any encoding', () => {
  const script = 'mock chip_analog_read(0) = 300\nbookmark größe\nnext-io 3\nboard\n';
  const windows = Buffer.from(`\ufeff${script.replaceAll('\n', '\r\n')}`, 'utf16le');
  const savings = [
    `\ufeff${script}`,
    script.replaceAll('\n', '\r\n'),
    script.replaceAll(' ', '\t'),
    `\n# a comment\n${script.replaceAll('\n', '\n \t\n')}`,
    script.trimEnd(),
    Buffer.from(script, 'latin1'),
    windows,
    windows.subarray(2),
    Buffer.from(windows).swap16(),
  ];
  const { stdout } = everett(['debug', lamp, '--json'], script);
  assertHas(repliesIn(stdout)[3], { pins: { 11: lit } });
  for (const saved of savings)
    assertHas(everett(['debug', lamp, '--json'], saved), { status: 0, stdout });
});

test('SIGINT pauses a loop that does no I/O', async (t) => {
  const { ask, child } = debug(t, program('spin.wat'));
  await ask('where');
  const signals = setInterval(() => child.kill('SIGINT'), 20);
  assertHas(await ask('continue').finally(() => clearInterval(signals)), { reason: 'pause' });
});

test('a script that goes away leaves no program running', async (t) => {
  const { ask, child, ended } = debug(t, program('spin.wat'));
  await ask('where');
  child.stdin.write('continue\n');
  child.stdout.destroy();
  assert.deepEqual(await ended(), [null, 'SIGPIPE']);
});
