// The global minimum of a rational function in Bézier form, by branch and bound. It is nowhere
// less than its least coefficient, and at a corner it equals the coefficient there.

import { cornerParameters, halve, type Form, type Piece } from "./pieces.js";

export interface Minimum {
  /** The least value that has been met. */
  value: number;
  u: number;
  v: number;
  /** Pieces that cannot go below this are dropped. */
  bar: number;
  /** The least that a dropped piece might reach. */
  bound: number;
}

export function noMinimum(): Minimum {
  return { value: Infinity, u: 0, v: 0, bar: Infinity, bound: Infinity };
}

/** Improves `best` with the piece's corners. Returns its lower bound, and the axis that is to blame for it. */
function inspect(piece: Piece, { p, q }: Form, best: Minimum, barFor: (value: number) => number): [number, number] {
  const { points } = piece;
  let least = Infinity;
  let where = 0;
  for (let at = 0; at < points.length; at += 2) {
    if (points[at] >= least * points[at + 1]) continue;
    least = points[at] / points[at + 1];
    where = at / 2;
  }
  if (least >= best.value) return [least, 0];
  const valueAt = (i: number, j: number): number => points[2 * (i * (q + 1) + j)] / points[2 * (i * (q + 1) + j) + 1];
  for (let corner = 0; corner < (q > 0 ? 4 : 2); corner++) {
    const value = valueAt(corner === 1 || corner === 2 ? p : 0, corner > 1 ? q : 0);
    if (value >= best.value) continue;
    best.value = value;
    best.bar = barFor(value);
    [best.u, best.v] = cornerParameters(piece, corner);
  }
  // Along a valley, such as a ring of equally near points, halving would gain nothing.
  const [i, j] = [Math.floor(where / (q + 1)), where % (q + 1)];
  return [least, +(Math.min(valueAt(i, 0), valueAt(i, q)) > Math.min(valueAt(0, j), valueAt(p, j)))];
}

/** The piece's points are (numerator, weight). `barFor` must give less than its argument, by more than rounding. */
export function minimise(root: Piece, form: Form, best: Minimum, barFor: (value: number) => number): void {
  const visit = (piece: Piece, least: number, axis: number): void => {
    if (least >= best.bar) {
      best.bound = Math.min(best.bound, least);
      return;
    }
    const [a, b] = halve(piece, form, axis);
    const [leastA, axisA] = inspect(a, form, best, barFor);
    const [leastB, axisB] = inspect(b, form, best, barFor);
    if (leastA <= leastB) visit(a, leastA, axisA);
    visit(b, leastB, axisB);
    if (leastA > leastB) visit(a, leastA, axisA);
  };
  visit(root, ...inspect(root, form, best, barFor));
}
