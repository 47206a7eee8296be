// A curve's length, measured once on the intervals of an adaptive quadrature. It converts between lengths and parameters.

import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import type { Net } from "../../bindings/backend/net.js";
import { leavesOf } from "../backend/ts/arc-length.js";
import { evenLengthsOnKernel, leavesOnKernel } from "../backend/wasm/arc-length.js";
import { suitsKernel } from "../backend/wasm/curve-list.js";
import { onKernel } from "../backend/wasm/kernel.js";
import { LEAF, MAX_PIECES, runningTotals } from "../bezier/quadrature.js";
import { firstAbove } from "../spline/knot-vector.js";
import { frameOf } from "../spline/model-frame.js";
import { readTolerance, tooFine, type MeasureOptions } from "../spline/tolerance.js";
import { isPrepared, xAtFraction, prepareRecord, RECORD, fractionAt } from "./length-interval.js";

/** The part of the tolerance for turning a length into a parameter. Quadrature overestimates its error, so this much is to spare. */
const INVERSION_FRACTION = 1 / 16;

export class LengthTable {
  readonly total: number;
  readonly tolerance: number;
  /** `LEAF` numbers for each, as bezier/quadrature.ts describes them. */
  readonly #intervals: Float64Array;
  /** The length before each interval. */
  readonly #totals: Float64Array;
  /** A record for each interval, which is zeros until it is needed. */
  #records: Float64Array | undefined;
  /** The interval that was found last: a camera asks about the same one many times. */
  #recent = 0;
  readonly #backend: BackendChoice | undefined;

  constructor(net: Net, tolerance: number, backend: BackendChoice | undefined) {
    const fromKernel = onKernel(backend, (kernel) =>
      suitsKernel(net) ? leavesOnKernel(kernel, net, tolerance) : undefined,
    );
    if (fromKernel === null) throw tooFine(tolerance, "pieces to integrate", MAX_PIECES);
    const intervals = (this.#intervals = fromKernel ?? leavesOf(net, tolerance, backend));
    this.#totals = runningTotals(intervals.length / LEAF, (k) => intervals[LEAF * k + 2]);
    this.total = this.#totals[intervals.length / LEAF];
    this.tolerance = tolerance;
    this.#backend = backend;
  }

  #recordsWith(interval: number): Float64Array {
    const records = (this.#records ??= new Float64Array((this.#intervals.length / LEAF) * RECORD));
    const at = RECORD * interval;
    if (!isPrepared(records, at))
      prepareRecord(records, at, this.#intervals.subarray(LEAF * interval), INVERSION_FRACTION * this.tolerance);
    return records;
  }

  /** Turns lengths into their parameters, in place: a call for each would box its number. */
  invert(values: Float64Array): void {
    const intervals = this.#intervals;
    const totals = this.#totals;
    let interval = this.#recent;
    for (let i = 0; i < values.length; i++) {
      const length = values[i];
      if (!(totals[interval] < length && length < totals[interval + 1])) {
        if (length <= 0 || length >= this.total) {
          values[i] = intervals[length <= 0 ? 0 : intervals.length - LEAF + 1];
          continue;
        }
        interval = firstAbove(totals, length, true) - 1;
      }
      const from = intervals[LEAF * interval];
      const to = intervals[LEAF * interval + 1];
      const fraction = (length - totals[interval]) / intervals[LEAF * interval + 2];
      const u =
        fraction < 1
          ? from + 0.5 * (xAtFraction(this.#recordsWith(interval), RECORD * interval, fraction) + 1) * (to - from)
          : to;
      values[i] = u < from ? from : u < to ? u : to;
    }
    this.#recent = interval;
  }

  /** Writes the parameters at the lengths (first + i) spacing. */
  invertEvenly(spacing: number, first: number, out: Float64Array): void {
    let inside = out.length;
    while (inside > 0 && (first + inside - 1) * spacing >= this.total)
      out[--inside] = this.#intervals[this.#intervals.length - LEAF + 1];
    const [from, to] = [first, first + inside - 1].map((i) => firstAbove(this.#totals, i * spacing));
    // The kernel inverts each interval anew for all its samples, and keeps nothing. So it pays only with more samples
    // than intervals.
    const fromKernel =
      inside > Math.max(to - from, 0) &&
      onKernel(this.#backend, (kernel) => {
        const leaves = this.#intervals.subarray(LEAF * (from - 1), LEAF * to);
        const totals = this.#totals.subarray(from - 1, to + 1);
        const tolerance = INVERSION_FRACTION * this.tolerance;
        return evenLengthsOnKernel(kernel, { leaves, totals, tolerance }, spacing, first, out.subarray(0, inside));
      });
    if (!fromKernel) {
      for (let i = 0; i < inside; i++) out[i] = (first + i) * spacing;
      this.invert(out.subarray(0, inside));
      return;
    }
    // The start, and the samples for which the kernel gave NaN.
    for (let i = 0; i < inside; i++) {
      if (!Number.isNaN(out[i]) && first + i > 0) continue;
      out[i] = (first + i) * spacing;
      this.invert(out.subarray(i, i + 1));
    }
  }

  /** The length from the start to a parameter of the domain. */
  lengthAt(u: number): number {
    const intervals = this.#intervals;
    let [interval, end] = [0, intervals.length / LEAF];
    while (end - interval > 1) {
      const middle = (interval + end) >> 1;
      if (intervals[LEAF * middle] < u) interval = middle;
      else end = middle;
    }
    const at = LEAF * interval;
    const [from, to, length] = [intervals[at], intervals[at + 1], intervals[at + 2]];
    if (u >= to || u <= from || length === 0) return this.#totals[u > from ? interval + 1 : interval];
    const x = (2 * (u - from)) / (to - from) - 1;
    return this.#totals[interval] + length * fractionAt(this.#recordsWith(interval), RECORD * interval, x);
  }
}

/** By default 1e-9 of the curve's size. */
export function readLengthTolerance(net: Net, given: unknown): number {
  // Far above rounding, a tolerance is valid whatever the size, so that need not be found.
  if (typeof given === "number" && given > 1e-12 * net.magnitude && given < Infinity && net.magnitude < 1e300)
    return given;
  const { diagonal } = frameOf([net]);
  return readTolerance(given, 1e-9 * diagonal, 4 * Number.EPSILON * diagonal);
}

/** For each curve, the tables of the last few options that it was asked with. */
const tables = /* @__PURE__ */ new WeakMap<Net, (MeasureOptions & { table: LengthTable })[]>();
const KEPT_TABLES = 3;

export function lengthTableOf(net: Net, { tolerance, backend }: MeasureOptions): LengthTable {
  const kept = tables.get(net) ?? [];
  for (let i = 0; i < kept.length; i++)
    if (kept[i].tolerance === tolerance && kept[i].backend === backend) return kept[i].table;
  const table = new LengthTable(net, readLengthTolerance(net, tolerance), backend);
  tables.set(net, [{ tolerance, backend, table }, ...kept.slice(0, KEPT_TABLES - 1)]);
  return table;
}
