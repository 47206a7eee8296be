// Where rays first meet a spatial index. toolkit/backend/ts/rays.ts is the fallback, and gives the reasons.

import { allocate } from "../core/memory";
import { POINT } from "../core/net";
import { add, f64At, firstLane, mul, mulAdd, splat, sub, sumLanes } from "../core/simd";
import { Pair, search } from "./box-tree";
import { Answer, clamp, halve, DERIVATIVES, patchDerivatives, Piece } from "./patch";
import { countHalving, relaxedTolerance, RAY_HALVINGS, resetBudget } from "./subdivision-budget";
import { cross, entry, isOneToOne, longestStep } from "./ray-hull";
import { SpatialIndex } from "./spatial-index";

const MAX_DEPTH = 200;
const CLOSE_DEPTH = 8;
const NEWTON_STEPS = 8;
const LAST_RESORT_STEPS = 32;
const ALONG_RATIO = 16;

/** One coordinate of a ray, as the test of a box needs it. */
@unmanaged
class Slab {
  /** The origin, moved so that each side of the box is wider by the noise. */
  nearOrigin: v128;
  farOrigin: v128;
  reciprocal: v128;
  /** Where in a pair the side is that the ray meets first. */
  nearSide: usize;
  farSide: usize;
}

const SLABS = memory.data(3 * 64, 16);

@inline
function slabOf(axis: i32): Slab {
  return changetype<Slab>(SLABS + axis * 64);
}

function aimSlab(axis: i32, origin: f64, direction: f64, noise: f64): void {
  const slab = slabOf(axis);
  slab.reciprocal = splat(1 / direction);
  slab.nearOrigin = splat(origin + copysign(noise, direction));
  slab.farOrigin = splat(origin - copysign(noise, direction));
  slab.nearSide = axis * 32 + (1 / direction < 0 ? 16 : 0);
  slab.farSide = slab.nearSide ^ 16;
}

@inline
function nearDepth(pair: Pair, axis: i32): v128 {
  const slab = slabOf(axis);
  return mul(sub(v128.load(changetype<usize>(pair) + slab.nearSide), slab.nearOrigin), slab.reciprocal);
}

@inline
function farDepth(pair: Pair, axis: i32): v128 {
  const slab = slabOf(axis);
  return mul(sub(v128.load(changetype<usize>(pair) + slab.farSide), slab.farOrigin), slab.reciprocal);
}

/** A length whose squares neither overflow nor vanish. */
function norm(x: f64, y: f64, z: f64): f64 {
  const scale = max(max(abs(x), abs(y)), abs(z));
  if (scale > 1e-100 && scale < 1e100) return sqrt(x * x + y * y + z * z);
  return scale > 0
    ? scale * sqrt((x / scale) * (x / scale) + (y / scale) * (y / scale) + (z / scale) * (z / scale))
    : 0;
}

@unmanaged
class Ray {
  /** What each of x, y, z and w adds to the two coordinates across the ray. */
  acrossX: v128;
  acrossY: v128;
  acrossZ: v128;
  acrossW: v128;
  /** The same for the depth, as (x, y) and (z, w). */
  alongXy: v128;
  alongZw: v128;
  noise: f64;
  slack: f64;
  /** The distance of the best hit so far, and its place. */
  cutoff: f64;
  s: f64;
  t: f64;
  /** Hits on `piece` count from here on. */
  from: f64;
  winner: Piece;
  piece: Piece;
  /** The patch whose parts are using up the subdivision budget. */
  traced: Piece | null;
  stack: usize;
  /** Pairs of a spline and its `from`, where that is not 0. */
  skips: usize;
  skipsEnd: usize;

  aim(ox: f64, oy: f64, oz: f64, x: f64, y: f64, z: f64): void {
    // An orthonormal basis with no division by a small number (Duff and others, 2017).
    const sign = copysign<f64>(1, z);
    const a = -1 / (sign + z);
    const b = x * y * a;
    this.acrossX = f64x2(1 + sign * x * x * a, b);
    this.acrossY = f64x2(sign * b, sign + y * y * a);
    this.acrossZ = f64x2(-sign * x, -y);
    this.acrossW = mulAdd(this.acrossX, splat(-ox), mulAdd(this.acrossY, splat(-oy), mul(this.acrossZ, splat(-oz))));
    this.alongXy = f64x2(x, y);
    this.alongZw = f64x2(z, -(x * ox + y * oy + z * oz));
    const noise = (this.noise = 8 * f64.EPSILON * (1 + norm(ox, oy, oz)));
    aimSlab(0, ox, x, noise);
    aimSlab(1, oy, y, noise);
    aimSlab(2, oz, z, noise);
    this.cutoff = Infinity;
    this.traced = null;
  }

  /** The order of the operands is such that the NaN of 0 * Infinity changes nothing. */
  @inline
  lowerBound(pair: Pair): v128 {
    const never = splat(Infinity);
    const near = f64x2.pmax(
      f64x2.pmax(f64x2.pmax(splat(0), nearDepth(pair, 0)), nearDepth(pair, 1)),
      nearDepth(pair, 2),
    );
    const far = f64x2.pmin(f64x2.pmin(f64x2.pmin(never, farDepth(pair, 0)), farDepth(pair, 1)), farDepth(pair, 2));
    return v128.bitselect(near, never, f64x2.le(near, far));
  }

  @inline
  matters(depth: f64): bool {
    const cutoff = this.cutoff - this.slack / 2;
    return depth < cutoff && this.from < cutoff;
  }

  visit(piece: Piece): void {
    const stack = this.stack;
    const bytes = <usize>piece.bytes;
    for (let at = piece.points, to = stack; to < stack + bytes; at += POINT, to += POINT) {
      const xy = mulAdd(v128.load64_splat(at), this.acrossX, mul(v128.load64_splat(at, 8), this.acrossY));
      const zw = mulAdd(v128.load64_splat(at, 16), this.acrossZ, mul(v128.load64_splat(at, 24), this.acrossW));
      const depth = sumLanes(mulAdd(v128.load(at), this.alongXy, mul(v128.load(at, 16), this.alongZw)));
      v128.store(to, add(xy, zw));
      v128.store(to, f64x2.replace_lane(v128.load(at, 16), 0, depth), 16);
    }
    this.piece = piece;
    this.from = 0;
    for (let at = this.skips; at < this.skipsEnd; at += 16) if (f64At(at, 0) == piece.spline) this.from = f64At(at, 1);
    if (!this.matters(entry(stack, bytes, piece.q, this.from, this.noise, false))) return;
    if (piece.whole != this.traced) resetBudget(RAY_HALVINGS, this.slack);
    this.traced = piece.whole;
    this.trace(stack, 0, 0, 1, 1, 0);
  }

  offer(depth: f64, s: f64, t: f64): void {
    if (!(depth >= this.from - this.noise && depth < this.cutoff)) return;
    this.cutoff = max(depth, this.from);
    this.s = s;
    this.t = t;
    this.winner = this.piece;
  }

  /** Meets the zero in the part, if Newton's method finds one. */
  solve(part: usize, s0: f64, t0: f64, width: f64, height: f64, steps: i32, radius: f64): bool {
    let s = 0.5;
    let t = 0.5;
    for (; steps > 0; steps--) {
      patchDerivatives(part, this.piece.p, this.piece.q, s, t, 1);
      const miss = v128.load(DERIVATIVES);
      const w = load<f64>(DERIVATIVES, 24);
      if (sumLanes(f64x2.abs(miss)) <= radius * w) {
        this.offer(load<f64>(DERIVATIVES, 16) / w, s0 + s * width, t0 + t * height);
        return true;
      }
      const du = v128.load(DERIVATIVES, POINT);
      const dv = v128.load(DERIVATIVES, 3 * POINT);
      const area = cross(du, dv);
      const regular = abs(area) > this.noise * w * sumLanes(add(f64x2.abs(du), f64x2.abs(dv)));
      let nextS = regular ? s - cross(miss, dv) / area : s;
      let nextT = regular ? t - cross(du, miss) / area : t;
      if (!(regular && nextS >= 0 && nextS <= 1 && nextT >= 0 && nextT <= 1)) {
        nextT = slide(t, mulAdd(du, splat(clamp(nextS, 0, 1) - s), miss), dv);
        nextS = slide(s, mulAdd(dv, splat(nextT - t), miss), du);
        if (nextS == s && nextT == t) break;
      }
      s = nextS;
      t = nextT;
    }
    return false;
  }

  /** Searches a part of the piece that `entry` has let pass. It may be overwritten. */
  trace(part: usize, s0: f64, t0: f64, width: f64, height: f64, depth: i32): void {
    const p = this.piece.p;
    const q = this.piece.q;
    const bytes = <usize>this.piece.bytes;
    const noise = this.noise;
    if (isOneToOne(part, bytes, q, noise) && this.solve(part, s0, t0, width, height, NEWTON_STEPS, noise)) return;
    const row = <usize>(q + 1) * POINT;
    const us = mul(longestStep(part + bytes, bytes, bytes, row), splat(p));
    const vs = mul(longestStep(part + bytes, bytes, row, POINT), splat(q));
    const lengthU = f64x2.extract_lane(us, 1);
    const lengthV = f64x2.extract_lane(vs, 1);
    if (lengthU + lengthV <= this.slack / 4) {
      const middle = (load<f64>(part + bytes, 16) + load<f64>(part + 2 * bytes - POINT, 16)) / 2;
      return this.offer(max(middle, this.from), s0 + width / 2, t0 + height / 2);
    }
    if (depth == MAX_DEPTH || !(lengthU + lengthV > relaxedTolerance)) {
      this.solve(part, s0, t0, width, height, LAST_RESORT_STEPS, 2 * noise);
      return;
    }
    const alongV =
      firstLane(add(us, vs)) > noise
        ? min(lengthV, ALONG_RATIO * firstLane(vs)) > min(lengthU, ALONG_RATIO * firstLane(us))
        : lengthV > lengthU;
    const first = this.stack + <usize>++depth * 2 * bytes;
    countHalving();
    halve(part, bytes, alongV ? q : p, alongV ? <usize>POINT : row, first);
    if (alongV) height /= 2;
    else width /= 2;
    const firstEntry = entry(first, bytes, q, this.from, noise, depth >= CLOSE_DEPTH);
    const secondEntry = entry(part, bytes, q, this.from, noise, depth >= CLOSE_DEPTH);
    let second = secondEntry < firstEntry;
    for (let turn = 0; turn < 2 && this.matters(second ? secondEntry : firstEntry); turn++, second = !second) {
      if (second) this.trace(part, alongV ? s0 : s0 + width, alongV ? t0 + height : t0, width, height, depth);
      else this.trace(first, s0, t0, width, height, depth);
    }
  }
}

/** Moves one parameter so that the miss is least. */
function slide(t: f64, miss: v128, slope: v128): f64 {
  const square = sumLanes(mul(slope, slope));
  return square > 0 ? clamp(t - sumLanes(mul(miss, slope)) / square, 0, 1) : t;
}

const RAY = memory.data(offsetof<Ray>(), 16);

/** `rays` has an origin and a direction of unit length for each. */
export function castRays(
  index: SpatialIndex,
  rays: usize,
  answers: usize,
  count: i32,
  slack: f64,
  skips: usize,
  skipCount: i32,
): void {
  const ray = changetype<Ray>(RAY);
  ray.stack = allocate(MAX_DEPTH + 1, 2 * index.largest * POINT);
  ray.skips = skips;
  ray.skipsEnd = skips + skipCount * 16;
  for (; count > 0; count--, rays += 48, answers += offsetof<Answer>()) {
    const answer = changetype<Answer>(answers);
    ray.aim(f64At(rays, 0), f64At(rays, 1), f64At(rays, 2), f64At(rays, 3), f64At(rays, 4), f64At(rays, 5));
    ray.slack = max(slack, 8 * ray.noise);
    search(index, ray);
    answer.distance = ray.cutoff;
    if (ray.cutoff < Infinity) answer.place(ray.winner, ray.s, ray.t);
    else answer.spline = -1;
  }
}
