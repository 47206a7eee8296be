// Adaptive Clenshaw-Curtis quadrature over Bézier pieces, a whole generation of them at a time.
//
// Gauss's rule has no node at the ends, so it cannot see a cusp that lies close to one. This rule
// has. Its error is read from the last four Chebyshev coefficients, which do not all vanish by
// chance as the difference of two rules can.

import type { BasisMatrix } from "../spline/basis-matrix.js";
import { Basis } from "../spline/basis.js";
import { halve, tooFine, type Form, type Piece } from "./pieces.js";

export const ORDER = 16;
export const NODES = ORDER + 1;
const TAIL = 4;
const MAX_PIECES = 1_048_576;
/** A speed or an area is this uncertain in a frame's units, so no halving gets below it. */
const NOISE = 8 * Number.EPSILON;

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
  let pair = matrices.get(degree);
  if (!pair) {
    const nodes = Array.from({ length: NODES }, (_, j) => Math.sin((Math.PI * j) / (2 * ORDER)) ** 2);
    pair = [0, 1].map((derivative) => new Basis({ degree, count: degree + 1 }).matrix(nodes, { derivative }));
    matrices.set(degree, pair);
  }
  return pair;
}

/** The error of integrating the values from `at` on, `stride` apart. */
export function tailOf(values: Float64Array, at: number, stride: number): number {
  let tail = 0;
  for (let row = (NODES - TAIL) * NODES; row < CHEBYSHEV.length; row += NODES) {
    let sum = 0;
    for (let j = 0; j < NODES; j++) sum += CHEBYSHEV[row + j] * values[at + j * stride];
    tail += Math.abs(sum);
  }
  return tail;
}

export interface Estimate {
  piece: Piece;
  value: number;
  error: number;
  /** The axis that holds most of the error. */
  axis: number;
}

/** Each piece about its own first point, so that a small one keeps its digits. */
export function packed(pieces: readonly Piece[], width: number, out: Float64Array): Float64Array {
  let to = 0;
  for (const { points } of pieces) {
    for (let at = 0; at < points.length; at += width) {
      const share = points[at + width - 1] / points[width - 1];
      for (let c = 0; c < width - 1; c++) out[to++] = (points[at + c] - share * points[c]) / points[width - 1];
      out[to++] = share;
    }
  }
  return out.subarray(0, to);
}

/** Halves pieces until their errors sum to `budget` at most, and returns them in order. */
export function integrate<E extends Estimate>(
  pieces: Piece[],
  form: Form,
  budget: number,
  tolerance: number,
  batch: number,
  estimate: (pieces: Piece[]) => E[],
): E[] {
  const estimateAll = (all: Piece[]): E[] =>
    Array.from({ length: Math.ceil(all.length / batch) }, (_, k) =>
      estimate(all.slice(k * batch, (k + 1) * batch)),
    ).flat();
  const errorOf = ({ error }: E): number => (error > NOISE * (form.p + form.q) ? error : 0);
  let leaves = estimateAll(pieces);
  while (leaves.reduce((sum, leaf) => sum + errorOf(leaf), 0) > budget) {
    if (leaves.length > MAX_PIECES + 4 * pieces.length) throw tooFine(tolerance, "pieces to integrate", MAX_PIECES);
    const share = budget / leaves.length;
    const halves = estimateAll(
      leaves.flatMap((leaf) => (errorOf(leaf) > share ? halve(leaf.piece, form, leaf.axis) : [])),
    );
    const next: E[] = [];
    let used = 0;
    for (const leaf of leaves) {
      if (errorOf(leaf) > share) next.push(halves[used++], halves[used++]);
      else next.push(leaf);
    }
    leaves = next;
  }
  return leaves;
}

/** The running totals, from 0, with Kahan's compensation. */
export function runningTotals(leaves: readonly Estimate[]): Float64Array {
  const totals = new Float64Array(leaves.length + 1);
  let lost = 0;
  leaves.forEach(({ value }, i) => {
    totals[i + 1] = Math.max(totals[i] + (value - lost), totals[i]);
    lost = totals[i + 1] - totals[i] - (value - lost);
  });
  return totals;
}
