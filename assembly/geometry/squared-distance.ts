// The squared distance from the origin to a piece, as a rational Bézier function of twice the degree.
// Each coefficient is one vector: (numerator, weight).

import { POINT } from "../core/net";
import { add, f64At, firstLane, firsts, mul, mulAdd, seconds, splat, sub } from "../core/simd";
import { MAX_SPAN_DEGREE } from "./curve-spans";

/** (x² + y² + z², w²), from (x², y²) and (z², w²). */
@inline
function fold(xy: v128, zw: v128): v128 {
  const zero = splat(0);
  return add(zw, add(v128.shuffle<f64>(xy, zero, 0, 2), v128.shuffle<f64>(xy, zero, 1, 3)));
}

@inline
function product(points: usize, i: i32, j: i32): v128 {
  const a = points + i * POINT;
  const b = points + j * POINT;
  return fold(mul(v128.load(a), v128.load(b)), mul(v128.load(a, 16), v128.load(b, 16)));
}

const ROW_BYTES = (2 * MAX_SPAN_DEGREE + 1) * 8;
/** The binomial coefficients of p, q, 2p and 2q. Those of the last two are reciprocals. */
const BINOMIALS = memory.data(4 * ROW_BYTES, 8);
let tabledP = -1;
let tabledQ = -1;

function tabulate(row: i32, n: i32): void {
  let binomial: f64 = 1;
  for (let k = 0; k <= n; k++) {
    store<f64>(BINOMIALS + row * ROW_BYTES + k * 8, row < 2 ? binomial : 1 / binomial);
    binomial = nearest((binomial * (n - k)) / (k + 1));
  }
}

/** Points times their binomial coefficients multiply as the terms of a polynomial do. */
function convolve(points: usize, p: i32, q: i32, out: usize, spare: usize): void {
  if (p != tabledP || q != tabledQ) {
    for (let row = 0; row < 4; row++) tabulate(row, (row & 1 ? q : p) << (row >> 1));
    tabledP = p;
    tabledQ = q;
  }
  const count = (2 * p + 1) * (2 * q + 1);
  const scaled = spare + count * POINT;
  for (let at = spare; at < scaled; at += POINT) {
    v128.store(at, splat(0));
    v128.store(at, splat(0), 16);
  }
  // Each scaled point is followed by its offset among the sums.
  let end = scaled;
  for (let i = 0; i <= p; i++) {
    for (let j = 0; j <= q; j++, points += POINT, end += 48) {
      const factor = splat(f64At(BINOMIALS, i) * f64At(BINOMIALS + ROW_BYTES, j));
      const xy = mul(v128.load(points), factor);
      const zw = mul(v128.load(points, 16), factor);
      const offset = <usize>((i * (2 * q + 1) + j) * POINT);
      const sums = spare + offset;
      const twiceXy = add(xy, xy);
      const twiceZw = add(zw, zw);
      for (let at = scaled; at < end; at += 48) {
        const to = sums + load<usize>(at, 32);
        v128.store(to, mulAdd(twiceXy, v128.load(at), v128.load(to)));
        v128.store(to, mulAdd(twiceZw, v128.load(at, 16), v128.load(to, 16)), 16);
      }
      v128.store(sums + offset, mulAdd(xy, xy, v128.load(sums + offset)));
      v128.store(sums + offset, mulAdd(zw, zw, v128.load(sums + offset, 16)), 16);
      v128.store(end, xy);
      v128.store(end, zw, 16);
      store<usize>(end, offset, 32);
    }
  }
  for (let i = 0; i <= 2 * p; i++) {
    const rowFactor = f64At(BINOMIALS + 2 * ROW_BYTES, i);
    for (let j = 0; j <= 2 * q; j++, spare += POINT, out += 16) {
      const factor = splat(rowFactor * f64At(BINOMIALS + 3 * ROW_BYTES, j));
      v128.store(out, mul(fold(v128.load(spare), v128.load(spare, 16)), factor));
    }
  }
}

/** Writes the coefficients to `out`. `spare` has room for six times the piece. */
export function squareDistance(points: usize, p: i32, q: i32, out: usize, spare: usize): void {
  if (q > 0 || p > 3 || p == 0) return convolve(points, p, q, out, spare);
  v128.store(out, product(points, 0, 0));
  v128.store(out, product(points, 0, 1), 16);
  if (p == 1) v128.store(out, product(points, 1, 1), 32);
  else if (p == 2) {
    v128.store(out, mul(mulAdd(product(points, 1, 1), splat(2), product(points, 0, 2)), splat(1.0 / 3)), 32);
    v128.store(out, product(points, 1, 2), 48);
    v128.store(out, product(points, 2, 2), 64);
  } else {
    v128.store(out, mulAdd(product(points, 0, 2), splat(0.4), mul(product(points, 1, 1), splat(0.6))), 32);
    v128.store(out, mulAdd(product(points, 0, 3), splat(0.1), mul(product(points, 1, 2), splat(0.9))), 48);
    v128.store(out, mulAdd(product(points, 1, 3), splat(0.4), mul(product(points, 2, 2), splat(0.6))), 64);
    v128.store(out, product(points, 2, 3), 80);
    v128.store(out, product(points, 3, 3), 96);
  }
}

/**
 * Writes numerator - level * weight for each coefficient, and returns the least. That polynomial is
 * negative just where the function is below `level`.
 */
export function subtractLevel(coefficients: usize, count: i32, level: f64, excess: usize): f64 {
  const both = splat(level);
  const last = coefficients + (count - 1) * 16;
  // The count is odd, so the last goes by itself.
  let least = splat(load<f64>(last) - level * load<f64>(last, 8));
  v128.store(excess + (count - 1) * 8, least);
  for (let to = excess; coefficients < last; coefficients += 32, to += 16) {
    const a = v128.load(coefficients);
    const b = v128.load(coefficients, 16);
    const pair = sub(firsts(a, b), mul(both, seconds(a, b)));
    v128.store(to, pair);
    least = f64x2.pmin(least, pair);
  }
  return firstLane(f64x2.pmin(least, seconds(least, least)));
}

/** The index of a value that the list holds. */
export function indexOf(list: usize, value: f64): i32 {
  let k = 0;
  while (!v128.any_true(f64x2.eq(v128.load(list + k * 8), splat(value)))) k += 2;
  return k + <i32>(f64At(list, k) != value);
}

/**
 * If a curve's coefficients only fall and then only rise, so does the function, since variation
 * diminishes. Returns about where it turns, or -1 if they do not.
 */
export function onlyDip(coefficients: usize, degree: i32): f64 {
  // A bit for each step, since a branch on its sign would be mispredicted.
  let rises: u64 = 0;
  let falls: u64 = 0;
  for (let k = 0; k < degree; k++) {
    const rise = riseAt(coefficients + k * 16);
    rises |= (<u64>(rise > 0)) << k;
    falls |= (<u64>(rise < 0)) << k;
  }
  if (!rises) return 1;
  const turn = <i32>ctz(rises);
  if (falls >> turn) return -1;
  if (turn == 0) return 0;
  const rise = riseAt(coefficients + turn * 16);
  return (turn - rise / (rise - riseAt(coefficients + (turn - 1) * 16))) / (degree - 1);
}

/** It has the sign of the next coefficient less this one. */
@inline
function riseAt(at: usize): f64 {
  return load<f64>(at, 16) * load<f64>(at, 8) - load<f64>(at) * load<f64>(at, 24);
}

/** Whether a polynomial only rises, or with `sign` -1 only falls, along `lines` lines that start `pitch` bytes apart. */
export function isMonotone(excess: usize, degree: i32, step: i32, lines: i32, pitch: i32, sign: f64): bool {
  for (; lines > 0; lines--, excess += pitch) {
    for (let at = excess, end = at + degree * step; at < end; at += step) {
      if (sign * (load<f64>(at + step) - load<f64>(at)) < 0) return false;
    }
  }
  return true;
}

/**
 * Whether a polynomial of degrees n and m is convex. Its Hessian is a blend of those of its windows
 * of three by three coefficients, so it is enough that each of these is positive definite.
 */
export function isConvex(excess: usize, n: i32, m: i32): bool {
  const row = (m + 1) * 8;
  const scale = splat(<f64>((n - 1) * (m - 1)) / (n * m));
  for (let i = 0; i < n - 1; i++) {
    // Two windows at a time. Their number is odd, so the last has no partner.
    for (let j = 0; j < m - 1; j += 2) {
      const at = excess + i * row + j * 8;
      const a0 = v128.load(at);
      const a1 = v128.load(at, 8);
      const a2 = v128.load(at, 16);
      const b0 = v128.load(at + row);
      const b1 = v128.load(at + row, 8);
      const b2 = v128.load(at + row, 16);
      const c0 = v128.load(at + 2 * row);
      const c1 = v128.load(at + 2 * row, 8);
      const c2 = v128.load(at + 2 * row, 16);
      const uu = f64x2.pmin(f64x2.pmin(bend(a0, b0, c0), bend(a1, b1, c1)), bend(a2, b2, c2));
      const vv = f64x2.pmin(f64x2.pmin(bend(a0, a1, a2), bend(b0, b1, b2)), bend(c0, c1, c2));
      const uv = f64x2.pmax(
        f64x2.pmax(twist(a0, a1, b0, b1), twist(a1, a2, b1, b2)),
        f64x2.pmax(twist(b0, b1, c0, c1), twist(b1, b2, c1, c2)),
      );
      const definite = v128.and(f64x2.gt(uu, splat(0)), f64x2.gt(mul(mul(uu, vv), scale), mul(uv, uv)));
      if ((i64x2.bitmask(definite) | (j == m - 2 ? 2 : 0)) != 3) return false;
    }
  }
  return true;
}

@inline
function bend(a: v128, b: v128, c: v128): v128 {
  return sub(sub(c, b), sub(b, a));
}

@inline
function twist(a0: v128, a1: v128, b0: v128, b1: v128): v128 {
  return f64x2.abs(sub(sub(b1, a1), sub(b0, a0)));
}
