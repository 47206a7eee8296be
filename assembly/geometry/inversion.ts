// Newton's method on the squared distance from the origin to a piece, inside a rectangle of [0, 1]².
// toolkit/bezier/inversion.ts is its fallback.

import { POINT } from "../core/net";
import { div, firstLane, mul, mulAdd, ones, seconds, splat, sub, sumLanes } from "../core/simd";
import { clamp, curveDerivatives, DERIVATIVES, patchDerivatives } from "./patch";

const MAX_STEPS = 10;
/** After a step this short, the place is off by its square, which is rounding. */
const LAST_STEP = 1e-8;

/** The lowest place that the last descent reached. */
@unmanaged
export class Foot {
  xy: v128;
  /** The second lane has no meaning. */
  z: v128;
  square: f64;
  s: f64;
  t: f64;
}

const FOOT = memory.data(offsetof<Foot>(), 16);

@inline
export function foot(): Foot {
  return changetype<Foot>(FOOT);
}

@inline
export function dot(aXy: v128, aZ: v128, bXy: v128, bZ: v128): f64 {
  return sumLanes(mul(aXy, bXy)) + firstLane(aZ) * firstLane(bZ);
}

/** Half of a point of `DERIVATIVES`, less its weight times that half of the position. */
@inline
function about(index: i32, half: i32, position: v128): v128 {
  return sub(
    v128.load(DERIVATIVES + index * POINT + half * 16),
    mul(position, v128.load64_splat(DERIVATIVES + index * POINT + 24)),
  );
}

@inline
function weight(index: i32): f64 {
  return load<f64>(DERIVATIVES + index * POINT + 24);
}

/** Whether it came to rest at a local minimum of the rectangle. Either way, `foot` is a point of the piece. */
export function descend(points: usize, p: i32, q: i32, s: f64, t: f64, s0: f64, s1: f64, t0: f64, t1: f64): bool {
  const best = foot();
  best.square = Infinity;
  // Half the gradient and half the Hessian at `best`. A parameter that cannot move keeps these.
  let gs: f64 = 0;
  let gt: f64 = 0;
  let hss: f64 = 1;
  let hst: f64 = 0;
  let htt: f64 = 1;
  const movesS = p > 0 && s1 > s0;
  const movesT = q > 0 && t1 > t0;
  let coupled = movesS && movesT;
  for (let step = 0; step < MAX_STEPS; step++) {
    patchDerivatives(points, p, q, s, t, movesT ? 2 : 0);
    const reciprocal = div(ones(), v128.load64_splat(DERIVATIVES, 24));
    const xy = mul(v128.load(DERIVATIVES), reciprocal);
    const z = mul(v128.load(DERIVATIVES, 16), reciprocal);
    const square = dot(xy, z, xy, z);
    let sXy = splat(0);
    let sZ = sXy;
    let tXy = sXy;
    let tZ = sXy;
    // Near the minimum only rounding tells the values apart, and the gradient is the better guide.
    const lower = square <= best.square || square - best.square <= 16 * f64.EPSILON * (square + sqrt(square));
    if (lower) {
      best.xy = xy;
      best.z = z;
      best.square = square;
      best.s = s;
      best.t = t;
      const r = firstLane(reciprocal);
      if (movesS) {
        sXy = mul(about(1, 0, xy), reciprocal);
        sZ = mul(about(1, 1, z), reciprocal);
        gs = dot(xy, z, sXy, sZ);
        hss = dot(sXy, sZ, sXy, sZ) + r * (dot(xy, z, about(2, 0, xy), about(2, 1, z)) - 2 * weight(1) * gs);
      }
      if (movesT) {
        tXy = mul(about(3, 0, xy), reciprocal);
        tZ = mul(about(3, 1, z), reciprocal);
        gt = dot(xy, z, tXy, tZ);
        htt = dot(tXy, tZ, tXy, tZ) + r * (dot(xy, z, about(6, 0, xy), about(6, 1, z)) - 2 * weight(3) * gt);
        if (movesS) {
          const twist = dot(xy, z, about(4, 0, xy), about(4, 1, z));
          hst = dot(sXy, sZ, tXy, tZ) + r * (twist - weight(1) * gt - weight(3) * gs);
        }
      }
    } else if (coupled) coupled = false;
    else return false;
    s = best.s;
    t = best.t;
    // The least of the quadratic in the rectangle, found as for two segments (Ericson, 2005, 5.1.9).
    const determinant = hss * htt - hst * hst;
    const definite = hss > 0 && determinant > 0;
    if (coupled && definite) s = clamp(s - (gs * htt - gt * hst) / determinant, s0, s1);
    if (movesT && htt > 0) t = clamp(t - (gt + hst * (s - best.s)) / htt, t0, t1);
    if (hss > 0) s = clamp(best.s - (gs + hst * (t - best.t)) / hss, s0, s1);
    const ds = s - best.s;
    const dt = t - best.t;
    if (!lower || abs(ds) + abs(dt) > LAST_STEP) continue;
    best.xy = mulAdd(sXy, splat(ds), mulAdd(tXy, splat(dt), xy));
    best.z = mulAdd(sZ, splat(ds), mulAdd(tZ, splat(dt), z));
    // The moved point leaves the piece by the square of the step, so the value comes from the quadratic.
    best.square = abs(square + ds * (2 * gs + hss * ds + 2 * hst * dt) + dt * (2 * gt + htt * dt));
    best.s = s;
    best.t = t;
    return definite && coupled == (movesS && movesT);
  }
  return false;
}

/**
 * The same for a curve, at half the cost of a step, but with no care for a start far from the minimum.
 * With D = A' w - A w', the slope is A · D / w³, so the zero of A · D takes one division a step.
 */
export function descendCurve(points: usize, p: i32, s: f64, s0: f64, s1: f64): bool {
  for (let step = 0; step < MAX_STEPS; step++) {
    curveDerivatives(points, POINT, p, s, DERIVATIVES);
    const xy = v128.load(DERIVATIVES);
    const zw = v128.load(DERIVATIVES, 16);
    const slopeXy = v128.load(DERIVATIVES, POINT);
    const slopeZw = v128.load(DERIVATIVES, POINT + 16);
    const bendZw = v128.load(DERIVATIVES, 2 * POINT + 16);
    const w = seconds(zw, zw);
    const dXy = sub(mul(slopeXy, w), mul(xy, seconds(slopeZw, slopeZw)));
    const dZ = sub(mul(slopeZw, w), mul(zw, seconds(slopeZw, slopeZw)));
    const eXy = sub(mul(v128.load(DERIVATIVES, 2 * POINT), w), mul(xy, seconds(bendZw, bendZw)));
    const eZ = sub(mul(bendZw, w), mul(zw, seconds(bendZw, bendZw)));
    const rise = dot(slopeXy, slopeZw, dXy, dZ) + dot(xy, zw, eXy, eZ);
    if (!(rise > 0)) return false;
    const ds = dot(xy, zw, dXy, dZ) / rise;
    s -= ds;
    if (!(s >= s0 && s <= s1)) return false;
    if (abs(ds) > LAST_STEP) continue;
    const best = foot();
    const reciprocal = div(ones(), w);
    const back = mul(splat(ds), reciprocal);
    best.xy = mul(sub(xy, mul(dXy, back)), reciprocal);
    best.z = mul(sub(zw, mul(dZ, back)), reciprocal);
    best.square = dot(best.xy, best.z, best.xy, best.z);
    best.s = s;
    best.t = 0;
    return true;
  }
  return false;
}
