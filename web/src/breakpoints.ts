// The protocol replaces all breakpoints of a sort at once; the page adds and removes single ones.
import { attempt } from './actions';
import type { Breakpoint, Dap } from './protocol';
import { notify } from './shell/notices';
import { breakpoints } from './store';

type Wanted = Pick<Breakpoint, 'sort' | 'place' | 'condition' | 'source'>;

const SORTS = {
  line: {
    command: 'setBreakpoints',
    name: (place: string) => ({ line: Number(place.slice(place.lastIndexOf(':') + 1)) }),
  },
  function: { command: 'setFunctionBreakpoints', name: (name: string) => ({ name }) },
  instruction: {
    command: 'setInstructionBreakpoints',
    name: (place: string) => ({ instructionReference: place.slice(1) }),
  },
  data: { command: 'setDataBreakpoints', name: (dataId: string) => ({ dataId }) },
};

const peersOf = ({ sort, source }: Wanted) =>
  breakpoints.value.filter(
    (other) => other.sort === sort && (sort !== 'line' || other.source?.name === source?.name),
  );

async function replacePeers({ sort, source }: Wanted, list: Wanted[]) {
  const { command, name } = SORTS[sort];
  const wanted = list.map(({ place, condition }) => ({ ...name(place), condition }));
  const reply = await attempt(command as 'setBreakpoints', { source, breakpoints: wanted });
  return reply?.breakpoints.at(-1);
}

export function removeBreakpoint(unwanted: Breakpoint) {
  return replacePeers(
    unwanted,
    peersOf(unwanted).filter(({ id }) => id !== unwanted.id),
  );
}

/** Gives the cause if it is refused; `instead` then stays. */
export async function tryBreakpoint(wanted: Wanted, instead?: Breakpoint) {
  const peers = peersOf(wanted);
  const added = await replacePeers(wanted, [...peers, wanted]);
  if (!added?.verified) return added?.message ?? 'The breakpoint was not set';
  if (instead) await replacePeers(wanted, [...peers.filter(({ id }) => id !== instead.id), wanted]);
  if (added.message) notify(added.message, 'info');
  return undefined;
}

export async function addBreakpoint(sort: Wanted['sort'], place: string, source?: Dap.Source) {
  const refusal = await tryBreakpoint({ sort, place, source, condition: '' });
  if (refusal) notify(refusal, 'error');
}
