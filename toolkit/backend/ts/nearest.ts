// The twin of assembly/geometry/nearest.ts: the global minimum of the squared distance to the pieces
// that the box tree lets through, and then Newton's method for its place.

import { Minimum } from "../../bezier/branch-and-bound.js";
import { toCartesian } from "../../bezier/convex-hull.js";
import { patchDerivatives } from "../../bezier/derivatives.js";
import { projectOnPiece } from "../../bezier/inversion.js";
import type { Piece } from "../../bezier/pieces.js";
import type { Leaf, NearestPlaces, Scene } from "../../bezier/spatial-index.js";
import { searchNearestFirst, squareToBox } from "../../math/box-tree.js";
import { dot } from "../../math/vector.js";
import { squaresFrom, squaresOf, type Squares } from "./squared-distance.js";

const squaresByLeaf = /* @__PURE__ */ new WeakMap<Leaf, Squares>();

/** A patch that is flat or only a line lies wholly beyond its nearest point, however it is folded. */
function liesBeyond(leaf: Leaf, query: readonly number[], part: Piece, best: Minimum): boolean {
  const { piece, form } = leaf;
  const { u, v, s, t } = projectOnPiece(piece, form, query, part.u0, part.v0);
  const derivatives = patchDerivatives(piece.points, form, s, t);
  const offset = query.map((x, c) => derivatives[c] / derivatives[query.length] - x);
  best.meet(dot(offset, offset), u, v);
  const least = Math.sqrt(best.bar * dot(offset, offset)) + dot(offset, query);
  const hull = toCartesian(piece.points, form.width);
  for (let at = 0; at < hull.length; at += query.length)
    if (!(dot(offset, hull.slice(at, at + query.length)) > least)) return false;
  return true;
}

/**
 * No point is nearer than the one reported by more than `slack`, in the frame's units, or than squares
 * can tell. Returns the number of halvings.
 */
export function nearestInTwin(scene: Scene, queries: Float64Array, slack: number, found: NearestPlaces): number {
  const { tree, frame } = scene;
  if (!tree) throw new RangeError("the rectangles must hold some part of a spline");
  const { center, unit } = frame;
  const dimension = center.length;
  const query = [...center];
  const points: number[] = [];
  let noise = 0;
  let winner: Leaf | undefined;
  const best = new Minimum({ p: 0, q: 0, width: 2 }, (value) => {
    const bar = value - 2 * slack * Math.sqrt(Math.max(value, 0)) - noise;
    // Coefficients dip below zero all along a curve of zeros, but no square does.
    return bar > 0 ? bar : -Infinity;
  });
  const visit = (leaf: Leaf): void => {
    let squares = squaresByLeaf.get(leaf);
    if (!squares) squaresByLeaf.set(leaf, (squares = squaresOf(leaf.piece, leaf.form)));
    noise = squaresFrom(query, squares, points);
    if (!(noise < Infinity)) return;
    const before = best.value;
    const { u0, u1, v0, v1 } = leaf.piece;
    best.include({ points, u0, u1, v0, v1 }, squares.form, (part) => liesBeyond(leaf, query, part, best));
    if (best.value < before) winner = leaf;
  };
  const reach = (min: number[], max: number[]): number => squareToBox(query, min, max);
  for (let i = 0; i < found.splines.length; i++) {
    for (let c = 0; c < dimension; c++) query[c] = (queries[i * dimension + c] - center[c]) / unit;
    best.reset();
    searchNearestFirst(tree, reach, best, visit);
    if (best.value === Infinity || !winner) {
      found.splines[i] = -1;
      continue;
    }
    const { piece, form, spline } = winner;
    // A distance is flat at its minimum, so the search fixes its value but not its place. Newton's method does.
    const { u, v, s, t } = projectOnPiece(piece, form, query, best.u, best.v);
    scene.place(found, i, spline, u, v, piece.u1, piece.v1);
    if (!found.points) continue;
    const derivatives = patchDerivatives(piece.points, form, s, t);
    for (let c = 0; c < dimension; c++)
      found.points[i * dimension + c] = center[c] + (derivatives[c] / derivatives[dimension]) * unit;
  }
  return best.patience.halvings;
}
