// The parameters at evenly spaced lengths, from a curve's leaves. toolkit/measure/length-interval.ts is
// the fallback, and explains a leaf's fraction of length.
//
// Newton's method takes one step for all the samples of a leaf before the next, so that no step
// waits for the one before it.

import { add, div, f64At, loadSplat, mul, mulAdd, ones, splat, sub } from "../core/simd";

const NODES = 17;
const TERMS = 18;
/** A sample that has not converged by then lies where the curve stops, and is left to the fallback. */
const STEPS = 5;

const CHEBYSHEV = memory.data(TERMS * 8, 16);
const POWERS = memory.data(TERMS * 8, 16);

/** `to` = `matrix` times the 17 numbers at `from`. The matrix has columns of 18. */
function multiply(matrix: usize, from: usize, scale: f64, to: usize): void {
  for (let row: usize = 0; row < <usize>TERMS * 8; row += 48) {
    let a = splat(0);
    let b = a;
    let c = a;
    for (let k: usize = 0, column = matrix + row; k < <usize>NODES * 8; k += 8, column += TERMS * 8) {
      const value = loadSplat(from + k);
      a = mulAdd(v128.load(column), value, a);
      b = mulAdd(v128.load(column, 16), value, b);
      c = mulAdd(v128.load(column, 32), value, c);
    }
    v128.store(to + row, mul(a, splat(scale)));
    v128.store(to + row, mul(b, splat(scale)), 16);
    v128.store(to + row, mul(c, splat(scale)), 32);
  }
}

/** Fills `POWERS` with the fraction of the leaf's length as a polynomial, and returns a bound on its second derivative. */
function prepareLeaf(matrices: usize, leaf: usize): f64 {
  multiply(matrices, leaf + 24, 1 / load<f64>(leaf, 16), CHEBYSHEV);
  multiply(matrices + NODES * TERMS * 8, CHEBYSHEV, 1, POWERS);
  let bend = 0.0;
  let atStart = 0.0;
  for (let i = 1; i < TERMS; i++) {
    bend += <f64>(i * (i - 1)) * abs(f64At(POWERS, i));
    atStart = f64At(POWERS, i) - atStart;
  }
  // The alternating sum ends on an odd power, so it is minus the value at -1.
  store<f64>(POWERS, atStart);
  return bend;
}

/** The Newton step from x toward `fraction`. */
@inline
function stepAt(x: v128, fraction: v128): v128 {
  const square = mul(x, x);
  let even = v128.load64_splat(POWERS, (TERMS - 2) * 8);
  let odd = v128.load64_splat(POWERS, (TERMS - 1) * 8);
  let evenSlope = splat(0);
  let oddSlope = evenSlope;
  for (let at = POWERS + (TERMS - 4) * 8; at >= POWERS; at -= 16) {
    evenSlope = mulAdd(evenSlope, square, even);
    oddSlope = mulAdd(oddSlope, square, odd);
    even = mulAdd(even, square, v128.load64_splat(at));
    odd = mulAdd(odd, square, v128.load64_splat(at, 8));
  }
  return div(sub(mulAdd(odd, x, even), fraction), mulAdd(mulAdd(oddSlope, x, evenSlope), add(x, x), odd));
}

/**
 * Writes the parameters of `count` samples in one leaf, whose fractions start at `first` and rise by `rise`.
 * One that is not within `accuracy`, as a fraction, becomes NaN. It may write one too many.
 */
function solveLeaf(matrices: usize, leaf: usize, first: f64, rise: f64, count: i32, accuracy: f64, out: usize): void {
  const allowed = splat(accuracy / prepareLeaf(matrices, leaf));
  const end = out + <usize>count * 8;
  const one = ones();
  const start = f64x2(first, first + rise);
  const stride = splat(2 * rise);
  // Hermite's cubic for the inverse, with its slopes capped where the curve slows.
  const before = splat(min(load<f64>(leaf, 16) / load<f64>(leaf, 24), 3) - 1);
  const after = splat(min(load<f64>(leaf, 16) / load<f64>(leaf, 16 + NODES * 8), 3) - 1);
  for (let at = out, s = start; at < end; at += 16, s = add(s, stride)) {
    const t = mulAdd(mul(s, sub(one, s)), sub(before, mul(add(before, after), s)), s);
    v128.store(at, sub(add(t, t), one));
  }
  for (let step = 1, converged = false; !converged; step++) {
    let all = i64x2.splat(-1);
    for (let at = out, index = f64x2(0, 1); at < end; at += 16, index = add(index, add(one, one))) {
      const move = stepAt(v128.load(at), f64x2.pmin(mulAdd(index, splat(rise), splat(first)), one));
      const done = f64x2.le(mul(move, move), allowed);
      const x = f64x2.pmin(f64x2.pmax(sub(v128.load(at), move), f64x2.neg(one)), one);
      v128.store(at, step < STEPS ? x : v128.bitselect(x, splat(NaN), done));
      all = v128.and(all, done);
    }
    converged = step == STEPS || i64x2.all_true(all);
  }
  const from = loadSplat(leaf);
  const to = v128.load64_splat(leaf, 8);
  const half = mul(sub(to, from), splat(0.5));
  for (let at = out; at < end; at += 16) v128.store(at, f64x2.pmin(mulAdd(add(v128.load(at), one), half, from), to));
}

/**
 * The parameters at the lengths i `spacing`, for `count` values of i from `first` on. All lie short of
 * the curve's end. `totals` has the length before each leaf, from that of the first sample on.
 */
export function evenLengths(
  matrices: usize,
  leaves: usize,
  totals: usize,
  spacing: f64,
  first: i32,
  count: i32,
  tolerance: f64,
  out: usize,
): void {
  for (let i = first; i < first + count; leaves += (3 + NODES) * 8, totals += 8) {
    let next = i;
    while (next < first + count && <f64>next * spacing < load<f64>(totals, 8)) next++;
    if (next == i) continue;
    const scale = 1 / load<f64>(leaves, 16);
    const fraction = (<f64>i * spacing - load<f64>(totals)) * scale;
    solveLeaf(
      matrices,
      leaves,
      fraction,
      spacing * scale,
      next - i,
      max(tolerance * scale, 1e-15),
      out + <usize>(i - first) * 8,
    );
    i = next;
  }
}
