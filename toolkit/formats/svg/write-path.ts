// A planar curve as SVG path data. Path data has lines, quadratics, cubics and arcs of ellipses.

import type { Curve } from "../../../bindings/spline/curve.js";
import { toBeziers } from "../../edit/knots.js";
import { dot, minus, norm, plus, plusTimes, times, type Vector } from "../../math/vector.js";
import { flatten } from "../../mesh/flatten.js";

/** Differences below this fraction of a span's size are taken for rounding. */
const SAME = 1e-9;

/**
 * Exact degree reduction of homogeneous control points, as far as it goes. It undoes the degree elevation that the
 * lines and arcs of a path get when the path is read as one curve.
 */
function lowered(points: Vector[], noise: number): Vector[] {
  const degree = points.length - 1;
  if (degree < 2) return points;
  const lower = [points[0]];
  for (let i = 1; i < degree; i++)
    lower.push(times(plusTimes(times(points[i], degree), lower[i - 1], -i), 1 / (degree - i)));
  const [x, y, w] = minus(lower[degree - 1], points[degree]);
  return Math.hypot(x, y) <= noise && Math.abs(w) <= SAME ? lowered(lower, noise) : points;
}

/** The radii, rotation and flags of a conic from the origin, if it is an ellipse that a viewer's floats can draw. */
function arcArguments(apex: Vector, end: Vector, weight: number): string | undefined {
  const [half, bulge] = [times(end, 0.5), plusTimes(apex, end, -0.5)];
  const area = half[0] * bulge[1] - half[1] * bulge[0];
  const square = 1 - weight * weight;
  if (weight < 0.01 || square < 1e-8 || Math.abs(area) <= 1e-6 * (dot(half, half) + dot(bulge, bulge)) * square)
    return undefined;
  // Two conjugate semi-diameters, and from them the axes.
  const [a, b] = [times(half, 1 / Math.sqrt(square)), times(bulge, weight / square)];
  const [xx, yy, xy] = [a[0] ** 2 + b[0] ** 2, a[1] ** 2 + b[1] ** 2, a[0] * a[1] + b[0] * b[1]];
  const spread = Math.hypot((xx - yy) / 2, xy);
  const major = Math.sqrt((xx + yy) / 2 + spread);
  const degrees = spread < 1e-12 * major * major ? 0 : (Math.atan2(2 * xy, xx - yy) * 90) / Math.PI;
  const sizes = [major, Math.abs(a[0] * b[1] - a[1] * b[0]) / major, degrees];
  return `${sizes.map((value) => Number(value.toPrecision(14))).join(" ")} 0 ${+(area < 0)}`;
}

/** The one command that is exactly this Bézier, if there is one. */
function exactCommand({ points, weights }: Curve): string | undefined {
  const [start, end] = [points[0], points[points.length - 1]];
  if (weights?.some((w) => !(w / weights[0] > 0))) return undefined;
  const offsets = points.map((point) => minus(point, start));
  const noise = SAME * Math.max(...offsets.map(norm)) + 1e-14 * norm(start);
  const lowest = lowered(
    offsets.map((offset, i) => times([...offset, 1], weights ? weights[i] / weights[0] : 1)),
    noise,
  );
  const degree = lowest.length - 1;
  const inner = lowest.slice(1, -1).map(([x, y, w]) => [x / w, y / w]);
  // Weights in a geometric progression change only the parameterisation, so that factor is divided out.
  const shape = lowest.slice(1, -1).map(([, , w], i) => w / lowest[degree][2] ** ((i + 1) / degree));
  if (degree <= 3 && shape.every((w) => Math.abs(w - 1) <= SAME)) {
    const controls = lowest.length === points.length ? points.slice(1, -1) : inner.map((offset) => plus(start, offset));
    return `${"LLQC"[degree]}${[...controls, end].flat().join(" ")}`;
  }
  const arc = degree === 2 ? arcArguments(inner[0], offsets[offsets.length - 1], shape[0]) : undefined;
  return arc && `A${arc} ${end.join(" ")}`;
}

/** Spans that SVG cannot hold become polylines within `tolerance`. */
export function pathData(curve: Curve, tolerance: number): { data: string; exact: boolean } {
  let [data, exact] = ["", true];
  let [start, current]: Vector[] = [[], []];
  const isAt = (point: Vector): boolean => current.length > 0 && norm(minus(point, current)) <= 1e-14 * norm(point);
  for (const span of toBeziers(curve)) {
    if (!isAt(span.points[0])) data += `M${(start = span.points[0]).join(" ")}`;
    const command = exactCommand(span);
    exact &&= command !== undefined;
    data += command ?? `L${flatten(span, { tolerance }).points.subarray(2).join(" ")}`;
    current = span.points[span.degree];
  }
  return { data: isAt(start) ? `${data}Z` : data, exact };
}
