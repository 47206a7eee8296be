// The Coons patch: the ruled surface between south and north, plus that between west and east,
// minus the bilinear patch of the corners.
//
// Once two opposite sides and the ramp from 0 to 1 along them share one basis and one set of
// weights, the same sum holds for the control points.

import type { Net } from "../../bindings/backend/net.js";
import { checkInteger, checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { multiply } from "../bezier/bernstein.js";
import { compatible } from "../edit/compatible.js";
import { clamp } from "../edit/knots.js";
import { bezierForm, concatenate, cutAt } from "../edit/refine.js";
import { reverse } from "../edit/reparameterise.js";
import { project, toStrip, type Strip } from "../edit/strip.js";
import { minus, norm, type Vector } from "../math/vector.js";
import { readNets, readSplines } from "../spline/arguments.js";
import { assemble } from "../spline/assemble.js";
import { breakpoints, multiplicity, type Knotted } from "../spline/knot-vector.js";
import { frameOf } from "../spline/model-frame.js";
import { readTolerance } from "../spline/tolerance.js";
import { rowsOf } from "./data-points.js";

export interface CoonsOptions {
  /** How far apart the curves may end at a corner. By default 1e-9 of their size. */
  tolerance?: number;
}

/** Two opposite sides over one basis. */
interface Opposites {
  axis: Knotted;
  sides: [Vector[], Vector[]];
  ramp: number[];
  weights?: number[];
}

/** For each corner: a side and its end, twice. South and north run east, and the other two north. */
const CORNERS = [
  [0, 0, 3, 0],
  [0, 1, 1, 0],
  [2, 1, 1, 1],
  [2, 0, 3, 1],
];

/** The curves clamped, and each reversed where that makes the corners meet. */
function oriented(given: readonly Curve[], tolerance: number): Curve[] {
  const curves = given.map((curve) => clamp(curve));
  const ends = curves.map((curve) => curve.domain.map((u) => Array.from(curve.point(u))));
  let nearest = { gap: Infinity, corner: 0 };
  // Bit k reverses side k. Where several ways fit, as around a closed side, the first keeps the most as given.
  for (const flips of [0, 12, 8, 4, 2, 6, 10, 14, 1, 3, 5, 7, 9, 11, 13, 15]) {
    const endOf = (side: number, end: number): Vector => ends[side][end ^ ((flips >> side) & 1)];
    const gaps = CORNERS.map(([a, s, b, t]) => norm(minus(endOf(a, s), endOf(b, t))));
    const gap = Math.max(...gaps);
    if (gap <= tolerance) return curves.map((curve, side) => ((flips >> side) & 1 ? reverse(curve) : curve));
    if (gap < nearest.gap) nearest = { gap, corner: gaps.indexOf(gap) };
  }
  const [a, , b] = CORNERS[nearest.corner];
  throw new RangeError(
    `curves[${a}] and curves[${b}] must meet within ${tolerance}, but their ends are ${nearest.gap} apart`,
  );
}

/** Rational sides and their ramp over a common denominator, a span at a time: each point is (a, b, ramp, weight). */
function overOneDenominator(nets: Net[]): Strip {
  const { dimension, axes } = nets[0];
  const [axis] = axes;
  const breaks = breakpoints(axis);
  const [first, second] = nets.map((net) => cutAt(bezierForm(toStrip(net, 0)), breaks));
  const alike = nets[0].weights?.every((w, i) => w === nets[1].weights?.[i]);
  const columns = ({ points, width }: Strip): number[][] =>
    Array.from({ length: width }, (_, c) => Array.from(points.filter((_, at) => at % width === c)));
  const spans = first.map((span, k): Strip => {
    const [a, b] = [columns(span), columns(second[k])];
    const [forA, forB] = alike ? [[1], [1]] : [b[dimension], a[dimension]];
    const denominator = multiply(a[dimension], forA);
    const ramp = [breaks[k], breaks[k + 1]].map((u) => (u - axis.lo) / (axis.hi - axis.lo));
    // The ramp takes one degree more, so the rest are raised to it.
    const products = [
      ...a.slice(0, dimension).map((x) => multiply(x, multiply(forA, [1, 1]))),
      ...b.slice(0, dimension).map((x) => multiply(x, multiply(forB, [1, 1]))),
      multiply(denominator, ramp),
      multiply(denominator, [1, 1]),
    ];
    const degree = denominator.length;
    const knots = new Float64Array(2 * degree + 2).fill(breaks[k]).fill(breaks[k + 1], degree + 1);
    const points = Float64Array.from(products[0].flatMap((_, i) => products.map((column) => column[i])));
    return { degree, knots, periodic: false, width: products.length, points };
  });
  return concatenate(spans, (k) => multiplicity(axis.knots, breaks[k]) <= axis.degree);
}

function opposites(a: Curve, b: Curve): Opposites {
  const curves = compatible(readSplines("curves", [a, b], 2), 0);
  const nets = curves.map(({ shape }) => shape.net);
  const { dimension, axes } = nets[0];
  if (!nets[0].weights) {
    const { degree, knots, lo, hi } = axes[0];
    // A straight line's control points are the means of their knots.
    const ramp = curves[0].points.map(
      (_, i) => knots.subarray(i + 1, i + degree + 1).reduce((sum, u) => sum + (u - lo) / (hi - lo), 0) / degree,
    );
    return { axis: axes[0], sides: [[...curves[0].points], [...curves[1].points]], ramp };
  }
  const strip = overOneDenominator(nets);
  const rows = rowsOf({ ...strip, dimension, points: project(strip.points, strip.width - 1) });
  return {
    axis: strip,
    sides: [rows.map((row) => row.slice(0, dimension)), rows.map((row) => row.slice(dimension, -2))],
    ramp: rows.map((row) => row[2 * dimension]),
    weights: rows.map((row) => row[2 * dimension + 1]),
  };
}

/**
 * The surface that four curves bound: `[south, east, north, west]`, each running either way. u runs
 * from west to east over the south's domain, and v from south to north over the west's.
 */
export function coons(curves: readonly Curve[], options: CoonsOptions = {}): Surface {
  const nets = readNets("curves", curves, [1]);
  if (nets.length !== 4) throw wrongValue("curves.length", "4: south, east, north and west", nets.length);
  nets.forEach(({ axes }, i) => checkInteger(`curves[${i}].degree`, axes[0].degree, 1));
  const { diagonal, magnitude } = frameOf(nets);
  checkOptions(options, ["tolerance"]);
  const tolerance = readTolerance(options.tolerance, 1e-9 * diagonal + 64 * Number.EPSILON * magnitude, 0);
  const [south, east, north, west] = oriented(curves, tolerance);
  const [u, v] = [opposites(south, north), opposites(west, east)];
  const [rows, columns, { dimension }] = [u.ramp.length, v.ramp.length, nets[0]];
  const [[bottom, top], [left, right]] = [u.sides, v.sides];
  const points = new Float64Array(rows * columns * dimension);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      // The border is copied, so that no rounding parts it from a neighbour's.
      const border =
        j === 0 ? bottom[i] : j === columns - 1 ? top[i] : i === 0 ? left[j] : i === rows - 1 ? right[j] : undefined;
      for (let c = 0; c < dimension; c++) {
        const ruled = (k: number): number => bottom[k][c] + v.ramp[j] * (top[k][c] - bottom[k][c]);
        points[at++] =
          border?.[c] ??
          ruled(i) + (1 - u.ramp[i]) * (left[j][c] - ruled(0)) + u.ramp[i] * (right[j][c] - ruled(rows - 1));
      }
    }
  }
  const weights =
    (u.weights ?? v.weights) &&
    new Float64Array(rows * columns).map(
      (_, at) => (u.weights?.[Math.floor(at / columns)] ?? 1) * (v.weights?.[at % columns] ?? 1),
    );
  return assemble([u.axis, v.axis], dimension, points, weights) as Surface;
}
