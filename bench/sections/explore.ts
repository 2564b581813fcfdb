// Searching the futures of a program for a rare trap.
import { median, ms } from '../figures.js';
import { repeat } from '../processes.js';
import { compile } from '../programs.js';
import type { Report, Settings } from '../report.js';
import { debug, type Session } from '../session.js';

async function findTrap(session: Session) {
  const reply = await session.send<{ found: boolean; node: string }>('explore trap');
  if (!reply.found) throw new Error('explore did not find the trap');
  await session.move(`jump ${reply.node}`, 'trap');
  return reply.ms;
}

export async function explore({ quick }: Settings, report: Report) {
  const program = compile('combination');
  const time = median(await repeat(quick ? 1 : 5, () => debug([program], findTrap)));
  report.targets.push({
    measure: 'finding a trap behind six dependent 12-bit readings',
    result: ms(time),
    wanted: 'under 2 s',
    isMet: time < 2000,
  });
}
