// Adaptive Clenshaw-Curtis quadrature over Bézier pieces, a whole generation of them at a time.
//
// Gauss's rule has no node at the ends, so it cannot see a cusp that lies close to one. This rule
// has. Its error is read from the last four Chebyshev coefficients, which do not all vanish by
// chance as the difference of two rules can.

import { Basis } from "../../bindings/spline/basis.js";
import type { BasisMatrix } from "../../bindings/spline/basis-matrix.js";
import { cached } from "../math/cached.js";
import { tooFine } from "../spline/tolerance.js";
import { halve, type Piece } from "./pieces.js";

const ORDER = 16;
export const NODES = 17;
export const MAX_PIECES = 1_048_576;
/** A speed or an area is this uncertain in a frame's units, so no halving gets below it. */
const NOISE = 8 * Number.EPSILON;

/** The nodes, in [0, 1]. */
export const ABSCISSAE = /* @__PURE__ */ Float64Array.from(
  { length: NODES },
  (_, j) => Math.sin((Math.PI * j) / (2 * ORDER)) ** 2,
);

/** An interval of a curve's table of lengths: its two parameters, its length, and its speeds at the nodes, as if over [0, 1]. */
export const LEAF = 20;

/** Row k turns the values at the nodes into the coefficient of T_k. */
export const CHEBYSHEV = /* @__PURE__ */ Float64Array.from({ length: NODES * NODES }, (_, at) => {
  const [k, j] = [Math.floor(at / NODES), at % NODES];
  const halved = (index: number): number => (index % ORDER === 0 ? 0.5 : 1);
  return (2 / ORDER) * halved(j) * halved(k) * Math.cos((Math.PI * ((k * (ORDER - j)) % (2 * ORDER))) / ORDER);
});

/** For integrals over [0, 1]. */
export const WEIGHTS = /* @__PURE__ */ Float64Array.from({ length: NODES }, (_, j) => {
  let sum = 0;
  for (let k = 0; k <= ORDER; k += 2) sum += CHEBYSHEV[k * NODES + j] / (1 - k * k);
  return sum;
});

const matrices = /* @__PURE__ */ new Map<number, BasisMatrix[]>();

/** The Bernstein polynomials of a degree at the nodes, and their derivatives. */
export function atNodes(degree: number): BasisMatrix[] {
  return cached(matrices, degree, () =>
    [0, 1].map((derivative) => new Basis({ degree, count: degree + 1 }).matrix(ABSCISSAE, { derivative })),
  );
}

/** What `applyRule` found last. A new object for each call would cost as much as the sums. */
const lastRule = { value: 0.5, error: 0.5 };

/** The integral of the values from `at` on, `stride` apart, and its error. */
export function applyRule(values: Float64Array, at: number, stride: number): Readonly<typeof lastRule> {
  // The nodes lie in mirrored pairs: an even T_k sees a pair's sum, and an odd one its difference.
  const middle = values[at + (ORDER / 2) * stride];
  let value = WEIGHTS[ORDER / 2] * middle;
  let c13 = 0;
  let c14 = CHEBYSHEV[14 * NODES + ORDER / 2] * middle;
  let c15 = 0;
  let c16 = CHEBYSHEV[16 * NODES + ORDER / 2] * middle;
  for (let j = 0; j < ORDER / 2; j++) {
    const left = values[at + j * stride];
    const right = values[at + (ORDER - j) * stride];
    value += WEIGHTS[j] * (left + right);
    c13 += CHEBYSHEV[13 * NODES + j] * (left - right);
    c14 += CHEBYSHEV[14 * NODES + j] * (left + right);
    c15 += CHEBYSHEV[15 * NODES + j] * (left - right);
    c16 += CHEBYSHEV[16 * NODES + j] * (left + right);
  }
  lastRule.value = value;
  lastRule.error = Math.abs(c13) + Math.abs(c14) + Math.abs(c15) + Math.abs(c16);
  return lastRule;
}

export interface Estimate {
  piece: Piece;
  value: number;
  error: number;
  /** The axis that holds most of the error. */
  axis: number;
}

/** Halves pieces, of which there is at least one, until their errors sum to `budget` at most. Returns them in order. */
export function integrate<E extends Estimate>(
  pieces: Piece[],
  budget: number,
  tolerance: number,
  batch: number,
  estimate: (pieces: Piece[]) => E[],
): E[] {
  const estimateAll = (all: Piece[]): E[] => {
    const estimates: E[] = [];
    for (let from = 0; from < all.length; from += batch) estimates.push(...estimate(all.slice(from, from + batch)));
    return estimates;
  };
  const noise = NOISE * (pieces[0].form.p + pieces[0].form.q);
  let leaves = estimateAll(pieces);
  for (;;) {
    let total = 0;
    for (const { error } of leaves) if (error > noise) total += error;
    if (total <= budget) break;
    if (leaves.length > MAX_PIECES + 4 * pieces.length) throw tooFine(tolerance, "pieces to integrate", MAX_PIECES);
    // Most errors are far below an equal part of the budget, so four times that is tried first as the threshold.
    let threshold = Math.max((4 * budget) / leaves.length, noise);
    let rest = 0;
    for (const { error } of leaves) if (error > noise && error <= threshold) rest += error;
    if (rest > budget / 2) threshold = Math.max(threshold / 4, noise);
    const halves: Piece[] = [];
    for (const { piece, error, axis } of leaves) if (error > threshold) halves.push(...halve(piece, axis));
    if (halves.length === 0) break;
    const estimates = estimateAll(halves);
    const next: E[] = [];
    let used = 0;
    for (const leaf of leaves) {
      if (leaf.error > threshold) next.push(estimates[used++], estimates[used++]);
      else next.push(leaf);
    }
    leaves = next;
  }
  return leaves;
}

/** The running totals, from 0, with Kahan's compensation. */
export function runningTotals(count: number, valueAt: (index: number) => number): Float64Array {
  const totals = new Float64Array(count + 1);
  for (let i = 0, lost = 0; i < count; i++) {
    const value = valueAt(i) - lost;
    totals[i + 1] = Math.max(totals[i] + value, totals[i]);
    lost = totals[i + 1] - totals[i] - value;
  }
  return totals;
}

/** Where weights differ more, the speed can have a spike between two nodes. */
export const EVEN_WEIGHT_RATIO = 1 / 16;

let powers: Float64Array | undefined;

/** Row i, from 0 to 17, turns a Chebyshev series into the power i of half its integral. Row 0 is left at zero. */
export function integralPowers(): Float64Array {
  if (powers) return powers;
  powers = new Float64Array((NODES + 1) * NODES);
  // T_k and T_(k+1), in powers of x.
  let [current, next] = [0, 1].map((k) => Array.from({ length: NODES + 2 }, (_, i) => +(i === k)));
  for (let k = 0; k < NODES; k++) {
    for (let i = 1; i <= NODES; i++) powers[i * NODES + k] = current[i - 1] / (2 * i);
    [current, next] = [next, current.map((term, i) => (i > 0 ? 2 * next[i - 1] : 0) - term)];
  }
  return powers;
}
