// What recording costs the firmware and its line, counted on an emulated Pico.
import { type Emulator, withChip } from '../emulator.js';
import { type Engine, plain, recording } from '../engines.js';
import { figure, ratio } from '../figures.js';
import { timeProcess } from '../processes.js';
import { compile, invoke } from '../programs.js';
import type { Report, Settings } from '../report.js';
import { sampler, Traffic } from '../sampler.js';
import { debug, stepsOf } from '../session.js';

const ENDLESS = 10_000_000;

/** The chip's own instructions. A run less a shorter one leaves out the upload and the ending. */
async function executed(pico: Emulator, engine: Engine, short: string[], long: string[]) {
  const count = async (args: string[]) => {
    const before = await pico.instructions();
    timeProcess(engine.command([...pico.device, ...args]), engine.input);
    return (await pico.instructions()) - before;
  };
  return (await count(long)) - (await count(short));
}

async function measureRecording(pico: Emulator, { quick }: Settings, report: Report) {
  const primes = compile('prime_check');
  const scale = quick ? 1 : 4;
  // Even the shorter sampler fills its window, so that both end with a state of the same size.
  const turns = (count: number) => sampler(count, Traffic.InputsAndOutputs);
  const programs: [name: string, short: string[], long: string[]][] = [
    ['prime check', [primes, ...invoke(100)], [primes, ...invoke(2000 * scale)]],
    ['sampler, I/O each turn', turns(1024), turns(1024 + 1000 * scale)],
  ];
  const rows = [];
  for (const [name, short, long] of programs) {
    const run = await executed(pico, plain, short, long);
    const debugged = await executed(pico, recording, short, long);
    const slowdown = debugged / run;
    const counts = [(await stepsOf(long)) - (await stepsOf(short)), run, debugged];
    rows.push([name, ...counts.map((count) => figure(count, 4)), ratio(slowdown)]);
    report.targets.push({
      measure: `slowdown from recording on an emulated chip, in its instructions: ${name}`,
      result: ratio(slowdown),
      wanted: 'at most 1.05x',
      isMet: slowdown <= 1.05,
    });
  }
  const counted = ['Wasm instructions', 'ARM instructions, `everett run`', '`everett debug`'];
  report.addTable('chip recording', ['program', ...counted, 'slowdown'], rows);
}

async function measureBytes(pico: Emulator, { quick }: Settings, report: Report) {
  const programs: [name: string, args: string[], events: number][] = [
    ['read, write and delay 50 ms, in a loop', [compile('night_light')], 90],
    ['reads and writes as fast as it can', sampler(ENDLESS, Traffic.InputsAndOutputs), 1500],
    ['readings far apart, each sent alone', sampler(ENDLESS, Traffic.Inputs, 4000), 12],
  ];
  const rows = [];
  const sizes = [];
  for (const [name, args, full] of programs) {
    const events = quick ? full / 3 : full;
    const bytes = await debug([...pico.device, ...args], async (session) => {
      await session.move('next-io');
      // The longer move less the shorter leaves out the reply that ends each.
      const short = await session.meteredMove('next-io 3');
      const long = await session.meteredMove(`next-io ${3 + events}`);
      return (long.bytes - short.bytes) / events;
    });
    rows.push([name, figure(bytes)]);
    sizes.push(bytes);
  }
  report.addTable('chip bytes', ['program', 'bytes per event'], rows);
  report.targets.push({
    measure: 'bytes from a chip per event, with framing',
    result: `${figure(Math.min(...sizes))} to ${figure(Math.max(...sizes))}`,
    wanted: 'at most 12',
    isMet: Math.max(...sizes) <= 12,
  });
}

export function chip(settings: Settings, report: Report) {
  return withChip('pico', Infinity, async (pico) => {
    await pico.operate('analog 0 3000'); // a small reading would take a byte less
    await measureRecording(pico, settings, report);
    await measureBytes(pico, settings, report);
  });
}
