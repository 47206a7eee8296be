import { checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { trimmedDomainOf } from "../face/domain.js";
import type { Face } from "../face/face.js";
import { isTrimmed, untrimmed } from "../face/parts.js";
import { trimsInSpace, type TrimInSpace } from "../face/trims-in-space.js";
import { minus, norm } from "../math/vector.js";
import { controlBoxOf, frameOf, noiseIn } from "../spline/model-frame.js";
import { readTolerance, type ToleranceOption } from "../spline/tolerance.js";
import { closestPoints } from "./closest-points.js";
import { intersectCurves } from "./intersect-curves.js";
import { curveHits } from "./patches/curve-hits.js";
import { patchesOf } from "./patches/patch.js";

export interface CurveSurfaceIntersections {
  /** In the order of the curve's parameter. */
  points: Float64Array;
  /** t, u and v for each point. */
  parameters: Float64Array;
  /** The first and last t of each stretch of the curve that lies in the surface. No point is in one. */
  overlaps: Float64Array;
}

export type IntersectCurveSurfaceOptions = ToleranceOption;

/** Each point as t, u and v, and each overlap as its first and last t. */
interface HitRows {
  points: number[][];
  overlaps: number[][];
}

/** What is left of the hits on a face's whole surface. A point on a trim counts. */
function withinTrims(curve: Curve, face: Face, found: HitRows, tolerance: number): HitRows {
  const isOnFace = (t: number): boolean => closestPoints(face, curve.point(t)).distances[0] <= 2 * tolerance;
  const points = found.points.filter(([t, u, v]) => trimmedDomainOf(face).contains(u, v) || isOnFace(t));
  const overlaps: number[][] = [];
  const cutsBy = (trim: TrimInSpace): number[] => {
    const crossings = intersectCurves(curve, trim.curve, { tolerance: 2 * tolerance });
    return [
      ...crossings.parameters.filter((_, at) => at % 2 === 0),
      ...crossings.overlaps.filter((_, at) => at % 4 < 2),
    ];
  };
  const cuts = found.overlaps.length === 0 ? [] : trimsInSpace(face).flatMap(cutsBy);
  for (const [from, to] of found.overlaps) {
    const marks = [from, ...cuts.filter((t) => t > from && t < to).sort((a, b) => a - b), to];
    const isLong = (k: number): boolean =>
      [marks[k + 1], marks[k] / 2 + marks[k + 1] / 2].some(
        (t) => norm(minus([...curve.point(t)], [...curve.point(marks[k])])) > 8 * tolerance,
      );
    // Each run of marks with the face between them is an overlap, or if it has no length, a point.
    for (let first = 0, k = 0, hasLength = false; k < marks.length; k++) {
      if (k + 1 < marks.length && isOnFace(marks[k] / 2 + marks[k + 1] / 2)) {
        hasLength ||= isLong(k);
        continue;
      }
      if (hasLength) overlaps.push([marks[first], marks[k]]);
      else if (isOnFace(marks[k])) points.push([marks[k], ...closestPoints(face, curve.point(marks[k])).parameters]);
      [first, hasLength] = [k + 1, false];
    }
  }
  return { points: points.sort((a, b) => a[0] - b[0]), overlaps };
}

/**
 * Where a curve in space crosses or touches a surface or a face, each place once. They meet where they come
 * within `tolerance`: by default 1e-9 of the smaller one's size.
 */
export function intersectCurveSurface(
  curve: Curve,
  surface: Surface | Face,
  options: IntersectCurveSurfaceOptions = {},
): CurveSurfaceIntersections {
  const nets = [netOf("curve", curve, [1]), netOf("surface", untrimmed(surface), [2])];
  nets.forEach(({ dimension }, k) => {
    if (dimension !== 3) throw wrongValue(`${["curve", "surface"][k]}.dimension`, "3", dimension);
  });
  const frame = frameOf(nets);
  const noise = noiseIn(frame);
  const size = Math.min(...nets.map((net) => controlBoxOf([net]).diagonal));
  const tolerance = readTolerance(checkOptions(options, ["tolerance"]).tolerance, 1e-9 * size, 8 * noise * frame.unit);
  const precision = { tolerance: tolerance / frame.unit, noise };
  const { points, overlaps } = curveHits(patchesOf(nets[0], frame), patchesOf(nets[1], frame), precision);
  const whole = {
    points: points.map(({ t, uv }) => [t, ...uv]),
    overlaps: overlaps.map((ends) => ends.map(({ t }) => t)),
  };
  const found = isTrimmed(surface) ? withinTrims(curve, surface, whole, tolerance) : whole;
  return {
    points: Float64Array.from(found.points.flatMap(([t]) => [...curve.point(t)])),
    parameters: Float64Array.from(found.points.flat()),
    overlaps: Float64Array.from(found.overlaps.flat()),
  };
}
