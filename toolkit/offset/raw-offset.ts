// The offset before its loops are cut away.
//
// It moves along the curve's tangent at the rate speed + distance × turning. Where that is negative,
// the distance has passed the radius of curvature and the offset runs backwards. No such part survives
// trimming, and nor would a bridge across an inner corner, so both are left out.

import { tooFine } from "../spline/tolerance.js";
import {
  apexOf,
  arcSegment,
  controlPoint,
  cosineBetween,
  degreeOf,
  gapBetween,
  lineSegment,
  motionAt,
  partOf,
  sineBetween,
  type Motion,
  type Point,
  type Pose,
  type Segment,
} from "./segment.js";

/** Lengths are in the frame's units. */
export interface OffsetSettings {
  /** To the right. */
  distance: number;
  tolerance: number;
  /** What rounding may have done to a point. */
  noise: number;
  /** Ends nearer than this are one point. */
  weld: number;
  unit: number;
  join: "round" | "miter" | "bevel";
  miterLimit: number;
}

/** A corner that the offset passes at less than its distance. */
export interface Bevel extends Point {
  clearance: number;
}

const MAX_SEGMENTS = 1_000_000;
/** Halving further parts no two parameters. */
const MAX_DEPTH = 48;
/** The least cosines between a leg and the chord: of a piece that is fitted, and of one that may be an arc. */
const GENTLE = 0.8;
const ARC_LIKE = 0.45;
/** Curvature times distance, under which two branches count as coinciding. */
const STRAIGHT_BACK = 1e-3;
const SAMPLES = 8;
/** Of the tolerance, for the error at the samples. The rest is for what lies between them, and for welds. */
const FIT_SHARE = 0.6;

/** The least cosine between a leg and the chord, the furthest that a control point is from it, and the polygon's length. */
function shapeOf(piece: Segment, noise: number): { cosine: number; height: number; length: number } {
  const [first, last] = [controlPoint(piece, 0), controlPoint(piece, -1)];
  const chord = gapBetween(first, last) || Infinity;
  const [x, y] = [(last.x - first.x) / chord, (last.y - first.y) / chord];
  const shape = { cosine: 1, height: 0, length: 0 };
  for (let i = 1, from = first; i <= degreeOf(piece); i++) {
    const to = controlPoint(piece, i);
    const leg = gapBetween(from, to);
    if (leg > noise) shape.cosine = Math.min(shape.cosine, ((to.x - from.x) * x + (to.y - from.y) * y) / leg);
    shape.height = Math.max(shape.height, Math.abs((to.x - first.x) * y - (to.y - first.y) * x));
    shape.length += leg;
    from = to;
  }
  return shape;
}

/** The distance from a point to a polynomial cubic, from above: Gauss-Newton steps from t. */
function distanceToCubic(c: Segment, { x, y }: Point, t: number): number {
  let least = Infinity;
  for (let step = 0; step < 3; step++) {
    const s = 1 - t;
    const ax = s * s * c[0] + 2 * s * t * c[3] + t * t * c[6];
    const ay = s * s * c[1] + 2 * s * t * c[4] + t * t * c[7];
    const dx = s * s * c[3] + 2 * s * t * c[6] + t * t * c[9] - ax;
    const dy = s * s * c[4] + 2 * s * t * c[7] + t * t * c[10] - ay;
    const ex = x - ax - t * dx;
    const ey = y - ay - t * dy;
    least = Math.min(least, ex * ex + ey * ey);
    t = Math.min(Math.max(t + ((ex * dx + ey * dy) / (3 * (dx * dx + dy * dy)) || 0), 0), 1);
  }
  return Math.sqrt(least);
}

export class RawOffset {
  readonly segments: Segment[] = [];
  readonly bevels: Bevel[] = [];
  /** Whether any segment is fitted. */
  approximate = false;
  /** The curve's two ends. A curve that is a point has none. */
  start: Motion | undefined;
  end: Motion | undefined;
  readonly #settings: OffsetSettings;

  constructor(pieces: Segment[], closed: boolean, settings: OffsetSettings) {
    this.#settings = settings;
    for (const piece of pieces) this.#addPiece(piece, 0);
    if (closed && this.start && this.end) this.#addCorner(this.end, this.start);
  }

  /** Half circles about both ends. */
  addCaps(): void {
    if (!this.start || !this.end) return;
    const back = (pose: Pose): Pose => ({ x: pose.x, y: pose.y, tx: -pose.tx, ty: -pose.ty });
    this.#addRound(this.end, back(this.end));
    this.#addRound(back(this.start), this.start);
  }

  #shifted({ x, y, tx, ty }: Pose): Pose {
    const { distance } = this.#settings;
    return { x: x + distance * ty, y: y - distance * tx, tx, ty };
  }

  #rate({ speed, turning }: Motion): number {
    return speed + this.#settings.distance * turning;
  }

  #add(segment: Segment): void {
    const { tolerance, unit } = this.#settings;
    if (this.segments.push(segment) > MAX_SEGMENTS) throw tooFine(tolerance * unit, "segments", MAX_SEGMENTS);
  }

  /** Halving closes in on a cusp until it is too small to matter, which leaves a corner there. */
  #addPiece(piece: Segment, depth: number): void {
    const { noise, tolerance } = this.#settings;
    const { cosine, height, length } = shapeOf(piece, noise);
    if (length <= 4 * noise) return;
    const [from, to] = [motionAt(piece, 0), motionAt(piece, 1)];
    const straight = cosine > 0 && height <= noise;
    const round = !straight && cosine > ARC_LIKE && this.#isArc(piece, from, length);
    if (!straight && !round && cosine < GENTLE) {
      if (length <= tolerance / 16 || depth === MAX_DEPTH) return;
      this.#addPiece(partOf(piece, 0, 0.5), depth + 1);
      this.#addPiece(partOf(piece, 0.5, 1), depth + 1);
      return;
    }
    if (this.end) this.#addCorner(this.end, from);
    this.start ??= from;
    this.end = to;
    const [p, q] = [this.#shifted(from), this.#shifted(to)];
    if (straight) this.#add(lineSegment(p, q));
    else if (!round) this.#addForwardParts(piece);
    else if (this.#rate(from) > 0 && gapBetween(p, q) > this.#settings.weld) this.#add(arcSegment(p, q));
  }

  #isArc(piece: Segment, from: Motion, length: number): boolean {
    if (piece.every((w, at) => at % 3 < 2 || w === piece[2])) return false;
    const count = 2 * degreeOf(piece) + 1;
    const { noise } = this.#settings;
    for (let i = 1; i <= count; i++) {
      const { speed, turning } = motionAt(piece, i / count);
      const change = Math.abs(turning / speed - from.turning / from.speed);
      if (!(change * length * length <= 64 * noise)) return false;
    }
    return true;
  }

  /** Cuts a piece at the cusps of its offset, and fits what runs forwards. */
  #addForwardParts(piece: Segment): void {
    const forwardAt = (t: number): boolean => this.#rate(motionAt(piece, t)) > 0;
    const count = SAMPLES * Math.ceil(degreeOf(piece) / 3);
    let forward = forwardAt(0);
    let from = 0;
    for (let i = 1; i <= count; i++) {
      if (forwardAt(i / count) === forward) continue;
      let cusp = (i - 0.5) / count;
      for (let step = 0.25 / count; step > 1e-9; step /= 2) cusp += forwardAt(cusp) === forward ? step : -step;
      if (forward) this.#fit(piece, from, cusp, 0);
      [from, forward] = [cusp, !forward];
    }
    if (forward) this.#fit(piece, from, 1, 0);
  }

  /** Hermite cubics. The error falls with the fourth power of the length, which says into how many parts to cut. */
  #fit(piece: Segment, t0: number, t1: number, depth: number): void {
    const [from, to] = [motionAt(piece, t0), motionAt(piece, t1)];
    const [p, q] = [this.#shifted(from), this.#shifted(to)];
    const out = (Math.max(this.#rate(from), 0) * (t1 - t0)) / 3;
    const back = (Math.max(this.#rate(to), 0) * (t1 - t0)) / 3;
    // prettier-ignore
    const cubic = [p.x, p.y, 1, p.x + out * p.tx, p.y + out * p.ty, 1, q.x - back * q.tx, q.y - back * q.ty, 1, q.x, q.y, 1];
    let error = 0;
    for (let i = 1; i < SAMPLES; i++) {
      const exact = this.#shifted(motionAt(piece, t0 + ((t1 - t0) * i) / SAMPLES));
      error = Math.max(error, distanceToCubic(cubic, exact, i / SAMPLES));
    }
    const excess = error / (FIT_SHARE * this.#settings.tolerance);
    if (excess <= 1) {
      this.approximate = true;
      return void this.#add(cubic);
    }
    if (depth === MAX_DEPTH) throw tooFine(this.#settings.tolerance * this.#settings.unit, "levels", MAX_DEPTH);
    const parts = Math.min(Math.ceil(1.1 * Math.sqrt(Math.sqrt(excess))), 4);
    for (let i = 0; i < parts; i++)
      this.#fit(
        piece,
        t0 + ((t1 - t0) * i) / parts,
        i + 1 < parts ? t0 + ((t1 - t0) * (i + 1)) / parts : t1,
        depth + 1,
      );
  }

  #addCorner(before: Motion, after: Motion): void {
    const { distance, weld, join, miterLimit } = this.#settings;
    const [p, q] = [this.#shifted(before), this.#shifted(after)];
    const [sine, cosine] = [sineBetween(before, after), cosineBetween(before, after)];
    // Where a curve turns straight back, the way that its branches bend says which side is outer. If they coincide, both are.
    const turnsBack = cosine < 0 && Math.abs(sine * distance) <= weld;
    const bend = before.turning / (before.speed + weld) + after.turning / (after.speed + weld);
    const outer = turnsBack ? bend * distance < STRAIGHT_BACK : sine * distance > 0;
    if (!outer || gapBetween(p, q) <= weld) return;
    const halfCosine = Math.sqrt(Math.max(1 + cosine, 0) / 2);
    if (join === "round") this.#addRound(before, after);
    else if (join === "miter" && halfCosine * miterLimit >= 1) {
      const apex = apexOf(p, q);
      this.#add(lineSegment(p, apex));
      this.#add(lineSegment(apex, q));
    } else {
      this.#add(lineSegment(p, q));
      this.bevels.push({ x: after.x, y: after.y, clearance: Math.abs(distance) * halfCosine });
    }
  }

  #addRound(before: Pose, after: Pose): void {
    if (cosineBetween(before, after) > -0.5)
      return void this.#add(arcSegment(this.#shifted(before), this.#shifted(after)));
    const [x, y] = [after.ty - before.ty, before.tx - after.tx];
    const length = Math.sign(this.#settings.distance) * Math.hypot(x, y);
    const middle = { x: after.x, y: after.y, tx: x / length, ty: y / length };
    this.#addRound(before, middle);
    this.#addRound(middle, after);
  }
}
