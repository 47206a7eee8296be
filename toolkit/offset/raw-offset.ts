// The raw offset: the offset of each piece, with joins at the outer corners, before its loops are cut away.
//
// It moves along the curve's tangent at the rate speed + distance × turning. Where that is negative,
// the distance has passed the radius of curvature and the offset runs backwards. No such part survives
// trimming, and nor would a line across an inner corner, so both are left out.

import { curveDerivatives } from "../bezier/derivatives.js";
import { invertOnCurve } from "../bezier/inversion.js";
import { halve, pieceOf, type Piece } from "../bezier/pieces.js";
import { between } from "../math/interval.js";
import { findRoot } from "../math/roots.js";
import { tooFine } from "../spline/tolerance.js";
import {
  apexOf,
  arcPiece,
  controlPoint,
  cosineBetween,
  distanceBetween,
  linePiece,
  differentialAt,
  sineBetween,
  type Differential,
  type Point,
  type OrientedPoint,
} from "./planar-piece.js";

/** Lengths are in the frame's units. */
export interface OffsetSettings {
  /** To the right. */
  distance: number;
  tolerance: number;
  /** What rounding may have done to a point. */
  noise: number;
  /** Ends nearer than this are one point. */
  weldDistance: number;
  unit: number;
  join: "round" | "miter" | "bevel";
  miterLimit: number;
}

/** A corner that is bevelled, so that the offset passes it at a `clearance` less than the distance. */
export interface Bevel extends Point {
  clearance: number;
}

const MAX_PIECES = 1_000_000;
/** After this many halvings, the ends of a part are neighbouring doubles, or nearly. */
const MAX_DEPTH = 48;
/** A piece is halved until the cosine between its chord and each leg of its control polygon is this large. */
const FIT_COSINE = 0.8;
/** The same cosine, above which a piece is tested for being a circular arc. */
const ARC_COSINE = 0.45;
/** Where a curve turns straight back, its two branches coincide if their curvatures, times the distance, differ by less. */
const SAME_CURVATURE = 1e-3;
/** For every three degrees of a piece, the intervals in which a cusp of its offset is sought. */
const CUSP_INTERVALS = 8;
/** Where a cubic is compared with the true offset: the middle first, where the error is usually greatest. */
const FIT_SAMPLES = [0.5, 0.375, 0.625, 0.25, 0.75, 0.125, 0.875];
/** The part of the tolerance that the error at the samples may use. The rest is for what lies between them, and for merging ends. */
const FIT_FRACTION = 0.6;

/** The least cosine between a leg and the chord, the furthest that a control point is from it, and the polygon's length. */
function shapeOf(piece: Piece, noise: number): { cosine: number; height: number; length: number } {
  const [first, last] = [controlPoint(piece, 0), controlPoint(piece, -1)];
  const chord = distanceBetween(first, last) || Infinity;
  const [x, y] = [(last.x - first.x) / chord, (last.y - first.y) / chord];
  const shape = { cosine: 1, height: 0, length: 0 };
  for (let i = 1, from = first; i <= piece.form.p; i++) {
    const to = controlPoint(piece, i);
    const leg = distanceBetween(from, to);
    if (leg > noise) shape.cosine = Math.min(shape.cosine, ((to.x - from.x) * x + (to.y - from.y) * y) / leg);
    shape.height = Math.max(shape.height, Math.abs((to.x - first.x) * y - (to.y - first.y) * x));
    shape.length += leg;
    from = to;
  }
  return shape;
}

/** A leg at an end that is no longer than `noise` has no direction, so it is closed, lest it give the tangent there. */
function withEndLegsClosed(piece: Piece, noise: number): Piece {
  const points = piece.points.slice();
  const { p } = piece.form;
  for (const end of [0, p]) {
    const corner = controlPoint(piece, end);
    for (let i = 1; i < p; i++) {
      if (distanceBetween(corner, controlPoint(piece, i)) > noise) continue;
      points[3 * i] = corner.x * points[3 * i + 2];
      points[3 * i + 1] = corner.y * points[3 * i + 2];
    }
  }
  return pieceOf(points);
}

const derivatives = /* @__PURE__ */ new Float64Array(9);

export class RawOffset {
  readonly pieces: Piece[] = [];
  readonly bevels: Bevel[] = [];
  /** Whether any piece is fitted, and not an exact line or arc. */
  approximate = false;
  /** The curve's two ends. A curve that is a point has none. */
  start: Differential | undefined;
  end: Differential | undefined;
  readonly #settings: OffsetSettings;

  constructor(source: Piece[], closed: boolean, settings: OffsetSettings) {
    this.#settings = settings;
    for (const piece of source) this.#addPiece(piece, 0);
    if (closed && this.start && this.end) this.#addCorner(this.end, this.start);
  }

  /** Half circles about both ends. */
  addCaps(): void {
    if (!this.start || !this.end) return;
    const back = (point: OrientedPoint): OrientedPoint => ({ x: point.x, y: point.y, tx: -point.tx, ty: -point.ty });
    this.#addRound(this.end, back(this.end));
    this.#addRound(back(this.start), this.start);
  }

  #shifted({ x, y, tx, ty }: OrientedPoint): OrientedPoint {
    const { distance } = this.#settings;
    return { x: x + distance * ty, y: y - distance * tx, tx, ty };
  }

  #rate({ speed, turning }: Differential): number {
    return speed + this.#settings.distance * turning;
  }

  #add(piece: Piece): void {
    const { tolerance, unit } = this.#settings;
    if (this.pieces.push(piece) > MAX_PIECES) throw tooFine(tolerance * unit, "segments", MAX_PIECES);
  }

  /** Halving closes in on a cusp until it is too small to matter, which leaves a corner there. */
  #addPiece(given: Piece, depth: number): void {
    const { noise, tolerance } = this.#settings;
    const piece = withEndLegsClosed(given, noise);
    const { cosine, height, length } = shapeOf(piece, noise);
    if (length <= 4 * noise) return;
    const [from, to] = [differentialAt(piece, 0), differentialAt(piece, 1)];
    const straight = cosine > 0 && height <= noise;
    const round = !straight && cosine > ARC_COSINE && this.#isArc(piece, from, length);
    if (!straight && !round && cosine < FIT_COSINE) {
      if (length <= tolerance / 16 || depth === MAX_DEPTH) return;
      for (const half of halve(piece, 0)) this.#addPiece(half, depth + 1);
      return;
    }
    if (this.end) this.#addCorner(this.end, from);
    this.start ??= from;
    this.end = to;
    const [p, q] = [this.#shifted(from), this.#shifted(to)];
    if (straight) this.#add(linePiece(p, q));
    else if (!round) this.#addForwardParts(piece);
    else if (this.#rate(from) > 0 && distanceBetween(p, q) > this.#settings.weldDistance) this.#add(arcPiece(p, q));
  }

  /** Whether the piece is rational, and has one curvature throughout. */
  #isArc(piece: Piece, from: Differential, length: number): boolean {
    if (piece.points.every((w, at) => at % 3 < 2 || w === piece.points[2])) return false;
    const count = 2 * piece.form.p + 1;
    const { noise } = this.#settings;
    for (let i = 1; i <= count; i++) {
      const { speed, turning } = differentialAt(piece, i / count);
      const change = Math.abs(turning / speed - from.turning / from.speed);
      if (!(change * length * length <= 64 * noise)) return false;
    }
    return true;
  }

  /** Cuts a piece at the cusps of its offset, and fits what runs forwards. */
  #addForwardParts(piece: Piece): void {
    const rateAt = (t: number): number => this.#rate(differentialAt(piece, t));
    const count = CUSP_INTERVALS * Math.ceil(piece.form.p / 3);
    let before = rateAt(0);
    let from = 0;
    for (let i = 1; i <= count; i++) {
      const rate = rateAt(i / count);
      if (rate > 0 !== before > 0) {
        const cusp = findRoot(rateAt, (i - 1) / count, i / count, before, rate, 0, 1e-9);
        if (before > 0) this.#fit(piece, from, cusp, 0);
        from = cusp;
      }
      before = rate;
    }
    if (before > 0) this.#fit(piece, from, 1, 0);
  }

  /** Fits Hermite cubics to the offset. The error falls with the fourth power of the length, which says into how many parts to cut. */
  #fit(piece: Piece, t0: number, t1: number, depth: number): void {
    const [from, to] = [differentialAt(piece, t0), differentialAt(piece, t1)];
    const [p, q] = [this.#shifted(from), this.#shifted(to)];
    const out = (Math.max(this.#rate(from), 0) * (t1 - t0)) / 3;
    const back = (Math.max(this.#rate(to), 0) * (t1 - t0)) / 3;
    // prettier-ignore
    const cubic = [p.x, p.y, 1, p.x + out * p.tx, p.y + out * p.ty, 1, q.x - back * q.tx, q.y - back * q.ty, 1, q.x, q.y, 1];
    const evaluate = (t: number): Float64Array => {
      curveDerivatives(cubic, 3, t, derivatives);
      return derivatives;
    };
    // A distance is off by about the square of the last step, times the cubic's length.
    const lastStep = Math.sqrt(this.#settings.tolerance / (out + back + distanceBetween(p, q))) / 8;
    const allowed = FIT_FRACTION * this.#settings.tolerance;
    let error = allowed;
    for (const t of FIT_SAMPLES) {
      const exact = this.#shifted(differentialAt(piece, between(t0, t1, t)));
      // The distance to the cubic's point at t is an upper bound, and is often low enough.
      evaluate(t);
      if (distanceBetween(exact, { x: derivatives[0], y: derivatives[1] }) <= error) continue;
      error = Math.max(error, invertOnCurve(evaluate, [exact.x, exact.y], t, 0, 1, lastStep).distance);
    }
    const excess = error / allowed;
    if (excess <= 1) {
      this.approximate = true;
      return void this.#add(pieceOf(cubic));
    }
    if (depth === MAX_DEPTH) throw tooFine(this.#settings.tolerance * this.#settings.unit, "levels", MAX_DEPTH);
    const parts = Math.min(Math.ceil(1.1 * Math.sqrt(Math.sqrt(excess))), 4);
    for (let i = 0; i < parts; i++)
      this.#fit(piece, between(t0, t1, i / parts), between(t0, t1, (i + 1) / parts), depth + 1);
  }

  /** Adds the join, if the corner is an outer one. */
  #addCorner(before: Differential, after: Differential): void {
    const { distance, weldDistance, join, miterLimit } = this.#settings;
    const [p, q] = [this.#shifted(before), this.#shifted(after)];
    const [sine, cosine] = [sineBetween(before, after), cosineBetween(before, after)];
    // Where a curve turns straight back, the way that its branches bend says which side is outer. If they coincide, both are.
    const turnsBack = cosine < 0 && Math.abs(sine * distance) <= weldDistance;
    const bend = before.turning / (before.speed + weldDistance) + after.turning / (after.speed + weldDistance);
    const outer = turnsBack ? bend * distance < SAME_CURVATURE : sine * distance > 0;
    if (!outer || distanceBetween(p, q) <= weldDistance) return;
    const halfCosine = Math.sqrt(Math.max(1 + cosine, 0) / 2);
    if (join === "round") this.#addRound(before, after);
    else if (join === "miter" && halfCosine * miterLimit >= 1) {
      const apex = apexOf(p, q);
      this.#add(linePiece(p, apex));
      this.#add(linePiece(apex, q));
    } else {
      this.#add(linePiece(p, q));
      this.bevels.push({ x: after.x, y: after.y, clearance: Math.abs(distance) * halfCosine });
    }
  }

  #addRound(before: OrientedPoint, after: OrientedPoint): void {
    if (cosineBetween(before, after) > -0.5)
      return void this.#add(arcPiece(this.#shifted(before), this.#shifted(after)));
    const [x, y] = [after.ty - before.ty, before.tx - after.tx];
    const length = Math.sign(this.#settings.distance) * Math.hypot(x, y);
    const middle = { x: after.x, y: after.y, tx: x / length, ty: y / length };
    this.#addRound(before, middle);
    this.#addRound(middle, after);
  }
}
