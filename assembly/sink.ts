// Where evaluated points go.

import { div, firsts, mul, seconds, splat } from "./simd";

/** Which lanes of a homogeneous point matter. */
export const enum Shape {
  /** x and y: one vector. */
  Planar,
  /** Both vectors, stored as they are. */
  Spatial,
  /** Both vectors, divided by w. */
  Rational,
}

/** What is stored of each point. The value is the number of lanes, plus 4 for floats. */
export const enum Format {
  X = 1,
  Xy,
  Xyz,
  /** Stays homogeneous, for rational.ts. */
  Xyzw,
  SingleX,
  SingleXy,
  SingleXyz,
}

@unmanaged
export class Sink {
  shape: Shape;
  format: Format;
  at: usize;
  /** Bytes from one point to the next. */
  stride: usize;
}

/** Writes no byte past the point, since `at` may lie in an array of the user's. */
@inline
export function storePoint(shape: Shape, format: Format, at: usize, xy: v128, zw: v128): void {
  if (shape != Shape.Planar && format == Format.Xyz) {
    v128.store(at, xy);
    store<f64>(at, f64x2.extract_lane(zw, 0), 16);
  } else if (shape != Shape.Planar && format == Format.SingleXyz) {
    store<f64>(at, f64x2.extract_lane(f32x4.demote_f64x2_zero(xy), 0));
    store<f32>(at, f32x4.extract_lane(f32x4.demote_f64x2_zero(zw), 0), 8);
  } else if (shape == Shape.Spatial) {
    v128.store(at, xy);
    v128.store(at, zw, 16);
  } else if (format == Format.Xy) v128.store(at, xy);
  else if (format == Format.SingleXy) store<f64>(at, f64x2.extract_lane(f32x4.demote_f64x2_zero(xy), 0));
  else if (format == Format.X) store<f64>(at, f64x2.extract_lane(xy, 0));
  else store<f32>(at, <f32>f64x2.extract_lane(xy, 0));
}

@inline
export function emit(shape: Shape, format: Format, at: usize, xy: v128, zw: v128): void {
  if (shape == Shape.Rational) {
    const reciprocal = div(splat(1), seconds(zw, zw));
    xy = mul(xy, reciprocal);
    zw = mul(zw, reciprocal);
  }
  storePoint(shape, format, at, xy, zw);
}

/** `emit` for two points, which share one division. With `at` equal to `next`, the first wins. */
@inline
export function emitTwo(
  shape: Shape,
  format: Format,
  at: usize,
  next: usize,
  xy0: v128,
  zw0: v128,
  xy1: v128,
  zw1: v128,
): void {
  if (shape == Shape.Rational) {
    const reciprocals = div(splat(1), seconds(zw0, zw1));
    xy0 = mul(xy0, firsts(reciprocals, reciprocals));
    xy1 = mul(xy1, seconds(reciprocals, reciprocals));
    zw0 = mul(firsts(zw0, zw1), reciprocals);
    zw1 = seconds(zw0, zw0);
  }
  // One test of the format for both, in the usual cases.
  if (format == (shape == Shape.Planar ? Format.Xy : Format.Xyz)) {
    storePoint(shape, shape == Shape.Planar ? Format.Xy : Format.Xyz, next, xy1, zw1);
    storePoint(shape, shape == Shape.Planar ? Format.Xy : Format.Xyz, at, xy0, zw0);
  } else {
    storePoint(shape, format, next, xy1, zw1);
    storePoint(shape, format, at, xy0, zw0);
  }
}

/** `emit` for loops that are not worth specialising. */
@inline
export function emitPoint(sink: Sink, index: i32, xy: v128, zw: v128): void {
  emit(sink.shape, sink.format, sink.at + <usize>index * sink.stride, xy, zw);
}
