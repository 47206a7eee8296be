// The length of a polynomial span of degree 3 or less in the plane, with a bound known beforehand.
//
// As a complex number its derivative is z = a t² + b t + c, and the speed |z| is analytic but for
// the two roots of z and their conjugates. Gauss's rule of n nodes errs by at most
// (64 / 15) M ρ^(2 - 2n) / (ρ² - 1) on [-1, 1], where ρ belongs to an ellipse about that interval
// which holds no root, and M bounds the speed in it (Trefethen, Approximation Theory and
// Approximation Practice, theorem 19.3). So no node is spent on estimating an error.

import { add, div, firstLane, firsts, mul, mulAdd, ones, seconds, splat, sub, sumLanes } from "../core/simd";
import { SPAN } from "./curve-spans";

/** The rules have 8, 16 ... nodes. Each is pairs of nodes in [-1, 1], with their weights after each pair. */
const MOST_NODES = 48;
/** A wider ellipse would only make M larger. */
const WIDEST: f64 = 8;
const MAX_DEPTH = 40;

let rules: usize = 0;
/** Each as (real, imaginary). */
let a = f64x2(0, 0);
let b = f64x2(0, 0);
let c = f64x2(0, 0);
let sizeOfA: f64 = 0;
/** The two roots' real parts, and the squares of their imaginary ones. */
let real = f64x2(0, 0);
let imaginary = f64x2(0, 0);
/** The lanes of roots that are real but for a fraction of the tolerance. Beside such a root the speed is a polynomial times |t - root|. */
let onAxis = f64x2(0, 0);

export function useGaussRules(tables: usize): void {
  rules = tables;
}

/** The lengths of two vectors. */
@inline
function sizes(first: v128, second: v128): v128 {
  const x = firsts(first, second);
  const y = seconds(first, second);
  return f64x2.sqrt(mulAdd(x, x, mul(y, y)));
}

/** The roots q / a and c / q, where q = -(b ± √(b² - 4 a c)) / 2 takes the sign that does not cancel. */
function findRoots(tolerance: f64): void {
  const ax = firstLane(a);
  const ay = f64x2.extract_lane(a, 1);
  const bx = firstLane(b);
  const by = f64x2.extract_lane(b, 1);
  const cx = firstLane(c);
  const cy = f64x2.extract_lane(c, 1);
  const dx = bx * bx - by * by - 4 * (ax * cx - ay * cy);
  const dy = 2 * bx * by - 4 * (ax * cy + ay * cx);
  const larger = sqrt(0.5 * (sqrt(dx * dx + dy * dy) + abs(dx)));
  const smaller = larger > 0 ? (0.5 * dy) / larger : 0;
  const rx = select(larger, smaller, dx >= 0);
  const ry = select(smaller, larger, dx >= 0);
  const sign = copysign(1.0, bx * rx + by * ry);
  const qx = -0.5 * (bx + sign * rx);
  const qy = -0.5 * (by + sign * ry);

  const topX = f64x2(qx, cx);
  const topY = f64x2(qy, cy);
  const bottomX = f64x2(ax, qx);
  const bottomY = f64x2(ay, qy);
  const square = mulAdd(bottomX, bottomX, mul(bottomY, bottomY));
  // A root that a lower degree lacks lies far away. Where q is 0 too, z is a t² or constant, and has no kink.
  const exists = f64x2.gt(square, splat(0));
  const reciprocal = div(ones(), square);
  real = v128.bitselect(mul(mulAdd(topX, bottomX, mul(topY, bottomY)), reciprocal), splat(1e9), exists);
  const height = v128.and(f64x2.abs(mul(sub(mul(topY, bottomX), mul(topX, bottomY)), reciprocal)), exists);
  imaginary = mul(height, height);
  sizeOfA = sqrt(ax * ax + ay * ay);
  // Moving a root onto the axis changes the speed by at most its height times |a| |t - the other root|.
  const reach = f64x2(sizeOfA + abs(cx) + abs(cy), sizeOfA + abs(qx) + abs(qy));
  const far = f64x2.gt(f64x2.abs(real), splat(4));
  const slope = splat(4 * (sumLanes(reach) + abs(bx) + abs(by)));
  onAxis = v128.andnot(f64x2.le(mul(height, slope), splat(tolerance / 8)), far);
}

function gauss(nodes: i32, middle: f64, half: f64): f64 {
  const ax = firsts(a, a);
  const ay = seconds(a, a);
  const bx = firsts(b, b);
  const by = seconds(b, b);
  const cx = firsts(c, c);
  const cy = seconds(c, c);
  let at = rules + <usize>(nodes * (nodes - 8));
  const end = at + <usize>nodes * 16;
  let sum = splat(0);
  do {
    const t = mulAdd(v128.load(at), splat(half), splat(middle));
    const x = mulAdd(mulAdd(ax, t, bx), t, cx);
    const y = mulAdd(mulAdd(ay, t, by), t, cy);
    sum = mulAdd(f64x2.sqrt(mulAdd(x, x, mul(y, y))), v128.load(at, 16), sum);
  } while ((at += 32) < end);
  return half * sumLanes(sum);
}

function lengthBetween(from: f64, to: f64, budget: f64, depth: i32): f64 {
  const half = 0.5 * (to - from);
  const middle = from + half;
  const before = sub(real, splat(from));
  const after = sub(real, splat(to));
  // The semi-major axis of the ellipse through each root. A real root counts only if it lies inside.
  const foci = add(f64x2.sqrt(mulAdd(before, before, imaginary)), f64x2.sqrt(mulAdd(after, after, imaginary)));
  const inside = f64x2.lt(mul(before, after), splat(0));
  const widths = v128.bitselect(
    splat(WIDEST),
    f64x2.pmin(div(foci, splat(2 * half)), splat(WIDEST)),
    v128.andnot(onAxis, inside),
  );
  const second = f64x2.extract_lane(widths, 1) < firstLane(widths);
  const major = max(select(f64x2.extract_lane(widths, 1), firstLane(widths), second), 1);

  const t = splat(middle);
  const slope = mulAdd(a, t, b);
  const local = sizes(mulAdd(slope, t, c), mulAdd(a, t, slope));
  const reach = major * half;
  const bound = half * (firstLane(local) + reach * (f64x2.extract_lane(local, 1) + reach * sizeOfA));
  if (2 * bound <= budget || depth == MAX_DEPTH) return gauss(8, middle, half);
  const rho = major + sqrt(major * major - 1);
  const rho2 = rho * rho;
  const rho8 = rho2 * rho2 * (rho2 * rho2);
  const needed = (64.0 / 15) * bound * rho2;
  let gained = budget * (rho2 - 1);
  for (let nodes = 8; nodes <= MOST_NODES; nodes += 8)
    if ((gained *= rho8 * rho8) >= needed) return gauss(nodes, middle, half);

  // A cut under the root leaves it at the end of both parts, where an ellipse gains on it fastest.
  const root = select(f64x2.extract_lane(real, 1), firstLane(real), second);
  const cut =
    root > from + 0.02 * half && root < to - 0.02 * half ? root : root < middle ? from + 0.3 * half : to - 0.3 * half;
  return lengthBetween(from, cut, budget / 2, depth + 1) + lengthBetween(cut, to, budget / 2, depth + 1);
}

/** The length of the Bézier in `SPAN`. */
export function planarLength(degree: i32, tolerance: f64): f64 {
  const first = sub(v128.load(SPAN, 32), v128.load(SPAN));
  if (degree == 1) return firstLane(sizes(first, first));
  const second = sub(v128.load(SPAN, 64), v128.load(SPAN, 32));
  const bend = sub(second, first);
  c = mul(first, splat(degree));
  b = mul(bend, splat(degree * (degree - 1)));
  a = degree == 3 ? mul(sub(sub(sub(v128.load(SPAN, 96), v128.load(SPAN, 64)), second), bend), splat(3)) : splat(0);
  const noise = f64.EPSILON * sumLanes(add(add(f64x2.abs(a), f64x2.abs(b)), f64x2.abs(c)));
  findRoots(max(tolerance, noise));
  return lengthBetween(0, 1, max(tolerance, noise) / 2, 0);
}
