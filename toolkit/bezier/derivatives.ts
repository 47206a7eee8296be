// The points and derivatives of Bézier pieces and patches, at parameters in [0, 1].
//
// De Casteljau's algorithm serves any dimension, and gives derivatives up to the second.
// `patchTangents` and `netTangents` serve surfaces in space, where only first derivatives are asked for. They
// sum the control points against the Bernstein polynomials: with de Casteljau's algorithm in their place,
// intersecting two cylinders takes 1.4 times as long.

import { Scratch } from "../../bindings/backend/scratch.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import { spanWithin, type BezierNet, type Rectangle } from "./net.js";
import type { Form } from "./pieces.js";

type Numbers = readonly number[] | Float64Array;

const triangleScratch = /* @__PURE__ */ new Scratch();
const rowsScratch = /* @__PURE__ */ new Scratch();

/**
 * One polynomial, whose coefficients are `step` apart from `at`. Writes its value and its first two
 * derivatives to `out`, `stride` apart from `to`.
 */
export function deCasteljau(
  points: Numbers,
  at: number,
  step: number,
  degree: number,
  t: number,
  out: Float64Array,
  to: number,
  stride: number,
): void {
  const s = 1 - t;
  // The three points of the last level but two.
  let a = points[at];
  let b = degree > 0 ? points[at + step] : a;
  let c = degree > 1 ? points[at + 2 * step] : b;
  if (degree === 3) {
    a = s * a + t * b;
    b = s * b + t * c;
    c = s * c + t * points[at + 3 * step];
  } else if (degree > 3) {
    const triangle = triangleScratch.take(degree);
    for (let i = 0; i < degree; i++, at += step) triangle[i] = s * points[at] + t * points[at + step];
    for (let left = degree - 1; left > 2; left--)
      for (let i = 0; i < left; i++) triangle[i] = s * triangle[i] + t * triangle[i + 1];
    a = triangle[0];
    b = triangle[1];
    c = triangle[2];
  }
  const before = degree > 1 ? s * a + t * b : a;
  const after = degree > 1 ? s * b + t * c : b;
  out[to] = degree > 0 ? s * before + t * after : a;
  out[to + stride] = degree * (after - before);
  out[to + 2 * stride] = degree * (degree - 1) * (a - 2 * b + c);
}

/**
 * A rational piece of a curve, whose homogeneous points have `width` numbers each, the weight last.
 * Coordinate c of its Cartesian point goes to `out[c]`, of its first derivative to `out[width + c]`, and of
 * its second to `out[2 * width + c]`. The weight and its derivatives lie between.
 * `start` and `degree` pick a piece out of a longer array.
 */
export function curveDerivatives(
  points: Numbers,
  width: number,
  t: number,
  out: Float64Array,
  start = 0,
  degree = (points.length / width - 1) | 0,
): void {
  for (let c = 0; c < width; c++) deCasteljau(points, start + c, width, degree, t, out, c, width);
  const w = out[width - 1];
  const slope = out[2 * width - 1];
  const bend = out[3 * width - 1];
  if (w === 1 && slope === 0 && bend === 0) return;
  for (let c = 0; c < width - 1; c++) {
    const x = (out[c] /= w);
    const velocity = (out[width + c] = (out[width + c] - x * slope) / w);
    out[2 * width + c] = (out[2 * width + c] - x * bend - 2 * velocity * slope) / w;
  }
}

/** Which derivative is which point of what `patchDerivatives` writes. */
export const Order = { value: 0, u: 1, uu: 2, v: 3, uv: 4, vv: 6 } as const;

/** Nine homogeneous points, good until the next call: the derivative of order i along u and j along v is point 3 j + i. */
export function patchDerivatives(points: Numbers, { p, q, width }: Form, s: number, t: number): Float64Array {
  const row = 3 * width;
  const out = rowsScratch.take((p + 4) * row);
  for (let c = 0; c < width; c++) {
    if (q === 0) {
      deCasteljau(points, c, width, p, s, out, c, width);
      for (let at = row + c; at < 3 * row; at += width) out[at] = 0;
      continue;
    }
    // Each row's value and derivatives at t go behind the result.
    for (let i = 0; i <= p; i++)
      deCasteljau(points, i * (q + 1) * width + c, width, q, t, out, (3 + i) * row + c, width);
    for (let j = 0; j < 3; j++) deCasteljau(out, 3 * row + j * width + c, row, p, s, out, j * row + c, width);
  }
  return out;
}

/** A function of (s, t) with its gradient and its Hessian. */
export interface Quadratic {
  value: number;
  s: number;
  t: number;
  ss: number;
  st: number;
  tt: number;
}

/** One Cartesian coordinate of what `patchDerivatives` wrote, by the quotient rule. */
export function coordinateOf(derivatives: Float64Array, width: number, c: number): Quadratic {
  const w = width - 1;
  const value = derivatives[c] / derivatives[w];
  const about = (order: number): number =>
    (derivatives[order * width + c] - value * derivatives[order * width + w]) / derivatives[w];
  const [s, t] = [about(Order.u), about(Order.v)];
  const ws = derivatives[Order.u * width + w] / derivatives[w];
  const wt = derivatives[Order.v * width + w] / derivatives[w];
  return {
    value,
    s,
    t,
    ss: about(Order.uu) - 2 * ws * s,
    st: about(Order.uv) - ws * t - wt * s,
    tt: about(Order.vv) - 2 * wt * t,
  };
}

const alongU = /* @__PURE__ */ new Float64Array(2 * MAX_DEGREE + 2);
const alongV = /* @__PURE__ */ new Float64Array(2 * MAX_DEGREE + 2);

/** The Bernstein polynomials of a degree, each followed by its derivative. */
function tabulateBernstein(degree: number, t: number, out: Float64Array): void {
  out[0] = 1;
  out[1] = 0;
  for (let level = 1; level <= degree; level++) {
    let before = 0;
    for (let at = 0; at < 2 * level; at += 2) {
      const lower = out[at];
      out[at] = t * before + (1 - t) * lower;
      out[at + 1] = level * (before - lower);
      before = lower;
    }
    out[2 * level] = t * before;
    out[2 * level + 1] = level * before;
  }
}

/** How many numbers these are: a point in space, its derivatives along u and along v, and the lengths of the two spans. */
export const TANGENTS = 11;

/** Writes the `TANGENTS` of a patch in space, over [0, 1]². */
export function patchTangents(points: Numbers, { p, q }: Form, s: number, t: number, out: Float64Array): void {
  out[9] = out[10] = 1;
  tabulateBernstein(p, s, alongU);
  tabulateBernstein(q, t, alongV);
  sumPatch(points, 0, 4 * (q + 1), p, q, true, out);
}

/**
 * Writes the `TANGENTS` of a net, in the surface's parameters. At the upper ends of `within`, the patch before the
 * knot counts.
 */
export function netTangents(net: BezierNet, u: number, v: number, within: Rectangle, out: Float64Array): Float64Array {
  const { p, q, points, stride } = net;
  const us = net.breaks[0];
  const vs = net.breaks[1];
  const top = spanWithin(us, u, within[1]);
  const left = spanWithin(vs, v, within[3]);
  const hu = (out[9] = us[top + 1] - us[top]);
  const hv = (out[10] = vs[left + 1] - vs[left]);
  tabulateBernstein(p, (u - us[top]) / hu, alongU);
  tabulateBernstein(q, (v - vs[left]) / hv, alongV);
  sumPatch(points, top * (p + 1) * stride + 4 * left * (q + 1), stride, p, q, net.source.weights !== undefined, out);
  return out;
}

/** Needs `alongU` and `alongV` filled, and the lengths of the spans in `out`. */
function sumPatch(
  points: Numbers,
  corner: number,
  stride: number,
  p: number,
  q: number,
  rational: boolean,
  out: Float64Array,
): void {
  let x = 0,
    y = 0,
    z = 0,
    w = 0;
  let xu = 0,
    yu = 0,
    zu = 0,
    wu = 0;
  let xv = 0,
    yv = 0,
    zv = 0,
    wv = 0;
  for (let i = 0; i <= p; i++) {
    // The row's point at v, and its slope there.
    let rowX = 0,
      rowY = 0,
      rowZ = 0,
      rowW = 0;
    let slopeX = 0,
      slopeY = 0,
      slopeZ = 0,
      slopeW = 0;
    for (let j = 0, at = corner + i * stride; j <= 2 * q; j += 2, at += 4) {
      const value = alongV[j];
      const slope = alongV[j + 1];
      rowX += value * points[at];
      slopeX += slope * points[at];
      rowY += value * points[at + 1];
      slopeY += slope * points[at + 1];
      rowZ += value * points[at + 2];
      slopeZ += slope * points[at + 2];
      rowW += value * points[at + 3];
      slopeW += slope * points[at + 3];
    }
    const value = alongU[2 * i];
    const slope = alongU[2 * i + 1];
    x += value * rowX;
    y += value * rowY;
    z += value * rowZ;
    w += value * rowW;
    xu += slope * rowX;
    yu += slope * rowY;
    zu += slope * rowZ;
    wu += slope * rowW;
    xv += value * slopeX;
    yv += value * slopeY;
    zv += value * slopeZ;
    wv += value * slopeW;
  }
  if (!rational) {
    w = 1;
    wu = wv = 0;
  }
  const hu = out[9];
  const hv = out[10];
  out[0] = x /= w;
  out[1] = y /= w;
  out[2] = z /= w;
  out[3] = (xu - wu * x) / (w * hu);
  out[4] = (yu - wu * y) / (w * hu);
  out[5] = (zu - wu * z) / (w * hu);
  out[6] = (xv - wv * x) / (w * hv);
  out[7] = (yv - wv * y) / (w * hv);
  out[8] = (zv - wv * z) / (w * hv);
}
