// Distances between the control points of a piece, which bound those of the piece itself.
//
// The cases of two and three dimensions are written out, since a loop over the coordinates takes twice as long.

import type { Bounds } from "../math/box.js";
import { clampTo } from "../math/interval.js";

/** Writes a piece's control points, without their weights, to `out`. */
export function toCartesian(points: readonly number[], width: number, out: number[] = []): number[] {
  for (let at = 0, to = 0; at < points.length; at += width) {
    const reciprocal = 1 / points[at + width - 1];
    if (width === 4) {
      out[to++] = points[at] * reciprocal;
      out[to++] = points[at + 1] * reciprocal;
      out[to++] = points[at + 2] * reciprocal;
    } else for (let c = at; c < at + width - 1; c++) out[to++] = points[c] * reciprocal;
  }
  return out;
}

/** The box around a piece's control points. */
export function hullBounds(points: readonly number[], width: number): Bounds {
  const cartesian = toCartesian(points, width);
  const dimension = width - 1;
  const [min, max] = [cartesian.slice(0, dimension), cartesian.slice(0, dimension)];
  cartesian.forEach((x, at) => {
    min[at % dimension] = Math.min(min[at % dimension], x);
    max[at % dimension] = Math.max(max[at % dimension], x);
  });
  return { min, max };
}

/** The squared distance from one point of a list to the segment between two others. Each is given by the index of its x. */
export function squareToSegment(
  points: ArrayLike<number>,
  dimension: number,
  point: number,
  a: number,
  b: number,
): number {
  if (dimension !== 2 && dimension !== 3) return inAnyDimension(points, dimension, point, a, b);
  const x = points[b] - points[a];
  const y = points[b + 1] - points[a + 1];
  const z = dimension === 3 ? points[b + 2] - points[a + 2] : 0;
  const px = points[point] - points[a];
  const py = points[point + 1] - points[a + 1];
  const pz = dimension === 3 ? points[point + 2] - points[a + 2] : 0;
  const t = clampTo((x * px + y * py + z * pz) / (x * x + y * y + z * z), 0, 1);
  return (px - t * x) * (px - t * x) + (py - t * y) * (py - t * y) + (pz - t * z) * (pz - t * z);
}

function inAnyDimension(points: ArrayLike<number>, dimension: number, point: number, a: number, b: number): number {
  let along = 0;
  let length = 0;
  for (let c = 0; c < dimension; c++) {
    const chord = points[b + c] - points[a + c];
    along += chord * (points[point + c] - points[a + c]);
    length += chord * chord;
  }
  const t = clampTo(along / length, 0, 1);
  let square = 0;
  for (let c = 0; c < dimension; c++)
    square += (points[point + c] - points[a + c] - t * (points[b + c] - points[a + c])) ** 2;
  return square;
}

/**
 * The greatest sum of the inner rational basis functions of a Bézier, if the inner weights are
 * up to `ratio` times those of its ends. It makes a bound by the hull up to twice as tight.
 */
export function innerFraction(degree: number, ratio: number): number {
  const ends = 2 / (1 << Math.min(degree, 30));
  return degree > 30 ? 1 : (ratio * (1 - ends)) / (ratio * (1 - ends) + ends);
}
