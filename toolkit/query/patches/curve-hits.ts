// Where a curve meets a surface, by subdivision.
//
// If no tangent of a piece of the curve is at right angles to any normal of a subpatch, they cross once at most,
// and Newton's method finds where. Other pairs are halved until they are apart; or are flat, which is where
// the curve is tangent; or until the curve turns out to lie in the surface.

import type { Piece } from "../../bezier/pieces.js";
import { clampTo } from "../../math/interval.js";
import { distance, dot, minus, norm3, plusTimes, vectorAt, type Vector } from "../../math/vector.js";
import type { Precision } from "./march.js";
import { nearPairs, pointAt, pointOnPieces, project, splineParameters, tangentPlaneAt, tangentsAt } from "./patch.js";
import { halvePair, liesIn, MAX_VISITS, NARROW, VISITS_PER_PAIR, wholeSubpatches, type Subpatch } from "./subpatch.js";

interface CurveHit {
  /** The parameters of the whole curve, and of the whole surface. */
  t: number;
  uv: number[];
  point: number[];
  /** From the point, which is on the curve, to the surface. */
  gap: number;
  patch: Piece;
}

/** Each point as t, u and v, and each overlap as its first and last t. Both ascend, and no point is in an overlap. */
export interface CurveHits {
  points: number[][];
  overlaps: number[][];
}

type Nearness = Pick<Precision, "tolerance" | "noise">;

const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** A piece of a curve is in a patch if this many points of it are, given that it is in the patch's extrapolation. */
const SAMPLES = 9;

function hitAt(curve: Piece, t: number, patch: Piece, uv: number[]): CurveHit {
  const point = pointAt(curve, [t, 0]);
  const gap = project(patch, point, uv);
  return { t: splineParameters(curve, [t, 0])[0], uv: splineParameters(patch, uv), point, gap, patch };
}

/** By Newton's method, in and just around the two subpatches. A large `gap` means that it found none. */
function crossingOf(curve: Subpatch, surface: Subpatch): CurveHit {
  const [[least], [most]] = curve.surroundings();
  const [lows, highs] = surface.surroundings();
  let [t] = curve.uvAt();
  let uv = surface.uvAt();
  for (let round = 0; round < 10; round++) {
    const onCurve = tangentsAt(curve.patch, t, 0);
    const [point, tangent] = [vectorAt(onCurve, 0), vectorAt(onCurve, 3)];
    const plane = tangentPlaneAt(surface.patch, uv);
    const offset = minus(point, plane.point);
    const step = clampTo(t - (dot(offset, plane.normal) / dot(tangent, plane.normal) || 0), least, most) - t;
    const move = plusTimes(offset, tangent, step);
    t += step;
    uv = uv.map((x, axis) => clampTo(x + (dot(plane.gradients[axis], move) || 0), lows[axis], highs[axis]));
    if (Math.abs(step) + norm3(move) < 1e-14) break;
  }
  return hitAt(curve.patch, t, surface.patch, uv);
}

/** The closest approach, by golden section, since a tangent curve gives Newton's method nothing to divide by. */
function nearestOf(curve: Subpatch, surface: Subpatch): CurveHit {
  const uv = surface.uvAt();
  const at = (t: number): CurveHit => hitAt(curve.patch, t, surface.patch, uv);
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

/** Each hit or overlap as its two ends, which are the same for a point. One hit may be there several times. */
function findAll(curves: readonly Piece[], patches: readonly Piece[], { tolerance, noise }: Nearness): CurveHit[][] {
  const found: CurveHit[][] = [];
  const subpatchOf = wholeSubpatches();
  let visitsLeft = MAX_VISITS;
  const record = (hit: CurveHit): boolean => hit.gap <= tolerance && found.push([hit, hit]) > 0;

  const recordOverlap = (curve: Subpatch, surface: Subpatch): boolean => {
    const uv = surface.uvAt();
    const samples: CurveHit[] = [];
    for (let k = 0; k < SAMPLES; k++) {
      samples.push(hitAt(curve.patch, curve.uvAt(k / (SAMPLES - 1))[0], surface.patch, uv));
      if (!(samples[k].gap <= tolerance)) return false;
    }
    return found.push([samples[0], samples[SAMPLES - 1]]) > 0;
  };

  const visit = (curve: Subpatch, surface: Subpatch, isWithin: boolean): void => {
    if (curve.isApartFrom(surface, tolerance)) return;
    if (--visitsLeft < 0)
      throw new RangeError("the curve nearly lies in the surface, too closely to tell at this tolerance");
    if (curve.size + surface.size <= tolerance) return void record(crossingOf(curve, surface));
    let priority = (subpatch: Subpatch, axis: number): number =>
      subpatch.turns[axis] + Math.min(curve.angle, surface.angle) / 4;
    if (curve.angle < NARROW && surface.angle < NARROW) {
      const crosses =
        !isWithin && Math.abs(dot(curve.axis, surface.axis)) > 1.5 * (curve.angle + surface.angle) + noise;
      if (surface.skew >= NARROW && surface.size > tolerance) priority = (subpatch) => +(subpatch === surface);
      else if (crosses && record(crossingOf(curve, surface))) return;
      else if ((isWithin ||= !crosses && liesIn(curve, surface, tolerance, noise))) {
        if (recordOverlap(curve, surface)) return;
        priority = () => 1;
      } else if (curve.size > surface.size) priority = (subpatch) => +(subpatch === curve);
      else if (curve.thickness + surface.thickness <= tolerance / 4) return void record(nearestOf(curve, surface));
      else if (crosses) priority = () => 1;
    }
    halvePair(curve, surface, priority, (a, b) => void visit(a, b, isWithin));
  };

  for (const [curve, patch] of nearPairs(curves, patches, tolerance)) {
    visitsLeft += VISITS_PER_PAIR;
    visit(subpatchOf(curve), subpatchOf(patch), false);
  }
  return found.sort(([a], [b]) => a.t - b.t);
}

/** The pieces of the curve are in order. Hits between which it stays within the tolerance of the surface are merged. */
export function curveHits(curves: readonly Piece[], patches: readonly Piece[], precision: Nearness): CurveHits {
  const { tolerance } = precision;
  const curvePoint = (t: number): number[] => pointOnPieces(curves, t);
  const isOn = (point: Vector, { patch, uv: [u, v] }: CurveHit): boolean => {
    const { u0, u1, v0, v1 } = patch;
    return project(patch, point, [(u - u0) / (u1 - u0), (v - v0) / (v1 - v0)]) <= 2 * tolerance;
  };
  const staysOn = (from: number, to: number, ...near: CurveHit[]): boolean =>
    to <= from ||
    [0.5, 0.19, 0.73].every((fraction) => near.some((hit) => isOn(curvePoint(from + fraction * (to - from)), hit)));

  const runs: { first: CurveHit; last: CurveHit; best: CurveHit; overlap: number }[] = [];
  for (const [first, last] of findAll(curves, patches, precision)) {
    let run = runs.at(-1);
    if (!run || !staysOn(run.last.t, first.t, run.last, first))
      runs.push((run = { first, last, best: first, overlap: 0 }));
    if (last.t > run.last.t) run.last = last;
    if (first.gap < run.best.gap) run.best = first;
    run.overlap = Math.max(run.overlap, distance(first.point, last.point));
  }
  const isOverlap = ({ overlap }: (typeof runs)[number]): boolean => overlap > 8 * tolerance;
  const [lo, hi] = [curves[0].u0, curves[curves.length - 1].u1];
  if (runs.length > 1 && distance(curvePoint(lo), curvePoint(hi)) <= tolerance) {
    const [head, tail] = [runs[0], runs[runs.length - 1]];
    if (staysOn(lo, head.first.t, head.first) && staysOn(tail.last.t, hi, tail.last)) {
      if (!isOverlap(tail) && (isOverlap(head) || head.best.gap <= tail.best.gap + precision.noise)) runs.pop();
      else if (!isOverlap(head)) runs.shift();
    }
  }
  return {
    points: runs.filter((run) => !isOverlap(run)).map(({ best }) => [best.t, ...best.uv]),
    overlaps: runs.filter(isOverlap).map(({ first, last }) => [first.t, last.t]),
  };
}
