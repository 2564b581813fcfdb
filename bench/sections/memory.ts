// Checkpoints and steps back must cost what was changed, however large the memory is.
import { figure, median, ratio } from '../figures.js';
import { repeat } from '../processes.js';
import { compile, invoke } from '../programs.js';
import type { Report, Settings } from '../report.js';
import { debug } from '../session.js';

const READINGS_PER_BATCH = 50;

const microseconds = (replies: { ms: number }[]) => 1000 * median(replies.map(({ ms }) => ms));

function measure(program: string, megabytes: number, blocks: number, runs: number) {
  return debug([program, '--checkpoints', 'io', ...invoke(megabytes, blocks)], async (session) => {
    const first = await session.move('next-io 2');
    const turn = (await session.move('next-io')).depth - first.depth;
    const batches = await repeat(runs, () => session.move(`next-io ${READINGS_PER_BATCH}`));
    // Back over one turn of the loop, and so over all the blocks that it wrote.
    const backs = await repeat(4 * runs, () => session.move(`reverse-stepi ${turn}`));
    return { checkpoint: microseconds(batches) / READINGS_PER_BATCH, back: microseconds(backs) };
  });
}

export async function memory({ quick }: Settings, report: Report) {
  const program = compile('scribbler');
  const runs = quick ? 3 : 15;
  const rows = [];
  let worst = 0;
  for (const blocks of [1, 16, 256]) {
    const small = await measure(program, 1, blocks, runs);
    const large = await measure(program, 64, blocks, runs);
    const row = [blocks, small.checkpoint, large.checkpoint, small.back, large.back];
    rows.push(row.map((value) => figure(value)));
    worst = Math.max(worst, large.checkpoint / small.checkpoint, large.back / small.back);
  }
  const costs = ['checkpoint, 1 MB (µs)', '64 MB', 'step back, 1 MB (µs)', '64 MB'];
  report.addTable('memory', ['blocks changed', ...costs], rows);
  report.targets.push({
    measure: 'checkpoint or step back with 64 MB of memory, against 1 MB, worst case',
    result: ratio(worst),
    // Cache misses and a deeper tree of blocks cost a small factor; following the size would be 64.
    wanted: 'follows the change, taken as at most 8x',
    isMet: worst <= 8,
  });
}
