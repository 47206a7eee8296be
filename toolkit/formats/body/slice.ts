// The section of a body's mesh by a plane. Its surfaces never meet exactly, but a watertight mesh gives closed loops.

import type { Mesh } from "../../../bindings/backend/backend.js";
import { squareToSegment } from "../../bezier/convex-hull.js";
import { cached } from "../../math/cached.js";
import { applyToPoints } from "../../math/matrix.js";

/** Where an edge of the mesh crosses the plane. */
interface Crossing {
  point: number[];
  /** The crossings that share a triangle with it. */
  neighbours: Crossing[];
}

/** Leaves out the points that lie within `noise` of the chord between those that stay (Douglas-Peucker). */
function simplified(points: readonly number[][], noise: number): number[][] {
  const keep = points.map((_, k) => k === 0 || k === points.length - 1);
  const flat = points.flat();
  const ranges = [[0, points.length - 1]];
  for (let range = ranges.pop(); range; range = ranges.pop()) {
    const [from, to] = range;
    let [furthest, most] = [-1, noise * noise];
    for (let k = from + 1; k < to; k++) {
      const square = squareToSegment(flat, 2, 2 * k, 2 * from, 2 * to);
      if (square > most) [furthest, most] = [k, square];
    }
    if (furthest < 0) continue;
    keep[furthest] = true;
    ranges.push([from, furthest], [furthest, to]);
  }
  return points.filter((_, k) => keep[k]);
}

/**
 * The polylines in x and y along which z is 0, once `matrix` has moved the mesh. A closed one ends with
 * its first point. A face in the plane counts as just above it, unless the whole mesh would then be.
 */
export function slice({ positions, indices }: Mesh, matrix: readonly number[]): number[][][] {
  const placed = applyToPoints(matrix, new Float64Array(positions));
  const magnitude = positions.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const noise = 2 ** -22 * Math.hypot(matrix[2], matrix[6], matrix[10]) * magnitude;
  const heights = placed.filter((_, at) => at % 3 === 2).map((z) => (Math.abs(z) <= noise ? 0 : z));
  const side = heights.some((z) => z < 0) ? -1 : 1;
  const isClear = (vertex: number): boolean => side * heights[vertex] > 0;

  // Neighbouring faces have separate vertices at exactly the same positions, so crossings are keyed by position.
  const crossings = new Map<string, Crossing>();
  const crossingOf = (a: number, b: number): Crossing => {
    const [from, to] = isClear(a) ? [b, a] : [a, b];
    const key = [from, to].map((vertex) => positions.subarray(3 * vertex, 3 * vertex + 3).join()).join();
    const fraction = heights[from] / (heights[from] - heights[to]);
    return cached(crossings, key, () => ({
      point: [0, 1].map((c) => placed[3 * from + c] + fraction * (placed[3 * to + c] - placed[3 * from + c])),
      neighbours: [],
    }));
  };
  for (let at = 0; at < indices.length; at += 3) {
    const ends: Crossing[] = [];
    for (let k = 0; k < 3; k++) {
      const [a, b] = [indices[at + k], indices[at + ((k + 1) % 3)]];
      if (isClear(a) !== isClear(b)) ends.push(crossingOf(a, b));
    }
    ends.forEach((end, k) => end.neighbours.push(ends[1 - k]));
  }

  const lines: number[][][] = [];
  const loose = [...crossings.values()].filter(({ neighbours }) => neighbours.length % 2 === 1);
  for (let crossing of [...loose, ...crossings.values()]) {
    const points = [crossing.point];
    for (let next = crossing.neighbours.pop(); next; crossing = next, next = crossing.neighbours.pop()) {
      next.neighbours.splice(next.neighbours.indexOf(crossing), 1);
      points.push(next.point);
    }
    const line = simplified(points, 2 * noise);
    // Where the plane only touches the mesh, a loop runs there and back, and is left out.
    if (line.length > (line[0] === line.at(-1) ? 3 : 1)) lines.push(line);
  }
  return lines;
}
