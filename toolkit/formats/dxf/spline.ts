// A spline by its control points, or else by the points that it passes through.

import { Curve } from "../../../bindings/spline/curve.js";
import { plainly } from "../../construct/collocation.js";
import { interpolateStrip } from "../../construct/interpolate.js";
import { minus, norm, times, unit } from "../../math/vector.js";
import { assemble } from "../../spline/assemble.js";
import { FormatError } from "../error.js";
import type { Collector } from "../read/collector.js";
import type { DxfRecord } from "./records.js";

/** Bits of group 70. */
const SPLINE = { closed: 1 | 2, rootChord: 64, uniform: 128 };

/** What a SPLINE and the edge of a hatch hold under different codes. */
export interface SplineCodes {
  flags: number;
  degree: number;
  weights: number;
  pointCount: number;
  fitCount: number;
}

const ENTITY_CODES: SplineCodes = { flags: 70, degree: 71, weights: 41, pointCount: 73, fitCount: 74 };

/**
 * AutoCAD's curve through fit points: a cubic over their chord lengths, whatever degree the entity
 * names, with natural ends unless it gives unit tangents.
 */
function throughFitPoints(record: DxfRecord, given: number[][], flags: number): Curve | undefined {
  const periodic = (flags & SPLINE.closed) !== 0;
  const all = periodic ? [...given, given[0]] : given;
  const points = all.filter((point, i) => i === 0 || norm(minus(point, all[i - 1])) > 1e-13 * norm(point));
  if (points.length < 2) return undefined;
  const power = flags & SPLINE.uniform ? 0 : flags & SPLINE.rootChord ? 0.5 : 1;
  const chords = points.slice(1).map((point, i) => norm(minus(point, points[i])));
  const parameters = [0];
  for (const chord of chords) parameters.push(parameters[parameters.length - 1] + chord ** power);
  const tangents = [12, 13].map((code, end) => {
    const tangent = record.point(code, [0, 0, 0]);
    return norm(tangent) > 0 ? times(unit(tangent), (chords.at(-end) ?? 1) ** (1 - power)) : undefined;
  });
  if (parameters.at(-1) === Infinity) throw new FormatError("its fit points lie too far apart");
  const isLoop = periodic && tangents.every((tangent) => !tangent);
  const data = { dimension: 3, width: 3, points: Float64Array.from(points.slice(0, points.length - +isLoop).flat()) };
  // This uses the fallback's solver: the systems are small, and the kernel would enlarge the readers' bundle.
  const strip = interpolateStrip(plainly, data, Float64Array.from(parameters), isLoop ? {} : { tangents });
  return assemble([strip], 3, strip.points) as Curve;
}

export function spline(record: DxfRecord, collector: Collector, codes = ENTITY_CODES): Curve | undefined {
  const flags = record.number(codes.flags, 0);
  const points: number[] = [];
  for (const point of record.points(10)) points.push(...point);
  const count = points.length / 3;
  const fitPoints = count > 0 ? [] : [...record.points(11)];
  const [code, found, what] =
    count > 0 ? [codes.pointCount, count, "control"] : [codes.fitCount, fitPoints.length, "fit"];
  const declared = record.number(code, 0);
  if (declared > found) throw new FormatError(`it declares ${declared} ${what} points, but has ${found}`);
  if (found === 0) return undefined;
  if (count === 0) return throughFitPoints(record, fitPoints, flags);
  const [knots, weights] = [record.numbers(40), record.numbers(codes.weights)];
  if (knots.length === 0) collector.warn(`a ${record.type} has no knots, so uniform ones are assumed`, record.line);
  // Most closed splines are stored with a full knot vector, and their flag adds nothing. Open CASCADE's are
  // periodic: they have one knot for each control point, and one more that ends the period.
  const periodic = (flags & SPLINE.closed) !== 0 && (knots.length === 0 || knots.length === count + 1);
  return new Curve({
    points,
    dimension: 3,
    periodic,
    degree: record.number(codes.degree, 3),
    knots: knots.length > 0 ? knots : undefined,
    weights: weights.length > 0 ? weights : undefined,
  });
}

/** The spline that AutoCAD draws for a HELIX. The axis, radius and turns after it reuse its codes, and are cut off. */
export function helix(record: DxfRecord, collector: Collector): Curve | string {
  const end = record.find(100, "AcDbHelix");
  return spline(end < 0 ? record : record.slice(0, end), collector) ?? "HELIX without its spline";
}
