// A Bézier patch of homogeneous points, v fastest: halving it, and its derivatives at a place.
// A curve is a patch of degree 0 along v.

import { POINT } from "../core/net";
import { add, mul, mulAdd, splat, sub } from "../core/simd";
import { MAX_SPAN_DEGREE } from "./curve-spans";

/** Its points follow it in memory. */
@unmanaged
export class Piece {
  /** Its parameters; or, for a part, its place in [0, 1]² of the whole. */
  u0: f64;
  u1: f64;
  v0: f64;
  v1: f64;
  spline: i32;
  /** The span or patch that it is a part of, or itself. */
  whole: Piece;
  bytes: i32;
  p: i32;
  q: i32;
  /** How often the box tree is yet to halve it along each axis. */
  splitsU: i32;
  splitsV: i32;
  padding: i32;

  /** From a place in the piece to that in the whole. */
  @inline
  wholeS(s: f64): f64 {
    return this.whole == this ? s : this.u0 + s * (this.u1 - this.u0);
  }

  @inline
  wholeT(t: f64): f64 {
    return this.whole == this ? t : this.v0 + t * (this.v1 - this.v0);
  }

  @inline
  get points(): usize {
    return changetype<usize>(this) + offsetof<Piece>();
  }
}

/** What a search reports of one query. Mirrored in toolkit/backend/wasm/spatial-index.ts. */
@unmanaged
export class Answer {
  /** -1 if there is none. */
  spline: f64;
  u: f64;
  v: f64;
  /** Where the piece ends. */
  u1: f64;
  v1: f64;
  /** A query, and then its nearest point. */
  x: f64;
  y: f64;
  z: f64;
  /** Along a ray. */
  distance: f64;

  place(part: Piece, s: f64, t: f64): void {
    const piece = part.whole;
    s = part.wholeS(s);
    t = part.wholeT(t);
    this.spline = piece.spline;
    this.u = s < 1 ? min(piece.u0 + s * (piece.u1 - piece.u0), piece.u1) : piece.u1;
    this.v = t < 1 ? min(piece.v0 + t * (piece.v1 - piece.v0), piece.v1) : piece.v1;
    this.u1 = piece.u1;
    this.v1 = piece.v1;
  }
}

/** Wasm's own min and max spend several instructions on NaN and -0. Here NaN becomes `low`. */
@inline
export function clamp(x: f64, low: f64, high: f64): f64 {
  return x > low ? (x < high ? x : high) : low;
}

/** Halves along the axis whose points lie `step` bytes apart: writes the first half to `first`, and leaves the second. */
export function halve(points: usize, bytes: usize, degree: i32, step: usize, first: usize): void {
  const half = splat(0.5);
  const length = <usize>degree * step;
  const shift = first - points;
  for (let start = points; start < points + bytes; start += length + step) {
    for (let line = start; line < start + step; line += 16) {
      let to = line + shift;
      let end = line + length;
      // Each sweep takes two levels of the triangle, which saves half its loads and stores.
      for (; end > line + step; end -= 2 * step, to += 2 * step) {
        let point = v128.load(line + step);
        let mean = mul(add(v128.load(line), point), half);
        v128.store(to, v128.load(line));
        v128.store(to + step, mean);
        let at = line;
        do {
          const next = v128.load(at + 2 * step);
          const nextMean = mul(add(point, next), half);
          v128.store(at, mul(add(mean, nextMean), half));
          point = next;
          mean = nextMean;
        } while ((at += step) < end - step);
        v128.store(at, mean);
      }
      v128.store(to, v128.load(line));
      if (end == line) continue;
      const middle = mul(add(v128.load(line), v128.load(end)), half);
      v128.store(line, middle);
      v128.store(to + step, middle);
    }
  }
}

const TRIANGLE = memory.data((MAX_SPAN_DEGREE + 1) * 16, 16);

@inline
function lerp(a: v128, b: v128, t: v128): v128 {
  return mulAdd(sub(b, a), t, a);
}

/** Writes the value and two derivatives of one half of the points, from the last three of de Casteljau's triangle. */
@inline
function finishJet(a: v128, b: v128, c: v128, degree: f64, t: v128, out: usize): void {
  const ab = sub(b, a);
  const bend = sub(sub(c, b), ab);
  const slope = mulAdd(bend, t, ab);
  v128.store(out, mulAdd(add(ab, slope), t, a));
  v128.store(out, mul(slope, splat(degree)), POINT);
  v128.store(out, mul(bend, splat(degree * (degree - 1))), 2 * POINT);
}

@inline
function cubicJet(at: usize, step: usize, t: v128, out: usize): void {
  const b = v128.load(at + step);
  const c = v128.load(at + 2 * step);
  finishJet(lerp(v128.load(at), b, t), lerp(b, c, t), lerp(c, v128.load(at + 3 * step), t), 3, t, out);
}

function anyJet(at: usize, step: usize, degree: i32, t: v128, out: usize): void {
  if (degree < 2) {
    const slope = sub(v128.load(at + <usize>degree * step), v128.load(at));
    v128.store(out, mulAdd(slope, t, v128.load(at)));
    v128.store(out, slope, POINT);
    v128.store(out, splat(0), 2 * POINT);
    return;
  }
  for (let end = TRIANGLE + <usize>degree * 16; end > TRIANGLE + 32; end -= 16, at = TRIANGLE, step = 16) {
    for (let to = TRIANGLE; to < end; to += 16, at += step)
      v128.store(to, lerp(v128.load(at), v128.load(at + step), t));
  }
  finishJet(v128.load(at), v128.load(at + step), v128.load(at + 2 * step), degree, t, out);
}

/** Writes three points: a curve's value at t, and its first two derivatives. */
export function curveDerivatives(at: usize, step: usize, degree: i32, t: f64, out: usize): void {
  const both = splat(t);
  if (degree == 3) {
    cubicJet(at, step, both, out);
    cubicJet(at + 16, step, both, out + 16);
  } else if (degree == 2) {
    finishJet(v128.load(at), v128.load(at + step), v128.load(at + 2 * step), 2, both, out);
    finishJet(v128.load(at, 16), v128.load(at + step, 16), v128.load(at + 2 * step, 16), 2, both, out + 16);
  } else {
    anyJet(at, step, degree, both, out);
    anyJet(at + 16, step, degree, both, out + 16);
  }
}

const ROWS = memory.data((MAX_SPAN_DEGREE + 1) * 3 * POINT, 16);

/** The derivative of order i along u and j along v is point 3 j + i. */
export const DERIVATIVES = memory.data(9 * POINT, 16);

/** Fills `DERIVATIVES`, up to `order` along v. */
export function patchDerivatives(points: usize, p: i32, q: i32, s: f64, t: f64, order: i32): void {
  for (let i = 0; i <= p; i++) curveDerivatives(points + i * (q + 1) * POINT, POINT, q, t, ROWS + i * 3 * POINT);
  for (let j = 0; j <= order; j++) curveDerivatives(ROWS + j * POINT, 3 * POINT, p, s, DERIVATIVES + j * 3 * POINT);
}
