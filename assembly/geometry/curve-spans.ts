// Walks a list of curves span by span, each span as a Bézier.
//
// The bindings pack the curves end to end, as doubles: a header, the knots unless the curve is one
// clamped span, the Cartesian points, and the weights if there are any.

import { toBezier } from "../algorithms/de-casteljau";
import { copyPoints, POINT } from "../core/net";
import { f64At, firsts, mul, mulAdd, ones, splat, sub } from "../core/simd";

/** The toolkit leaves a higher degree to the fallbacks. */
export const MAX_SPAN_DEGREE: i32 = 24;
export const SPAN_BYTES: i32 = (MAX_SPAN_DEGREE + 1) * POINT;

/** Mirrored in toolkit/backend/wasm/curve-list.ts. */
@unmanaged
class Header {
  degree: f64;
  count: f64;
  /** 0 without weights. */
  weightScale: f64;
  flags: f64;
  lo: f64;
  hi: f64;
  tolerance: f64;
}

const BEZIER = 1;
const CLOSES = 2;

/** The span's homogeneous Bézier points, about `origin`, so that a small span far away keeps its digits. */
export const SPAN = memory.data(SPAN_BYTES, 16);

@unmanaged
export class Spans {
  dimension: i32;
  /** Where the next curve starts. */
  nextCurve: usize;

  degree: i32;
  count: i32;
  rational: bool;
  /** The curve is one clamped span, and has no `knots`. */
  single: bool;
  /** Its end is its start, and must be so bit for bit. */
  closes: bool;
  lo: f64;
  hi: f64;
  tolerance: f64;
  weightScale: f64;
  knots: usize;
  points: usize;
  weights: usize;

  /** The span's first control point. */
  first: i32;
  from: f64;
  to: f64;
  originXy: v128;
  originZ: v128;
  /** The Cartesian control point that the span starts on, or 0; and the one that it ends on. */
  startPoint: usize;
  endPoint: usize;

  @inline
  xyAt(point: usize): v128 {
    return this.dimension > 1 ? v128.load(point) : v128.load64_zero(point);
  }

  @inline
  zAt(point: usize): v128 {
    return this.dimension > 2 ? v128.load64_zero(point, 16) : splat(0);
  }

  @inline
  pointAt(index: i32): usize {
    return this.points + <usize>(index * this.dimension) * 8;
  }

  /** The 2 * degree knots that shape the span. */
  @inline
  get localKnots(): usize {
    return this.knots + <usize>(this.first + 1) * 8;
  }

  /** Whether the curve may jump where the span starts. */
  @inline
  get torn(): bool {
    return this.from > this.lo && f64At(this.knots, this.first) == this.from;
  }

  @inline
  openCurve(): void {
    const header = changetype<Header>(this.nextCurve);
    const flags = <i32>header.flags;
    this.degree = <i32>header.degree;
    this.count = <i32>header.count;
    this.weightScale = header.weightScale;
    this.rational = header.weightScale != 0;
    this.single = (flags & BEZIER) != 0;
    this.closes = (flags & CLOSES) != 0;
    this.lo = header.lo;
    this.hi = header.hi;
    this.tolerance = header.tolerance;
    this.knots = this.nextCurve + offsetof<Header>();
    this.points = this.knots + (this.single ? 0 : <usize>(this.count + this.degree + 1) * 8);
    this.weights = this.pointAt(this.count);
    this.nextCurve = this.weights + (this.rational ? <usize>this.count * 8 : 0);
    this.first = -1;
  }

  /** Moves to the next span that is not empty, if there is one. */
  @inline
  advance(): bool {
    const degree = this.degree;
    const knots = this.knots;
    let first = this.first + 1;
    if (this.single) {
      this.first = first;
      this.from = this.lo;
      this.to = this.hi;
      this.startPoint = this.points;
      this.endPoint = this.pointAt(degree);
      return first == 0;
    }
    while (first + degree < this.count && f64At(knots, first + degree) == f64At(knots, first + degree + 1)) first++;
    if (first + degree >= this.count) return false;
    this.first = first;
    this.from = f64At(knots, first + degree);
    this.to = f64At(knots, first + degree + 1);
    this.startPoint = f64At(knots, first + 1) == this.from ? this.pointAt(first) : 0;
    this.endPoint = f64At(knots, first + 2 * degree) == this.to ? this.pointAt(first + degree) : 0;
    return true;
  }
}

const SPANS = memory.data(offsetof<Spans>(), 16);

@inline
export function openSpans(curves: usize, dimension: i32): Spans {
  const spans = changetype<Spans>(SPANS);
  spans.nextCurve = curves;
  spans.dimension = dimension;
  return spans;
}

/** Writes the span's homogeneous control points, about the first of them. */
export function gatherSpan(spans: Spans, to: usize): void {
  const step = <usize>spans.dimension * 8;
  const end = to + <usize>(spans.degree * POINT);
  let from = spans.pointAt(spans.first);
  let weight = spans.weights + <usize>spans.first * 8;
  const originXy = (spans.originXy = spans.xyAt(from));
  const originZ = (spans.originZ = spans.zAt(from));
  const one = ones();
  for (; to <= end; to += POINT, from += step, weight += 8) {
    let xy = sub(spans.xyAt(from), originXy);
    let zw = firsts(sub(spans.zAt(from), originZ), one);
    if (spans.rational) {
      const w = splat(load<f64>(weight) * spans.weightScale);
      xy = mul(xy, w);
      zw = mul(zw, w);
    }
    v128.store(to, xy);
    v128.store(to, zw, 16);
  }
}

/** Moves to the next span, if there is one, and leaves its Bézier points in `SPAN`. */
export function nextBezier(spans: Spans): bool {
  if (!spans.advance()) return false;
  gatherSpan(spans, SPAN);
  if (!(spans.startPoint && spans.endPoint)) toBezier(SPAN, POINT, spans.localKnots, spans.degree);
  return true;
}

/** De Casteljau's subdivision at t: writes the first part to `first`, and leaves the second in `points`. */
export function cutOff(points: usize, degree: i32, t: f64, first: usize): void {
  const far = splat(t);
  const near = splat(1 - t);
  copyPoints(first, points, 1);
  for (let end = points + <usize>(degree * POINT); end > points; end -= POINT) {
    for (let at = points; at < end; at += 16) {
      v128.store(at, mulAdd(v128.load(at), near, mul(v128.load(at + POINT), far)));
    }
    copyPoints((first += POINT), points, 1);
  }
}
