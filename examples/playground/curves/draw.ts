// The pictures of a curve.

import { curvatures, deBoorTriangle, deCasteljauTriangle, sampleEvenly, tangents, type Curve } from "knotwork";
import { toPoints, type Plot, type Point } from "../plot.js";
import { knotsOf } from "./sketch.js";

/** A control point and its basis function share a colour. */
export const colourOf = (index: number, count: number): string => `oklch(78% 0.13 ${180 + (360 * index) / count})`;

/** From blue for the span's own points to orange for the point on the curve. */
export const colourOfLevel = (level: number, degree: number): string =>
  `oklch(80% 0.16 ${260 + (170 * level) / degree})`;

export const subscript = (index: number): string => String(index).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[+digit]);

/** The x and y axes, across the whole stage. */
export function drawAxes(plot: Plot, { clientWidth, clientHeight }: HTMLElement): void {
  const [min, max] = [plot.toModel([0, clientHeight]), plot.toModel([clientWidth, 0])];
  const pixel = (max[0] - min[0]) / clientWidth;
  const step = 2 ** Math.ceil(Math.log2(50 * pixel));
  for (const c of [0, 1]) {
    const at = (along: number): Point => (c === 0 ? [along, 0] : [0, along]);
    const beside = c === 0 ? ([0, 12] as const) : ([-13, 0] as const);
    plot.lines("rule", [[at(min[c]), at(max[c])]]);
    plot.label("tick name", "xy"[c], at(max[c] - 12 * pixel), beside);
    for (let k = Math.ceil((min[c] + 12 * pixel) / step); k * step < max[c] - 30 * pixel; k++)
      if (k !== 0) plot.label("tick", String(k * step), at(k * step), beside);
  }
}

/** Each point's name, on the side that faces away from its neighbours. */
export function drawNames(plot: Plot, points: readonly Point[]): void {
  const pixels = points.map((point) => plot.toPixel(point));
  pixels.forEach(([x, y], i) => {
    const away = pixels.slice(Math.max(i - 1, 0), i + 2).reduce(
      ([dx, dy], other) => {
        const length = Math.hypot(x - other[0], y - other[1]) || 1;
        return [dx + (x - other[0]) / length, dy + (y - other[1]) / length];
      },
      [0, -0.01],
    );
    const scale = 20 / Math.hypot(...away);
    plot.label(
      "name",
      `P${subscript(i + 1)}`,
      points[i],
      [scale * away[0], scale * away[1]],
      colourOf(i, points.length),
    );
  });
}

/** Where the spans meet on the curve. With `counted`, a repeated knot says how often. */
export function drawKnots(plot: Plot, curve: Curve, counted: boolean): void {
  const knots = knotsOf(curve).slice(curve.periodic ? 0 : 1, -1);
  plot.lines(
    "knots",
    knots.map(({ u }) => [curve.point(u)]),
  );
  if (counted)
    for (const { u, times } of knots) if (times > 1) plot.label("repeats", `×${times}`, curve.point(u), [22, -12]);
}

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

/** Each level's points lie on the legs of the level before. The last is the point on the curve, which is a handle. */
export function drawConstruction(plot: Plot, curve: Curve, u: number, algorithm: string): void {
  const levels = (algorithm === "de-boor" ? deBoorTriangle : deCasteljauTriangle)(curve, u);
  levels.slice(0, -1).forEach((points, level) => {
    const colour = colourOfLevel(level, curve.degree);
    plot.lines("level", [points], colour);
    plot.lines(
      "level-points",
      points.map((point) => [point]),
      colour,
    );
  });
}
