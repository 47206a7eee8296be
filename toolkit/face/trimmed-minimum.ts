// The minimum of a rational function over a face, once its minimum along the trims is known.
//
// Halving alone would never finish with the pieces that a trim passes through. But at a minimum that is not on a
// trim, the gradient vanishes, or else it lies on the border of a patch. So a piece that is monotone along an axis
// is dropped, or is replaced by its lowest side if that is on the border.

import type { Minimum } from "../bezier/branch-and-bound.js";
import { halve, type Piece } from "../bezier/pieces.js";
import type { DomainCell } from "../region/domain-cell.js";

/**
 * Halvings for one patch. Only a function that keeps its minimum along a curve right beside a trim needs more, and
 * then the trim has that value too.
 */
const MAX_HALVINGS = 4000;
const MAX_DEPTH = 100;
/** A halving costs as much as cutting this many arcs, and those in its cell besides. */
const HALVING_COST = 16;

/** 1 or -1 if the function rises or falls along an axis wherever its value is between `least` and `most`, and else 0. */
function slopeOf({ points, form: { p, q } }: Piece, axis: number, least: number, most: number, noise: number): number {
  const step = axis === 0 ? 2 * (q + 1) : 2;
  let [rises, falls] = [true, true];
  for (let i = 0; i <= p - (1 - axis); i++) {
    for (let j = 0, at = 2 * i * (q + 1); j <= q - axis; j++, at += 2) {
      // (n / w)' has the sign of n' - (n / w) w'.
      const n = points[at + step] - points[at];
      const w = points[at + step + 1] - points[at + 1];
      rises &&= n - noise > Math.max(least * w, most * w);
      falls &&= n + noise < Math.min(least * w, most * w);
    }
    if (!rises && !falls) return 0;
  }
  return rises ? 1 : -1;
}

/** The greatest difference between neighbouring coefficients along an axis. */
function variationOf({ points, form: { q } }: Piece, axis: number): number {
  const step = axis === 0 ? 2 * (q + 1) : 2;
  let most = 0;
  for (let at = step; at < points.length; at += 2)
    if (axis === 0 || at % (2 * (q + 1)) > 0)
      most = Math.max(most, Math.abs(points[at] / points[at + 1] - points[at - step] / points[at - step + 1]));
  return most;
}

/** One side of a piece, in the order u0, u1, v0, v1, as a piece of the same form that is constant across it. */
function sideOf(piece: Piece, side: number): Piece {
  const { p, q } = piece.form;
  const row = 2 * (q + 1);
  const points = piece.points.map(
    (_, at, all) => all[side < 2 ? (at % row) + side * p * row : at - (at % row) + (at % 2) + (side - 2) * 2 * q],
  );
  const bounds = boundsOf(piece);
  const [u0, u1, v0, v1] = bounds.with(side ^ 1, bounds[side]);
  return { points, form: piece.form, u0, u1, v0, v1 };
}

const boundsOf = ({ u0, u1, v0, v1 }: Piece): number[] => [u0, u1, v0, v1];

/**
 * Hands `best` the parts of a patch that are in the face, and may hold a minimum that is on no trim. Its points are
 * (numerator, weight).
 */
export function minimizeInside(patch: Piece, whole: DomainCell, best: Minimum): void {
  const border = boundsOf(patch);
  // Rounding must not make both halves slope down to a minimum that lies right between them.
  const noise =
    64 * Number.EPSILON * patch.points.reduce((most, x, at) => (at % 2 ? most : Math.max(most, Math.abs(x))), 0);
  let work = MAX_HALVINGS * HALVING_COST + MAX_DEPTH * whole.arcs.length;
  const visit = (piece: Piece, cell: DomainCell, depth: number): void => {
    if (cell.isEmpty) return;
    if (cell.isFull) return void best.include(piece);
    const { points } = piece;
    let [least, most] = [Infinity, -Infinity];
    for (let at = 0; at < points.length; at += 2) {
      least = Math.min(least, points[at] / points[at + 1]);
      most = Math.max(most, points[at] / points[at + 1]);
    }
    if (!(least < best.cutoff)) return void (best.bound = Math.min(best.bound, least));
    const bounds = boundsOf(piece);
    const hasWidth = [0, 1].map((axis) => bounds[2 * axis] < bounds[2 * axis + 1]);
    for (let axis = 0; axis < 2; axis++) {
      const slope = hasWidth[axis] ? slopeOf(piece, axis, least, Math.min(most, best.value), noise) : 0;
      if (slope === 0) continue;
      const side = 2 * axis + +(slope < 0);
      if (bounds[side] === border[side]) visit(sideOf(piece, side), cell, depth);
      return;
    }
    if (depth === MAX_DEPTH || (work -= HALVING_COST + cell.arcs.length) < 0) return;
    if (!hasWidth[0] && !hasWidth[1]) {
      if (cell.contains(piece.u0, piece.v0)) best.include(piece);
      return;
    }
    // The steeper axis is halved two times in three. The other is halved too, or a piece might never get clear of a trim.
    const steeper = +(variationOf(piece, 1) > variationOf(piece, 0));
    const axis = depth % 3 === 2 ? 1 - steeper : steeper;
    const cells = cell.split(axis);
    if (!hasWidth[axis]) return void visit(piece, cells[+(bounds[2 * axis] >= cell.middle(axis))], depth + 1);
    halve(piece, axis).forEach((half, k) => void visit(half, cells[k], depth + 1));
  };
  visit(patch, whole, 0);
}
