// Checkpoints and steps back must cost what was changed, however large the memory is.
import { figure, median, ratio } from '../figures.js';
import { repeat } from '../processes.js';
import { compile, invoke } from '../programs.js';
import type { Report, Settings } from '../report.js';
import { debug } from '../session.js';

const TURNS_PER_BATCH = 10;
const TURNS_BACK = 30;
// With 256 blocks changed in each, this many checkpoints are more than their budget holds.
const TURNS_PAST_THE_BUDGET = 750;
// Cache misses and a deeper tree of blocks cost a small factor; following the size would be 64.
const MOST_GROWTH = 8;

const microseconds = (replies: { ms: number }[]) => 1000 * median(replies.map(({ ms }) => ms));

function measure(program: string, megabytes: number, blocks: number, turns: number) {
  return debug([program, '--checkpoints', 'io', ...invoke(megabytes, blocks)], async (session) => {
    const first = await session.move('next-io 2');
    const turn = (await session.move('next-io')).depth - first.depth;
    const forward = () => session.move(`next-io ${TURNS_PER_BATCH}`);
    const batches = await repeat(turns / TURNS_PER_BATCH, forward);
    // Back over one turn of the loop, and so over all the blocks that it wrote.
    const backs = await repeat(TURNS_BACK, () => session.move(`reverse-stepi ${turn}`));
    return { checkpoint: microseconds(batches) / TURNS_PER_BATCH, back: microseconds(backs) };
  });
}

export async function memory(_: Settings, report: Report) {
  const program = compile('scribbler');
  const rows: string[][] = [];
  const growth = async (blocks: number, turns: number) => {
    const small = await measure(program, 1, blocks, turns);
    const large = await measure(program, 64, blocks, turns);
    const row = [blocks, turns, small.checkpoint, large.checkpoint, small.back, large.back];
    rows.push(row.map((value) => figure(value)));
    return Math.max(large.checkpoint / small.checkpoint, large.back / small.back);
  };
  const cases = {
    'checkpoint or step back with 64 MB of memory, against 1 MB, worst case': Math.max(
      await growth(1, 150),
      await growth(16, 150),
      await growth(256, 150),
    ),
    'the same once checkpoints have outgrown their budget': await growth(
      256,
      TURNS_PAST_THE_BUDGET,
    ),
  };
  const costs = ['checkpoint, 1 MB (µs)', '64 MB', 'step back, 1 MB (µs)', '64 MB'];
  report.addTable('memory', ['blocks changed', 'turns', ...costs], rows);
  for (const [name, worst] of Object.entries(cases)) {
    report.targets.push({
      measure: name,
      result: ratio(worst),
      wanted: `follows the change, taken as at most ${MOST_GROWTH}x`,
      isMet: worst <= MOST_GROWTH,
    });
  }
}
