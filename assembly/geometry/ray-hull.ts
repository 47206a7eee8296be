// What the control points of a patch say about a ray. Their coordinates are across the ray, twice,
// and along it. toolkit/backend/ts/ray-hull.ts is the fallback, and gives the reasons.

import { POINT } from "../core/net";
import { add, div, firstLane, firsts, mul, mulAdd, ones, seconds, splat, sub, sumLanes } from "../core/simd";

const SIMPLEX_STEPS = 8;
const THICK = 64;

@inline
function swapped(a: v128): v128 {
  return v128.shuffle<f64>(a, a, 1, 0);
}

@inline
export function cross(a: v128, b: v128): f64 {
  const products = mul(a, swapped(b));
  return firstLane(products) - f64x2.extract_lane(products, 1);
}

/** Whether a line along `a`, or one along `b`, parts the Cartesian points from the ray. */
function isParted(hull: usize, end: usize, a: v128, b: v128, noise: f64): bool {
  const xs = firsts(a, b);
  const ys = seconds(a, b);
  let least = splat(Infinity);
  let most = splat(-Infinity);
  do {
    const side = sub(mul(v128.load64_splat(hull), ys), mul(v128.load64_splat(hull, 8), xs));
    least = f64x2.pmin(least, side);
    most = f64x2.pmax(most, side);
  } while ((hull += POINT) < end);
  const margin = mul(splat(noise), add(f64x2.abs(xs), f64x2.abs(ys)));
  return v128.any_true(f64x2.gt(f64x2.pmax(least, f64x2.neg(most)), margin));
}

/** A bound on the depth of the hull where the coordinate at byte `side` is zero. */
function depthOnRay(hull: usize, end: usize, side: usize, noise: f64): f64 {
  let left = hull;
  let right = hull;
  for (let at = hull; at < end; at += POINT) {
    if (load<f64>(at + side) < load<f64>(left + side)) left = at;
    if (load<f64>(at + side) > load<f64>(right + side)) right = at;
  }
  let bound: f64 = -Infinity;
  for (let step = 0; step < SIMPLEX_STEPS && load<f64>(left + side) < load<f64>(right + side); step++) {
    const slope = (load<f64>(right, 16) - load<f64>(left, 16)) / (load<f64>(right + side) - load<f64>(left + side));
    let lowest = left;
    let least: f64 = Infinity;
    for (let at = hull; at < end; at += POINT) {
      const depth = load<f64>(at, 16) - slope * load<f64>(at + side);
      if (depth < least) {
        least = depth;
        lowest = at;
      }
    }
    bound = max(bound, least - abs(slope) * noise);
    if (lowest == left || lowest == right) break;
    if (load<f64>(lowest + side) < 0) left = lowest;
    else right = lowest;
  }
  return bound;
}

/**
 * Writes the Cartesian points after the homogeneous ones. Returns a depth before which the ray
 * cannot hit, or Infinity if it cannot from `from` on. A `close` look costs more, and is tighter.
 */
export function entry(points: usize, bytes: usize, q: i32, from: f64, noise: f64, close: bool): f64 {
  const hull = points + bytes;
  const end = hull + bytes;
  const one = ones();
  let low = splat(Infinity);
  let high = splat(-Infinity);
  let near = low;
  let far = high;
  do {
    const reciprocal = div(one, v128.load64_splat(points, 24));
    const xy = mul(v128.load(points), reciprocal);
    const z = mul(v128.load(points, 16), reciprocal);
    v128.store(points + bytes, xy);
    v128.store(points + bytes, z, 16);
    low = f64x2.pmin(low, xy);
    high = f64x2.pmax(high, xy);
    near = f64x2.pmin(near, z);
    far = f64x2.pmax(far, z);
  } while ((points += POINT) < hull);
  if (v128.any_true(f64x2.gt(f64x2.pmax(low, f64x2.neg(high)), splat(noise)))) return Infinity;
  if (firstLane(far) < from - noise) return Infinity;
  const a = v128.load(hull);
  const b = v128.load(hull + q * POINT);
  const c = v128.load(end - (q + 1) * POINT);
  const d = v128.load(end - POINT);
  if (isParted(hull, end, sub(b, a), sub(c, a), noise) || isParted(hull, end, sub(b, d), sub(c, d), noise))
    return Infinity;
  if (!close) return firstLane(near);
  const extent = sub(high, low);
  return max(firstLane(near), depthOnRay(hull, end, f64x2.extract_lane(extent, 1) > firstLane(extent) ? 8 : 0, noise));
}

/** Whether each step of `step` bytes, in rows of `length` bytes, goes more along the first of the axes than the second. */
function leans(points: usize, bytes: usize, length: usize, step: usize, xs: v128, ys: v128): bool {
  for (let start = points; start < points + bytes; start += length) {
    for (let at = start + step; at < start + length; at += POINT) {
      const move = sub(v128.load(at), v128.load(at - step));
      const components = mulAdd(firsts(move, move), xs, mul(seconds(move, move), ys));
      if (!(firstLane(components) > abs(f64x2.extract_lane(components, 1)))) return false;
    }
  }
  return true;
}

/** Whether, against the mean directions a and b, every step along u is mostly a and every step along v mostly b. */
export function isOneToOne(points: usize, bytes: usize, q: i32, noise: f64): bool {
  const last = points + bytes - POINT;
  const diagonal = sub(v128.load(last), v128.load(points));
  const other = sub(v128.load(last - q * POINT), v128.load(points + q * POINT));
  const a = add(diagonal, other);
  const b = sub(diagonal, other);
  const area = cross(a, b);
  if (!(abs(area) > THICK * noise * load<f64>(points, 24) * sumLanes(add(f64x2.abs(a), f64x2.abs(b))))) return false;
  const signs = mul(f64x2(1, -1), splat(copysign<f64>(1, area)));
  const xs = mul(seconds(b, a), signs);
  const ys = f64x2.neg(mul(firsts(b, a), signs));
  const row = <usize>(q + 1) * POINT;
  return leans(points, bytes, bytes, row, xs, ys) && leans(points, bytes, row, POINT, swapped(xs), swapped(ys));
}

/** The longest such step of the Cartesian points: across the ray, and in any direction. */
export function longestStep(hull: usize, bytes: usize, length: usize, step: usize): v128 {
  let xy = splat(0);
  let z = xy;
  for (let start = hull; start < hull + bytes; start += length) {
    for (let at = start + step; at < start + length; at += POINT) {
      xy = f64x2.pmax(xy, f64x2.abs(sub(v128.load(at), v128.load(at - step))));
      z = f64x2.pmax(z, f64x2.abs(sub(v128.load(at, 16), v128.load(at - step, 16))));
    }
  }
  xy = f64x2.pmax(xy, swapped(xy));
  return firsts(xy, f64x2.pmax(xy, z));
}
