// Point inversion and projection: the parameters at which a curve or surface is nearest to a point.
//
// All of it is one Newton iteration, `localMinimum`, on half the squared distance. A caller that has only
// first derivatives gets the Gauss-Newton method, which converges as fast for a point on the
// spline, and more slowly the further off it lies. The minimum is local, so the start matters.

import { between, clampTo } from "../math/interval.js";
import type { Vector } from "../math/vector.js";
import { coordinateOf, patchDerivatives, type Quadratic } from "./derivatives.js";
import type { Rectangle } from "./net.js";
import type { Piece } from "./pieces.js";

export const UNIT_SQUARE: Rectangle = [0, 1, 0, 1];

const MAX_STEPS = 24;
/** As a fraction of the range. After a step this short, the error is its square, which is rounding. */
const LAST_STEP = 1e-8;
/** A step that does not descend is cut to a third, down to this fraction. */
const LEAST_DAMPING = 0.01;
/** At a pole, the square of one tangent is under this fraction of the other's. */
const POLE = 1e-20;

/**
 * Newton's method from (u, v) for a local minimum within `bounds`. `expand` may return the same object each time.
 * `noise` is how far rounding may raise a value. A step under `lastStep` of the bounds is taken without
 * evaluating its end.
 */
export function localMinimum(
  expand: (u: number, v: number) => Quadratic,
  u: number,
  v: number,
  bounds: Rectangle,
  noise: (value: number) => number,
  lastStep = LAST_STEP,
): { u: number; v: number; value: number } {
  const { 0: u0, 1: u1, 2: v0, 3: v1 } = bounds;
  let f = expand(u, v);
  for (let step = 0; step < MAX_STEPS; step++) {
    const { value, s, t, ss, st, tt } = f;
    const determinant = ss * tt - st * st;
    let coupled = ss > 0 && determinant > 0;
    for (let damping = 1; ;) {
      // The least of the quadratic in the rectangle, found as for two segments (Ericson, 2005, 5.1.9).
      // A parameter stays if it has no effect, as at a pole.
      let nextU = coupled ? clampTo(u - (s * tt - t * st) / determinant, u0, u1) : u;
      let nextV = tt > 0 ? clampTo(v - (t + st * (nextU - u)) / tt, v0, v1) : v;
      if (ss > 0) nextU = clampTo(u - (s + st * (nextV - v)) / ss, u0, u1);
      const du = damping * (nextU - u);
      const dv = damping * (nextV - v);
      if (damping < 1) {
        nextU = u + du;
        nextV = v + dv;
      }
      if (Math.abs(du) <= lastStep * (u1 - u0) && Math.abs(dv) <= lastStep * (v1 - v0))
        return { u: nextU, v: nextV, value: value + du * (s + (ss * du) / 2 + st * dv) + dv * (t + (tt * dv) / 2) };
      f = expand(nextU, nextV);
      if (f.value <= value + noise(value)) {
        u = nextU;
        v = nextV;
        break;
      }
      // In a level valley the step along it is noise, so each parameter is first tried by itself.
      if (coupled) coupled = false;
      else if ((damping /= 3) < LEAST_DAMPING) return { u, v, value };
    }
  }
  return { u, v, value: f.value };
}

/** Half the squared distance. One object serves all calls, since a new one costs as much as an evaluation. */
const half: Quadratic = { value: 0.5, s: 0.5, t: 0.5, ss: 0.5, st: 0.5, tt: 0.5 };

/** The rounding of half a squared distance, among coordinates of this size. */
function noiseAt(magnitude: number): (value: number) => number {
  return (value) => 16 * Number.EPSILON * (value + magnitude * Math.sqrt(value));
}

const noiseNear = (target: Vector): ((value: number) => number) =>
  noiseAt(target.reduce((sum, x) => sum + Math.abs(x), 0));

/** Whether the offset from the target is within 6° of the normal, so that further steps would shorten it little. */
function isNearFoot({ value, s, t, ss, st, tt }: Quadratic): boolean {
  const determinant = ss * tt - st * st;
  // At a pole, or where the tangents are parallel, there is no normal to judge by.
  return determinant > 1e-6 * ss * tt && s * s * tt - 2 * s * t * st + t * t * ss < 0.02 * value * determinant;
}

const distanceOf = (value: number): number => Math.sqrt(2 * Math.max(value, 0));

/**
 * On a curve of any dimension, from t and within [lo, hi]. `evaluate` gives the point from index 0, and its
 * derivative from index `target.length + 1`, as `curveDerivatives` does. See `localMinimum` for `lastStep`.
 */
export function invertOnCurve(
  evaluate: (t: number) => Float64Array,
  target: Vector,
  t: number,
  lo: number,
  hi: number,
  lastStep?: number,
): { t: number; distance: number } {
  const expand = (u: number): Quadratic => {
    const derivatives = evaluate(u);
    half.value = half.s = half.t = half.ss = half.st = half.tt = 0;
    for (let c = 0; c < target.length; c++) {
      const offset = derivatives[c] - target[c];
      const slope = derivatives[target.length + 1 + c];
      half.value += (offset * offset) / 2;
      half.s += offset * slope;
      half.ss += slope * slope;
    }
    return half;
  };
  const { u, value } = localMinimum(expand, t, 0, [lo, hi, 0, 0], noiseNear(target), lastStep);
  return { t: u, distance: distanceOf(value) };
}

/**
 * On a surface in space, from (u, v) and within `bounds`. `evaluate` gives the point and its derivatives along u and
 * v, three numbers each, as `netTangents` does. To cross a seam, let `bounds` reach past it and `evaluate` wrap.
 * A caller that has no use for a foot further than `maxDistance` is spared the slow convergence to it. The search
 * ends at once within `minDistance`.
 */
export function invertOnSurface(
  evaluate: (u: number, v: number) => Float64Array,
  target: Vector,
  u: number,
  v: number,
  bounds: Rectangle,
  lastStep?: number,
  maxDistance = Infinity,
  minDistance = 0,
): { u: number; v: number; distance: number } {
  const expand = (s: number, t: number): Quadratic => {
    const d = evaluate(s, t);
    const x = d[0] - target[0];
    const y = d[1] - target[1];
    const z = d[2] - target[2];
    const e = d[3] * d[3] + d[4] * d[4] + d[5] * d[5];
    const g = d[6] * d[6] + d[7] * d[7] + d[8] * d[8];
    half.value = (x * x + y * y + z * z) / 2;
    half.s = x * d[3] + y * d[4] + z * d[5];
    half.t = x * d[6] + y * d[7] + z * d[8];
    half.st = d[3] * d[6] + d[4] * d[7] + d[5] * d[8];
    // The tangent round a pole is rounding alone, and must not steer.
    half.ss = e > POLE * g ? e : 0;
    half.tt = g > POLE * e ? g : 0;
    // Where a surface nearly degenerates, closing a gap that is only the file's rounding would move (u, v) a long way.
    const isNearEnough = 2 * half.value < minDistance * minDistance;
    if (isNearEnough || (half.value > maxDistance * maxDistance && isNearFoot(half))) half.s = half.t = 0;
    return half;
  };
  const found = localMinimum(expand, u, v, bounds, noiseNear(target), lastStep);
  return { u: found.u, v: found.v, distance: distanceOf(found.value) };
}

/**
 * On a Bézier piece or patch of any dimension, in a model frame, from the spline's parameters (u, v). It uses second
 * derivatives, so the point may lie far off. Returns the spline's parameters, and the piece's own as (s, t).
 */
export function projectOnPiece(
  { points, form, u0, u1, v0, v1 }: Piece,
  target: Vector,
  u: number,
  v: number,
): { u: number; v: number; s: number; t: number } {
  const expand = (s: number, t: number): Quadratic => {
    const derivatives = patchDerivatives(points, form, s, t);
    half.value = half.s = half.t = half.ss = half.st = half.tt = 0;
    for (let c = 0; c < target.length; c++) {
      const x = coordinateOf(derivatives, form.width, c);
      const offset = x.value - target[c];
      half.value += (offset * offset) / 2;
      half.s += offset * x.s;
      half.t += offset * x.t;
      half.ss += x.s * x.s + offset * x.ss;
      half.st += x.s * x.t + offset * x.st;
      half.tt += x.t * x.t + offset * x.tt;
    }
    return half;
  };
  const start = [(u - u0) / (u1 - u0) || 0, (v - v0) / (v1 - v0) || 0];
  const { u: s, v: t } = localMinimum(expand, start[0], start[1], UNIT_SQUARE, noiseAt(1));
  return { u: between(u0, u1, s), v: between(v0, v1, t), s, t };
}
