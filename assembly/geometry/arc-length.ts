// The lengths of a list of curves, by adaptive Clenshaw-Curtis quadrature. toolkit/bezier/quadrature.ts
// says why that rule, and gives the tables.

import { nextBinomial } from "../algorithms/rational";
import { allocate, allocateStruct } from "../core/memory";
import { POINT } from "../core/net";
import { add, div, mul, mulAdd, ones, splat, sub, sumLanes } from "../core/simd";
import { nextBezier, openSpans, SPAN, SPAN_BYTES, Spans } from "./curve-spans";
import { planarLength, useGaussRules } from "./planar-length";

const NODES = 17;
/** Nodes are taken in pairs, so each table has an eighteenth entry. */
const ROW: usize = 18 * 8;
/** A leaf of a table: where it starts and ends, its length, and its speeds at the nodes. */
const LEAF: i32 = (3 + NODES) * 8;
const MAX_DEPTH = 52;

/** The nodes, their weights, and the rows that give the last four Chebyshev coefficients. */
let rule: usize = 0;

const SPEEDS = memory.data(<i32>ROW, 16);
/** The span's Bézier points and those of its derivative, each times its binomial. */
const VALUES = memory.data(SPAN_BYTES, 16);
const SLOPES = memory.data(SPAN_BYTES, 16);

/** The error that the rest of the curve may still have, and how many spans that rest is. */
let budget: f64 = 0;
let rest: f64 = 0;
/** An error below this is rounding, which no halving removes. */
let noise: f64 = 0;
let piecesLeft: i32 = 0;

/** The bindings read these. */
@unmanaged
class Leaves {
  at: usize;
  count: i32;
  capacity: i32;
}

let leaves: Leaves | null = null;

/** `tables` must be kept. The rows of the Gauss rules follow those of Clenshaw-Curtis. */
export function useQuadrature(tables: usize): void {
  rule = tables;
  useGaussRules(tables + 6 * ROW);
}

function prepareSpan(degree: i32): void {
  let size = splat(0);
  for (let i = 0, binomial = 1.0; i <= degree; binomial = nextBinomial(binomial, degree, i++)) {
    const at = <usize>(i * POINT);
    const factor = splat(binomial);
    const slopeFactor = splat(binomial * <f64>(degree - i));
    for (let half = at; half < at + POINT; half += 16) {
      v128.store(VALUES + half, mul(v128.load(SPAN + half), factor));
      if (i < degree)
        v128.store(SLOPES + half, mul(sub(v128.load(SPAN + half + POINT), v128.load(SPAN + half)), slopeFactor));
    }
    size = f64x2.pmax(size, add(f64x2.abs(v128.load(SPAN + at)), f64x2.abs(v128.load64_zero(SPAN + at, 16))));
  }
  noise = (8 * f64.EPSILON * <f64>degree * sumLanes(size)) / load<f64>(SPAN, 24);
}

/** The speeds at two parameters. */
@inline
function speedsAt(rational: bool, degree: i32, t: v128): v128 {
  const s = sub(ones(), t);
  const last = <usize>(degree * POINT);
  let dx = v128.load64_splat(SLOPES);
  let dy = v128.load64_splat(SLOPES, 8);
  let dz = v128.load64_splat(SLOPES, 16);
  let dw = v128.load64_splat(SLOPES, 24);
  for (let at = SLOPES + POINT, power = t; at < SLOPES + last; at += POINT, power = mul(power, t)) {
    dx = mulAdd(dx, s, mul(v128.load64_splat(at), power));
    dy = mulAdd(dy, s, mul(v128.load64_splat(at, 8), power));
    dz = mulAdd(dz, s, mul(v128.load64_splat(at, 16), power));
    if (rational) dw = mulAdd(dw, s, mul(v128.load64_splat(at, 24), power));
  }
  if (!rational) return f64x2.sqrt(mulAdd(dx, dx, mulAdd(dy, dy, mul(dz, dz))));
  let x = v128.load64_splat(VALUES);
  let y = v128.load64_splat(VALUES, 8);
  let z = v128.load64_splat(VALUES, 16);
  let w = v128.load64_splat(VALUES, 24);
  for (let at = VALUES + POINT, power = t; at <= VALUES + last; at += POINT, power = mul(power, t)) {
    x = mulAdd(x, s, mul(v128.load64_splat(at), power));
    y = mulAdd(y, s, mul(v128.load64_splat(at, 8), power));
    z = mulAdd(z, s, mul(v128.load64_splat(at, 16), power));
    w = mulAdd(w, s, mul(v128.load64_splat(at, 24), power));
  }
  dx = sub(mul(dx, w), mul(x, dw));
  dy = sub(mul(dy, w), mul(y, dw));
  dz = sub(mul(dz, w), mul(z, dw));
  return div(f64x2.sqrt(mulAdd(dx, dx, mulAdd(dy, dy, mul(dz, dz)))), mul(w, w));
}

function addLeaf(list: Leaves, spans: Spans, from: f64, to: f64, length: f64): void {
  if (list.count == list.capacity) {
    const full = list.at;
    list.capacity = 2 * list.count + 256;
    list.at = allocate(list.capacity, LEAF);
    memory.copy(list.at, full, <usize>(list.count * LEAF));
  }
  const at = list.at + <usize>(list.count++ * LEAF);
  const width = spans.to - spans.from;
  store<f64>(at, min(spans.from + from * width, spans.to));
  store<f64>(at, to == 1 ? spans.to : min(spans.from + to * width, spans.to), 8);
  store<f64>(at, length, 16);
  for (let k: usize = 0; k < <usize>NODES * 8; k += 8) store<f64>(at + k, load<f64>(SPEEDS + k), 24);
}

/** The length between two of the span's own parameters. */
function integrate(spans: Spans, from: f64, to: f64, depth: i32): f64 {
  const degree = spans.degree;
  const rational = spans.rational;
  const width = to - from;
  let sum = splat(0);
  let c13 = sum;
  let c14 = sum;
  let c15 = sum;
  let c16 = sum;
  for (let k: usize = 0; k < ROW; k += 16) {
    const at = rule + k;
    const t = mulAdd(v128.load(at), splat(width), splat(from));
    const speeds = mul(rational ? speedsAt(true, degree, t) : speedsAt(false, degree, t), splat(width));
    v128.store(SPEEDS + k, speeds);
    sum = mulAdd(speeds, v128.load(at, ROW), sum);
    c13 = mulAdd(speeds, v128.load(at, 2 * ROW), c13);
    c14 = mulAdd(speeds, v128.load(at, 3 * ROW), c14);
    c15 = mulAdd(speeds, v128.load(at, 4 * ROW), c15);
    c16 = mulAdd(speeds, v128.load(at, 5 * ROW), c16);
  }
  const error = abs(sumLanes(c13)) + abs(sumLanes(c14)) + abs(sumLanes(c15)) + abs(sumLanes(c16));
  // Most pieces use far less than their part of the tolerance, so each is offered more. One at a cusp needs a part that does not shrink with it.
  const allowed = budget * min(max((2 * width) / rest, 1 / (8 * rest + 16)), 0.75);
  if (error > allowed && error > noise && depth < MAX_DEPTH && --piecesLeft > 0) {
    const middle = from + 0.5 * width;
    const first = integrate(spans, from, middle, depth + 1);
    return first + integrate(spans, middle, to, depth + 1);
  }
  if (error > noise) budget -= error;
  rest = max(rest - width, 1e-18);
  const list = leaves;
  if (list) addLeaf(list, spans, from, to, sumLanes(sum));
  return sumLanes(sum);
}

/** NaN if it takes more than `most` halvings. */
function measureCurve(spans: Spans, most: i32): f64 {
  spans.openCurve();
  let count = 0;
  while (spans.advance()) count++;
  spans.first = -1;
  budget = spans.tolerance;
  rest = count;
  piecesLeft = most + 4 * count;
  const planarCubic = !leaves && !spans.rational && spans.degree <= 3 && spans.dimension <= 2;
  // Kahan's compensation, for curves of a million spans.
  let total = 0.0;
  let lost = 0.0;
  while (nextBezier(spans)) {
    let length: f64;
    if (planarCubic) length = planarLength(spans.degree, spans.tolerance / <f64>count);
    else {
      prepareSpan(spans.degree);
      length = integrate(spans, 0, 1, 0);
    }
    const sum = total + (length - lost);
    lost = sum - total - (length - lost);
    total = sum;
  }
  return piecesLeft > 0 ? total : NaN;
}

/** Each length is within its curve's own tolerance. */
export function measureCurves(curves: usize, count: i32, dimension: i32, most: i32, out: usize): void {
  const spans = openSpans(curves, dimension);
  leaves = null;
  for (let curve = 0; curve < count; curve++) store<f64>(out + <usize>curve * 8, measureCurve(spans, most));
}

/** The leaves of one curve, or 0 if they would be too many. */
export function tabulateLengths(curve: usize, dimension: i32, most: i32): usize {
  const list = allocateStruct<Leaves>();
  list.at = 0;
  list.count = list.capacity = 0;
  leaves = list;
  return isNaN(measureCurve(openSpans(curve, dimension), most)) ? 0 : changetype<usize>(list);
}
