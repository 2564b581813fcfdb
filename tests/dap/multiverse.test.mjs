// Everett's own requests.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launch } from './editor.mjs';
import { compileGauge, feeder, gaugeSource, lineOf, scratch, spin, test } from './programs.mjs';

const gauge = compileGauge();
const input = 'chip_analog_read(1)';
const calls = (events) => events.map(({ call }) => call);

/** Two paths that part at the first reading, each just after its write. The cursor is on `bright`. */
async function forked(t, options = gauge) {
  const editor = await launch(t, options);
  const { node: fork } = await editor.ask('everett/nextInput');
  const ends = [];
  for (const value of [50, 900]) {
    await editor.ask('everett/jump', { node: fork });
    await editor.ask('everett/mock', { input, value });
    ends.push((await editor.ask('everett/nextIo', { count: 2 })).node);
  }
  return { editor, fork, dark: ends[0], bright: ends[1] };
}

test('peeking and comparing leave the hardware alone, and a jump moves it', async (t) => {
  const { editor, fork, dark, bright } = await forked(t);
  const peek = await editor.ask('everett/peek', { node: dark });
  assert.equal(peek.join, fork);
  assert.deepEqual(
    [calls(peek.undo), calls(peek.redo)],
    [['chip_digital_write(10, 1)'], ['chip_digital_write(10, 0)']],
  );
  assert.equal(await editor.value('value', dark), '50');
  assert.equal((await editor.part('Pin 10', dark)).level, 0);

  const { inputs, variables, outputs } = await editor.ask('everett/compare', { first: dark });
  assert.deepEqual(inputs, [{ name: input, first: '50', second: '900' }]);
  assert.deepEqual(
    variables.map(({ name }) => name),
    ['run: value', 'run: bright', 'gauge.samples[0]'],
  );
  assert.deepEqual(outputs, [{ name: 'Pin 10', first: 'off', second: 'on' }]);
  assert.deepEqual([await editor.cursor(), (await editor.part('Pin 10')).level], [bright, 1]);

  await editor.move('everett/jump', { node: dark });
  const motion = editor.messages.filter(({ event }) => ['continued', 'stopped'].includes(event));
  assert.deepEqual(
    motion.slice(-3).map(({ event }) => event),
    ['stopped', 'continued', 'stopped'],
  );
  assert.deepEqual(
    [(await editor.part('Pin 10')).level, (await editor.part('Analog 1')).reading],
    [0, '50'],
  );
  await assert.rejects(editor.ask('everett/jump', { node: '9:9' }), /9/);
  await editor.ask('everett/lastChange', { expression: 'gauge.samples[0]' });
  assert.equal((await editor.top()).line, lineOf(gaugeSource, '// keep'));
});

test('the layout of a random tree has no crossings, and its cells hold every node once', async (t) => {
  const editor = await launch(t, { ...feeder, seed: 1 });
  const visited = [(await editor.ask('everett/nextIo')).node];
  for (let turn = 0, random = 7; turn < 60; turn++) {
    random = (random * 48271) % 2147483647;
    await editor.ask('everett/jump', { node: visited[random % visited.length], force: true });
    if (random % 3 === 0)
      await editor.ask('everett/fireInterrupt', { pin: 21 }).catch(() => 'already in the handler');
    else if (random % 5 === 0) await editor.move('stepIn', { granularity: 'instruction' });
    else await editor.ask('everett/nextIo', { count: 1 + (random % 4) });
    visited.push(await editor.cursor());
  }
  const { lanes, places } = await editor.ask('everett/tree', { lastLane: 99, locate: visited });
  assert.ok(lanes.length > 15);
  for (const { lane, fork, forkNode, firstColumn, columnCount, cells } of lanes) {
    assert.equal(cells.length, columnCount);
    let depth = lane === 0 ? -1 : Number(forkNode.split(':')[1]);
    for (const cell of cells) {
      assert.equal(cell.first, depth + 1);
      depth = cell.last;
    }
    if (lane > 0) assert.ok(fork.lane < lane && fork.column <= firstColumn);
    for (const between of lanes.slice(fork.lane + 1, lane))
      assert.ok(between.fork.column >= fork.column);
  }
  for (const node of visited) {
    const [branch, depth] = node.split(':').map(Number);
    const lane = lanes[places[node].lane];
    const cell = lane.cells.find(({ column }) => column === Math.ceil(places[node].column) - 1);
    assert.ok(lane.branch === branch && cell.first <= depth && depth <= cell.last, node);
  }
});

test('nextInput stays at an input, unless it is told to go onward', async (t) => {
  const editor = await launch(t, gauge);
  const first = await editor.ask('everett/nextInput', { onward: true });
  assert.equal(await editor.value('round'), '0');
  assert.equal((await editor.ask('everett/nextInput')).node, first.node);
  assert.equal((await editor.ask('everett/nextInput', { onward: true })).reason, 'input');
  assert.equal(await editor.value('round'), '1');
});

test('a window holds only what was asked for', async (t) => {
  const editor = await launch(t, gauge);
  await editor.ask('everett/nextInput');
  assert.equal((await editor.ask('everett/branch', { first: 0, last: 4095 })).nodes.length, 4096);
  const wide = await editor.ask('everett/tree', { firstLane: 1000, lastLane: 1002 });
  assert.deepEqual(
    wide.lanes.map(({ cells }) => cells[0].event.value),
    ['1000', '1001', '1002'],
  );
  assert.deepEqual([wide.laneCount, wide.passingForks.length], [4096, 1]);
  await assert.rejects(editor.ask('everett/tree', { lastColumn: 1e9 }), /stride/);

  const runner = await launch(t, spin);
  await runner.ask('everett/nextIo', { count: 5000 });
  const long = await runner.ask('everett/tree', {
    firstColumn: 1500,
    lastColumn: 9000,
    stride: 1000,
  });
  assert.deepEqual(
    long.lanes[0].cells.map(({ column }) => column),
    [1500, 2000, 3000, 4000, 5000],
  );
  const { steps } = await runner.ask('everett/steps', { node: '0:1', count: 5 });
  assert.deepEqual(steps, [
    { node: '0:0', instruction: 'i32.const 10' },
    { node: '0:1', instruction: 'i32.const 2' },
  ]);
});

test('mocks and sensors change while the program runs', async (t) => {
  const editor = await launch(t, spin);
  const reaches = async (level) => {
    while ((await editor.part('Pin 10')).level !== level);
  };
  const button = 'chip_digital_read(21)';
  await editor.until('continued', 'continue');
  await editor.ask('everett/setSensor', { input: button, value: 1 });
  await reaches(1);
  await editor.ask('everett/mock', { input: button, value: 0 });
  await reaches(0);
  await assert.rejects(editor.ask('everett/mock', { input: button, value: 2 }), /0\.\.1/);
  assert.deepEqual(await editor.ask('everett/unmock', { input: button }), { removed: true });
  await reaches(1);
  await editor.ask('everett/unsetSensor', { input: button });
  await reaches(0);
  assert.equal((await editor.ask('everett/jump', { node: '0:1' })).node, '0:1');
});

test('rules, own primitives, interrupts and irreversible outputs show', async (t) => {
  const editor = await launch(t, feeder);
  const { parts } = await editor.ask('everett/board');
  assert.deepEqual(parts.map(({ kind }) => kind).sort(), [
    'analog',
    'button',
    'buzzer',
    'input',
    'led',
    'output',
    'output',
    'pixels',
  ]);
  const { node: before, nextCall } = await editor.ask('everett/nextInput');
  assert.equal(nextCall.part.name, 'light');
  const [lit] = (await editor.ask('everett/peek', { node: '0:0' })).undo;
  assert.deepEqual(lit.part, { name: 'lamp', colour: 'gold' });
  const legal = await editor.ask('everett/legalValues', { input: 'light' });
  assert.equal(legal.legal, '800..1023');
  assert.match(legal.why, /feeder\.toml/);

  await editor.ask('everett/configure', { holdInterrupts: true });
  await editor.ask('everett/setSensor', { input: 'chip_digital_read(21)', value: 1 });
  assert.equal((await editor.ask('everett/fireInterrupt', { pin: 21 })).function, 'on_press');
  await editor.move('continue');
  assert.equal(await editor.value('presses'), '1');
  assert.equal((await editor.part('heater')).text, '1');
  assert.equal((await editor.part('Pixels')).pixels[2], 0xff8000);

  const { blockedAt } = await editor.ask('everett/peek', { node: before });
  const stop = await editor.ask('everett/jump', { node: before });
  assert.deepEqual(
    [stop.reason, stop.node, stop.text, stop.worldMayDiffer],
    ['irreversible', blockedAt, 'dispense() cannot be undone', false],
  );
  assert.match(
    (await editor.move('everett/jump', { node: before, force: true })).text,
    /may differ/,
  );
});

test('suggest adds a branch for each path, and explore finds the trap', async (t) => {
  const editor = await launch(t, gauge);
  const { node: fork } = await editor.ask('everett/nextInput');
  const { suggestions } = await editor.ask('everett/suggest');
  assert.ok(suggestions.some(({ value }) => value === '777'));
  assert.equal((await editor.ask('everett/state')).branches, suggestions.length);
  const finding = await editor.ask('everett/explore', { target: 'trap' });
  assert.deepEqual([finding.verdict, finding.choices.at(-1).value], ['found', '777']);
  assert.equal(await editor.cursor(), fork);
  assert.equal((await editor.ask('everett/jump', { node: finding.node })).reason, 'trap');
});

test('an update keeps breakpoints and mocks, and a broken build changes nothing', async (t) => {
  const source = join(scratch, 'edited.c');
  const text = readFileSync(gaugeSource, 'utf8');
  writeFileSync(source, text);
  const options = compileGauge('edited.wasm', source);
  const { editor, bright } = await forked(t, options);
  await editor.breakAt(source, { line: lineOf(source, '// divide') });

  writeFileSync(options.program, 'not a module');
  await assert.rejects(editor.ask('everett/update'), /edited\.wasm/);
  assert.deepEqual([await editor.cursor(), (await editor.part('Pin 10')).level], [bright, 1]);

  writeFileSync(source, text.replace('{200}', '{1000}'));
  compileGauge('edited.wasm', source);
  assert.equal((await editor.ask('everett/state')).isStale, true);
  assert.deepEqual(await editor.ask('everett/update'), { replayableInputs: 1 });
  assert.equal((await editor.ask('everett/state')).mocks.length, 1);
  assert.equal((await editor.ask('everett/tree')).laneCount, 1);
  await editor.ask('everett/replayInputs');
  assert.equal((await editor.move('continue')).reason, 'breakpoint');
  assert.deepEqual([await editor.value('value'), (await editor.part('Pin 10')).level], ['900', 0]);
});

test('a saved recording opens with its tree, cursor and bookmarks', async (t) => {
  const { editor, dark, bright } = await forked(t);
  const path = join(scratch, 'kept.everett');
  await editor.ask('everett/saveRecording', { path });
  await editor.ask('everett/addBookmark', { name: 'dark', node: dark });
  assert.match((await editor.ask('everett/export', { format: 'dot' })).content, /digraph/);
  assert.match(
    (await editor.ask('everett/export', { format: 'vcd', node: 'dark' })).content,
    /\$enddefinitions/,
  );
  await editor.ask('disconnect');
  await editor.exit;

  const other = await launch(t, spin);
  await assert.rejects(other.ask('everett/openRecording', { path: gaugeSource }), /gauge\.c/);
  await other.ask('everett/openRecording', { path });
  assert.equal(await other.cursor(), bright);
  assert.equal(await other.value('value', 'dark'), '50');
  await other.ask('everett/saveRecording', { path: join(scratch, 'copy.everett') });
  const { source } = await other.top();
  assert.equal(source.path, undefined);
  assert.equal((await other.ask('source', { source })).content, readFileSync(gaugeSource, 'utf8'));
});
