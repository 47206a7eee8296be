// Where the nearest point of the whole surfaces is trimmed away, the answer lies on a trim, or is
// another local minimum inside a face.

import { projectOnPiece } from "../bezier/inversion.js";
import { NearestSearch } from "../bezier/squared-distance.js";
import { minimizeInside } from "../face/trimmed-minimum.js";
import { surfaceParametersAt } from "../face/trims-in-space.js";
import { searchNearestFirst, squareToBox } from "../math/box-tree.js";
import { minus, norm } from "../math/vector.js";
import type { MeasureOptions } from "../spline/tolerance.js";
import { nearestIn, slackOf, type ClosestPointsInList } from "./nearest.js";
import type { TrimmedIndex, TrimmedPiece } from "./trimmed-index.js";

type PointOnPiece = TrimmedPiece & { u: number; v: number };

/** The nearest point inside a face, if it is nearer than `distance`. */
function nearerInside(index: TrimmedIndex, point: number[], distance: number, slack: number): PointOnPiece | undefined {
  const { insides, whole } = index;
  if (!insides) return undefined;
  const { center, unit } = whole.frame;
  const query = point.map((x, c) => (x - center[c]) / unit);
  const search = new NearestSearch(slack);
  const { best } = search;
  let winner: TrimmedPiece | undefined;
  best.offer((distance / unit) ** 2, NaN, NaN);
  searchNearestFirst(
    insides,
    (min, max) => squareToBox(query, min, max),
    best,
    (leaf) => {
      const before = best.value;
      const squared = search.squaredDistance(leaf.piece, query);
      if (squared) minimizeInside(squared, leaf.cell, best);
      if (best.value < before) winner = leaf;
    },
  );
  if (!winner) return undefined;
  const refined = projectOnPiece(winner.piece, query, best.u, best.v);
  const { u, v } = index.contains(winner.spline, refined.u, refined.v) ? refined : best;
  return { ...winner, u, v };
}

export function nearestOnFaces(
  index: TrimmedIndex,
  queries: Float64Array,
  options: MeasureOptions,
): ClosestPointsInList {
  const found = nearestIn(index.whole, queries, options);
  const { splines, parameters, points, distances } = found;
  const { dimension } = index.whole.nets[0];
  const queryOf = (i: number): number[] => Array.from(queries.subarray(i * dimension, (i + 1) * dimension));
  const trimmedAway = [...splines.keys()].filter(
    (i) => !index.contains(splines[i], parameters[2 * i], parameters[2 * i + 1]),
  );
  if (trimmedAway.length === 0) return found;
  const { index: borders, sources } = index.borders;
  if (!borders && !index.insides) throw new RangeError("the loops must leave some part of a face");
  const near = borders && nearestIn(borders, Float64Array.from(trimmedAway.flatMap(queryOf)), options);
  const slack = slackOf(index.whole, options.tolerance);
  trimmedAway.forEach((i, k) => {
    if (near) {
      const { spline, trim } = sources[near.splines[k]];
      const onBorder = near.parameters.subarray(k * borders.rank, (k + 1) * borders.rank);
      splines[i] = spline;
      parameters.set(trim ? surfaceParametersAt(trim, onBorder[0]) : [onBorder[0], onBorder.at(1) ?? NaN], 2 * i);
      points.set(near.points.subarray(k * dimension, (k + 1) * dimension), i * dimension);
    }
    const query = queryOf(i);
    const inside = nearerInside(index, query, near?.distances[k] ?? Infinity, slack);
    if (inside) index.whole.record(found, i, inside.spline, inside.u, inside.v, inside.piece.u1, inside.piece.v1);
    const point = points.subarray(i * dimension, (i + 1) * dimension);
    index.faces[splines[i]]?.surface.point(parameters[2 * i], parameters[2 * i + 1], point);
    distances[i] = norm(minus([...point], query));
  });
  return found;
}
