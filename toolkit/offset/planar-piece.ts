// Bézier pieces in the plane, whose homogeneous points are x w, y w, w: what an offset is made of.

import { Curve } from "../../bindings/spline/curve.js";
import { curveDerivatives } from "../bezier/derivatives.js";
import { pieceOf, type Piece } from "../bezier/pieces.js";

export interface Point {
  x: number;
  y: number;
}

/** A point with its unit tangent. */
export interface OrientedPoint extends Point {
  tx: number;
  ty: number;
}

/** With what the first two derivatives say besides. */
export interface Differential extends OrientedPoint {
  speed: number;
  /** The rate at which the tangent turns counter-clockwise: the speed times the signed curvature. */
  turning: number;
}

export const distanceBetween = (p: Point, q: Point): number => Math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2);
export const sineBetween = (p: OrientedPoint, q: OrientedPoint): number => p.tx * q.ty - p.ty * q.tx;
export const cosineBetween = (p: OrientedPoint, q: OrientedPoint): number => p.tx * q.tx + p.ty * q.ty;

/** A negative index counts from the end. */
export function controlPoint({ points }: Piece, index: number): Point {
  const at = 3 * index + (index < 0 ? points.length : 0);
  return { x: points[at] / points[at + 2], y: points[at + 1] / points[at + 2] };
}

/** From the end of one piece to the start of another. */
export const gapBetween = (a: Piece, b: Piece): number => distanceBetween(controlPoint(a, -1), controlPoint(b, 0));
export const chordOf = (piece: Piece): number => gapBetween(piece, piece);
/** The sum of the chords. */
export const chordLengthOf = (pieces: Piece[]): number => pieces.reduce((sum, piece) => sum + chordOf(piece), 0);

export const linePiece = (p: Point, q: Point): Piece => pieceOf([p.x, p.y, 1, q.x, q.y, 1]);

/** Where the tangents at the ends of a circular arc meet. */
export function apexOf(from: OrientedPoint, to: OrientedPoint): Point {
  const lean = sineBetween(from, to) / (1 + cosineBetween(from, to)) / 2;
  return { x: (from.x + to.x) / 2 + lean * (to.y - from.y), y: (from.y + to.y) / 2 - lean * (to.x - from.x) };
}

/** A circular arc, which must be less than half a turn. */
export function arcPiece(from: OrientedPoint, to: OrientedPoint): Piece {
  const weight = Math.sqrt((1 + cosineBetween(from, to)) / 2);
  const { x, y } = apexOf(from, to);
  return pieceOf([from.x, from.y, 1, x * weight, y * weight, weight, to.x, to.y, 1]);
}

const derivatives = /* @__PURE__ */ new Float64Array(9);
/** A speed under this is rounding, as at a control point that is given twice. */
const LEAST_SPEED = 1e-14;
/** Under this speed, the rounding of coordinates could turn the tangent by more than a tolerance allows. */
const LOW_SPEED = 1e-3;
/** Where the speed vanishes, the turning is taken this far inside the piece. */
const NUDGE = 1e-4;

/** Where the speed vanishes, the tangent and the turning mean nothing. */
function evaluate(points: number[], t: number): Differential {
  curveDerivatives(points, 3, t, derivatives);
  const vx = derivatives[3];
  const vy = derivatives[4];
  const speed = Math.sqrt(vx * vx + vy * vy);
  const turning = (vx * derivatives[7] - vy * derivatives[6]) / (speed * speed);
  return { x: derivatives[0], y: derivatives[1], tx: vx / speed, ty: vy / speed, speed, turning };
}

/** With the nearer end as the origin, the derivatives keep their digits where control points crowd at that end. */
function evaluateAboutEnd(piece: Piece, t: number): Differential {
  const { x, y } = controlPoint(piece, t < 0.5 ? 0 : -1);
  const shifted = piece.points.slice();
  for (let at = 0; at < shifted.length; at += 3) {
    shifted[at] -= x * shifted[at + 2];
    shifted[at + 1] -= y * shifted[at + 2];
  }
  const here = evaluate(shifted, t);
  return { ...here, x: here.x + x, y: here.y + y };
}

/** At an end where the speed vanishes, the tangent is its limit: the direction to the next control point that differs. */
export function differentialAt(piece: Piece, t: number): Differential {
  let here = evaluate(piece.points, t);
  if (here.speed < LOW_SPEED) here = evaluateAboutEnd(piece, t);
  if (here.speed > LEAST_SPEED) return here;
  const sign = t < 0.5 ? 1 : -1;
  let other: Point = here;
  for (let i = 1; i <= piece.form.p && distanceBetween(here, other) <= LEAST_SPEED; i++)
    other = controlPoint(piece, sign > 0 ? i : -1 - i);
  const length = sign * distanceBetween(here, other) || 1;
  const turning = evaluate(piece.points, t + sign * NUDGE).turning || 0;
  return { ...here, tx: (other.x - here.x) / length, ty: (other.y - here.y) / length, turning };
}

export function reversed({ points }: Piece): Piece {
  return pieceOf(points.map((_, at) => points[points.length - 3 - at + 2 * (at % 3)]));
}

/** The points of the same curve at a degree that is no lower. */
function elevated(points: number[], degree: number): number[] {
  const next = points.length / 3;
  if (next > degree) return points;
  const raised = points.slice(0, 3);
  for (let at = 3; at < points.length; at++) {
    const fraction = Math.floor(at / 3) / next;
    raised.push(fraction * points[at - 3] + (1 - fraction) * points[at]);
  }
  return elevated(raised.concat(points.slice(-3)), degree);
}

/** The pieces at one degree, as Cartesian points and their weights. */
export function atCommonDegree(pieces: Piece[]): { degree: number; points: number[]; weights: number[] | undefined } {
  const degree = pieces.reduce((most, piece) => Math.max(most, piece.form.p), 1);
  const [points, weights]: number[][] = [[], []];
  for (const piece of pieces) {
    const raised = elevated(piece.points, degree);
    for (let at = 0; at < raised.length; at += 3) {
      points.push(raised[at] / raised[at + 2], raised[at + 1] / raised[at + 2]);
      weights.push(raised[at + 2]);
    }
  }
  return { degree, points, weights: weights.some((w) => Math.abs(w - 1) > 4 * Number.EPSILON) ? weights : undefined };
}

/** One curve with full multiplicity at every knot, so that the pieces need not join. In it, piece i runs from i to i + 1. */
export function discontinuousCurve(pieces: Piece[]): Curve {
  const { degree, points, weights } = atCommonDegree(pieces);
  const knots: number[] = [];
  for (let i = 0; i <= pieces.length; i++) for (let k = 0; k <= degree; k++) knots.push(i);
  return new Curve({ degree, dimension: 2, points, weights, knots });
}
