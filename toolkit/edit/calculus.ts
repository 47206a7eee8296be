// Splines that are derived from another: its derivative, its integral and its isoparametric curves.

import { deBoor } from "../../bindings/backend/ts/de-boor.js";
import { checkInteger, checkOptions, readVector, wrongType } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { admitOne } from "../../bindings/spline/parameter.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import type { AnySpline } from "../spline/assemble.js";
import { countOf } from "../spline/knot-vector.js";
import { chosenAxis } from "./knots.js";
import { clamped, viaOpen } from "./refine.js";
import { along, assembleLike, pointOf, project, toStrip, type AxisOption, type Strip } from "./strip.js";

function checkPolynomial(spline: AnySpline): void {
  if (spline.shape.net.weights)
    throw new RangeError(
      "spline must be polynomial, but it has weights; evaluate a rational one with the `derivative` option",
    );
}

function differentiateStrip(strip: Strip): Strip {
  const { degree, knots, width, points } = strip;
  if (degree === 0) return { ...strip, points: new Float64Array(points.length) };
  if (strip.periodic) return viaOpen(strip, differentiateStrip);
  const lower: number[] = [];
  const slopes: number[] = [];
  for (let i = 1; i < countOf(strip); i++) {
    const length = knots[i + degree] - knots[i];
    // Across a break the difference has no support, so it goes, with one copy of the knot.
    if (length === 0) continue;
    lower.push(knots[i]);
    for (let at = i * width; at < (i + 1) * width; at++)
      slopes.push((degree * (points[at] - points[at - width])) / length);
  }
  lower.push(...knots.subarray(countOf(strip), -1));
  return { ...strip, degree: degree - 1, knots: Float64Array.from(lower), points: Float64Array.from(slopes) };
}

export interface HodographOptions extends AxisOption {
  /** Of the derivative. By default 1. */
  order?: number;
}

/** The derivative of a polynomial spline, as a spline. */
export function hodograph<S extends AnySpline>(spline: S, options: HodographOptions = {}): S {
  const [index, { degree }] = chosenAxis(spline, options, ["order"]);
  const order = Math.min(checkInteger("order", options.order ?? 1, 0), degree + 1);
  checkPolynomial(spline);
  return along(spline, index, (strip) => {
    for (let k = 0; k < order; k++) strip = differentiateStrip(strip);
    return strip;
  });
}

export interface AntiderivativeOptions extends AxisOption {
  /** The value at the start of the domain. By default zero. */
  start?: Numbers;
}

/** The integral of a polynomial spline from the start of its domain, plus `start`. */
export function antiderivative<S extends AnySpline>(spline: S, options: AntiderivativeOptions = {}): S {
  const [index, { lo, hi }] = chosenAxis(spline, options, ["start"]);
  const start = options.start === undefined ? [0] : readVector("start", options.start, spline.dimension);
  checkPolynomial(spline);
  return along(spline, index, (given) => {
    const strip = clamped(given);
    const { degree, width, knots } = strip;
    const points = new Float64Array(strip.points.length + width);
    for (let c = 0; c < width; c++) points[c] = start[c % start.length];
    for (let at = 0; at < strip.points.length; at++) {
      const i = Math.floor(at / width);
      points[at + width] = points[at] + (strip.points[at] * (knots[i + degree + 1] - knots[i])) / (degree + 1);
    }
    return { ...strip, degree: degree + 1, knots: Float64Array.from([lo, ...knots, hi]), points };
  });
}

/** The parameter that stays fixed. */
export type IsocurveOptions = { u: number; v?: undefined } | { v: number; u?: undefined };

/** The curve on a surface along which `u`, or else `v`, is fixed. */
export function isocurve(surface: Surface, at: IsocurveOptions): Curve {
  const net = netOf("surface", surface, [2]);
  const { u, v } = checkOptions(at, ["u", "v"]);
  if ((u === undefined) === (v === undefined)) throw wrongType("at", "{ u } or { v }", at);
  const index = u === undefined ? 1 : 0;
  const axis = net.axes[index];
  const parameter = admitOne("uv"[index], axis, u ?? v);
  const other = [net.axes[1 - index]];
  const edge = axis.clampedPoint(parameter);
  if (edge >= 0) return assembleLike(net, other, pointOf(toStrip(net, index, false), edge)) as Curve;
  const { degree, knots, width, points: all } = toStrip(net, index);
  const first = axis.locate(parameter);
  const points = all.slice(first * width, (first + degree + 1) * width);
  deBoor({ points, width, degree, knots, start: first + 1 }, parameter);
  const row = points.subarray(0, width);
  return assembleLike(net, other, net.weights ? project(row, net.dimension) : row) as Curve;
}
