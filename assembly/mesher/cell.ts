// A surface as Bézier patches, and the part of it over a rectangle. toolkit/backend/ts/cell.ts is the fallback.

import { allocateStruct } from "../core/memory";
import { copyPoints, POINT } from "../core/net";
import { f64At, mul, mulAdd, splat } from "../core/simd";

/** Mirrors `BezierNet` in toolkit/bezier/net.ts. */
@unmanaged
export class Patches {
  p: i32;
  q: i32;
  uSpans: i32;
  vSpans: i32;
  us: usize;
  vs: usize;
  points: usize;
  rational: bool;
  /** Some weights are zero or negative. */
  mixed: bool;
  magnitude: f64;

  @inline
  get stride(): usize {
    return <usize>(this.vSpans * (this.q + 1) * POINT);
  }

  @inline
  patchAt(top: i32, left: i32): usize {
    return this.points + <usize>(top * (this.p + 1)) * this.stride + <usize>(left * (this.q + 1) * POINT);
  }
}

export function createPatches(
  p: i32,
  q: i32,
  uSpans: i32,
  vSpans: i32,
  us: usize,
  vs: usize,
  points: usize,
  weightRatio: f64,
  magnitude: f64,
): Patches {
  const net = allocateStruct<Patches>();
  net.p = p;
  net.q = q;
  net.uSpans = uSpans;
  net.vSpans = vSpans;
  net.us = us;
  net.vs = vs;
  net.points = points;
  // NaN stands for no weights at all.
  net.rational = !isNaN(weightRatio);
  net.mixed = weightRatio <= 0;
  net.magnitude = magnitude;
  return net;
}

/** The span that holds u, among those that start before `hi`. */
export function spanWithin(breaks: usize, spans: i32, u: f64, hi: f64): i32 {
  let low = 0;
  for (let high = spans - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    const start = f64At(breaks, middle);
    if (start <= u && start < hi) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** A cell along one axis. */
@unmanaged
export class Extent {
  lo: f64;
  hi: f64;
  breaks: usize;
  degree: i32;
  first: i32;
  spans: i32;
  /** Bytes from one point to the next. */
  step: usize;
  /** How often it has been halved. */
  depth: i32;

  @inline
  get count(): i32 {
    return this.spans * (this.degree + 1);
  }
}

const EXTENT: usize = 48;
export const CELL: usize = 2 * EXTENT + 16;

/** Two extents, and then where the points are. They are the cell's own: cutting changes them. */
@unmanaged
export class Cell {
  @inline
  along(axis: i32): Extent {
    return changetype<Extent>(changetype<usize>(this) + <usize>axis * EXTENT);
  }

  @inline
  get points(): usize {
    return load<u32>(changetype<usize>(this), 2 * EXTENT);
  }

  @inline
  set points(at: usize) {
    store<u32>(changetype<usize>(this), at, 2 * EXTENT);
  }

  @inline
  get bytes(): usize {
    return <usize>(this.along(0).count * this.along(1).count * POINT);
  }
}

/** De Casteljau's subdivision of one span along an axis, in place. It keeps the part after t, or that before. */
function trimSpan(cell: Cell, axis: i32, span: i32, t: f64, keepsAfter: bool): void {
  const extent = cell.along(axis);
  const other = cell.along(1 - axis);
  const way = keepsAfter ? extent.step : 0 - extent.step;
  const near = splat(keepsAfter ? 1 - t : t);
  const far = splat(keepsAfter ? t : 1 - t);
  let start = cell.points + <usize>(span * (extent.degree + 1) + (keepsAfter ? 0 : extent.degree)) * extent.step;
  for (let line = other.count; line > 0; line--, start += other.step) {
    for (let left = extent.degree; left > 0; left--) {
      for (let i = 0, at = start; i < left; i++, at += way) {
        v128.store(at, mulAdd(near, v128.load(at), mul(far, v128.load(at + way))));
        v128.store(at, mulAdd(near, v128.load(at, 16), mul(far, v128.load(at + way, 16))), 16);
      }
    }
  }
}

/** Gives a cell a copy of its points, at `to`. */
function copyPointsTo(cell: Cell, to: usize): void {
  const us = cell.along(0);
  const columns = cell.along(1).count;
  let from = cell.points;
  cell.points = to;
  for (let row = us.count; row > 0; row--, from += us.step) to = copyPoints(to, from, columns);
  us.step = <usize>(columns * POINT);
}

function setExtent(extent: Extent, breaks: usize, spans: i32, degree: i32, lo: f64, hi: f64, step: usize): void {
  extent.lo = lo;
  extent.hi = hi;
  extent.breaks = breaks;
  extent.degree = degree;
  extent.first = spanWithin(breaks, spans, lo, Infinity);
  extent.spans = max(spanWithin(breaks, spans, hi, hi) - extent.first, 0) + 1;
  extent.step = step;
  extent.depth = 0;
}

/** The block of whole patches that covers the four doubles at `bounds`. Its points are still the net's, and must not be cut. */
export function frameCell(cell: Cell, net: Patches, bounds: usize): void {
  setExtent(cell.along(0), net.us, net.uSpans, net.p, f64At(bounds, 0), f64At(bounds, 1), net.stride);
  setExtent(cell.along(1), net.vs, net.vSpans, net.q, f64At(bounds, 2), f64At(bounds, 3), POINT);
  cell.points = net.patchAt(cell.along(0).first, cell.along(1).first);
}

/** Copies a framed cell's points to `scratch`, and trims them to its rectangle. */
export function extractCell(cell: Cell, scratch: usize): void {
  copyPointsTo(cell, scratch);
  for (let axis = 0; axis < 2; axis++) {
    const extent = cell.along(axis);
    const lastStart = f64At(extent.breaks, extent.first + extent.spans - 1);
    const lastEnd = f64At(extent.breaks, extent.first + extent.spans);
    if (extent.hi < lastEnd)
      trimSpan(cell, axis, extent.spans - 1, (extent.hi - lastStart) / (lastEnd - lastStart), false);
    const start = f64At(extent.breaks, extent.first);
    if (extent.lo > start)
      trimSpan(
        cell,
        axis,
        0,
        (extent.lo - start) / (min(f64At(extent.breaks, extent.first + 1), extent.hi) - start),
        true,
      );
  }
}

/** Both halves of one cubic span in one pass, which is three times as fast as a copy and two trims. */
function halveCubic(second: Cell, first: Cell, axis: i32, t: f64): void {
  const step = second.along(axis).step;
  const toStep = first.along(axis).step;
  const other = second.along(1 - axis);
  const near = splat(1 - t);
  const far = splat(t);
  let from = second.points;
  let to = first.points;
  for (let line = other.count; line > 0; line--, from += other.step, to += first.along(1 - axis).step) {
    for (let half: usize = 0; half < <usize>POINT; half += 16) {
      const at = from + half;
      const a = v128.load(at);
      const b = v128.load(at + step);
      const c = v128.load(at + 2 * step);
      const ab = mulAdd(near, a, mul(far, b));
      const bc = mulAdd(near, b, mul(far, c));
      const cd = mulAdd(near, c, mul(far, v128.load(at + 3 * step)));
      const abc = mulAdd(near, ab, mul(far, bc));
      const bcd = mulAdd(near, bc, mul(far, cd));
      const middle = mulAdd(near, abc, mul(far, bcd));
      v128.store(to + half, a);
      v128.store(to + half + toStep, ab);
      v128.store(to + half + 2 * toStep, abc);
      v128.store(to + half + 3 * toStep, middle);
      v128.store(at, middle);
      v128.store(at + step, bcd);
      v128.store(at + 2 * step, cd);
    }
  }
}

/** Makes `first` the first half, and leaves the second in `cell`. Returns the end of what it took of `scratch`. */
export function halveCell(cell: Cell, axis: i32, first: Cell, scratch: usize): usize {
  const extent = cell.along(axis);
  let cut = extent.lo / 2 + extent.hi / 2;
  extent.depth++;
  for (let at: usize = 0; at < CELL; at += 16)
    v128.store(changetype<usize>(first) + at, v128.load(changetype<usize>(cell) + at));
  if (extent.spans > 1) {
    const below = spanWithin(extent.breaks + <usize>extent.first * 8, extent.spans, cut, Infinity);
    const start = f64At(extent.breaks, extent.first + below);
    const nearest = cut - start <= f64At(extent.breaks, extent.first + below + 1) - cut ? below : below + 1;
    const count = min(max(nearest, 1), extent.spans - 1);
    first.along(axis).spans = count;
    cell.points += <usize>(count * (extent.degree + 1)) * extent.step;
    extent.first += count;
    extent.spans -= count;
    cut = f64At(extent.breaks, extent.first);
  } else {
    const t = (cut - extent.lo) / (extent.hi - extent.lo);
    if (extent.degree == 3) {
      first.points = scratch;
      first.along(0).step = <usize>(first.along(1).count * POINT);
      halveCubic(cell, first, axis, t);
    } else {
      copyPointsTo(first, scratch);
      trimSpan(first, axis, 0, t, false);
      trimSpan(cell, axis, 0, t, true);
    }
    scratch += first.bytes;
  }
  first.along(axis).hi = extent.lo = cut;
  return scratch;
}
