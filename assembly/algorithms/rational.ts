// Derivatives of a rational spline C = A / w from those of its homogeneous form (A, w).
//
// Leibniz's rule on A = w C gives w C⁽ᵐ⁾ = A⁽ᵐ⁾ - Σ binomial(m, l) w⁽ˡ⁾ C⁽ᵐ⁻ˡ⁾ over 0 < l ≤ m
// (Piegl and Tiller, The NURBS Book, sections 4.3 and 4.5). With several axes, m and l have one
// order for each.

import { POINT } from "../core/net";
import { Shape, storePoint } from "../core/output";
import { Plan } from "../core/plan";
import { div, loadSplat, mul, splat, sub } from "../core/simd";

/** Reads the plan's planes, and emits the derivative of the highest order. */
export function projectDerivatives(plan: Plan, count: i32): void {
  if (plan.planeCount == 2) projectFirstDerivatives(plan, count);
  else for (let sample = 0; sample < count; sample++) projectByLeibniz(plan, sample);
}

function projectFirstDerivatives(plan: Plan, count: i32): void {
  const output = plan.output;
  const stride = output.stride;
  const format = output.format;
  const planeBytes = <usize>plan.planeBytes;
  let to = output.at;
  const end = plan.planes + <usize>(count * POINT);
  let at = plan.planes;
  do {
    const slope = at + planeBytes;
    const reciprocal = div(splat(1), v128.load64_splat(at, 24));
    const ratio = mul(v128.load64_splat(slope, 24), reciprocal);
    const xy = mul(sub(v128.load(slope), mul(ratio, v128.load(at))), reciprocal);
    const zw = mul(sub(v128.load(slope + 16), mul(ratio, v128.load(at + 16))), reciprocal);
    storePoint(Shape.Rational, format, to, xy, zw);
    to += stride;
  } while ((at += POINT) < end);
}

/** Overwrites each plane's A with C, and leaves its w for the planes that follow. */
function projectByLeibniz(plan: Plan, sample: i32): void {
  const base = plan.planes + <usize>(sample * POINT);
  const reciprocal = div(splat(1), loadSplat(base + 24));
  const stride2 = plan.planeBytes;
  const stride1 = stride2 * (plan.highest(2) + 1);
  const stride0 = stride1 * (plan.highest(1) + 1);
  let at = base;
  for (let m0 = 0; m0 <= plan.highest(0); m0++) {
    for (let m1 = 0; m1 <= plan.highest(1); m1++) {
      for (let m2 = 0; m2 <= plan.highest(2); m2++, at += stride2) {
        let xy = v128.load(at);
        let zw = v128.load(at + 16);
        for (let l0 = 0, b0 = 1.0; l0 <= min(m0, plan.degree(0)); b0 = nextBinomial(b0, m0, l0++)) {
          for (let l1 = 0, b1 = b0; l1 <= min(m1, plan.degree(1)); b1 = nextBinomial(b1, m1, l1++)) {
            for (let l2 = 0, b2 = b1; l2 <= min(m2, plan.degree(2)); b2 = nextBinomial(b2, m2, l2++)) {
              const shift = <usize>(l0 * stride0 + l1 * stride1 + l2 * stride2);
              if (shift == 0) continue;
              const factor = mul(splat(b2), loadSplat(base + shift + 24));
              xy = sub(xy, mul(factor, v128.load(at - shift)));
              zw = sub(zw, mul(factor, v128.load(at - shift + 16)));
            }
          }
        }
        v128.store(at, mul(xy, reciprocal));
        v128.store64_lane(at + 16, mul(zw, reciprocal), 0);
      }
    }
  }
  const output = plan.output;
  const to = output.at + <usize>sample * output.stride;
  storePoint(Shape.Rational, output.format, to, v128.load(at - stride2), v128.load(at - stride2 + 16));
}

@inline
export function nextBinomial(binomial: f64, n: i32, k: i32): f64 {
  return (binomial * <f64>(n - k)) / <f64>(k + 1);
}
