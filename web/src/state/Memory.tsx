import { useReply } from '../fetching';
import { classes, sentence } from '../format';
import { kept } from '../kept';
import { frames, isBusy, isStopped, previewed } from '../store';
import { Empty, IconButton } from '../widgets';

const ROW_BYTES = 8;
const PAGE_BYTES = 256;

export const memoryAddress = kept('address', '0x0');

const hex = (value: number, digits: number) => value.toString(16).padStart(digits, '0');

function Row({ address, bytes }: { address: number; bytes: string }) {
  return (
    <div class="row">
      <span class="type">{hex(address, 8)}</span>
      <span class="bytes">
        {[...bytes].map((byte, index) => (
          <span key={index} class={classes(byte === '\0' && 'zero')}>
            {hex(byte.charCodeAt(0), 2)}{' '}
          </span>
        ))}
      </span>
      <span class="letters">{bytes.replace(/[^ -~]/g, '·')}</span>
    </div>
  );
}

export function Memory() {
  const wanted = { memoryReference: memoryAddress.value, count: PAGE_BYTES, node: previewed.value };
  const { body, error } = useReply(
    'readMemory',
    isStopped.value ? wanted : undefined,
    frames.value,
  );
  const address = Number(body?.address ?? 0);
  const bytes = atob(body?.data ?? '');
  const turn = (pages: number) =>
    (memoryAddress.value = `0x${hex(Math.max(0, address + pages * PAGE_BYTES), 1)}`);
  return (
    <div class={classes('list memory', isBusy.value && 'stale')}>
      <div class="row">
        <input
          class="entry"
          aria-label="Address"
          spellcheck={false}
          value={memoryAddress.value}
          onChange={(event) => (memoryAddress.value = event.currentTarget.value.trim())}
        />
        <IconButton
          label="Lower addresses"
          icon="chevron-up"
          disabled={address === 0}
          onClick={() => turn(-1)}
        />
        <IconButton
          label="Higher addresses"
          icon="chevron-down"
          disabled={bytes.length < PAGE_BYTES}
          onClick={() => turn(1)}
        />
      </div>
      {error && <Empty>{sentence(error)}</Empty>}
      {body && !bytes && <Empty>The program has no memory at this address.</Empty>}
      {Array.from({ length: Math.ceil(bytes.length / ROW_BYTES) }, (_, row) => (
        <Row
          key={row}
          address={address + row * ROW_BYTES}
          bytes={bytes.slice(row * ROW_BYTES, (row + 1) * ROW_BYTES)}
        />
      ))}
    </div>
  );
}
