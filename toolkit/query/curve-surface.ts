import { checkOptions } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { trimmedDomainOf } from "../face/domain.js";
import type { Face } from "../face/face.js";
import { isTrimmed, untrimmed } from "../face/parts.js";
import { trimsInSpace } from "../face/trims-in-space.js";
import { minus, norm } from "../math/vector.js";
import { controlBoxOf, frameOf, noiseIn } from "../spline/model-frame.js";
import { readTolerance, type ToleranceOption } from "../spline/tolerance.js";
import { closestPoints } from "./closest-points.js";
import { intersectCurves } from "./intersect-curves.js";
import { curveHits, type CurveHits } from "./patches/curve-hits.js";
import { netInSpace, patchesOf } from "./patches/patch.js";

export interface CurveSurfaceIntersections {
  /** In the order of the curve's parameter. */
  points: Float64Array;
  /** t, u and v for each point. */
  parameters: Float64Array;
  /** The first and last t of each stretch of the curve that lies in the surface. No point is in one. */
  overlaps: Float64Array;
}

export type IntersectCurveSurfaceOptions = ToleranceOption;

/** As a fraction of the size, how far a curve that is tangent to a surface may stay within the tolerance of it. */
const TANGENT_EXTENT = 0.01;

/** The parameters at which a curve meets the trims of a face, and those at which it joins or leaves one. */
function cutsOf(curve: Curve, face: Face, tolerance: number): number[] {
  return trimsInSpace(face).flatMap((trim) => {
    const { parameters, overlaps } = intersectCurves(curve, trim.curve, { tolerance: 2 * tolerance });
    return [...parameters.filter((_, at) => at % 2 === 0), ...overlaps.filter((_, at) => at % 4 < 2)];
  });
}

/** What is left of the hits on a face's whole surface. A point on a trim counts. */
function withinTrims(curve: Curve, face: Face, found: CurveHits, tolerance: number, size: number): CurveHits {
  const gapAt = (t: number, to: Face | Surface = face): number => closestPoints(to, curve.point(t)).distances[0];
  const isOnFace = (t: number): boolean => gapAt(t) <= 2 * tolerance;
  const chord = (s: number, t: number): number => norm(minus([...curve.point(s)], [...curve.point(t)]));
  const hitAt = (t: number): number[] => [t, ...closestPoints(face, curve.point(t)).parameters];
  const points = found.points.flatMap(([t, u, v]) => {
    const gap = trimmedDomainOf(face).contains(u, v) ? 0 : gapAt(t);
    if (gap <= 2 * tolerance) return [[t, u, v]];
    if (gap > TANGENT_EXTENT * size) return [];
    // Rounding shifts a point of tangency by far more than the tolerance, which may take it off a trim.
    const cut = cutsOf(curve, face, tolerance).find(
      (s) => chord(s, t) <= TANGENT_EXTENT * size && gapAt(s / 2 + t / 2, face.surface) <= tolerance,
    );
    return cut === undefined ? [] : [hitAt(cut)];
  });
  const overlaps: number[][] = [];
  const cuts = found.overlaps.length === 0 ? [] : cutsOf(curve, face, tolerance);
  for (const [from, to] of found.overlaps) {
    const marks = [from, ...cuts.filter((t) => t > from && t < to).sort((a, b) => a - b), to];
    // Each run of marks with the face between them is an overlap, or if it has no length, a point.
    for (let first = 0, k = 0, hasLength = false; k < marks.length; k++) {
      const middle = marks[k] / 2 + marks[k + 1] / 2;
      if (k + 1 < marks.length && isOnFace(middle)) {
        hasLength ||= [marks[k + 1], middle].some((t) => chord(marks[k], t) > 8 * tolerance);
        continue;
      }
      if (hasLength) overlaps.push([marks[first], marks[k]]);
      else if (isOnFace(marks[k])) points.push(hitAt(marks[k]));
      [first, hasLength] = [k + 1, false];
    }
  }
  return { points: points.sort((a, b) => a[0] - b[0]), overlaps };
}

/**
 * Where a curve in space crosses or touches a surface or a face, each point once. They meet where they come
 * within `tolerance`: by default 1e-9 of the smaller one's size.
 */
export function intersectCurveSurface(
  curve: Curve,
  surface: Surface | Face,
  options: IntersectCurveSurfaceOptions = {},
): CurveSurfaceIntersections {
  const nets = [netInSpace("curve", curve, 1), netInSpace("surface", untrimmed(surface), 2)];
  const frame = frameOf(nets);
  const noise = noiseIn(frame);
  const size = Math.min(...nets.map((net) => controlBoxOf([net]).diagonal));
  const tolerance = readTolerance(checkOptions(options, ["tolerance"]).tolerance, 1e-9 * size, 8 * noise * frame.unit);
  const precision = { tolerance: tolerance / frame.unit, noise };
  const whole = curveHits(patchesOf(nets[0], frame), patchesOf(nets[1], frame), precision);
  const found = isTrimmed(surface) ? withinTrims(curve, surface, whole, tolerance, size) : whole;
  return {
    points: Float64Array.from(found.points.flatMap(([t]) => [...curve.point(t)])),
    parameters: Float64Array.from(found.points.flat()),
    overlaps: Float64Array.from(found.overlaps.flat()),
  };
}
