// What single points keep about the spans of an axis. A span's record is made when the span is
// first touched, so the first call on a large spline pays for one span only. A record depends on
// its span alone, and so no result depends on the calls before it.

import type { Axis } from "../axis.js";

/** At most this many records are kept. A span takes the slot of its index modulo this. */
const SLOTS = 4096;
/** One bucket serves until it has missed this often. A large table would cost the first call a millisecond. */
const MISSES_BEFORE_TABLE = 32;

export abstract class SpanRecords {
  readonly #axis: Axis;
  readonly #lo: number;
  readonly #records: (number[] | undefined)[] = [];
  /** For equal buckets over the domain, the record last used there. It is a guess, and checked. */
  #buckets = new Array<number[] | undefined>(1);
  #bucketScale = 0;
  #searches = 0;

  constructor(axis: Axis) {
    this.#axis = axis;
    this.#lo = axis.lo;
  }

  /** A record starts with its span's two ends. */
  protected abstract makeRecord(first: number): number[];

  /** u must lie in the domain. */
  protected recordAt(u: number): number[] {
    const bucket = ((u - this.#lo) * this.#bucketScale) | 0;
    const record = this.#buckets[bucket];
    return record !== undefined && u >= record[0] && u < record[1] ? record : this.#search(u, bucket);
  }

  #search(u: number, bucket: number): number[] {
    const axis = this.#axis;
    const first = axis.locate(u);
    let record = this.#records[first % SLOTS];
    if (record === undefined || record[0] !== axis.knots[first + axis.degree])
      record = this.#records[first % SLOTS] = this.makeRecord(first);
    this.#buckets[bucket] = record;
    if (this.#searches < MISSES_BEFORE_TABLE && ++this.#searches === MISSES_BEFORE_TABLE) {
      const buckets = Math.min(32 * axis.spans, 4 * SLOTS);
      this.#buckets = new Array<number[] | undefined>(buckets + 1);
      this.#bucketScale = buckets / (axis.hi - axis.lo);
    }
    return record;
  }
}
