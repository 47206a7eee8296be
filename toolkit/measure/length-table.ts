// A curve's length, measured once, with the ways between lengths and parameters.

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
import { isPrepared, placeOf, prepareLeaf, RECORD, shareAt } from "./length-leaf.js";

/** The part of the tolerance that the way back may use. Quadrature's cautious estimate leaves it that. */
const INVERSION_SHARE = 1 / 16;

export class LengthTable {
  readonly total: number;
  readonly tolerance: number;
  readonly #leaves: Float64Array;
  /** The length before each leaf. */
  readonly #totals: Float64Array;
  /** A record for each leaf, which is zeros until it is needed. */
  #records: Float64Array | undefined;
  /** The leaf that was found last: a camera asks about the same one many times. */
  #recent = 0;
  readonly #backend: BackendChoice | undefined;

  constructor(net: Net, tolerance: number, backend: BackendChoice | undefined) {
    const quick = onKernel(backend, (kernel) =>
      suitsKernel(net) ? leavesOnKernel(kernel, net, tolerance) : undefined,
    );
    if (quick === null) throw tooFine(tolerance, "pieces to integrate", MAX_PIECES);
    const leaves = (this.#leaves = quick ?? leavesOf(net, tolerance, backend));
    this.#totals = runningTotals(leaves.length / LEAF, (k) => leaves[LEAF * k + 2]);
    this.total = this.#totals[leaves.length / LEAF];
    this.tolerance = tolerance;
    this.#backend = backend;
  }

  #recordsWith(leaf: number): Float64Array {
    const records = (this.#records ??= new Float64Array((this.#leaves.length / LEAF) * RECORD));
    if (!isPrepared(records, RECORD * leaf))
      prepareLeaf(records, RECORD * leaf, this.#leaves.subarray(LEAF * leaf), INVERSION_SHARE * this.tolerance);
    return records;
  }

  /** Turns lengths into their parameters, in place: a call for each would box its number. */
  invert(values: Float64Array): void {
    const leaves = this.#leaves;
    const totals = this.#totals;
    let leaf = this.#recent;
    for (let i = 0; i < values.length; i++) {
      const length = values[i];
      if (!(totals[leaf] < length && length < totals[leaf + 1])) {
        if (length <= 0 || length >= this.total) {
          values[i] = leaves[length <= 0 ? 0 : leaves.length - LEAF + 1];
          continue;
        }
        leaf = firstAbove(totals, length, true) - 1;
      }
      const from = leaves[LEAF * leaf];
      const to = leaves[LEAF * leaf + 1];
      const share = (length - totals[leaf]) / leaves[LEAF * leaf + 2];
      const u =
        share < 1 ? from + 0.5 * (placeOf(this.#recordsWith(leaf), RECORD * leaf, share) + 1) * (to - from) : to;
      values[i] = u < from ? from : u < to ? u : to;
    }
    this.#recent = leaf;
  }

  /** Writes the parameters at the lengths (first + i) spacing. */
  invertEvenly(spacing: number, first: number, out: Float64Array): void {
    let inside = out.length;
    while (inside > 0 && (first + inside - 1) * spacing >= this.total)
      out[--inside] = this.#leaves[this.#leaves.length - LEAF + 1];
    const [from, to] = [first, first + inside - 1].map((i) => firstAbove(this.#totals, i * spacing));
    // The kernel works a leaf out for all its samples at once, and keeps nothing.
    const quick =
      inside > Math.max(to - from, 0) &&
      onKernel(this.#backend, (kernel) => {
        const [leaves, totals] = [
          this.#leaves.subarray(LEAF * (from - 1), LEAF * to),
          this.#totals.subarray(from - 1, to + 1),
        ];
        const tolerance = INVERSION_SHARE * this.tolerance;
        return evenLengthsOnKernel(kernel, { leaves, totals, tolerance }, spacing, first, out.subarray(0, inside));
      });
    if (!quick) {
      for (let i = 0; i < inside; i++) out[i] = (first + i) * spacing;
      this.invert(out.subarray(0, inside));
      return;
    }
    for (let i = 0; i < inside; i++) {
      if (!Number.isNaN(out[i]) && first + i > 0) continue;
      out[i] = (first + i) * spacing;
      this.invert(out.subarray(i, i + 1));
    }
  }

  /** The length from the start to a parameter of the domain. */
  lengthAt(u: number): number {
    const leaves = this.#leaves;
    let [leaf, end] = [0, leaves.length / LEAF];
    while (end - leaf > 1) {
      const middle = (leaf + end) >> 1;
      if (leaves[LEAF * middle] < u) leaf = middle;
      else end = middle;
    }
    const [from, to, length] = [leaves[LEAF * leaf], leaves[LEAF * leaf + 1], leaves[LEAF * leaf + 2]];
    if (u >= to || u <= from || length === 0) return this.#totals[u > from ? leaf + 1 : leaf];
    return (
      this.#totals[leaf] + length * shareAt(this.#recordsWith(leaf), RECORD * leaf, (2 * (u - from)) / (to - from) - 1)
    );
  }
}

/** By default 1e-9 of the curve's size. */
export function readLengthTolerance(net: Net, given: unknown): number {
  // Far above rounding, a tolerance need not wait for the size to be found.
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
