// The fallback for assembly/geometry/nearest.ts: the global minimum of the squared distance to the pieces
// that the box tree lets through, and then Newton's method for its parameters.

import type { Minimum } from "../../bezier/branch-and-bound.js";
import { toCartesian } from "../../bezier/convex-hull.js";
import { patchDerivatives } from "../../bezier/derivatives.js";
import { projectOnPiece } from "../../bezier/inversion.js";
import type { Piece } from "../../bezier/pieces.js";
import type { IndexedPiece, NearestAnswers, SpatialIndex } from "../../bezier/spatial-index.js";
import { NearestSearch } from "../../bezier/squared-distance.js";
import { searchNearestFirst, squareToBox } from "../../math/box-tree.js";
import { dot } from "../../math/vector.js";

/**
 * Offers `best` the local minimum next to `part`, and tells whether the piece's hull lies beyond the plane there that
 * faces the query. That decides a patch that is flat or only a line, however it is folded.
 */
function liesBeyond(piece: Piece, query: readonly number[], part: Piece, best: Minimum): boolean {
  const { u, v, s, t } = projectOnPiece(piece, query, part.u0, part.v0);
  const derivatives = patchDerivatives(piece.points, piece.form, s, t);
  const offset = query.map((x, c) => derivatives[c] / derivatives[query.length] - x);
  best.offer(dot(offset, offset), u, v);
  const least = Math.sqrt(best.cutoff * dot(offset, offset)) + dot(offset, query);
  const hull = toCartesian(piece.points, piece.form.width);
  for (let at = 0; at < hull.length; at += query.length)
    if (!(dot(offset, hull.slice(at, at + query.length)) > least)) return false;
  return true;
}

/**
 * No point is nearer than the one reported by more than `slack`, in the frame's units, or than squares
 * can tell. Returns the number of halvings.
 */
export function nearestInFallback(
  index: SpatialIndex,
  queries: Float64Array,
  slack: number,
  found: NearestAnswers,
): number {
  const { tree, frame } = index;
  const { center, unit } = frame;
  const dimension = center.length;
  const query = [...center];
  const search = new NearestSearch(slack);
  const { best } = search;
  let winner: IndexedPiece | undefined;
  const visit = (leaf: IndexedPiece): void => {
    const before = best.value;
    const squared = search.squaredDistance(leaf.piece, query);
    if (squared) best.include(squared, (part) => liesBeyond(leaf.piece, query, part, best));
    if (best.value < before) winner = leaf;
  };
  const lowerBound = (min: number[], max: number[]): number => squareToBox(query, min, max);
  for (let i = 0; i < found.splines.length; i++) {
    for (let c = 0; c < dimension; c++) query[c] = (queries[i * dimension + c] - center[c]) / unit;
    best.reset();
    searchNearestFirst(tree, lowerBound, best, visit);
    if (best.value === Infinity || !winner) {
      found.splines[i] = -1;
      continue;
    }
    const { piece, spline } = winner;
    // A distance is flat at its minimum, so the search fixes its value but not its parameters. Newton's method does.
    const { u, v, s, t } = projectOnPiece(piece, query, best.u, best.v);
    index.record(found, i, spline, u, v, piece.u1, piece.v1);
    if (!found.points) continue;
    const derivatives = patchDerivatives(piece.points, piece.form, s, t);
    for (let c = 0; c < dimension; c++)
      found.points[i * dimension + c] = center[c] + (derivatives[c] / derivatives[dimension]) * unit;
  }
  return best.budget.halvings;
}
