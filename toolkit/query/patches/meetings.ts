// Where a curve meets a surface.
//
// A piece of curve whose tangents all lean the same way from all the normals of a window crosses it
// once at most, and Newton's method finds where. Other pairs are halved until they are apart, or
// are flat, which is where the curve is tangent; or until the curve turns out to lie in the surface.

import { distance, dot, minus, norm3, plusTimes, type Vector } from "../../math/vector.js";
import type { Precision } from "./march.js";
import { nearPairs, type Patch } from "./patch.js";
import { halvePair, liesIn, MAX_VISITS, NARROW, VISITS_PER_PAIR, windowMaker, type Window } from "./window.js";

export interface Meeting {
  /** The curve's own parameter, and the surface's. */
  t: number;
  place: number[];
  point: number[];
  gap: number;
  patch: Patch;
}

/** Both are in the order of t. No point is in an overlap. */
export interface Meetings {
  points: Meeting[];
  overlaps: [Meeting, Meeting][];
}

type Nearness = Pick<Precision, "tolerance" | "noise">;

const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** A piece of a curve is in a patch if this many points of it are, given that it is in its continuation. */
const SAMPLES = 9;

function meetingAt(curve: Patch, t: number, patch: Patch, place: number[]): Meeting {
  const [point] = curve.derivatives(t, 0);
  const gap = patch.project(point, place);
  return { t: curve.parameters(t, 0)[0], place: patch.parameters(place[0], place[1]), point, gap, patch };
}

function crossingOf(curve: Window, surface: Window): Meeting {
  const within = (x: number, window: Window, axis: number): number =>
    Math.min(Math.max(x, window.place(-0.25, -0.25)[axis], 0), window.place(1.25, 1.25)[axis], 1);
  let [t] = curve.place();
  let place = surface.place();
  for (let round = 0; round < 10; round++) {
    const [point, tangent] = curve.patch.derivatives(t, 0);
    const spot = surface.patch.spot(place[0], place[1]);
    const offset = minus(point, spot.point);
    const step = within(t - (dot(offset, spot.normal) / dot(tangent, spot.normal) || 0), curve, 0) - t;
    const move = plusTimes(offset, tangent, step);
    t += step;
    place = place.map((x, axis) => within(x + (dot(spot.gradients[axis], move) || 0), surface, axis));
    if (Math.abs(step) + norm3(move) < 1e-14) break;
  }
  return meetingAt(curve.patch, t, surface.patch, place);
}

/** By golden section, since a tangent curve gives Newton's method nothing to divide by. */
function nearestOf(curve: Window, surface: Window): Meeting {
  const place = surface.place();
  const at = (t: number): Meeting => meetingAt(curve.patch, t, surface.patch, place);
  let [far, near] = [curve.piece.u0, curve.piece.u1];
  const ends = [at(far), at(near)];
  let inner = far + GOLDEN * (near - far);
  let best = at(inner);
  for (let round = 0; round < 80 && Math.abs(near - far) > 1e-15; round++) {
    const t = near + GOLDEN * (far - near);
    const tried = at(t);
    if (tried.gap < best.gap) [near, inner, best] = [inner, t, tried];
    else [far, near] = [near, t];
  }
  return ends.reduce((least, end) => (end.gap <= least.gap ? end : least), best);
}

/** Each meeting as its two ends, which are the same for a point. One place may be there several times. */
function findAll(curves: readonly Patch[], patches: readonly Patch[], { tolerance, noise }: Nearness): Meeting[][] {
  const found: Meeting[][] = [];
  const windowOf = windowMaker();
  let credit = MAX_VISITS;
  const note = (meeting: Meeting): boolean => meeting.gap <= tolerance && found.push([meeting, meeting]) > 0;

  const noteOverlap = (curve: Window, surface: Window): boolean => {
    const place = surface.place();
    const samples: Meeting[] = [];
    for (let k = 0; k < SAMPLES; k++) {
      samples.push(meetingAt(curve.patch, curve.place(k / (SAMPLES - 1))[0], surface.patch, place));
      if (!(samples[k].gap <= tolerance)) return false;
    }
    return found.push([samples[0], samples[SAMPLES - 1]]) > 0;
  };

  const visit = (curve: Window, surface: Window, isWithin: boolean): void => {
    if (curve.isApartFrom(surface, tolerance)) return;
    if (--credit < 0)
      throw new RangeError("the curve nearly lies in the surface, too closely to tell at this tolerance");
    if (curve.size + surface.size <= tolerance) return void note(crossingOf(curve, surface));
    let urge = (window: Window, axis: number): number => window.turns[axis] + Math.min(curve.angle, surface.angle) / 4;
    if (curve.angle < NARROW && surface.angle < NARROW) {
      const crosses =
        !isWithin && Math.abs(dot(curve.axis, surface.axis)) > 1.5 * (curve.angle + surface.angle) + noise;
      if (surface.skew >= NARROW && surface.size > tolerance) urge = (window) => +(window === surface);
      else if (crosses && note(crossingOf(curve, surface))) return;
      else if ((isWithin ||= !crosses && liesIn(curve, surface, tolerance, noise))) {
        if (noteOverlap(curve, surface)) return;
        urge = () => 1;
      } else if (curve.size > surface.size) urge = (window) => +(window === curve);
      else if (curve.thickness + surface.thickness <= tolerance / 4) return void note(nearestOf(curve, surface));
      else if (crosses) urge = () => 1;
    }
    halvePair(curve, surface, urge, (a, b) => void visit(a, b, isWithin));
  };

  for (const [curve, patch] of nearPairs(curves, patches, tolerance)) {
    credit += VISITS_PER_PAIR;
    visit(windowOf(curve), windowOf(patch), false);
  }
  return found.sort(([a], [b]) => a.t - b.t);
}

/** Meetings between which the curve stays within the tolerance of the surface are one. */
export function meetingsOf(curves: readonly Patch[], patches: readonly Patch[], precision: Nearness): Meetings {
  const { tolerance } = precision;
  const pointAt = (t: number): number[] => {
    let [low, high] = [0, curves.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (t > curves[middle].piece.u1) low = middle + 1;
      else high = middle;
    }
    const { u0, u1 } = curves[low].piece;
    return curves[low].derivatives((t - u0) / (u1 - u0), 0)[0];
  };
  const isOn = (point: Vector, { patch, place: [u, v] }: Meeting): boolean => {
    const { u0, u1, v0, v1 } = patch.piece;
    return patch.project(point, [(u - u0) / (u1 - u0), (v - v0) / (v1 - v0)]) <= 2 * tolerance;
  };
  const staysOn = (from: number, to: number, ...near: Meeting[]): boolean =>
    to <= from ||
    [0.5, 0.19, 0.73].every((share) => near.some((own) => isOn(pointAt(from + share * (to - from)), own)));

  const runs: { first: Meeting; last: Meeting; best: Meeting; overlap: number }[] = [];
  for (const [first, last] of findAll(curves, patches, precision)) {
    let run = runs.at(-1);
    if (!run || !staysOn(run.last.t, first.t, run.last, first))
      runs.push((run = { first, last, best: first, overlap: 0 }));
    if (last.t > run.last.t) run.last = last;
    if (first.gap < run.best.gap) run.best = first;
    run.overlap = Math.max(run.overlap, distance(first.point, last.point));
  }
  const isOverlap = ({ overlap }: (typeof runs)[number]): boolean => overlap > 8 * tolerance;
  const [lo, hi] = [curves[0].piece.u0, curves[curves.length - 1].piece.u1];
  if (runs.length > 1 && distance(pointAt(lo), pointAt(hi)) <= tolerance) {
    const [head, tail] = [runs[0], runs[runs.length - 1]];
    if (staysOn(lo, head.first.t, head.first) && staysOn(tail.last.t, hi, tail.last)) {
      if (!isOverlap(tail) && (isOverlap(head) || head.best.gap <= tail.best.gap + precision.noise)) runs.pop();
      else if (!isOverlap(head)) runs.shift();
    }
  }
  return {
    points: runs.filter((run) => !isOverlap(run)).map(({ best }) => best),
    overlaps: runs.filter(isOverlap).map(({ first, last }) => [first, last]),
  };
}
