// Checks on the kinds of argument that several folders take.

import type { Net } from "../../bindings/backend/net.js";
import { checkList, checkOptions, readNumbers, readVector, wrongValue } from "../../bindings/spline/check.js";
import { isFlat, readPoints } from "../../bindings/spline/control-points.js";
import { Curve } from "../../bindings/spline/curve.js";
import { checkOutputSize } from "../../bindings/spline/options.js";
import { readSamples } from "../../bindings/spline/samples.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { norm, unit } from "../math/vector.js";
import { assemble, type AnySpline } from "./assemble.js";
import type { BackendOption } from "./tolerance.js";

/** Checks a list of splines of one class and dimension, and gives all weights if any has them. */
export function readSplines<S extends AnySpline>(
  name: string,
  splines: readonly S[],
  least: number,
  ranks?: number[],
): S[] {
  if (checkList(name, splines).length < least) throw wrongValue(`${name}.length`, `at least ${least}`, splines.length);
  const first = netOf(`${name}[0]`, splines[0], ranks);
  const nets = readNets(name, splines, [first.axes.length]);
  const rational = nets.some(({ weights }) => weights);
  return nets.map(({ axes, dimension, points, weights, size }, i) =>
    rational && !weights ? (assemble(axes, dimension, points, new Float64Array(size).fill(1)) as S) : splines[i],
  );
}

/** The nets of one surface in space, or of a list of them. */
export function readSurfaces(given: Surface | readonly Surface[]): Net[] {
  const many = Array.isArray(given);
  return Array.from(many ? (given as unknown[]) : [given], (surface, i) => {
    const name = many ? `surfaces[${i}]` : "surface";
    const net = netOf(name, surface, [2]);
    if (net.dimension !== 3) throw wrongValue(`${name}.dimension`, "3", net.dimension);
    return net;
  });
}

/** A flat list of points, or a nested one. */
export function readQueries(name: string, value: unknown, dimension: number): Float64Array {
  const list = checkList(name, value);
  if (list.length > 0 && !isFlat(list)) return readPoints(list, 1, dimension, undefined, name).points;
  if (list.length % dimension !== 0)
    throw wrongValue(`${name}.length`, `a multiple of the dimension, ${dimension}`, list.length);
  return readNumbers(name, list);
}

export function readDirection(name: string, value: unknown): number[] {
  const direction = readVector(name, value, 3);
  if (norm(direction) === 0) throw new RangeError(`${name} must have a direction, but it is zero`);
  return unit(direction);
}

/** Checks a list of parameters, or makes a count of evenly spaced ones. */
export function readParameters(
  net: Net,
  us: Numbers | number,
  options: BackendOption,
  others: readonly string[] = [],
): Float64Array {
  checkOptions(options, ["backend", ...(others as never[])]);
  const samples = readSamples("us", us, net.axes[0], Infinity, "throw");
  checkOutputSize(samples.count * net.dimension);
  const parameters = new Float64Array(samples.count);
  for (let i = 0; i < parameters.length; i++) parameters[i] = samples.at(i);
  return parameters;
}

/** The nets of a list of splines that have one dimension, and one of these numbers of axes each. */
export function readNets(name: string, splines: readonly unknown[], ranks: readonly number[]): Net[] {
  const nets = new Array<Net>(checkList(name, splines).length);
  for (let i = 0; i < nets.length; i++) {
    const spline = splines[i];
    // Building each entry's name would cost more than the job, so only a fault does that.
    const net = (nets[i] =
      spline instanceof Curve && ranks[0] === 1 ? spline.shape.net : netOf(`${name}[${i}]`, spline, ranks));
    if (net.dimension !== nets[0].dimension)
      throw wrongValue(`${name}[${i}].dimension`, `${nets[0].dimension}, as in ${name}[0]`, net.dimension);
  }
  return nets;
}

/** `Array.isArray`, for lists that are read-only. */
export function isMany<T>(value: T | readonly T[]): value is readonly T[] {
  return Array.isArray(value);
}
