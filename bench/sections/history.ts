// A long history on the simulator: moving about in it, its size, and searching it backwards.
import { figure, median, ms, ratio } from '../figures.js';
import { repeat } from '../processes.js';
import { compile } from '../programs.js';
import type { Report, Settings } from '../report.js';
import { sampler, Traffic } from '../sampler.js';
import { debug, type Session } from '../session.js';

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Jumps to depths that are spread evenly but lie far apart, and steps back from each. */
async function travel(session: Session, moves: number) {
  const { depth } = await session.move('continue', 'exit');
  const [jumps, backs]: [number[], number[]] = [[], []];
  for (let move = 1; move <= moves; move++) {
    const place = 2 + Math.floor(((move * GOLDEN_RATIO) % 1) * (depth - 2));
    jumps.push((await session.move(`jump 0:${place}`)).ms);
    backs.push((await session.move('reverse-stepi')).ms);
  }
  return { depth, jumps, backs };
}

async function measureTravel(turns: number, { quick }: Settings, report: Report) {
  const programs = {
    'sampler, no I/O': sampler(turns, Traffic.Silent),
    'sampler, an input each turn': sampler(turns, Traffic.Inputs),
    'sieve, rewriting 2 MB': [compile('sieve', [`-DSCALE=${quick ? 1 : 10}`])],
  };
  const results = [];
  for (const [name, args] of Object.entries(programs)) {
    results.push({ name, ...(await debug(args, (session) => travel(session, quick ? 30 : 200))) });
  }
  const spread = (times: number[]) => [ms(median(times)), ms(Math.max(...times))];
  const rows = results.map(({ name, depth, jumps, backs }) => {
    return [name, figure(depth), ...spread(jumps), ...spread(backs)];
  });
  const header = ['program', 'instructions', 'jump, median', 'worst', 'step back, median', 'worst'];
  report.addTable('travel', header, rows);

  const judge = (measure: string, lists: number[][]) => {
    const [middle, worst] = [Math.max(...lists.map(median)), Math.max(...lists.flat())];
    report.targets.push({
      measure,
      result: `median ${ms(middle)}, worst ${ms(worst)}`,
      wanted: 'median 2 ms, worst 50 ms',
      isMet: middle <= 2 && worst <= 50,
    });
  };
  const backs = results.map((result) => result.backs);
  judge('step back anywhere in 10^9 instructions, slowest program', backs);
  for (const { name, jumps } of results) judge(`jump anywhere in them: ${name}`, [jumps]);
}

function sizeOfHistory(events: number) {
  return debug(sampler(events, Traffic.InputsAndOutputs), async (session) => {
    const { depth } = await session.move('continue', 'exit');
    const bytes = (await session.stats()).history_bytes;
    const undoNs = ((await session.move('jump 0:0', 'start')).ms * 1e6) / (events / 2);
    return { events, depth, bytes, peak: session.peakMegabytes(), undoNs };
  });
}

async function measureSize(turns: number, report: Report) {
  const [tenth, full] = [await sizeOfHistory(turns / 10), await sizeOfHistory(turns)];
  const rows = [tenth, full].map(({ events, depth, bytes, peak, undoNs }) =>
    [events, depth, bytes / 1e6, bytes / events, peak, undoNs].map((value) => figure(value)),
  );
  const sizes = ['history (MB)', 'bytes per event', 'peak resident (MB)'];
  report.addTable('size', ['events', 'instructions', ...sizes, 'an undo (ns)'], rows);
  report.targets.push(
    {
      measure: 'host memory for 10^9 instructions and 10^7 events',
      result: `${figure(full.peak)} MB`,
      wanted: 'at most 256 MB',
      isMet: full.peak <= 256,
    },
    {
      measure: 'size of that history, against a tenth of it',
      result: ratio(full.bytes / tenth.bytes),
      wanted: 'linear, taken as at most 11x',
      isMet: full.bytes <= 11 * tenth.bytes,
    },
  );
}

/** The time to go back from the end to a stop at the very start, over that of the run. */
async function searchOverRun(args: string[], stop: string, reason: string, runs: number) {
  const search = async (session: Session) => {
    const forward = await session.move('continue', 'exit');
    await session.send(stop);
    return (await session.move('reverse-continue', reason)).ms / forward.ms;
  };
  return median(await repeat(runs, () => debug(args, search)));
}

async function measureSearch(turns: number, { quick }: Settings, report: Report) {
  const runs = quick ? 1 : 3;
  const traffics = {
    none: Traffic.Silent,
    'inputs and outputs': Traffic.InputsAndOutputs,
  };
  const rows = [];
  let worst = 0;
  for (const [name, traffic] of Object.entries(traffics)) {
    const ratios = [
      await searchOverRun(sampler(turns, traffic), 'break calibrate', 'breakpoint', runs),
      await searchOverRun(sampler(turns, traffic), 'watch threshold', 'watch', runs),
    ];
    rows.push([name, ...ratios.map(ratio)]);
    worst = Math.max(worst, ...ratios);
  }
  report.addTable('search', ['I/O of the sampler', 'to a breakpoint', 'to a watch'], rows);
  report.targets.push({
    measure: '`reverse-continue` across the whole history, against the run, worst case',
    result: ratio(worst),
    wanted: 'at most 2x',
    isMet: worst <= 2,
  });
}

export async function history(settings: Settings, report: Report) {
  const turns = settings.quick ? 1e6 : 1e7;
  await measureTravel(turns, settings, report);
  await measureSize(turns, report);
  await measureSearch(turns, settings, report);
}
