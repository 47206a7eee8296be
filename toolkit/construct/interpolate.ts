// Splines through points.

import { checkChoice, checkList, checkOptions, readVector, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Coordinates } from "../../bindings/spline/spline.js";
import type { Strip } from "../edit/strip.js";
import { assemble } from "../spline/assemble.js";
import {
  checkEnough,
  clampedOver,
  collocate,
  knotsFor,
  pinned,
  quickly,
  readDegree,
  type EndCondition,
  type Solving,
} from "./collocation.js";
import { countOfData, distinct, readWithSites, type Data, type ParameterOptions, type Points } from "./data-points.js";

export interface InterpolateOptions extends ParameterOptions {
  /** By default min(3, count - 1). At count - 1 the curve is the Lagrange polynomial. */
  degree?: number;
  /** For a cubic with its knots at the points: no curvature at the ends, or no knot beside them. */
  ends?: "natural" | "not-a-knot";
  /** For a cubic: its derivatives at the two ends. An end without one is natural. */
  tangents?: readonly (Coordinates | undefined)[];
}

/** Interpolates along one axis. Points that share a parameter count once. */
export function interpolateStrip(
  solving: Solving,
  given: Data,
  givenSites: Float64Array,
  options: Pick<InterpolateOptions, "degree" | "ends" | "tangents">,
): Strip {
  const periodic = givenSites.length > countOfData(given);
  const [data, sites] = distinct(given, givenSites);
  const count = countOfData(data);
  checkEnough(count, 2, "for a curve");
  if (options.ends === undefined && options.tangents === undefined) {
    const repeats = countOfData(given) - count;
    const asked = readDegree(options.degree, count, periodic);
    if (!periodic) checkEnough(count + repeats, asked + 1, `for degree ${asked}`);
    // Repeats may leave too few points for the degree. The polynomial through them has a lower one.
    const basis = knotsFor(sites, periodic ? asked : Math.min(asked, count - 1), periodic);
    return pinned(collocate(solving, basis, data, sites).strip, data);
  }

  const ends = checkChoice("ends", options.ends, ["natural", "not-a-knot"]);
  const tangents = checkList("tangents", options.tangents ?? [undefined, undefined]);
  if (tangents.length !== 2) throw wrongValue("tangents.length", "2, one for each end", tangents.length);
  if (periodic) throw new RangeError("ends and tangents must be left out for a periodic curve, which has no ends");
  if ((options.degree ?? 3) !== 3) throw wrongValue("degree", "3 with ends or tangents", options.degree);
  const skips = [0, 1].map((end) => +(ends === "not-a-knot" && tangents[end] === undefined));
  const free = count + 2 - skips[0] - skips[1];
  const inner = sites.subarray(1 + skips[0], Math.max(count - 1 - skips[1], 0));
  const basis = clampedOver(sites, Math.min(3, free - 1), inner.length, (i) => inner[i]);
  const conditions = [0, 1].map((end): EndCondition | undefined => {
    if (tangents[end] !== undefined)
      return { order: 1, value: readVector(`tangents[${end}]`, tangents[end], data.width) };
    return skips[end] ? undefined : { order: 2, value: new Float64Array(data.width) };
  });
  return pinned(collocate(solving, basis, data, sites, { ends: conditions }).strip, data);
}

/** The smooth curve through the points. */
export function interpolate(points: Points, options: InterpolateOptions = {}): Curve {
  checkOptions(options, ["degree", "parameters", "periodic", "ends", "tangents", "dimension"]);
  const [data, sites] = readWithSites(points, options);
  const strip = interpolateStrip(quickly, data, sites, options);
  return assemble([strip], data.dimension, strip.points) as Curve;
}
