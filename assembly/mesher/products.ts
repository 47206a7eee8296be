// A vector in space as (x, y) and (z, 0); one in the plane as (x, y).

import { firstLane, firsts, mul, mulAdd, sub, sumLanes } from "../core/simd";

@inline
export function dot3(aXy: v128, aZ: v128, bXy: v128, bZ: v128): f64 {
  return sumLanes(mulAdd(aXy, bXy, mul(aZ, bZ)));
}

@inline
export function crossXy(aXy: v128, aZ: v128, bXy: v128, bZ: v128): v128 {
  return sub(
    mul(v128.shuffle<f64>(aXy, aZ, 1, 2), firsts(bZ, bXy)),
    mul(firsts(aZ, aXy), v128.shuffle<f64>(bXy, bZ, 1, 2)),
  );
}

/** Twice the area between two planar vectors: positive if the second lies to the left. */
@inline
export function cross2(a: v128, b: v128): f64 {
  const products = mul(a, v128.shuffle<f64>(b, b, 1, 0));
  return firstLane(products) - f64x2.extract_lane(products, 1);
}
