// Cuts jobs into tasks, hands those to the threads, and puts the results together.

import type { Rows } from "../backend/backend.js";
import type { Net } from "../backend/net.js";
import { kernelModule } from "../backend/wasm/load.js";
import type { AnyOptions } from "../spline/options.js";
import { weigh } from "./ballast.js";
import type { Job } from "./job.js";
import { isShared, type Arrays, type Piece, type Task } from "./task.js";
import type { Compose, Thread, Threads } from "./threads.js";

export interface Control {
  /** Rejects the call at once, with the signal's reason; if `out` is shared, once no worker writes to it any more. */
  signal?: AbortSignal;
  /** Called as parts finish, with counts of points. */
  onProgress?: (done: number, total: number) => void;
}

/** A message's round trip costs as much as 20,000 points. */
const LEAST_POINTS = 1 << 15;
/** A task of this size takes milliseconds, which is how long an abort leaves a worker busy. */
const MOST_POINTS = 1 << 18;
/** Several tasks for each thread, so that a slow one does not keep the others waiting at the end. */
const TASKS_PER_THREAD = 8;
/** Sending a spline costs about as much as this many points. */
const POINTS_PER_SPLINE = 1000;

interface Part {
  job: Job;
  rows: Rows;
}

/** What each thread has been sent: its module, this net last, and these shared buffers. */
const sent = /* @__PURE__ */ new WeakMap<Thread, { net: WeakRef<Net>; buffers: WeakSet<ArrayBufferLike> }>();

/** The shared buffers that this thread has weighed. */
const seenHere = /* @__PURE__ */ new WeakSet<ArrayBufferLike>();

/** A large job becomes many tasks, and many small jobs become one. */
function divide(jobs: readonly Job[], size: number): Part[][] {
  const tasks: Part[][] = [];
  let load = size;
  for (const job of jobs) {
    const step = Math.ceil(size / Math.max(job.pointsPerRow, 1));
    for (let from = 0; from === 0 || from < job.rows; from += step) {
      const to = Math.min(job.rows, from + step);
      if (load >= size) load = 0;
      if (load === 0) tasks.push([]);
      tasks[tasks.length - 1].push({ job, rows: { from, to } });
      load += (to - from) * job.pointsPerRow + POINTS_PER_SPLINE;
    }
  }
  return tasks;
}

/** Browsers have shared memory only on a cross-origin isolated page. */
function allocateResult(job: Job): Arrays {
  const lengths = job.lengths(job.rows);
  const Memory = typeof SharedArrayBuffer === "undefined" ? ArrayBuffer : SharedArrayBuffer;
  return lengths.map((length, k) => {
    const Type = lengths.length === 1 ? Float64Array : k < 3 ? Float32Array : Uint32Array;
    return new Type(new Memory(length * Type.BYTES_PER_ELEMENT) as ArrayBuffer);
  });
}

/**
 * The arrays that a worker fills: parts of the result if that is shared, else ones that travel
 * there and back. Those are used again, since new pages cost more than the evaluation.
 */
function targets({ job, rows }: Part, spares: ArrayBuffer[], transfer: ArrayBuffer[]): Arrays | undefined {
  const [starts, ends] = [job.lengths(rows.from), job.lengths(rows.to)];
  if (job.out?.every(isShared)) return job.out.map((array, k) => array.subarray(starts[k], ends[k]));
  return job.out?.map((array, k) => {
    const length = ends[k] - starts[k];
    const spare = spares.shift();
    const bytes = length * array.BYTES_PER_ELEMENT;
    const buffer = spare && spare.byteLength >= bytes ? spare : new ArrayBuffer(bytes);
    transfer.push(buffer);
    return new (array.BYTES_PER_ELEMENT === 8 ? Float64Array : k < 3 ? Float32Array : Uint32Array)(buffer, 0, length);
  });
}

/** The size of the pieces' shared buffers that are not in `seen`, to which they are added. */
function newlyShared(pieces: Piece[], seen: WeakSet<ArrayBufferLike>): number {
  let bytes = 0;
  for (const { call, out = [] } of pieces) {
    for (const array of call.kind === "evaluate" ? [...out, call.parameters] : out) {
      if (!isShared(array) || seen.has(array.buffer)) continue;
      seen.add(array.buffer);
      bytes += array.buffer.byteLength;
    }
  }
  return bytes;
}

function compose(thread: Thread, parts: Part[], options: AnyOptions, spares: ArrayBuffer[]): ReturnType<Compose> {
  const transfer: ArrayBuffer[] = [];
  const before = sent.get(thread);
  const pieces = parts.map((part, k): Piece => {
    const { job, rows } = part;
    // A job of one part needs no array here: the worker's own is transferred.
    if (rows.to < job.rows) job.out ??= allocateResult(job);
    const known = k > 0 ? parts[k - 1].job.net : before?.net.deref();
    return {
      net: job.net === known ? undefined : job.net,
      call: job.call(rows, transfer),
      rows,
      out: targets(part, spares, transfer),
    };
  });
  weigh(newlyShared(pieces, seenHere));
  const buffers = before?.buffers ?? new WeakSet();
  const sharedBytes = newlyShared(pieces, buffers);
  const message: Task = { module: before ? undefined : kernelModule(), options, pieces, sharedBytes };
  sent.set(thread, { net: new WeakRef(parts[parts.length - 1].job.net), buffers });
  return { message, transfer };
}

/** Moves a task's replies to where they belong in the results. */
function gather(parts: Part[], replies: Arrays[], spares: ArrayBuffer[]): void {
  parts.forEach(({ job, rows }, p) => {
    const { out } = job;
    const starts = job.lengths(rows.from);
    job.out ??= replies[p];
    replies[p].forEach((array, k) => {
      if (!out) return;
      out[k].set(array, starts[k]);
      spares.push(array.buffer as ArrayBuffer);
    });
  });
}

/** Leaves each job's result in its `out`. */
export async function spread(
  threads: Threads,
  jobs: readonly Job[],
  options: AnyOptions,
  { signal, onProgress }: Control,
): Promise<void> {
  const total = jobs.reduce((sum, job) => sum + job.rows * job.pointsPerRow, 0);
  const pointsPerTask = Math.ceil((total + jobs.length * POINTS_PER_SPLINE) / (threads.size * TASKS_PER_THREAD));
  const tasks = divide(jobs, Math.min(Math.max(pointsPerTask, LEAST_POINTS), MOST_POINTS));
  const failures = new Map<number, unknown>();
  // Only the caller's shared arrays could show what a worker writes after an abort.
  const mustFinish = jobs.some(({ out }) => out?.every(isShared));
  let next = 0;
  let done = 0;
  const work = async (): Promise<void> => {
    const spares: ArrayBuffer[] = [];
    while (next < tasks.length && failures.size === 0 && !signal?.aborted) {
      const index = next++;
      try {
        const parts = tasks[index];
        const replies = await threads.ask((thread) => compose(thread, parts, options, spares), { signal, mustFinish });
        gather(parts, replies as Arrays[], spares);
        for (const { job, rows } of parts) done += (rows.to - rows.from) * job.pointsPerRow;
        if (!signal?.aborted) onProgress?.(done, total);
      } catch (error) {
        failures.set(index, error);
      }
    }
  };
  await Promise.all(Array.from({ length: threads.size }, work));
  signal?.throwIfAborted();
  // The earliest, which is the one that a single thread would have met.
  if (failures.size > 0) throw failures.get(Math.min(...failures.keys()));
}
