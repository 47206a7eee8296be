// Where the nearest point of the whole surfaces is trimmed away, the answer lies on a trim, or is
// another local minimum inside a face.

import { squaresFrom } from "../backend/ts/squared-distance.js";
import { Minimum } from "../bezier/branch-and-bound.js";
import { projectOnPiece } from "../bezier/inversion.js";
import type { Places } from "../bezier/spatial-index.js";
import { minimizeInside } from "../face/trimmed-minimum.js";
import { surfaceParametersAt } from "../face/trims-in-space.js";
import { searchNearestFirst, squareToBox } from "../math/box-tree.js";
import { minus, norm } from "../math/vector.js";
import type { MeasureOptions } from "../spline/tolerance.js";
import { nearestIn, slackOf, type ClosestPointsInList } from "./nearest.js";
import { squaresOfLeaf, type TrimmedLeaf, type TrimmedScene } from "./trimmed-scene.js";

/** Moves entry i of `found` inside a face, if a point there is nearer than `distance`. */
function improveInside(
  scene: TrimmedScene,
  place: number[],
  distance: number,
  slack: number,
  found: Places,
  i: number,
): void {
  const { insides, whole } = scene;
  if (!insides) return;
  const { center, unit } = whole.frame;
  const query = place.map((x, c) => (x - center[c]) / unit);
  const points: number[] = [];
  let noise = 0;
  let winner: TrimmedLeaf | undefined;
  const best = new Minimum({ p: 0, q: 0, width: 2 }, (value) => {
    const bar = value - 2 * slack * Math.sqrt(Math.max(value, 0)) - noise;
    return bar > 0 ? bar : -Infinity;
  });
  best.meet((distance / unit) ** 2, NaN, NaN);
  searchNearestFirst(
    insides,
    (min, max) => squareToBox(query, min, max),
    best,
    (leaf) => {
      const squares = squaresOfLeaf(leaf);
      noise = squaresFrom(query, squares, points);
      const before = best.value;
      minimizeInside({ ...leaf.piece, points }, squares.form, leaf.cell, best);
      if (best.value < before) winner = leaf;
    },
  );
  if (!winner) return;
  const { piece, form, spline } = winner;
  const polished = projectOnPiece(piece, form, query, best.u, best.v);
  const { u, v } = scene.contains(spline, polished.u, polished.v) ? polished : best;
  whole.place(found, i, spline, u, v, piece.u1, piece.v1);
}

export function nearestOnFaces(
  scene: TrimmedScene,
  queries: Float64Array,
  options: MeasureOptions,
): ClosestPointsInList {
  const found = nearestIn(scene.whole, queries, options);
  const { splines, parameters, points, distances } = found;
  const { dimension } = scene.whole.nets[0];
  const queryOf = (i: number): number[] => Array.from(queries.subarray(i * dimension, (i + 1) * dimension));
  const lost = [...splines.keys()].filter((i) => !scene.contains(splines[i], parameters[2 * i], parameters[2 * i + 1]));
  if (lost.length === 0) return found;
  const { scene: borders, sources } = scene.borders;
  if (!borders && !scene.insides) throw new RangeError("the loops must leave some part of a face");
  const near = borders && nearestIn(borders, Float64Array.from(lost.flatMap(queryOf)), options);
  const slack = slackOf(scene.whole, options.tolerance);
  lost.forEach((i, k) => {
    if (near) {
      const { spline, trim } = sources[near.splines[k]];
      const own = near.parameters.subarray(k * borders.rank, (k + 1) * borders.rank);
      splines[i] = spline;
      parameters.set(trim ? surfaceParametersAt(trim, own[0]) : [own[0], own.at(1) ?? NaN], 2 * i);
      points.set(near.points.subarray(k * dimension, (k + 1) * dimension), i * dimension);
    }
    const query = queryOf(i);
    improveInside(scene, query, near?.distances[k] ?? Infinity, slack, found, i);
    const point = points.subarray(i * dimension, (i + 1) * dimension);
    scene.faces[splines[i]]?.surface.point(parameters[2 * i], parameters[2 * i + 1], point);
    distances[i] = norm(minus([...point], query));
  });
  return found;
}
