// A spline seen along one axis. A surface is a curve whose control points are whole rows of its
// net, so each operation is written once, for curves of any width.

import type { Net } from "../../bindings/backend/net.js";
import { product } from "../../bindings/spline/control-points.js";
import { assemble, type AnySpline } from "../spline/assemble.js";
import { countOf, type Knotted } from "../spline/knot-vector.js";

export interface AxisOption {
  /** 0 for u, 1 for v, 2 for w. By default 0. */
  axis?: number;
}

/** A polynomial spline with a full knot vector. A periodic one has its first points again at its end. */
export interface Strip extends Knotted {
  /** Numbers in a control point. */
  readonly width: number;
  readonly points: Float64Array;
}

export function pointOf({ points, width }: Pick<Strip, "points" | "width">, index: number): Float64Array {
  return points.subarray(index * width, (index + 1) * width);
}

/** Swaps the two slower indices of an array that is `rows` by `columns` by `width`. */
export function transpose(values: Float64Array, rows: number, columns: number): Float64Array {
  if (rows === 1 || columns === 1) return values;
  const width = values.length / (rows * columns);
  const out = new Float64Array(values.length);
  for (let j = 0, at = 0; j < columns; j++) {
    for (let i = 0; i < rows; i++) for (let c = 0; c < width; c++) out[at++] = values[(i * columns + j) * width + c];
  }
  return out;
}

/** Each point as (x w, y w, ..., w), on which rational splines are polynomial. Without weights, the points. */
export function homogeneous({ points, weights, weightScale, dimension }: Net, premultiply = true): Float64Array {
  if (!weights) return points;
  const out = new Float64Array(points.length + weights.length);
  for (let i = 0, at = 0; i < weights.length; i++) {
    const w = weights[i] * weightScale;
    for (let c = 0; c < dimension; c++) out[at++] = points[i * dimension + c] * (premultiply ? w : 1);
    out[at++] = w;
  }
  return out;
}

function countsBefore(axes: readonly Knotted[], axis: number): number {
  return product(axes.slice(0, axis).map(countOf));
}

/** Without `premultiply`, for operations that only move points about, each is (x, y, ..., w). */
export function toStrip(net: Net, axis: number, premultiply = true): Strip {
  const { degree, knots, periodic, count } = net.axes[axis];
  const points = transpose(homogeneous(net, premultiply), countsBefore(net.axes, axis), count);
  return { degree, knots, periodic, width: points.length / count, points };
}

/** Divides each point by its weight, in place. */
export function project(values: Float64Array, dimension: number): Float64Array {
  for (let at = 0; at < values.length; at += dimension + 1) {
    const w = values[at + dimension];
    for (let c = at; c < at + dimension; c++) {
      if (w !== 0) values[c] /= w;
      else if (values[c] !== 0)
        throw new RangeError("the result needs a control point at infinity; expected weights of one sign");
    }
  }
  return values;
}

/** `assemble` from points that are (x, y, ..., w) if `like` has weights, in its units. */
export function assembleLike(like: Net, axes: readonly Knotted[], values: Float64Array): AnySpline {
  const { dimension, weightScale } = like;
  if (!like.weights) return assemble(axes, dimension, values);
  const weights = new Float64Array(values.length / (dimension + 1));
  const points = new Float64Array(weights.length * dimension);
  for (let i = 0, at = 0; i < weights.length; i++) {
    for (let c = 0; c < dimension; c++) points[i * dimension + c] = values[at++];
    weights[i] = values[at++] / weightScale;
  }
  return assemble(axes, dimension, points, weights);
}

/** `net` with one axis replaced by a strip whose points are not premultiplied. */
export function fromPlainStrip(net: Net, axis: number, strip: Strip): AnySpline {
  const axes = net.axes.map((kept, a) => (a === axis ? strip : kept));
  return assembleLike(net, axes, transpose(strip.points, countOf(strip), countsBefore(axes, axis)));
}

/**
 * The strip that an operation makes, no longer premultiplied. (x w) / w need not be x, so the
 * control points that it leaves alone at either end are copied from the net.
 */
export function operate(net: Net, axis: number, operation: (strip: Strip) => Strip): Strip {
  const source = toStrip(net, axis);
  const result = operation(source);
  if (!net.weights) return result;
  const plain = toStrip(net, axis, false);
  const points = project(result.points.slice(), net.dimension);
  const same = (i: number, j: number): boolean =>
    j >= 0 && j < countOf(source) && pointOf(result, i).every((x, c) => x === source.points[j * source.width + c]);
  for (let i = 0; i < countOf(result); i++) {
    const original = [i, i + countOf(source) - countOf(result)].find((j) => same(i, j));
    if (original !== undefined) points.set(pointOf(plain, original), i * source.width);
  }
  return { ...result, points };
}

export function along<S extends AnySpline>(spline: S, axis: number, operation: (strip: Strip) => Strip): S {
  const { net } = spline.shape;
  return fromPlainStrip(net, axis, operate(net, axis, operation)) as S;
}

/** `along`, for an operation that only moves points about, and so needs none premultiplied. */
export function alongPlain<S extends AnySpline>(spline: S, axis: number, operation: (strip: Strip) => Strip): S {
  const { net } = spline.shape;
  return fromPlainStrip(net, axis, operation(toStrip(net, axis, false))) as S;
}

/** The strip under the parameter -u, which rounds nothing. */
export function mirrored(strip: Strip): Strip {
  const points = new Float64Array(strip.points.length);
  for (let i = 0, count = countOf(strip); i < count; i++) points.set(pointOf(strip, count - 1 - i), i * strip.width);
  return { ...strip, knots: strip.knots.map((u) => 0 - u).reverse(), points };
}
