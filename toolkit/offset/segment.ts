// Planar Bézier segments as lists of homogeneous points: x w, y w, w.

import { Curve } from "../../bindings/spline/curve.js";
import { splitBezier } from "../bezier/pieces.js";

export type Segment = number[];

export interface Point {
  x: number;
  y: number;
}

/** A point with its unit tangent. */
export interface Pose extends Point {
  tx: number;
  ty: number;
}

export interface Motion extends Pose {
  speed: number;
  /** Of the tangent, counter-clockwise, for a unit of the parameter. */
  turning: number;
}

export const degreeOf = (segment: Segment): number => segment.length / 3 - 1;
export const gapBetween = (p: Point, q: Point): number => Math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2);
export const sineBetween = (p: Pose, q: Pose): number => p.tx * q.ty - p.ty * q.tx;
export const cosineBetween = (p: Pose, q: Pose): number => p.tx * q.tx + p.ty * q.ty;

/** A negative index counts from the end. */
export function controlPoint(segment: Segment, index: number): Point {
  const at = 3 * index + (index < 0 ? segment.length : 0);
  return { x: segment[at] / segment[at + 2], y: segment[at + 1] / segment[at + 2] };
}

/** The sum of the chords. */
export const lengthOf = (segments: Segment[]): number =>
  segments.reduce((sum, segment) => sum + gapBetween(controlPoint(segment, 0), controlPoint(segment, -1)), 0);

export const lineSegment = (p: Point, q: Point): Segment => [p.x, p.y, 1, q.x, q.y, 1];

/** Where the tangents at the ends of a circular arc meet. */
export function apexOf(from: Pose, to: Pose): Point {
  const lean = sineBetween(from, to) / (1 + cosineBetween(from, to)) / 2;
  return { x: (from.x + to.x) / 2 + lean * (to.y - from.y), y: (from.y + to.y) / 2 - lean * (to.x - from.x) };
}

/** Of less than half a turn. */
export function arcSegment(from: Pose, to: Pose): Segment {
  const weight = Math.sqrt((1 + cosineBetween(from, to)) / 2);
  const { x, y } = apexOf(from, to);
  return [from.x, from.y, 1, x * weight, y * weight, weight, to.x, to.y, 1];
}

const work = [0.5, 0, 0, 0, 0, 0, 0, 0, 0];
/** A speed under this is rounding, as at a control point that is given twice. */
const STILL = 1e-14;
const NUDGE = 1e-4;

function motionOrRest(segment: Segment, t: number): Motion {
  const degree = degreeOf(segment);
  const s = 1 - t;
  if (degree === 3) for (let at = 0; at < 9; at++) work[at] = s * segment[at] + t * segment[at + 3];
  else {
    for (let at = 0; at < segment.length; at++) work[at] = segment[at];
    for (let end = 3 * degree; end > 6; end -= 3)
      for (let at = 0; at < end; at++) work[at] = s * work[at] + t * work[at + 3];
  }
  // Leaves the homogeneous point, then its first and second derivatives.
  for (let c = 0; c < 3; c++) {
    const before = degree > 1 ? s * work[c] + t * work[c + 3] : work[c];
    const after = degree > 1 ? s * work[c + 3] + t * work[c + 6] : work[c + 3];
    work[c + 6] = degree > 1 ? degree * (degree - 1) * (work[c] - 2 * work[c + 3] + work[c + 6]) : 0;
    work[c + 3] = degree * (after - before);
    work[c] = s * before + t * after;
  }
  const w = work[2];
  const x = work[0] / w;
  const y = work[1] / w;
  const vx = (work[3] - x * work[5]) / w;
  const vy = (work[4] - y * work[5]) / w;
  const speed = Math.sqrt(vx * vx + vy * vy);
  const turning = (vx * (work[7] - y * work[8]) - vy * (work[6] - x * work[8])) / (w * speed * speed);
  return { x, y, tx: vx / speed, ty: vy / speed, speed, turning };
}

/** At an end where the segment is at rest, the tangent is its limit: the way to the next control point that differs. */
export function motionAt(segment: Segment, t: number): Motion {
  const motion = motionOrRest(segment, t);
  if (motion.speed > STILL) return motion;
  const sign = t < 0.5 ? 1 : -1;
  let other: Point = motion;
  for (let i = 1; i <= degreeOf(segment) && gapBetween(motion, other) <= STILL; i++)
    other = controlPoint(segment, sign > 0 ? i : -1 - i);
  const length = sign * gapBetween(motion, other) || 1;
  const turning = motionOrRest(segment, t + sign * NUDGE).turning || 0;
  return { ...motion, tx: (other.x - motion.x) / length, ty: (other.y - motion.y) / length, turning };
}

export function partOf(segment: Segment, from: number, to: number): Segment {
  const form = { p: degreeOf(segment), q: 0, width: 3 };
  const part = to < 1 ? splitBezier(segment.slice(), form, 0, to) : segment.slice();
  if (from > 0) splitBezier(part, form, 0, from / to);
  return part;
}

export function reversed(segment: Segment): Segment {
  return segment.map((_, at) => segment[segment.length - 3 - at + 2 * (at % 3)]);
}

function elevated(segment: Segment, degree: number): Segment {
  const next = degreeOf(segment) + 1;
  if (next > degree) return segment;
  const points = segment.slice(0, 3);
  for (let at = 3; at < segment.length; at++) {
    const share = Math.floor(at / 3) / next;
    points.push(share * segment[at - 3] + (1 - share) * segment[at]);
  }
  return elevated(points.concat(segment.slice(-3)), degree);
}

/** The segments at one degree, as Cartesian points and their weights. */
export function netsOf(segments: Segment[]): { degree: number; points: number[]; weights: number[] | undefined } {
  const degree = segments.reduce((most, segment) => Math.max(most, degreeOf(segment)), 1);
  const [points, weights]: number[][] = [[], []];
  for (const segment of segments) {
    const own = elevated(segment, degree);
    for (let at = 0; at < own.length; at += 3) {
      points.push(own[at] / own[at + 2], own[at + 1] / own[at + 2]);
      weights.push(own[at + 2]);
    }
  }
  return { degree, points, weights: weights.some((w) => Math.abs(w - 1) > 4 * Number.EPSILON) ? weights : undefined };
}

/** One curve with a break at every knot, in which segment i runs from i to i + 1. */
export function brokenCurve(segments: Segment[]): Curve {
  const { degree, points, weights } = netsOf(segments);
  const knots: number[] = [];
  for (let i = 0; i <= segments.length; i++) for (let k = 0; k <= degree; k++) knots.push(i);
  return new Curve({ degree, dimension: 2, points, weights, knots });
}
