// The insides of the evaluation algorithms, for teaching and for drawing.

import { Axis } from "../../bindings/backend/axis.js";
import type { Net } from "../../bindings/backend/net.js";
import { notFinite } from "../../bindings/backend/not-finite.js";
import { coxDeBoor } from "../../bindings/backend/ts/cox-de-boor.js";
import { deBoorLevel, type Span } from "../../bindings/backend/ts/de-boor.js";
import { toBezier } from "../../bindings/backend/ts/de-casteljau.js";
import { gather, widthOf } from "../../bindings/backend/ts/tensor-product.js";
import { Basis } from "../../bindings/spline/basis.js";
import { checkFinite, checkInteger, checkOptions, readNumbers, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { uniformKnots } from "../../bindings/spline/knots.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import { admitOne } from "../../bindings/spline/parameter.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";

function spanAt(net: Net, u: number): Span {
  const { degree, knots } = net.axes[0];
  const first = net.axes[0].locate(u);
  const points = new Float64Array((degree + 1) * widthOf(net));
  gather(net, [first], points);
  return { points, width: widthOf(net), degree, knots, start: first + 1 };
}

/** A point of the span in Cartesian coordinates, or undefined if its weight is zero. */
function cartesian(net: Net, { points, width }: Span, index: number): number[] | undefined {
  const w = net.weights ? points[index * width + net.dimension] : 1;
  return w === 0 ? undefined : Array.from(points.subarray(index * width, index * width + net.dimension), (x) => x / w);
}

export interface BlossomOptions {
  /** A parameter in the span. By default the arguments' mean. */
  at?: number;
}

/**
 * The polar form of one span: symmetric, affine in each of its `degree` arguments, and the curve
 * where they are equal. The span is the one at `at`, by default the arguments' mean.
 */
export function blossom(curve: Curve, args: Numbers, options: BlossomOptions = {}): number[] {
  const net = netOf("curve", curve, [1]);
  const { degree, lo } = net.axes[0];
  const us = readNumbers("args", args);
  if (us.length !== degree) throw wrongValue("args.length", `${degree}, the degree`, us.length);
  const { at } = checkOptions(options, ["at"]);
  const u =
    at === undefined ? (degree > 0 ? us.reduce((sum, x) => sum + x) / degree : lo) : admitOne("at", net.axes[0], at);
  const span = spanAt(net, u);
  us.forEach((x, level) => void deBoorLevel(span, level, x));
  const point = cartesian(net, span, 0);
  if (!point?.every(Number.isFinite)) throw notFinite(point ? 1 : 0, [u], 1);
  return point;
}

function triangle(curve: Curve, value: number, casteljau: boolean): number[][][] {
  const net = netOf("curve", curve, [1]);
  const u = admitOne("u", net.axes[0], value);
  const span = spanAt(net, u);
  const { degree, knots, start } = span;
  const onCurve = curve.point(u);
  if (casteljau && degree > 0) {
    toBezier(span);
    span.knots = new Float64Array(2 * degree).fill(knots[start + degree - 1]).fill(knots[start + degree], degree);
    span.start = 0;
  }
  return Array.from({ length: degree + 1 }, (_, level) => {
    if (level > 0) deBoorLevel(span, level - 1, u);
    // A point without weight has no position and no effect. It is shown at the result.
    return Array.from({ length: degree + 1 - level }, (_, i) => cartesian(net, span, i) ?? onCurve);
  });
}

/** Every level of de Boor's algorithm at u, from the span's control points to the point on the curve. */
export function deBoorTriangle(curve: Curve, u: number): number[][][] {
  return triangle(curve, u, false);
}

/** Every level of de Casteljau's algorithm at u, from the span's Bézier points to the point on the curve. */
export function deCasteljauTriangle(curve: Curve, u: number): number[][][] {
  return triangle(curve, u, true);
}

/** The degree + 1 Bernstein polynomials at t. */
export function bernstein(degree: number, t: number): number[] {
  const values = new Float64Array(checkInteger("degree", degree, 0, MAX_DEGREE) + 1);
  coxDeBoor(new Axis(degree, uniformKnots(degree + 1, degree), false), 0, checkFinite("t", t), 0, values, 0);
  if (!values.every(Number.isFinite)) throw notFinite(1, [t], 1);
  return Array.from(values);
}

/** The parameter that each control point belongs to: the mean of its inner knots. */
export function greville(curve: Curve | Basis): number[] {
  const { degree, knots } = curve instanceof Basis ? curve : netOf("curve", curve, [1]).axes[0];
  return Array.from({ length: curve instanceof Basis ? curve.count : curve.shape.size[0] }, (_, i) => {
    if (degree === 0) return (knots[i] + knots[i + 1]) / 2;
    // Offsets from the first, so that equal knots give exactly that knot.
    let sum = 0;
    for (let k = 2; k <= degree; k++) sum += knots[i + k] - knots[i + 1];
    return knots[i + 1] + sum / degree;
  });
}
