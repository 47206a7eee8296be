// A curve's length, measured once, with the ways between lengths and parameters.
//
// Quadrature leaves the speed on each leaf as a polynomial. Its integral is inverted by Newton's
// method, from a guess so close that one step mostly does.

import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import type { Net } from "../../bindings/backend/net.js";
import { leavesOf } from "../backend/ts/arc-length.js";
import { evenLengthsOnKernel, leavesOnKernel } from "../backend/wasm/arc-length.js";
import { suitsKernel } from "../backend/wasm/curve-list.js";
import { onKernel } from "../backend/wasm/kernel.js";
import { firstAbove } from "../common/knot-vector.js";
import { frameOf } from "../common/model-frame.js";
import {
  ABSCISSAE,
  CHEBYSHEV,
  integralPowers,
  LEAF,
  MAX_PIECES,
  NODES,
  ORDER,
  runningTotals,
} from "../common/quadrature.js";
import { readTolerance, tooFine, type MeasureOptions } from "../common/tolerance.js";

// What a leaf gets when it is first asked about. Its share is the length up to x, from -1 to 1, over its whole length.
/** The share's powers of x, from 0 to 17, come first. */
const TERMS = 18;
/** The share at each node, and the reciprocal of its speed. */
const SHARES = 18;
const PACES = 35;
/** A bound on the share's second derivative. */
const BEND = 52;
/** The reciprocal of the leaf's length. */
const SCALE = 53;
const RECORD = 54;

/** The part of the tolerance that Newton's method may use. Quadrature's cautious estimate leaves it that. */
const INVERSION_SHARE = 1 / 16;

const chebyshev = /* @__PURE__ */ new Float64Array(NODES);

/** Where `shareAt` leaves the derivative. A module's own `let` would box each number. */
const slope = /* @__PURE__ */ new Float64Array(1);

/** Horner's rule on the even and the odd terms apart, which halves the chain that each step waits for. */
function shareAt(records: Float64Array, at: number, x: number): number {
  const square = x * x;
  let even = records[at + TERMS - 2];
  let odd = records[at + TERMS - 1];
  let evenSlope = 0;
  let oddSlope = 0;
  for (let i = at + TERMS - 4; i >= at; i -= 2) {
    evenSlope = evenSlope * square + even;
    oddSlope = oddSlope * square + odd;
    even = even * square + records[i];
    odd = odd * square + records[i + 1];
  }
  slope[0] = odd + 2 * x * (evenSlope + x * oddSlope);
  return even + x * odd;
}

export class LengthTable {
  readonly total: number;
  readonly tolerance: number;
  readonly #leaves: Float64Array;
  /** The length before each leaf. */
  readonly #totals: Float64Array;
  /** A record for each leaf, which is zeros until it is needed. */
  #records: Float64Array | undefined;
  /** The leaf and the node that were found last: a camera asks about the same ones many times. */
  #recent = 0;
  #recentNode = 0;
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
    if (records[RECORD * leaf + BEND] === 0) this.#prepare(records, leaf);
    return records;
  }

  /** Through Chebyshev coefficients, which fall fast: straight from the speeds, the powers would cancel. */
  #prepare(records: Float64Array, leaf: number): void {
    const leaves = this.#leaves;
    const matrix = integralPowers();
    const scale = 1 / leaves[LEAF * leaf + 2];
    const speeds = LEAF * leaf + 3;
    // The nodes lie in mirrored pairs: an even T_k sees a pair's sum, and an odd one its difference.
    for (let k = 0, sign = 1; k < NODES; k++, sign = -sign) {
      let sum = CHEBYSHEV[k * NODES + ORDER / 2] * leaves[speeds + ORDER / 2];
      for (let j = 0; j < ORDER / 2; j++)
        sum += CHEBYSHEV[k * NODES + j] * (leaves[speeds + j] + sign * leaves[speeds + ORDER - j]);
      chebyshev[k] = sum * scale;
    }
    const at = RECORD * leaf;
    let bend = 1e-300;
    let atStart = 0;
    for (let i = 1; i < TERMS; i++) {
      let sum = 0;
      for (let k = i - 1; k < NODES; k += 2) sum += matrix[i * NODES + k] * chebyshev[k];
      records[at + i] = sum;
      atStart += i % 2 ? -sum : sum;
      bend += i * (i - 1) * Math.abs(sum);
    }
    records[at] = -atStart;
    for (let j = 1; j <= ORDER / 2; j++) {
      const x = 1 - 2 * ABSCISSAE[j];
      let even = 0;
      let odd = 0;
      for (let i = at + TERMS - 2; i >= at; i -= 2) {
        even = even * (x * x) + records[i];
        odd = odd * (x * x) + records[i + 1];
      }
      records[at + SHARES + j] = even - x * odd;
      records[at + SHARES + ORDER - j] = even + x * odd;
    }
    records[at + SHARES + ORDER] = 1;
    for (let j = 0; j < NODES; j++) records[at + PACES + j] = 1 / (leaves[speeds + j] * scale);
    records[at + BEND] = bend;
    records[at + SCALE] = scale;
  }

  /** Newton's method inside a bracket, for where the speed vanishes and one step is not enough. */
  #search(records: Float64Array, at: number, share: number, accuracy: number): number {
    let x = 0;
    for (let step = 0, low = -1, high = 1; step < 60; step++) {
      const miss = shareAt(records, at, x) - share;
      const move = miss / slope[0];
      if (move * move * records[at + BEND] <= accuracy) return x - move;
      if (Math.abs(miss) <= 1e-15) break;
      if (miss < 0) low = x;
      else high = x;
      x = x - move > low && x - move < high ? x - move : (low + high) / 2;
    }
    return x;
  }

  /** Turns lengths into their parameters, in place. One loop does all, since a call would box each number. */
  invert(values: Float64Array): void {
    const leaves = this.#leaves;
    const totals = this.#totals;
    let leaf = this.#recent;
    let node = this.#recentNode;
    for (let i = 0; i < values.length; i++) {
      const length = values[i];
      if (!(totals[leaf] < length && length < totals[leaf + 1])) {
        if (length <= 0 || length >= this.total) {
          values[i] = leaves[length <= 0 ? 0 : leaves.length - LEAF + 1];
          continue;
        }
        leaf = firstAbove(totals, length, true) - 1;
      }
      const records = this.#recordsWith(leaf);
      const at = RECORD * leaf;
      const own = LEAF * leaf;
      const scale = records[at + SCALE];
      const share = (length - totals[leaf]) * scale;
      if (!(records[at + SHARES + node] <= share && share < records[at + SHARES + node + 1])) {
        node = 0;
        for (let step = ORDER / 2; step > 0; step >>= 1) node += step * +(records[at + SHARES + node + step] <= share);
      }

      // Hermite's cubic for the inverse between two nodes.
      const width = ABSCISSAE[node + 1] - ABSCISSAE[node];
      const rise = records[at + SHARES + node + 1] - records[at + SHARES + node];
      const first = rise * records[at + PACES + node] - width;
      const second = rise * records[at + PACES + node + 1] - width;
      const s = (share - records[at + SHARES + node]) / rise;
      let x = 2 * (ABSCISSAE[node] + s * (width + (1 - s) * (first - (first + second) * s))) - 1;

      const accuracy = Math.max(this.tolerance * scale * INVERSION_SHARE, 1e-15);
      const move = (shareAt(records, at, x) - share) / slope[0];
      if (x >= -1 && x <= 1 && move * move * records[at + BEND] <= accuracy) x -= move;
      else x = this.#search(records, at, share, accuracy);
      const u = leaves[own] + (x > -1 ? (x + 1) / 2 : 0) * (leaves[own + 1] - leaves[own]);
      values[i] = u < leaves[own + 1] && share < 1 ? u : leaves[own + 1];
    }
    this.#recent = leaf;
    this.#recentNode = node;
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
