// Cuts away the parts of a raw offset that are nearer to the curve than the distance.
//
// The offset can only enter or leave that zone where it crosses the zone's border: itself, the offset on
// the other side, or a half circle about an end. So it is sliced at those crossings, and each slice is
// kept or dropped whole. The direction of a crossing says which side of it is in the zone, however slightly.
// For the slices that no crossing rules out, the distance to the curve is measured.

import type { Curve } from "../../bindings/spline/curve.js";
import { bezierBetween, pieceOf, type Piece } from "../bezier/pieces.js";
import { closestPoints } from "../query/closest-points.js";
import { intersectCurves, selfIntersections } from "../query/intersect-curves.js";
import {
  discontinuousCurve,
  controlPoint,
  distanceBetween,
  chordLengthOf,
  differentialAt,
  chordOf,
  gapBetween,
  sineBetween,
  type Point,
  type OrientedPoint,
} from "./planar-piece.js";
import type { Bevel, OffsetSettings } from "./raw-offset.js";

export interface TrimSettings extends OffsetSettings {
  /** How far inside the distance the raw offset may be, by the error of its fit. */
  fitError: number;
  /** About the greatest length of a part that should be dropped, but lies too little inside the distance to show it. */
  remnantLength: number;
}

/** A part of the raw offset between two cuts. */
export interface Slice {
  pieces: Piece[];
  start: Point;
  end: Point;
  /** Whether a curve of the result may start with this slice, and whether one may end with it. */
  mayStart: boolean;
  mayEnd: boolean;
}

interface Cut {
  /** The parameter, where piece i runs from i to i + 1. */
  at: number;
  /** The slice before it, and the slice after it, are dropped if they are shorter than these. */
  dropsBefore: number;
  dropsAfter: number;
  /** Whether nothing of this side's offset goes on from it. */
  final: boolean;
}

/** The tangent on one side of a crossing. */
interface Tangent extends OrientedPoint {
  /** Whether its piece only approximates the offset. */
  fitted: boolean;
}

/** Under this sine, curves only touch. */
const GRAZING = 1e-7;
/** Where a slice is measured, as fractions of it. Two are near its ends, since a loose end is its nearest point to the curve. */
const SAMPLES = [0.02, 0.41, 0.98];

const plainCut = (at: number, final = false): Cut => ({ at, dropsBefore: 0, dropsAfter: 0, final });

/** The tangents with which a list of pieces reaches a point and leaves it. At a break it does only one. */
function tangentsAt(pieces: Piece[], at: number, point: Point, weldDistance: number): (Tangent | undefined)[] {
  const tangentAt = (index: number, t: number): Tangent => {
    const { x, y, tx, ty } = differentialAt(pieces[index], t);
    return { x, y, tx, ty, fitted: pieces[index].form.p === 3 };
  };
  const knot = Math.round(at);
  const [before, after] = [knot - 1, knot].map((index, side) => {
    if (index < 0 || index >= pieces.length || Math.abs(at - knot) > 0.25) return undefined;
    const tangent = tangentAt(index, 1 - side);
    return distanceBetween(tangent, point) <= weldDistance ? tangent : undefined;
  });
  if (before ?? after) return [before, after];
  const index = Math.min(Math.floor(at), pieces.length - 1);
  const tangent = tangentAt(index, at - index);
  return [tangent, tangent];
}

/**
 * Adds the cuts of `raw` by `other`, which may be the same list, and returns the ranges of `raw` to drop because they
 * overlap. `curve` is `raw` as one curve.
 */
function findCuts(raw: Piece[], curve: Curve, other: Piece[], settings: TrimSettings, cuts: Cut[]): number[][] {
  const { distance, noise, weldDistance, fitError, remnantLength } = settings;
  const self = raw === other;
  const second = self ? curve : discontinuousCurve(other);
  // A long mitre reaches further than the distance, and is rounded more coarsely.
  const magnitude = Math.max(curve.shape.net.magnitude, second.shape.net.magnitude);
  const options = { tolerance: Math.max(4 * noise, 256 * Number.EPSILON * magnitude) };
  const { points, parameters, overlaps } = self
    ? selfIntersections(curve, options)
    : intersectCurves(curve, second, options);

  // Beside a cusp, branches are closer than the error of their fits, and may cross the wrong way. So a long slice is
  // dropped without being measured only if it crosses an exact line or arc, more steeply than such branches can.
  const steep = Math.min(4 * Math.cbrt(fitError / Math.abs(distance)), 0.7);
  const addCut = (at: number, [before, after]: (Tangent | undefined)[], border: (Tangent | undefined)[]): void => {
    const dropLength = (tangent: OrientedPoint | undefined, sign: number): number => {
      if (!tangent) return 0;
      const sine = Math.min(
        ...border.map((edge) => (edge ? sign * Math.sign(distance) * sineBetween(edge, tangent) : 1)),
      );
      return sine > steep && !border.some((edge) => edge?.fitted) ? Infinity : sine > GRAZING ? remnantLength : 0;
    };
    cuts.push({ at, dropsBefore: dropLength(before, -1), dropsAfter: dropLength(after, 1), final: !self });
  };
  for (let i = 0; i < parameters.length; i += 2) {
    const point = { x: points[i], y: points[i + 1] };
    const p = tangentsAt(raw, parameters[i], point, weldDistance);
    const q = tangentsAt(other, parameters[i + 1], point, weldDistance);
    addCut(parameters[i], p, q);
    if (self) addCut(parameters[i + 1], q, p);
  }
  const doubled: number[][] = [];
  for (let i = 0; i < overlaps.length; i += 4) {
    const [s0, s1, t0, t1] = overlaps.subarray(i, i + 4);
    // Ranges that run opposite ways are the sides of a neck that has just closed, and both go. Of two that run the
    // same way, one stays.
    if (t1 < t0) doubled.push([s0, s1]);
    if (self) doubled.push([Math.min(t0, t1), Math.max(t0, t1)]);
    for (const at of self ? [s0, s1, t0, t1] : [s0, s1]) cuts.push(plainCut(at, !self));
  }
  return doubled;
}

function piecesBetween(pieces: Piece[], from: number, to: number, weldDistance: number): Piece[] {
  const parts: Piece[] = [];
  for (let i = Math.floor(from); i < to; i++) {
    const [t0, t1] = [Math.max(from - i, 0), Math.min(to - i, 1)];
    const part = t1 - t0 === 1 ? pieces[i] : pieceOf(bezierBetween(pieces[i].points, pieces[i].form, 0, t0, t1));
    if (chordOf(part) > weldDistance / 2) parts.push(part);
  }
  return parts;
}

/** The slices that no crossing rules out, in order. `border` is what else bounds the zone. */
export function slicesOf(pieces: Piece[], border: Piece[], closed: boolean, settings: TrimSettings): Slice[] {
  const { weldDistance } = settings;
  const cuts = [plainCut(0, !closed), plainCut(pieces.length, !closed)];
  for (let i = 1; i < pieces.length; i++)
    if (gapBetween(pieces[i - 1], pieces[i]) > weldDistance) cuts.push(plainCut(i));
  const curve = discontinuousCurve(pieces);
  const others = border.length > 0 ? [pieces, border] : [pieces];
  const doubled = others.flatMap((other) => findCuts(pieces, curve, other, settings, cuts));
  cuts.sort((p, q) => p.at - q.at);

  // Cuts with nothing between them act as one.
  const merged = [{ ...cuts[0], before: [] as Piece[] }];
  for (const cut of cuts.slice(1)) {
    const last = merged[merged.length - 1];
    const before = piecesBetween(pieces, last.at, cut.at, weldDistance);
    if (before.length > 0) merged.push({ ...cut, before });
    else {
      last.at = cut.at;
      last.dropsBefore = Math.max(last.dropsBefore, cut.dropsBefore);
      last.dropsAfter = Math.max(last.dropsAfter, cut.dropsAfter);
      last.final ||= cut.final;
    }
  }
  return merged.slice(1).flatMap(({ at, before, dropsBefore, final }, i) => {
    const middle = (merged[i].at + at) / 2;
    if (chordLengthOf(before) < Math.max(merged[i].dropsAfter, dropsBefore)) return [];
    if (doubled.some(([from, to]) => from < middle && middle < to)) return [];
    const [start, end] = [controlPoint(before[0], 0), controlPoint(before[before.length - 1], -1)];
    return [{ pieces: before, start, end, mayStart: merged[i].final, mayEnd: final }];
  });
}

/** The slices that are no nearer to the curve than they should be, by more than the error of the fit. */
export function slicesClearOf(curve: Curve, slices: Slice[], bevels: Bevel[], settings: TrimSettings): Slice[] {
  const { distance, fitError } = settings;
  const queries: number[] = [];
  for (const { pieces } of slices) {
    for (const fraction of SAMPLES) {
      const at = fraction * pieces.length;
      const { x, y } = differentialAt(pieces[Math.floor(at)], at % 1);
      queries.push(x, y);
    }
  }
  const { distances, points } = closestPoints(curve, queries);
  const isClear = (i: number): boolean =>
    distances[i] >= Math.abs(distance) - fitError ||
    bevels.some(
      (bevel) =>
        distances[i] >= bevel.clearance - fitError &&
        distanceBetween(bevel, { x: points[2 * i], y: points[2 * i + 1] }) <= fitError,
    );
  return slices.filter((_, i) => SAMPLES.every((_, sample) => isClear(SAMPLES.length * i + sample)));
}
