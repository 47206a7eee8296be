// Cuts away the parts of a raw offset that are nearer to the curve than the distance.
//
// The offset can only enter or leave that zone where it crosses the zone's border: itself, the offset on
// the other side, or a half circle about an end. So it is sliced at those crossings, and each slice is
// kept or dropped whole. The direction of a crossing says which side is in the zone, however slightly.
// The slices that no crossing condemns are measured.

import type { Curve } from "../../bindings/spline/curve.js";
import { closestPoints } from "../query/closest-points.js";
import { intersectCurves, selfIntersections } from "../query/intersect-curves.js";
import type { Bevel, OffsetSettings } from "./raw-offset.js";
import {
  brokenCurve,
  controlPoint,
  degreeOf,
  gapBetween,
  lengthOf,
  motionAt,
  partOf,
  sineBetween,
  type Point,
  type Pose,
  type Segment,
} from "./segment.js";

export interface TrimSettings extends OffsetSettings {
  /** How far inside the distance the raw offset may be, by the error of its fit. */
  slack: number;
  /** For about how long a part that is to be dropped can stay within the slack. */
  scrap: number;
}

export interface Slice {
  segments: Segment[];
  start: Point;
  end: Point;
  /** Whether the result may begin, or stop, here. */
  opens: boolean;
  closes: boolean;
}

interface Cut {
  /** Segment i runs from i to i + 1. */
  at: number;
  /** Up to what length it condemns the slices on its two sides. */
  dropsBefore: number;
  dropsAfter: number;
  /** Whether nothing of this side's offset goes on from it. */
  final: boolean;
}

interface Passage extends Pose {
  fitted: boolean;
}

/** Under this sine, curves only touch. */
const GRAZING = 1e-7;
/** Where a slice is measured. A loose end is its deepest point. */
const PROBES = [0.02, 0.41, 0.98];

const plainCut = (at: number, final = false): Cut => ({ at, dropsBefore: 0, dropsAfter: 0, final });

/** The poses by which a list of segments reaches a point and leaves it. At a break it does only one. */
function posesAt(segments: Segment[], at: number, point: Point, weld: number): (Passage | undefined)[] {
  const passage = (index: number, t: number): Passage => {
    const { x, y, tx, ty } = motionAt(segments[index], t);
    return { x, y, tx, ty, fitted: degreeOf(segments[index]) === 3 };
  };
  const knot = Math.round(at);
  const [before, after] = [knot - 1, knot].map((index, side) => {
    if (index < 0 || index >= segments.length || Math.abs(at - knot) > 0.25) return undefined;
    const pose = passage(index, 1 - side);
    return gapBetween(pose, point) <= weld ? pose : undefined;
  });
  if (before ?? after) return [before, after];
  const index = Math.min(Math.floor(at), segments.length - 1);
  const pose = passage(index, at - index);
  return [pose, pose];
}

/** The cuts of `own` by `other`, which may be the same list, and the stretches of it that coincide with another. */
function findCuts(
  own: Segment[],
  curve: Curve,
  other: Segment[],
  settings: TrimSettings,
  cuts: Cut[],
  doubled: number[][],
): void {
  const { distance, noise, weld, slack, scrap } = settings;
  const self = own === other;
  const second = self ? curve : brokenCurve(other);
  // A long mitre reaches further than the distance, and is rounded more coarsely.
  const reach = Math.max(curve.shape.net.magnitude, second.shape.net.magnitude);
  const options = { tolerance: Math.max(4 * noise, 256 * Number.EPSILON * reach) };
  const { points, parameters, overlaps } = self
    ? selfIntersections(curve, options)
    : intersectCurves(curve, second, options);

  // Beside a cusp, branches are closer than the error of their fits, and may cross the wrong way. So a
  // long slice is condemned unmeasured only by a line or an arc, at more than the angle of such a wedge.
  const steep = Math.min(4 * Math.cbrt(slack / Math.abs(distance)), 0.7);
  const addCut = (at: number, [before, after]: (Passage | undefined)[], border: (Passage | undefined)[]): void => {
    const heads = (pose: Pose | undefined, sign: number): number => {
      if (!pose) return 0;
      const sine = Math.min(...border.map((edge) => (edge ? sign * Math.sign(distance) * sineBetween(edge, pose) : 1)));
      return sine > steep && !border.some((edge) => edge?.fitted) ? Infinity : sine > GRAZING ? scrap : 0;
    };
    cuts.push({ at, dropsBefore: heads(before, -1), dropsAfter: heads(after, 1), final: !self });
  };
  for (let i = 0; i < parameters.length; i += 2) {
    const point = { x: points[i], y: points[i + 1] };
    const [p, q] = [posesAt(own, parameters[i], point, weld), posesAt(other, parameters[i + 1], point, weld)];
    addCut(parameters[i], p, q);
    if (self) addCut(parameters[i + 1], q, p);
  }
  for (let i = 0; i < overlaps.length; i += 4) {
    const [s0, s1, t0, t1] = overlaps.subarray(i, i + 4);
    // Opposite ways, they are the sides of a neck that has just closed. The same way, one is enough.
    const stretches = [...(t1 < t0 ? [[s0, s1]] : []), ...(self ? [[Math.min(t0, t1), Math.max(t0, t1)]] : [])];
    doubled.push(...stretches);
    for (const at of self ? [s0, s1, t0, t1] : [s0, s1]) cuts.push(plainCut(at, !self));
  }
}

function segmentsBetween(segments: Segment[], from: number, to: number, weld: number): Segment[] {
  const parts: Segment[] = [];
  for (let i = Math.floor(from); i < to; i++) {
    const part =
      from <= i && to >= i + 1 ? segments[i] : partOf(segments[i], Math.max(from - i, 0), Math.min(to - i, 1));
    if (gapBetween(controlPoint(part, 0), controlPoint(part, -1)) > weld / 2) parts.push(part);
  }
  return parts;
}

/** The slices that no crossing condemns, in order. `border` is what else bounds the zone. */
export function slicesOf(segments: Segment[], border: Segment[], closed: boolean, settings: TrimSettings): Slice[] {
  const { weld } = settings;
  const cuts = [plainCut(0, !closed), plainCut(segments.length, !closed)];
  for (let i = 1; i < segments.length; i++)
    if (gapBetween(controlPoint(segments[i - 1], -1), controlPoint(segments[i], 0)) > weld) cuts.push(plainCut(i));
  const doubled: number[][] = [];
  const curve = brokenCurve(segments);
  findCuts(segments, curve, segments, settings, cuts, doubled);
  if (border.length > 0) findCuts(segments, curve, border, settings, cuts, doubled);
  cuts.sort((p, q) => p.at - q.at);

  // Cuts with nothing between them act as one.
  const stops = [{ ...cuts[0], before: [] as Segment[] }];
  for (const cut of cuts.slice(1)) {
    const last = stops[stops.length - 1];
    const before = segmentsBetween(segments, last.at, cut.at, weld);
    if (before.length > 0) stops.push({ ...cut, before });
    else {
      last.at = cut.at;
      last.dropsBefore = Math.max(last.dropsBefore, cut.dropsBefore);
      last.dropsAfter = Math.max(last.dropsAfter, cut.dropsAfter);
      last.final ||= cut.final;
    }
  }
  return stops.slice(1).flatMap(({ at, before, dropsBefore, final }, i) => {
    const middle = (stops[i].at + at) / 2;
    if (lengthOf(before) < Math.max(stops[i].dropsAfter, dropsBefore)) return [];
    if (doubled.some(([from, to]) => from < middle && middle < to)) return [];
    const [start, end] = [controlPoint(before[0], 0), controlPoint(before[before.length - 1], -1)];
    return [{ segments: before, start, end, opens: stops[i].final, closes: final }];
  });
}

/** The slices that are no nearer to the curve than they should be, by more than the slack. */
export function clearOf(curve: Curve, slices: Slice[], bevels: Bevel[], { distance, slack }: TrimSettings): Slice[] {
  const queries: number[] = [];
  for (const { segments } of slices) {
    for (const share of PROBES) {
      const at = share * segments.length;
      const { x, y } = motionAt(segments[Math.floor(at)], at % 1);
      queries.push(x, y);
    }
  }
  const { distances, points } = closestPoints(curve, queries);
  const isClear = (i: number): boolean =>
    distances[i] >= Math.abs(distance) - slack ||
    bevels.some(
      (bevel) =>
        distances[i] >= bevel.clearance - slack &&
        gapBetween(bevel, { x: points[2 * i], y: points[2 * i + 1] }) <= slack,
    );
  return slices.filter((_, i) => PROBES.every((_, probe) => isClear(PROBES.length * i + probe)));
}
