// Makes the garbage collector feel the weight of shared memory.
//
// A SharedArrayBuffer is freed once every thread that has seen it has collected its handle. V8 does
// not count shared bytes when it decides whether to collect, and a worker makes little other
// garbage, so it would keep every result that it ever wrote to. V8 does count an ordinary buffer,
// and one whose pages are never touched costs nothing.

/** V8 starts a full collection once ordinary buffers have grown by 64 MiB. */
const BALLAST_BYTES = 2 ** 26 + 2 ** 20;

const held: { unweighed: number; ballast?: ArrayBuffer } = { unweighed: 0 };

/** Notes that this thread has come to hold `bytes` more of shared memory. */
export function weigh(bytes: number): void {
  held.unweighed += bytes;
  if (held.unweighed < BALLAST_BYTES) return;
  held.unweighed = 0;
  try {
    held.ballast = new ArrayBuffer(BALLAST_BYTES);
  } catch {
    // An engine collects before it refuses memory, which is all that was wanted.
  }
}
