// Prepares the spans of a collapsed row for single precision.
//
// A rational tangent is the difference Au - wu S. In floats that would be noise on a model far
// from the origin, or on one small span of a large model. So each span is moved, in double
// precision, to an origin at its own first control point, and only local sizes are rounded.

import { POINT } from "../core/net";
import { add4, demote, div, firsts, mul, mul4, ones, splat, sub, sub4 } from "../core/simd";
import { ANY } from "../core/specialise";

/** A tangent this short, after `normaliseSlopes`, has about six digits left. */
export const TRUSTED_TANGENT: f64 = 1e-10;
/** A cross product this far below the terms that made it has lost 8 of a float's 24 bits. */
const TRUSTED_PRODUCT: f32 = 1.0 / 256;

// What `splitColumns` writes for each control point of the row, as vectors of floats. The first is
// the point itself.
/** The step from the previous point. */
const EDGE: usize = 16;
/** Au - wu S at the point. */
const TANGENT: usize = 32;
/** Two floats: w and wu. */
const WEIGHT: usize = 48;
export const COLUMN: usize = 64;

/** Loaded, for the reason that `ones` gives. */
const W_LANE = memory.data<f32>([0, 0, 0, 1], 16);

@inline
export function splitColumns(rational: bool, points: usize, slopes: usize, count: i32, to: usize): void {
  const end = points + <usize>(count * POINT);
  const one = ones();
  let previousXy = one;
  let previousZ = firsts(one, splat(0));
  do {
    let xy = v128.load(points);
    let z = v128.load64_zero(points, 16);
    let slopeXy = v128.load(slopes);
    let slopeZ = v128.load64_zero(slopes, 16);
    if (rational) {
      const w = v128.load64_splat(points, 24);
      const wu = v128.load64_splat(slopes, 24);
      const reciprocal = div(one, w);
      v128.store(to, f32x4.demote_f64x2_zero(v128.shuffle<f64>(w, wu, 0, 2)), WEIGHT);
      xy = mul(xy, reciprocal);
      z = mul(z, reciprocal);
      slopeXy = sub(slopeXy, mul(wu, xy));
      slopeZ = sub(slopeZ, mul(wu, z));
    }
    v128.store(to, demote(xy, z));
    v128.store(to, demote(sub(xy, previousXy), sub(z, previousZ)), EDGE);
    v128.store(to, demote(slopeXy, slopeZ), TANGENT);
    previousXy = xy;
    previousZ = z;
    slopes += POINT;
    to += COLUMN;
  } while ((points += POINT) < end);
}

// A local span: its origin, the least squared cross product that its sizes can vouch for, then for
// each control point a homogeneous position and a u derivative, all as vectors of floats.
export const LEAST: usize = 16;
export const TERMS: usize = 32;
export const TERM: usize = 32;

@inline
export function localSpanBytes(degree: i32): usize {
  return TERMS + <usize>(degree + 1) * TERM;
}

/** Scales squared sizes along v and along u to the units of the normalised tangents. */
@inline
export function trustScale(magnitude: f64): v128 {
  const alongV = <f32>(1 / (magnitude * magnitude));
  return mul4(f32x4(alongV, 1, 0, 0), f32x4.splat(TRUSTED_PRODUCT));
}

/**
 * Makes a local span from the columns at `from`. Every term but the first is held as its
 * difference from the first. The basis sums to 1, so the first function is then never needed.
 */
@inline
export function localiseSpan(rational: bool, terms: i32, degree: i32, from: usize, span: usize, trust: v128): void {
  let offset = v128.load(W_LANE);
  const firstPoint = rational ? mul4(offset, v128.load32_splat(from, WEIGHT)) : offset;
  let firstSlope = v128.load(from, TANGENT);
  if (rational) firstSlope = add4(firstSlope, mul4(offset, v128.load32_splat(from, WEIGHT + 4)));
  v128.store(span, v128.load(from));
  v128.store(span, firstPoint, TERMS);
  v128.store(span, firstSlope, TERMS + 16);
  let slopeSizes = mul4(firstSlope, firstSlope);
  let pointSizes = f32x4.splat(0);
  const end = span + <usize>(terms == ANY ? degree : terms - 1) * TERM;
  let to = span;
  do {
    offset = add4(offset, v128.load(from, COLUMN + EDGE));
    const point = sub4(rational ? mul4(offset, v128.load32_splat(from, COLUMN + WEIGHT)) : offset, firstPoint);
    let slope = sub4(v128.load(from, COLUMN + TANGENT), firstSlope);
    if (rational) slope = add4(slope, mul4(offset, v128.load32_splat(from, COLUMN + WEIGHT + 4)));
    v128.store(to, point, TERMS + TERM);
    v128.store(to, slope, TERMS + TERM + 16);
    pointSizes = f32x4.pmax(mul4(point, point), pointSizes);
    slopeSizes = f32x4.pmax(mul4(slope, slope), slopeSizes);
    from += COLUMN;
  } while ((to += TERM) < end);

  // Sum x, y and z: the points' in lane 0, and the slopes' in lane 1.
  const xy = v128.shuffle<f32>(pointSizes, slopeSizes, 0, 4, 1, 5);
  const zw = v128.shuffle<f32>(pointSizes, slopeSizes, 2, 6, 3, 7);
  const sizes = add4(add4(xy, zw), v128.shuffle<f64>(xy, xy, 1, 1));
  // The floor covers what double precision had already lost before the span was moved.
  const floor = <f32>(TRUSTED_TANGENT * TRUSTED_TANGENT) / TRUSTED_PRODUCT;
  const factors = add4(mul4(sizes, trust), f32x4.splat(floor));
  store<f32>(span, f32x4.extract_lane(factors, 0) * f32x4.extract_lane(factors, 1), LEAST);
}
