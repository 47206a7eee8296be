// A list of curves, each at the same number of evenly spaced parameters.

import { deBoor, differentiate } from "../algorithms/de-boor";
import { toBezier } from "../algorithms/de-casteljau";
import { nextBinomial } from "../algorithms/rational";
import { dot } from "../algorithms/weighted-sum";
import { allocate } from "../core/memory";
import { copyPoints, POINT } from "../core/net";
import { add, div, mul, mulAdd, ones, splat, sub } from "../core/simd";
import { gatherSpan, MAX_SPAN_DEGREE, openSpans, SPAN, SPAN_BYTES, Spans } from "./curve-spans";

/** The toolkit leaves a rational derivative of a higher order to the first module. */
const MAX_ORDER = 4;

const WINDOW = memory.data(SPAN_BYTES, 16);
const PLANES = memory.data((MAX_ORDER + 1) * POINT, 16);
/** The knots of a curve that is one clamped span. */
const BEZIER_KNOTS = memory.data(2 * MAX_SPAN_DEGREE * 8, 8);

let samples: i32 = 0;
let order: i32 = 0;
/** For each sample of a single span: the four cubic Bernstein polynomials, each in both lanes. */
let cubicBasis: usize = 0;

export function startSampling(count: i32, derivative: i32): void {
  samples = count;
  order = derivative;
  cubicBasis = allocate(count, 64);
  for (let i = 0, at = cubicBasis; i < count; i++, at += 64) {
    const t = <f64>i / <f64>max(count - 1, 1);
    const s = 1 - t;
    v128.store(at, splat(s * s * s));
    v128.store(at, splat(3 * s * s * t), 16);
    v128.store(at, splat(3 * s * t * t), 32);
    v128.store(at, splat(t * t * t), 48);
  }
}

/** Writes three coordinates whatever the dimension. The next point covers those too many. */
@inline
function storeSample(at: usize, xy: v128, z: v128): void {
  v128.store(at, xy);
  v128.store64_lane(at, z, 0, 16);
}

/** The positions of a polynomial cubic Bézier, which most curves of a list are. Its ends come out exact. */
function sampleCubic(spans: Spans, out: usize): void {
  const stride = <usize>spans.dimension * 8;
  const end = cubicBasis + <usize>samples * 64;
  // A third coordinate is loaded with whatever follows it, and only its own lane is stored.
  for (let offset: usize = 0; offset < stride; offset += 16) {
    const from = spans.points + offset;
    const p0 = v128.load(from);
    const p1 = v128.load(from + stride);
    const p2 = v128.load(from + 2 * stride);
    const p3 = v128.load(from + 3 * stride);
    const both = offset + 8 < stride;
    let to = out + offset;
    let at = cubicBasis;
    do {
      const sum = dot(4, v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48), p0, p1, p2, p3);
      if (both) v128.store(to, sum);
      else v128.store64_lane(to, sum, 0);
      to += stride;
    } while ((at += 64) < end);
  }
}

/** Leaves in `PLANES` the Bézier in `SPAN` at t, by de Casteljau's algorithm. */
@inline
function evaluateBezier(degree: i32, t: f64): void {
  const far = splat(t);
  const near = splat(1 - t);
  for (let half: usize = 0; half < <usize>POINT; half += 16) {
    let from = SPAN + half;
    for (let left = <usize>(degree * POINT); left > 0; left -= POINT, from = WINDOW + half) {
      for (let k: usize = 0; k < left; k += POINT) {
        v128.store(WINDOW + half + k, mulAdd(v128.load(from + k), near, mul(v128.load(from + k + POINT), far)));
      }
    }
    v128.store(PLANES + half, v128.load(from));
  }
}

/** Leaves the derivative of a rational span in the last of `PLANES`, by Leibniz's rule as in algorithms/rational.ts. */
function evaluateRational(degree: i32, knots: usize, u: f64): void {
  for (let k = 0; k <= order; k++) {
    const plane = PLANES + <usize>(k * POINT);
    let xy = splat(0);
    let zw = xy;
    if (k <= degree) {
      copyPoints(WINDOW, SPAN, degree + 1);
      differentiate(WINDOW, POINT, knots, degree, k);
      deBoor(WINDOW, POINT, knots + <usize>k * 8, degree - k, u);
      xy = v128.load(WINDOW);
      zw = v128.load(WINDOW, 16);
    }
    v128.store(plane, zw, 16);
    for (let l = 1, binomial = <f64>k; l <= k; binomial = nextBinomial(binomial, k, l++)) {
      const factor = mul(splat(binomial), v128.load64_splat(PLANES + <usize>(l * POINT), 24));
      xy = sub(xy, mul(factor, v128.load(plane - <usize>(l * POINT))));
      zw = sub(zw, mul(factor, v128.load(plane - <usize>(l * POINT), 16)));
    }
    const w = v128.load64_splat(PLANES, 24);
    v128.store(plane, div(xy, w));
    v128.store64_lane(plane, div(zw, w), 0, 16);
  }
}

function knotsOf(spans: Spans): usize {
  if (!spans.single) return spans.localKnots;
  for (let k = 0; k < 2 * spans.degree; k++)
    store<f64>(BEZIER_KNOTS + <usize>k * 8, k < spans.degree ? spans.lo : spans.hi);
  return BEZIER_KNOTS;
}

function sampleSpans(spans: Spans, out: usize): void {
  const stride = <usize>spans.dimension * 8;
  const degree = spans.degree;
  const quotient = spans.rational && order > 0;
  const steps = <f64>max(samples - 1, 1);
  let u = spans.lo;
  for (let i = 0; i < samples && spans.advance();) {
    if (u >= spans.to && spans.to < spans.hi) continue;
    gatherSpan(spans, SPAN);
    const knots: usize = order > 0 || !spans.single ? knotsOf(spans) : 0;
    if (!quotient && order <= degree && knots) {
      // Differentiate first: the Bézier points of a tiny span nearly coincide.
      differentiate(SPAN, POINT, knots, degree, order);
      toBezier(SPAN, POINT, knots + <usize>order * 8, degree - order);
    }
    do {
      const to = out + <usize>i * stride;
      const exact: usize = order > 0 ? 0 : u == spans.from ? spans.startPoint : u == spans.to ? spans.endPoint : 0;
      if (exact) storeSample(to, spans.xyAt(exact), spans.zAt(exact));
      else if (quotient) {
        evaluateRational(degree, knots, u);
        storeSample(to, v128.load(PLANES + <usize>(order * POINT)), v128.load(PLANES + <usize>(order * POINT), 16));
      } else if (order > degree) storeSample(to, splat(0), splat(0));
      else {
        evaluateBezier(degree - order, (u - spans.from) / (spans.to - spans.from));
        const reciprocal = spans.rational ? div(ones(), v128.load64_splat(PLANES, 24)) : ones();
        const xy = mul(v128.load(PLANES), reciprocal);
        const z = mul(v128.load(PLANES, 16), reciprocal);
        storeSample(to, order > 0 ? xy : add(xy, spans.originXy), order > 0 ? z : add(z, spans.originZ));
      }
      // The formula of `evenParameters`, so that a knot falls on the same side as in `curve.sample`.
      u = ++i == samples - 1 ? spans.hi : spans.lo + ((spans.hi - spans.lo) * <f64>i) / steps;
    } while (i < samples && (u < spans.to || spans.to == spans.hi));
  }
  if (spans.closes) memory.copy(out + <usize>(samples - 1) * stride, out, stride);
}

export function sampleCurves(curves: usize, count: i32, dimension: i32, out: usize): void {
  const spans = openSpans(curves, dimension);
  for (let curve = 0; curve < count; curve++, out += <usize>(samples * dimension) * 8) {
    spans.openCurve();
    if (spans.single && spans.degree == 3 && !spans.rational && order == 0) sampleCubic(spans, out);
    else sampleSpans(spans, out);
  }
}
