import type { Output } from './chip.js';

const BITS_PER_BYTE = 10;
const PIECE = 32;

/** Hands bytes on when their last bit would have crossed a line of this rate, in real time. */
export function paced(baud: number, deliver: Output): Output {
  if (baud === Infinity) return deliver;
  const queue: { bytes: Uint8Array; dueMs: number }[] = [];

  function drain() {
    for (let next = queue[0]; next; next = queue[0]) {
      const waitMs = next.dueMs - performance.now();
      if (waitMs > 0) {
        // Timers count whole milliseconds, which is a dozen bytes.
        if (waitMs > 2) setTimeout(drain, waitMs - 1);
        else setImmediate(drain);
        return;
      }
      queue.shift();
      deliver(next.bytes);
    }
  }

  return (all) => {
    const wasIdle = queue.length === 0;
    for (let start = 0; start < all.length; start += PIECE) {
      const bytes = all.subarray(start, start + PIECE);
      const freeMs = queue.at(-1)?.dueMs ?? performance.now();
      queue.push({ bytes, dueMs: freeMs + (bytes.length * BITS_PER_BYTE * 1000) / baud });
    }
    if (wasIdle) drain();
  };
}
