// A Bézier piece of a curve in space, with the bounds that a search for intersections asks for: a box, a fat
// line, and a cone about its chord that holds all its tangents.
//
// Making such an object takes longer than filling it in, so a pool hands out the same ones again and again.

import type { Net } from "../../bindings/backend/net.js";
import { toCartesian } from "../bezier/convex-hull.js";
import { curveDerivatives, deCasteljau } from "../bezier/derivatives.js";
import { positivePieces, splitBezier, type Form } from "../bezier/pieces.js";
import type { Bounds } from "../math/box.js";
import { distance } from "../math/vector.js";
import type { ModelFrame } from "../spline/model-frame.js";

/** More uneven weights crowd a piece's points at one end of its parameters, where Newton's method is slow. */
const LEAST_WEIGHT = 1 / 4;
/** Pieces of one form that a pool keeps from one search to the next. */
const MAX_KEPT = 4096;

/** Not integers, so that V8 makes an array of doubles from the start. */
const doubles = (length: number): number[] => Array.from({ length }, () => 0.5);

export class BoundedPiece implements Bounds {
  readonly form: Form;
  /** With z = 0 in the plane. A polynomial piece leaves its weights out, so its width is 3. */
  readonly points: number[];
  /** The same without their weights, three numbers each. */
  readonly cartesian: number[];
  u0 = 0.5;
  u1 = 0.5;
  /** Where it starts in its span, and how much of that it covers, as fractions. */
  start = 0.5;
  fraction = 0.5;
  readonly min = [0.5, 0.5, 0.5];
  readonly max = [0.5, 0.5, 0.5];
  /** The box's diagonal. */
  size = 0.5;
  /** The chord's direction, of unit length. */
  readonly axis = [0.5, 0.5, 0.5];
  /** Of the cone's half-angle, which is a right angle for a piece that turns back. */
  cosine = 0.5;
  sine = 0.5;
  /** Seen along z, the least and the greatest height across the chord: Sederberg and Nishita's fat line. */
  low = 0.5;
  high = 0.5;
  readonly pool: PiecePool;
  /** Where its first half is in the pool, with the second after it; or -1. */
  firstHalf = -1;

  constructor(pool: PiecePool) {
    const { p, width } = (this.form = pool.form);
    this.pool = pool;
    this.points = doubles(width * (p + 1));
    this.cartesian = width === 3 ? this.points : doubles(3 * (p + 1));
  }

  /** Finds the bounds from `points`, in one pass. */
  bound(): void {
    const { min, max, axis } = this;
    const { noise } = this.pool;
    const points = this.form.width === 3 ? this.points : toCartesian(this.points, 4, this.cartesian);
    const last = points.length - 3;
    let x = (min[0] = max[0] = points[0]);
    let y = (min[1] = max[1] = points[1]);
    let z = (min[2] = max[2] = points[2]);
    const cx = points[last] - x;
    const cy = points[last + 1] - y;
    const cz = points[last + 2] - z;
    const chord = cx * cx + cy * cy + cz * cz;
    let least = chord;
    let low = cx * y - cy * x;
    let high = low;
    for (let at = 3; at <= last; at += 3) {
      const dx = points[at] - x;
      const dy = points[at + 1] - y;
      const dz = points[at + 2] - z;
      x = points[at];
      y = points[at + 1];
      z = points[at + 2];
      if (x < min[0]) min[0] = x;
      else if (x > max[0]) max[0] = x;
      if (y < min[1]) min[1] = y;
      else if (y > max[1]) max[1] = y;
      if (z < min[2]) min[2] = z;
      else if (z > max[2]) max[2] = z;
      const height = cx * y - cy * x;
      if (height < low) low = height;
      if (height > high) high = height;
      const leg = dx * dx + dy * dy + dz * dz;
      const along = dx * cx + dy * cy + dz * cz;
      // The leg's squared cosine to the chord, with its sign, times the chord's square.
      const square = (along * Math.abs(along)) / leg;
      if (square < least && leg > noise * noise) least = square;
    }
    const inverse = chord > 0 ? 1 / Math.sqrt(chord) : 0;
    const cosineSquared = least > 0 ? least / chord : 0;
    axis[0] = cx * inverse;
    axis[1] = cy * inverse;
    axis[2] = cz * inverse;
    this.size = distance(min, max);
    this.cosine = Math.sqrt(cosineSquared);
    this.sine = Math.sqrt(1 - cosineSquared);
    this.low = low * inverse;
    this.high = high * inverse;
    this.firstHalf = -1;
  }

  /** Writes the point from index 0 and its derivative from index 4. Where that vanishes, the chord stands in. */
  evaluate(t: number, out: Float64Array): void {
    const { points, form } = this;
    if (form.width === 4) curveDerivatives(points, 4, t, out);
    else {
      // In the plane, z needs no work.
      const isLevel = this.min[2] === this.max[2];
      out[2] = points[2];
      out[6] = 0;
      for (let c = isLevel ? 1 : 2; c >= 0; c--) deCasteljau(points, c, 3, form.p, t, out, c, 4);
    }
    if (out[4] * out[4] + out[5] * out[5] + out[6] * out[6] > 16 * this.pool.noise ** 2) return;
    for (let c = 0; c < 3; c++) out[4 + c] = this.axis[c] * this.size;
  }

  /** The first half (0) or the second (1). They are made when first asked for. */
  half(which: 0 | 1): BoundedPiece {
    if (this.firstHalf < 0) this.#halve();
    return this.pool.pieces[this.firstHalf + which];
  }

  #halve(): void {
    const { points, pool } = this;
    this.firstHalf = pool.used;
    const first = pool.take();
    const second = pool.take();
    for (let at = 0; at < points.length; at++) second.points[at] = points[at];
    splitBezier(second.points, this.form, 0, 0.5, first.points);
    first.u0 = this.u0;
    first.u1 = second.u0 = this.u0 / 2 + this.u1 / 2;
    second.u1 = this.u1;
    first.fraction = second.fraction = this.fraction / 2;
    first.start = this.start;
    second.start = this.start + first.fraction;
    first.bound();
    second.bound();
  }
}

/** A stack of pieces of one form. Lowering `used` frees those above it. */
class PiecePool {
  readonly form: Form;
  readonly pieces: BoundedPiece[] = [];
  used = 0;
  /** A leg of a control polygon that is shorter than this has no direction. */
  noise = 0.5;

  constructor(form: Form) {
    this.form = form;
  }

  take(): BoundedPiece {
    if (this.used === this.pieces.length) this.pieces.push(new BoundedPiece(this));
    return this.pieces[this.used++];
  }
}

const pools: (PiecePool | undefined)[] = [];

/** The pool for a curve's pieces, emptied. Curves of one form have the same. */
export function emptyPoolFor({ axes, weights }: Net, noise: number): PiecePool {
  const { degree } = axes[0];
  const pool = (pools[2 * degree + +!weights] ??= new PiecePool({ p: degree, q: 0, width: weights ? 4 : 3 }));
  if (pool.pieces.length > MAX_KEPT) pool.pieces.length = MAX_KEPT;
  pool.used = 0;
  pool.noise = noise;
  return pool;
}

/** A curve's spans, in the frame's coordinates. */
export function spansOf(net: Net, frame: ModelFrame, pool: PiecePool): BoundedPiece[] {
  const { dimension, points, weights } = net;
  const { degree, count, lo, hi, knots } = net.axes[0];
  if (!weights && count === degree + 1 && knots[1] === lo && knots[2 * degree] === hi) {
    // A plain Bézier is the commonest case, and converting it would cost as much as the search.
    const piece = pool.take();
    for (let i = 0; i <= degree; i++)
      for (let c = 0; c < 3; c++)
        piece.points[3 * i + c] = c < dimension ? (points[i * dimension + c] - frame.center[c]) / frame.unit : 0;
    return [asSpan(piece, lo, hi)];
  }
  const { width } = pool.form;
  return positivePieces(net, frame, LEAST_WEIGHT).map((span) => {
    const piece = pool.take();
    for (let at = 0, from = 0; at <= width * degree; at += width, from += dimension + 1) {
      for (let c = 0; c < 3; c++) piece.points[at + c] = c < dimension ? span.points[from + c] : 0;
      if (weights) piece.points[at + 3] = span.points[from + dimension];
    }
    return asSpan(piece, span.u0, span.u1);
  });
}

/** Makes a piece, whose points are in place, stand for a whole span. */
function asSpan(piece: BoundedPiece, u0: number, u1: number): BoundedPiece {
  piece.u0 = u0;
  piece.u1 = u1;
  piece.start = 0;
  piece.fraction = 1;
  piece.bound();
  return piece;
}
