// Follows the tutorial in docs/exploring.md with the real program.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { assertHas, debug, everett, scratch, write } from '../cli/everett.mjs';
import { build, buildExamples, root, run } from '../examples/support.mjs';

buildExamples('thermostat');
const thermostat = join(build, 'examples/thermostat/thermostat.wasm');

test('the search finds the overflow, which a quiet room never shows', async (t) => {
  const debugging = debug(t, thermostat);
  assertHas(await debugging.ask('next-io 3000'), { reason: 'step' });
  assertHas(await debugging.ask('jump 0:0', 'next-input', 'suggest'), {
    values: [0, 960, 1600, 2256],
    conditions: ['<= 959', '960..1599', '1600..2255', '> 2255'],
  });

  const { node, choices } = await debugging.ask('explore trap seconds 600');
  assert.equal(choices.length, 4);
  assertHas(await debugging.ask(`jump ${node}`), { reason: 'trap', file: 'thermostat.c' });
  assert.equal((await debugging.ask('board')).pins[10].level, 1);
  const print = async (expression) => Number((await debugging.ask(`print ${expression}`)).value);
  assert.ok((await print('temperature')) > 300);

  await debugging.ask('break needs_heat', 'reverse-continue', 'next 5');
  const exact = await print('100 * error + 20 * error_sum - 300 * change');
  assert.equal(await print('demand'), exact + 65536);
});

test('variables and parts are targets too', async (t) => {
  const debugging = debug(t, thermostat);
  const { node } = await debugging.ask('explore heater && temperature == 171 seconds 600');
  assertHas(await debugging.ask(`jump ${node}`, 'print temperature'), { value: '171' });
  const local = await debugging.ask('jump 0:0', 'explore demand == -4200 seconds 600');
  assertHas(await debugging.ask(`peek ${local.node} print demand`), { value: '-4200' });
});

test('a variable that is optimised out is no proof of anything', async (t) => {
  write(
    'lost.c',
    `#include <everett.h>
     int main(void) {
       int level = chip_analog_read(0);
       print_int(1);
       return 0;
     }`,
  );
  const compile = ['--target=wasm32', '-g', '-O2', '-c', `-I${root}/bindings/c`, 'lost.c'];
  run('clang', [...compile, '-ffreestanding'], { cwd: scratch });
  const link = ['--target=wasm32', '-nostdlib', '-Wl,--entry=main', 'lost.o', '-o', 'lost.wasm'];
  run('clang', link, { cwd: scratch });
  const { ask } = debug(t, 'lost.wasm');
  for (const target of ['level == 7', 'lost.c:4 if level == 7']) {
    const { verdict, message } = await ask(`explore ${target} seconds 600`);
    assert.equal(verdict, 'gave-up');
    assert.match(message, /optimised out/);
  }
});

test('with a wider sum, the same inputs hold no trap', () => {
  for (const folder of ['examples/build', 'examples/thermostat', 'bindings/c']) {
    cpSync(join(root, folder), join(scratch, folder), { recursive: true });
  }
  const source = join(scratch, 'examples/thermostat/thermostat.c');
  writeFileSync(source, readFileSync(source, 'utf8').replace('int16_t demand', 'int32_t demand'));
  run(join(scratch, 'examples/build'), [join(scratch, 'fixed')]);
  const fixed = 'fixed/thermostat/thermostat.wasm';
  const { status, stdout } = everett(['explore', fixed, '--inputs', '4', '--seconds', '600']);
  assert.match(stdout, /^none within the bounds: no path of up to 4 inputs /);
  assert.equal(status, 0);
});
