// A planar Bézier piece as a polygon, by halving it until its control points lie along their chord.

import { squareToSegment, toCartesian } from "../bezier/convex-hull.js";
import { halve, type Piece } from "../bezier/pieces.js";

const MAX_DEPTH = 12;

/** A scratch buffer for the Cartesian control points. */
const hull = [0.5];

/** Visits the corners, after the first, of a polygon within `flatness` of the piece. Its weights must be positive. */
export function flattenPiece(piece: Piece, flatness: number, visit: (x: number, y: number) => void, depth = 0): void {
  toCartesian(piece.points, 3, hull);
  const last = 2 * piece.form.p;
  let flat = true;
  for (let at = 2; at < last && flat; at += 2) flat = squareToSegment(hull, 2, at, 0, last) <= flatness * flatness;
  if (flat || depth === MAX_DEPTH) visit(hull[last], hull[last + 1]);
  else for (const half of halve(piece, 0)) flattenPiece(half, flatness, visit, depth + 1);
}
