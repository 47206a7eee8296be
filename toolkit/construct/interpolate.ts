// Splines through points, and near them.

import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkList,
  checkOptions,
  readVector,
  wrongValue,
} from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { readAxis } from "../../bindings/spline/knots.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import { assemble } from "../common/assemble.js";
import { countOf, type Knotted } from "../common/knot-vector.js";
import { pointOf, type Strip } from "../edit/strip.js";
import {
  countOfData,
  distinct,
  readData,
  readSites,
  type Data,
  type ParameterOptions,
  type Points,
} from "./data-points.js";
import { solve, type Condition } from "./least-squares.js";

export interface InterpolateOptions extends ParameterOptions {
  /** By default min(3, count - 1). At count - 1 the curve is the Lagrange polynomial. */
  degree?: number;
  /** For a cubic with its knots at the points: no curvature at the ends, or no knot beside them. */
  ends?: "natural" | "not-a-knot";
  /** For a cubic: its derivatives at the two ends. An end without one is natural. */
  tangents?: readonly (Numbers | undefined)[];
}

export interface FitOptions extends ParameterOptions {
  /** The number of control points. */
  count: number;
  /** By default min(3, count - 1). */
  degree?: number;
  /** As for a curve. By default each span gets about as many points. */
  knots?: Numbers;
  /** Makes an open curve start and end exactly at the first and last point. */
  pinEnds?: boolean;
}

function clampedOver(sites: Float64Array, degree: number, inner: Iterable<number>): Knotted {
  const ends = (u: number): number[] => Array<number>(degree + 1).fill(u);
  return {
    degree,
    periodic: false,
    knots: Float64Array.from([...ends(sites[0]), ...inner, ...ends(sites[sites.length - 1])]),
  };
}

/**
 * Knots on which interpolation at the sites has one solution. Open: de Boor's means of `degree`
 * sites. A loop: the sites at an odd degree, and the midpoints at an even one.
 */
function knotsFor(sites: Float64Array, degree: number, periodic: boolean): Knotted {
  if (!periodic) {
    const mean = (_: unknown, i: number): number =>
      sites.subarray(i + 1, i + 1 + degree).reduce((sum, u) => sum + u) / degree;
    return clampedOver(sites, degree, Array.from({ length: sites.length - degree - 1 }, mean));
  }
  const count = sites.length - 1;
  const before = sites[0] - (sites[count] - sites[count - 1]);
  const knots = degree % 2 ? sites : sites.map((u, i) => (u + (i > 0 ? sites[i - 1] : before)) / 2);
  return readAxis({ degree, knots, periodic }, count);
}

function conditionsAt(data: Data, sites: Float64Array, basis: Knotted): Condition[] {
  const hi = basis.knots[countOf(basis)];
  const period = hi - basis.knots[basis.degree];
  return Array.from({ length: countOfData(data) }, (_, i) => ({
    u: sites[i] > hi ? sites[i] - period : sites[i],
    order: 0,
    value: pointOf(data, i),
  }));
}

/** A clamped end is its control point, so it can be exact. */
function pinned(strip: Strip, data: Data): Strip {
  if (strip.periodic) return strip;
  strip.points.set(pointOf(data, 0));
  strip.points.set(pointOf(data, countOfData(data) - 1), strip.points.length - strip.width);
  return strip;
}

function checkEnough(count: number, least: number, purpose: string): void {
  if (count < least) throw wrongValue("the number of distinct points", `at least ${least} ${purpose}`, count);
}

function readDegree(value: unknown, count: number, periodic: boolean): number {
  return checkInteger("degree", value ?? (periodic ? 3 : Math.min(3, count - 1)), 1, MAX_DEGREE);
}

/** Interpolates along one axis. Points that share a parameter count once. */
export function interpolateStrip(
  given: Data,
  givenSites: Float64Array,
  options: Pick<InterpolateOptions, "degree" | "ends" | "tangents">,
): Strip {
  const periodic = givenSites.length > countOfData(given);
  const { data, sites } = distinct(given, givenSites);
  const count = countOfData(data);
  checkEnough(count, 2, "for a curve");
  if (options.ends === undefined && options.tangents === undefined) {
    const repeats = countOfData(given) - count;
    const asked = readDegree(options.degree, count, periodic);
    if (!periodic) checkEnough(count + repeats, asked + 1, `for degree ${asked}`);
    // Repeats may leave too few points for the degree. The polynomial through them has a lower one.
    const basis = knotsFor(sites, periodic ? asked : Math.min(asked, count - 1), periodic);
    return pinned(solve(basis, conditionsAt(data, sites, basis)), data);
  }

  const ends = checkChoice("ends", options.ends, ["natural", "not-a-knot"]);
  const tangents = checkList("tangents", options.tangents ?? [undefined, undefined]);
  if (tangents.length !== 2) throw wrongValue("tangents.length", "2, one for each end", tangents.length);
  if (periodic) throw new RangeError("ends and tangents must be left out for a periodic curve, which has no ends");
  if ((options.degree ?? 3) !== 3) throw wrongValue("degree", "3 with ends or tangents", options.degree);
  const skips = [0, 1].map((end) => +(ends === "not-a-knot" && tangents[end] === undefined));
  const free = count + 2 - skips[0] - skips[1];
  const basis = clampedOver(
    sites,
    Math.min(3, free - 1),
    sites.subarray(1 + skips[0], Math.max(count - 1 - skips[1], 0)),
  );
  const conditions = conditionsAt(data, sites, basis);
  [sites[0], sites[count - 1]].forEach((u, end) => {
    if (tangents[end] !== undefined)
      conditions.push({ u, order: 1, value: readVector(`tangents[${end}]`, tangents[end], data.width) });
    else if (!skips[end]) conditions.push({ u, order: 2, value: new Float64Array(data.width) });
  });
  return pinned(solve(basis, conditions), data);
}

/** So heavy that the other equations cannot move this one by more than rounding. */
const PIN_WEIGHT = 1e9;

/** Fits along one axis, by least squares. */
export function fitStrip(
  data: Data,
  sites: Float64Array,
  options: Pick<FitOptions, "count" | "degree" | "knots" | "pinEnds">,
): Strip {
  const periodic = sites.length > countOfData(data);
  const count = checkInteger("count", options.count, 2);
  const pins = checkBoolean("pinEnds", options.pinEnds) && !periodic;
  const unique = distinct(data, sites).sites;
  checkEnough(unique.length - +periodic, count, `for ${count} control points`);
  let basis: Knotted;
  if (options.knots === undefined) {
    const degree = readDegree(options.degree, count, periodic);
    if (!periodic && degree >= count) throw wrongValue("count", `at least ${degree + 1} for degree ${degree}`, count);
    // The knots of an interpolant through `count` of the points, which the rest can only steady.
    const last = count - +!periodic;
    basis = knotsFor(
      Float64Array.from({ length: last + 1 }, (_, i) => unique[Math.round((i * (unique.length - 1)) / last)]),
      degree,
      periodic,
    );
  } else {
    const axis = (basis = readAxis({ degree: options.degree, knots: options.knots, periodic }, count));
    if (sites[0] < axis.lo || sites[sites.length - 1] > axis.hi) {
      throw new RangeError(
        `knots must cover the parameters, from ${sites[0]} to ${sites[sites.length - 1]}, but their domain is [${axis.lo}, ${axis.hi}]`,
      );
    }
  }
  const conditions = conditionsAt(data, sites, basis);
  if (pins) conditions[0].weight = conditions[conditions.length - 1].weight = PIN_WEIGHT;
  const strip = solve(basis, conditions);
  return pins && options.knots === undefined ? pinned(strip, data) : strip;
}

/** The largest distance between matching points. */
export function largestDistance(a: Float64Array, b: Float64Array, dimension: number): number {
  let largest = 0;
  for (let at = 0; at < a.length; at += dimension) {
    let distance = 0;
    for (let c = at; c < at + dimension; c++) distance = Math.hypot(distance, a[c] - b[c]);
    largest = Math.max(largest, distance);
  }
  return largest;
}

/** The smooth curve through the points. */
export function interpolate(points: Points, options: InterpolateOptions = {}): Curve {
  checkOptions(options, ["degree", "parameters", "periodic", "ends", "tangents", "dimension"]);
  const data = readData(points, options.dimension);
  const strip = interpolateStrip(
    data,
    readSites("parameters", options.parameters, data, checkBoolean("periodic", options.periodic)),
    options,
  );
  return assemble([strip], data.dimension, strip.points) as Curve;
}

/** The least-squares curve near the points. `error` is the largest distance from one to the curve at its parameter. */
export function fit(points: Points, options: FitOptions): { curve: Curve; parameters: Float64Array; error: number } {
  checkOptions(options, ["count", "degree", "parameters", "periodic", "knots", "pinEnds", "dimension"]);
  const data = readData(points, options.dimension);
  const sites = readSites("parameters", options.parameters, data, checkBoolean("periodic", options.periodic), true);
  const strip = fitStrip(data, sites, options);
  const curve = assemble([strip], data.dimension, strip.points) as Curve;
  const parameters = sites.slice(0, countOfData(data));
  return { curve, parameters, error: largestDistance(data.points, curve.evaluate(parameters), data.dimension) };
}
