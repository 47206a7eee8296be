// The pictures of a curve.

import { curvatures, deBoorTriangle, deCasteljauTriangle, sampleEvenly, tangents, type Curve } from "knotwork";
import { toPoints, type Plot, type Point } from "../plot.js";

/** A control point and its basis function share a colour. */
export const colourOf = (index: number, count: number): string => `oklch(78% 0.13 ${180 + (360 * index) / count})`;

/** Andrew's monotone chain, as a closed polyline. */
function convexHull(points: readonly Point[]): Point[] {
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  const turnsLeft = ([a, b]: Point[], c: Point): boolean =>
    (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
  return [sorted, sorted.toReversed()].flatMap((side) => {
    const chain: Point[] = [];
    for (const point of side) {
      while (chain.length > 1 && !turnsLeft(chain.slice(-2), point)) chain.pop();
      chain.push(point);
    }
    return chain;
  });
}

/** The whole curve lies in the hull of all control points, and the span at u in that of its own. */
export function drawHulls(plot: Plot, curve: Curve, u: number): void {
  plot.lines("hull", [convexHull(curve.points)]);
  plot.lines("span-hull", [convexHull(deBoorTriangle(curve, u)[0])]);
}

/** Teeth as long as the curvature, on the outside of each bend. */
export function drawComb(plot: Plot, curve: Curve): void {
  const { points, parameters } = sampleEvenly(curve, { count: 240, tolerance: 1e-4 });
  const bends = curvatures(curve, parameters);
  const along = toPoints(tangents(curve, parameters), 2);
  const teeth = toPoints(points, 2).map(([x, y], i) => {
    // At a cusp the curvature is infinite.
    const length = Math.max(-2, Math.min(0.7 * bends[i], 2));
    return [
      [x, y],
      [x + length * along[i][1], y - length * along[i][0]],
    ];
  });
  plot.lines("comb", [...teeth, teeth.map(([, tip]) => tip)]);
}

export function drawConstruction(plot: Plot, curve: Curve, u: number, algorithm: string): void {
  if (algorithm !== "none") {
    const levels = (algorithm === "de-boor" ? deBoorTriangle : deCasteljauTriangle)(curve, u);
    plot.lines("level", levels);
    plot.lines(
      "level-points",
      levels.flat().map((point) => [point]),
    );
  }
  plot.lines("cursor", [[curve.point(u)]]);
}

/** A curve whose control points are the unit vectors has the basis functions as its coordinates. */
export function drawBasis(plot: Plot, curve: Curve, u: number, chosen: number): void {
  const [lo, hi] = curve.domain;
  const count = curve.points.length;
  const unit = curve.with({ points: curve.points.map((_, i) => curve.points.map((_, k) => +(k === i))) });
  const values = toPoints(unit.sample(401), count);
  const rules = curve.knots
    .filter((knot) => knot >= lo && knot <= hi)
    .map((knot) => [
      [knot, 0],
      [knot, 1],
    ]);
  plot.lines("rule", [
    [
      [lo, 0],
      [hi, 0],
    ],
    ...rules,
  ]);
  for (let k = 0; k < count; k++) {
    const graph = values.map((all, i) => [lo + ((hi - lo) * i) / 400, all[k]]);
    plot.lines(
      k === chosen ? "basis chosen" : "basis",
      [k === chosen ? [[lo, 0], ...graph, [hi, 0]] : graph],
      colourOf(k, count),
    );
  }
  plot.lines("level", [
    [
      [u, 0],
      [u, 1],
    ],
  ]);
  plot.lines(
    "level-points",
    unit.point(u).flatMap((value) => (value > 0 ? [[[u, value]]] : [])),
  );
}
