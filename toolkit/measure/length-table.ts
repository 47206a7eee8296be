// A curve's length, measured once, with the ways between lengths and parameters.
//
// Quadrature leaves the speed on each leaf as a polynomial. Its integral is inverted by Newton's
// method, from a guess so close that one step mostly does.

import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import type { Net } from "../../bindings/backend/net.js";
import { leavesOf } from "../backend/ts/arc-length.js";
import { leavesOnKernel } from "../backend/wasm/arc-length.js";
import { suitsKernel } from "../backend/wasm/curve-list.js";
import { onKernel } from "../backend/wasm/kernel.js";
import { firstAbove } from "../common/knot-vector.js";
import { frameOf } from "../common/model-frame.js";
import { ABSCISSAE, CHEBYSHEV, LEAF, MAX_PIECES, NODES, ORDER, runningTotals } from "../common/quadrature.js";
import { readTolerance, tooFine, type MeasureOptions } from "../common/tolerance.js";

// What a leaf gets when it is first asked about: the powers 0 to 17 of its length in x from -1 to 1,
// over its whole length; that share at each node; and a bound on its second derivative.
const TERMS = 18;
const SHARES = 18;
const BEND = 35;
const RECORD = 36;

/** Row k turns the speeds at the nodes into entry k of a record. */
let toRecord: Float64Array | undefined;

function recordMatrix(): Float64Array {
  const matrix = new Float64Array(BEND * NODES);
  // T_k and T_(k+1), in powers of x.
  let [own, next] = [0, 1].map((k) => Array.from({ length: TERMS + 1 }, (_, i) => +(i === k)));
  for (let k = 0; k < NODES; k++) {
    const integral = own.slice(0, TERMS).map((_, i) => (i > 0 ? own[i - 1] / (2 * i) : 0));
    integral[0] = -integral.reduce((sum, term, i) => sum + (i % 2 ? -term : term));
    const atNodes = Array.from(ABSCISSAE, (t) => integral.reduceRight((sum, term) => sum * (2 * t - 1) + term));
    [...integral, ...atNodes].forEach((entry, i) => (matrix[i * NODES + k] = entry));
    [own, next] = [next, own.map((term, i) => (i > 0 ? 2 * next[i - 1] : 0) - term)];
  }
  return matrix;
}

const chebyshev = /* @__PURE__ */ new Float64Array(NODES);

/** The polynomial's even and odd terms apart, which halves the chain that each step waits for. */
function shareAt(record: Float64Array, at: number, x: number): number {
  const square = x * x;
  let even = 0;
  let odd = 0;
  for (let i = at + TERMS - 2; i >= at; i -= 2) {
    even = even * square + record[i];
    odd = odd * square + record[i + 1];
  }
  return even + x * odd;
}

function slopeAt(record: Float64Array, at: number, x: number): number {
  const square = x * x;
  let even = 0;
  let odd = 0;
  for (let k = TERMS - 2; k > 0; k -= 2) {
    even = even * square + (k + 1) * record[at + k + 1];
    odd = odd * square + k * record[at + k];
  }
  return even * square + record[at + 1] + x * odd;
}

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

  constructor(net: Net, tolerance: number, backend: BackendChoice | undefined) {
    const quick = onKernel(backend, (kernel) =>
      suitsKernel(net) ? leavesOnKernel(kernel, net, tolerance) : undefined,
    );
    if (quick === null) throw tooFine(tolerance, "pieces to integrate", MAX_PIECES);
    const leaves = (this.#leaves = quick ?? leavesOf(net, tolerance, backend));
    this.#totals = runningTotals(leaves.length / LEAF, (k) => leaves[LEAF * k + 2]);
    this.total = this.#totals[leaves.length / LEAF];
    this.tolerance = tolerance;
  }

  #recordsWith(leaf: number): Float64Array {
    const records = (this.#records ??= new Float64Array((this.#leaves.length / LEAF) * RECORD));
    if (records[RECORD * leaf + BEND] === 0) this.#prepare(records, leaf);
    return records;
  }

  /** Through Chebyshev coefficients, which fall fast: straight from the speeds, the powers would cancel. */
  #prepare(records: Float64Array, leaf: number): void {
    const leaves = this.#leaves;
    const matrix = (toRecord ??= recordMatrix());
    const scale = 1 / leaves[LEAF * leaf + 2];
    for (let k = 0; k < NODES; k++) {
      let sum = 0;
      for (let j = 0; j < NODES; j++) sum += CHEBYSHEV[k * NODES + j] * leaves[LEAF * leaf + 3 + j];
      chebyshev[k] = sum * scale;
    }
    let bend = 1e-300;
    for (let i = 0; i < BEND; i++) {
      let sum = 0;
      for (let k = i > 0 && i < TERMS ? i - 1 : 0; k < NODES; k++) sum += matrix[i * NODES + k] * chebyshev[k];
      records[RECORD * leaf + i] = sum;
      if (i < TERMS) bend += i * (i - 1) * Math.abs(sum);
    }
    records[RECORD * leaf + BEND] = bend;
  }

  /** Where in a leaf, from -1 to 1, this share of its length is reached. */
  #solve(leaf: number, share: number): number {
    const records = this.#recordsWith(leaf);
    const at = RECORD * leaf;
    let node = 0;
    for (let step = ORDER / 2; step > 0; step >>= 1) node += step * +(records[at + SHARES + node + step] <= share);
    // Hermite's cubic for the inverse between two nodes, with its slopes capped where the curve stops.
    const width = ABSCISSAE[node + 1] - ABSCISSAE[node];
    const rise = records[at + SHARES + node + 1] - records[at + SHARES + node];
    const mean = (rise / width) * this.#leaves[LEAF * leaf + 2];
    const first = Math.min(mean / this.#leaves[LEAF * leaf + 3 + node], 3) - 1;
    const second = Math.min(mean / this.#leaves[LEAF * leaf + 4 + node], 3) - 1;
    const s = (share - records[at + SHARES + node]) / rise;
    let x = 2 * (ABSCISSAE[node] + width * (s + s * (1 - s) * (first * (1 - s) - second * s))) - 1;

    // Newton's method, inside a bracket that takes over where the speed vanishes.
    const accuracy = Math.max((1e-3 * this.tolerance) / this.#leaves[LEAF * leaf + 2], 1e-15);
    for (let step = 0, low = -1, high = 1; step < 60; step++) {
      if (!(x >= low && x <= high)) x = (low + high) / 2;
      const miss = shareAt(records, at, x) - share;
      const move = miss / slopeAt(records, at, x);
      if (move * move * records[at + BEND] <= accuracy) return Math.min(Math.max(x - move, -1), 1);
      if (Math.abs(miss) <= 1e-15) break;
      if (miss < 0) low = x;
      else high = x;
      x = x - move > low && x - move < high ? x - move : NaN;
    }
    return x >= -1 ? x : 0;
  }

  parameterAt(length: number): number {
    const leaves = this.#leaves;
    const totals = this.#totals;
    if (length <= 0) return leaves[0];
    if (length >= this.total) return leaves[leaves.length - LEAF + 1];
    let leaf = this.#recent;
    if (!(totals[leaf] < length && length <= totals[leaf + 1]))
      leaf = this.#recent = firstAbove(totals, length, true) - 1;
    const from = leaves[LEAF * leaf];
    const to = leaves[LEAF * leaf + 1];
    const share = (length - totals[leaf]) / leaves[LEAF * leaf + 2];
    return share < 1 ? Math.min(from + ((this.#solve(leaf, share) + 1) / 2) * (to - from), to) : to;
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
