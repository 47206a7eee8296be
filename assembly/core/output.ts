// Where evaluated points go, and in which format.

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
export class Output {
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

/** `one` comes from `ones`. */
@inline
export function emit(shape: Shape, format: Format, at: usize, xy: v128, zw: v128, one: v128): void {
  if (shape == Shape.Rational) {
    const reciprocal = div(one, seconds(zw, zw));
    xy = mul(xy, reciprocal);
    zw = mul(zw, reciprocal);
  }
  storePoint(shape, format, at, xy, zw);
}

/** Stores two points, with one test of the format in the usual cases. If `at` is `next`, the first wins. */
@inline
function storeTwo(shape: Shape, format: Format, at: usize, next: usize, xy0: v128, xy1: v128, zs: v128): void {
  const planar = shape == Shape.Planar;
  if (format == (planar ? Format.Xy : Format.Xyz)) {
    v128.store(next, xy1);
    v128.store(at, xy0);
    if (!planar) v128.store64_lane(next, zs, 1, 16);
    if (!planar) v128.store64_lane(at, zs, 0, 16);
  } else if (format == (planar ? Format.SingleXy : Format.SingleXyz)) {
    store<f64>(next, f64x2.extract_lane(f32x4.demote_f64x2_zero(xy1), 0));
    store<f64>(at, f64x2.extract_lane(f32x4.demote_f64x2_zero(xy0), 0));
    const singles = f32x4.demote_f64x2_zero(zs);
    if (!planar) v128.store32_lane(next, singles, 1, 8);
    if (!planar) v128.store32_lane(at, singles, 0, 8);
  } else {
    storePoint(Shape.Planar, format, next, xy1, zs);
    storePoint(Shape.Planar, format, at, xy0, zs);
  }
}

/** `emit` for two points, which share one division. */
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
  one: v128,
): void {
  let zs = firsts(zw0, zw1);
  if (shape == Shape.Rational) {
    const reciprocals = div(one, seconds(zw0, zw1));
    xy0 = mul(xy0, firsts(reciprocals, reciprocals));
    xy1 = mul(xy1, seconds(reciprocals, reciprocals));
    zs = mul(zs, reciprocals);
  }
  if (shape == Shape.Spatial && format == Format.Xyzw) {
    storePoint(shape, Format.Xyzw, next, xy1, zw1);
    storePoint(shape, Format.Xyzw, at, xy0, zw0);
  } else storeTwo(shape, format, at, next, xy0, xy1, zs);
}

/** Stores two projected points that are held as one vector for each coordinate. */
@inline
export function emitLanes(shape: Shape, format: Format, at: usize, next: usize, x: v128, y: v128, z: v128): void {
  storeTwo(shape, format, at, next, firsts(x, y), seconds(x, y), z);
}

/** `emit` for loops that are not worth specialising. */
@inline
export function emitPoint(output: Output, index: i32, xy: v128, zw: v128): void {
  emit(output.shape, output.format, output.at + <usize>index * output.stride, xy, zw, splat(1));
}
