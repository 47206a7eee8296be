// Users' arrays in linear memory.
//
// Growing a memory detaches every view of it, so these arrays cannot live in the main kernel's.
// They are cut from arenas: memories of a fixed size, each with a kernel of its own. Nothing tells
// when the last subarray of an array is gone, so space is never reused. Instead the garbage
// collector takes a whole arena, with its buffer, once no view of it is left.
//
// So one small array that is kept pins all the large ones beside it that were dropped. The first
// arena takes every size, since a call's arrays are used in place only if they share one. Once that
// is full, arrays lie with those that are within a factor of 16 of their size.

import { Kernel } from "./kernel.js";
import { kernelModule } from "./load.js";

const PAGE = 65536;
/** The module's static data lies below this. */
const FIRST_BYTE = PAGE;
/** Pages cost nothing until they are touched, but a host allows only about a hundred memories. */
const LEAST_CAPACITY = 2 ** 26;
const MOST_CAPACITY = 2 ** 31 - 2 ** 26;
/** The kernel's cache and scratch. A call that needs more goes to the main kernel, with copies. */
const WORKSPACE = 2 ** 25;

interface Arena {
  buffer: Pick<WeakRef<ArrayBuffer>, "deref">;
  next: number;
  end: number;
}

const kernels = /* @__PURE__ */ new WeakMap<ArrayBufferLike, Kernel>();
/** The arenas that are being filled: the first, and then one for each class of size. */
const open: (Arena | undefined)[] = [];
/** Reading `buffer` costs time, which a program without arenas should not pay. */
let anyArenas = false;

/** The kernel whose memory holds this array, if any does. */
export function kernelHolding(array: unknown): Kernel | undefined {
  return anyArenas && ArrayBuffer.isView(array) ? kernels.get(array.buffer) : undefined;
}

/** A new WeakRef pins its target until the running code returns, so a long loop must not make any. */
function weaken(): void {
  for (const arena of open) {
    const buffer = arena?.buffer.deref();
    if (arena && buffer) arena.buffer = new WeakRef(buffer);
  }
}

/** Zeroed bytes that no other array has had, or undefined where wasm cannot run. */
export function claim(bytes: number): { buffer: ArrayBuffer; offset: number } | undefined {
  const module = kernelModule();
  if (!module) return undefined;
  const sizeClass = Math.ceil(Math.log2(Math.max(bytes, 64)) / 4);
  let current = [open[sizeClass], open[0]].find(
    (arena) => arena && arena.next + bytes <= arena.end && arena.buffer.deref(),
  );
  let buffer = current?.buffer.deref();
  if (!current || !buffer) {
    // Room for several such arrays, so that the inputs and outputs of a call tend to share an arena.
    const capacity = Math.min(Math.max(LEAST_CAPACITY, 6 * bytes), MOST_CAPACITY);
    const end = FIRST_BYTE + PAGE * Math.ceil(capacity / PAGE);
    const pages = (end + WORKSPACE) / PAGE;
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const fresh = (buffer = memory.buffer);
    kernels.set(fresh, new Kernel(module, memory, end));
    current = { buffer: { deref: () => fresh }, next: FIRST_BYTE, end };
    open[open[0]?.buffer.deref() ? sizeClass : 0] = current;
    queueMicrotask(weaken);
    anyArenas = true;
  }
  const offset = current.next;
  current.next += 64 * Math.ceil(bytes / 64);
  return { buffer, offset };
}
