// A spline as the kernels see it: one to three axes over a net of homogeneous control points.
//
// Every control point is (x w, y w, z w, w): two vectors. A spline of more than three dimensions
// is cut into slices of three, each with its own copy of w, and evaluated a slice at a time. That
// leaves the inner loops one layout to know, with constant strides.

import { allocate, allocateStruct, keep } from "./memory";
import { f64At, i32At, mul, setI32, splat } from "./simd";

/** Bytes in a homogeneous point. */
export const POINT: i32 = 32;
/** The bindings refuse a higher degree. */
export const MAX_DEGREE: i32 = 128;

@unmanaged
export class Axis {
  degree: i32;
  count: i32;
  knots: usize;
  /** Bytes between control points that are neighbours along this axis. */
  stride: i32;
  lo: f64;
  hi: f64;
  /** The number of spans of the domain that are not empty. Only these are numbered. */
  spans: i32;
  /** Where each span starts, then infinity, which stops every search. */
  breaks: usize;
  /** Each span's first control point. */
  firstPoints: usize;
  /** See find-span.ts; 0 until a call needs it. */
  buckets: usize;
  bucketCount: i32;
}

@unmanaged
export class Net {
  axisCount: i32;
  axes: usize;
  dimension: i32;
  slices: i32;
  rational: bool;
  /** Weights and sizes suit the power form and single precision. See `Net` in the bindings. */
  wellScaled: bool;
  /** Control points in a slice. */
  size: i32;
  points: usize;
  /** A curve's span polynomials by order of derivative, or a surface's patches; 0 until a call needs them. */
  polynomials: usize;

  @inline
  axis(index: i32): Axis {
    return changetype<Axis>(i32At(this.axes, index));
  }

  @inline
  slice(index: i32): usize {
    return this.points + <usize>(index * this.size * POINT);
  }
}

/** Follow with `addAxis` for each axis, then `allocatePoints`, then `loadPoints`. */
export function createNet(dimension: i32, rational: bool, wellScaled: bool): Net {
  const net = allocateStruct<Net>();
  net.axisCount = 0;
  net.axes = allocate(3, 4);
  net.dimension = dimension;
  net.slices = (dimension + 2) / 3;
  net.rational = rational;
  net.wellScaled = wellScaled;
  net.size = 1;
  return net;
}

export function addAxis(net: Net, degree: i32, count: i32, knots: usize): void {
  const axis = allocateStruct<Axis>();
  axis.degree = degree;
  axis.count = count;
  axis.knots = knots;
  axis.stride = POINT;
  axis.lo = f64At(knots, degree);
  axis.hi = f64At(knots, count);
  axis.buckets = 0;
  listSpans(axis);
  for (let a = 0; a < net.axisCount; a++) net.axis(a).stride *= count;
  setI32(net.axes, net.axisCount++, changetype<i32>(axis));
  net.size *= count;
}

function listSpans(axis: Axis): void {
  const degree = axis.degree;
  const most = axis.count - degree;
  const knots = axis.knots;
  const breaks = allocate(most + 1, 8);
  const firstPoints = allocate(most, 4);
  let spans = 0;
  for (let first = 0; first < most; first++) {
    const start = f64At(knots, first + degree);
    if (start == f64At(knots, first + degree + 1)) continue;
    store<f64>(breaks + <usize>spans * 8, start);
    setI32(firstPoints, spans++, first);
  }
  store<f64>(breaks + <usize>spans * 8, Infinity);
  axis.spans = spans;
  axis.breaks = breaks;
  axis.firstPoints = firstPoints;
}

/** Reserves the rest of the net, and puts the whole of it in the cache. */
export function allocatePoints(net: Net): void {
  // One more for a rational derivative: see QUOTIENT.
  const orders = net.axis(0).degree + 2;
  net.points = allocate(net.size * net.slices, POINT);
  net.polynomials = allocate(orders, 4);
  for (let order = 0; order < orders; order++) setI32(net.polynomials, order, 0);
  keep();
}

/**
 * Fills the net with `count` Cartesian points. `weights` is 0 where there are none, and starts
 * again after every `period` points.
 */
export function loadPoints(net: Net, points: usize, count: i32, weights: usize, period: i32, weightScale: f64): void {
  const step = <usize>net.dimension * 8;
  for (let slice = 0; slice < net.slices; slice++) {
    const lanes = net.dimension - 3 * slice;
    const end = net.slice(slice) + <usize>(count * POINT);
    let from = points + <usize>slice * 24;
    let to = net.slice(slice);
    let weight = 0;
    do {
      let xy = lanes > 1 ? v128.load(from) : v128.load64_zero(from);
      let zw = f64x2(lanes > 2 ? load<f64>(from, 16) : 0, 1);
      if (weights) {
        const w = splat(f64At(weights, weight) * weightScale);
        xy = mul(xy, w);
        zw = mul(zw, w);
        if (++weight == period) weight = 0;
      }
      v128.store(to, xy);
      v128.store(to, zw, 16);
      from += step;
    } while ((to += POINT) < end);
  }
}

/** The 2 * degree knots that shape a span: it runs from the degree-th of them to the next. */
@inline
export function localKnots(axis: Axis, span: i32): usize {
  return axis.knots + <usize>(i32At(axis.firstPoints, span) + 1) * 8;
}

/** Returns where the copies end. */
@inline
export function copyPoints(to: usize, from: usize, count: i32): usize {
  for (const end = to + <usize>(count * POINT); to < end; to += 16, from += 16) {
    v128.store(to, v128.load(from));
  }
  return to;
}
