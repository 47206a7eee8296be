// From a user's definition to a validated net, and back.

import type { Axis } from "../backend/axis.js";
import { Net } from "../backend/net.js";
import { checkInteger, checkObject, isList, misspelt, wrongValue } from "./check.js";
import { checkNetSize, isFlat, product, readPoints, readWeights, resize } from "./control-points.js";
import { curveLayout, readLayout, type Layout } from "./layout.js";

/** The version of what `toJSON` writes. docs/formats.md describes it. */
export const FORMAT_VERSION = 1;

export const KINDS = ["curve", "surface", "volume"] as const;

/** Any spline's definition, unchecked. */
export interface Definition {
  points?: unknown;
  dimension?: unknown;
  size?: unknown;
  degree?: unknown;
  weights?: unknown;
  knots?: unknown;
  periodic?: unknown;
  kind?: unknown;
  version?: unknown;
}

/** A validated spline. */
export class Shape {
  readonly net: Net;
  readonly size: Layout["size"];
  readonly chosen: Layout["chosen"];

  constructor(net: Net, size: readonly number[], chosen: Shape["chosen"]) {
    this.net = net;
    this.size = size;
    this.chosen = chosen;
  }

  /** The net's points or weights without a periodic axis's repeats. */
  unwrap(values: Float64Array): Float64Array {
    const { net } = this;
    if (net.size === product(this.size)) return values;
    return resize(values, values.length / net.size, countsOf(net.axes), this.size);
  }
}

function countsOf(axes: readonly Axis[]): number[] {
  return axes.map(({ count }) => count);
}

/** The knots as a definition gives them: only the breakpoints of a periodic axis. */
export function givenKnots({
  knots,
  periodic,
  degree,
  count,
}: Pick<Axis, "knots" | "periodic" | "degree" | "count">): Float64Array {
  return periodic ? knots.subarray(degree, count + 1) : knots;
}

/** Splits an option into one value for each axis. A single value stands for all. */
export function perAxis(name: string, value: unknown, rank: number): ArrayLike<unknown> {
  const single = rank === 1 || !isList(value) || ((name === "knots" || name === "parameters") && isFlat(value));
  if (single) return new Array<unknown>(rank).fill(value);
  if (value.length !== rank) throw wrongValue(name, `one value, or ${rank}: one for each axis`, value);
  // JSON has no undefined.
  return Array.from(value, (entry) => entry ?? undefined);
}

/** Each of these slips would give another curve in silence. */
export function checkSpelling(definition: object): void {
  const { weight, weights, knot, knots, closed, periodic } = definition as Record<string, unknown>;
  if (weight !== undefined && weights === undefined) throw misspelt("weight", "weights");
  if (knot !== undefined && knots === undefined) throw misspelt("knot", "knots");
  if (closed === true && periodic === undefined && knots === undefined) throw misspelt("closed", "periodic");
}

/** Reads a definition. With `base`, what the definition leaves out is taken from there. */
export function readDefinition(definition: Definition, rank: number, base?: Shape): Shape {
  checkObject(base ? "changes" : "definition", definition);
  checkSpelling(definition);
  if (definition.version !== undefined) checkInteger("version", definition.version, 1, FORMAT_VERSION);
  if (definition.kind !== undefined && definition.kind !== KINDS[rank - 1]) {
    throw wrongValue("kind", `"${KINDS[rank - 1]}"`, definition.kind);
  }
  const given = definition.points ?? base?.unwrap(base.net.points);
  const inherited = isList(given) && isFlat(given) ? base : undefined;
  const { size, dimension, points } = readPoints(
    given,
    rank,
    definition.dimension ?? inherited?.net.dimension,
    definition.size ?? inherited?.size,
  );

  const sameSize = base?.size.every((count, a) => count === size[a]) === true;
  let weights: Float64Array | undefined;
  if (!base?.net.weights || "weights" in definition) weights = readWeights(definition.weights, size);
  else weights = sameSize ? base.unwrap(base.net.weights) : readWeights(base.unwrap(base.net.weights), size);

  const sameAxes = base && sameSize && !("degree" in definition || "knots" in definition || "periodic" in definition);
  const layout = sameAxes
    ? { axes: base.net.axes, size: base.size, chosen: base.chosen }
    : rank === 1 && !base
      ? curveLayout(size[0], definition.degree, definition.knots, definition.periodic)
      : readAxes(definition, size, base);
  return shapeOf(layout, dimension, points, weights);
}

/** The points and weights are validated, and become the shape's own. */
export function shapeOf(
  { axes, size, chosen }: Layout,
  dimension: number,
  points: Float64Array,
  weights: Float64Array | undefined,
): Shape {
  if (axes.some(({ periodic }) => periodic)) {
    const counts = countsOf(axes);
    checkNetSize(product(counts), dimension);
    points = resize(points, dimension, size, counts);
    weights &&= resize(weights, 1, size, counts);
  }
  return new Shape(new Net(axes, dimension, points, weights), size, chosen);
}

function readAxes(definition: Definition, size: readonly number[], base: Shape | undefined): Layout {
  const rank = size.length;
  const degrees = perAxis("degree", definition.degree, rank);
  const knots = perAxis("knots", definition.knots, rank);
  const periodic = perAxis("periodic", definition.periodic, rank);
  const options = size.map((_, a) => {
    const merged = { degree: degrees[a], knots: knots[a], periodic: periodic[a] };
    if (!base) return merged;
    const axis = base.net.axes[a];
    if (!("degree" in definition) && base.chosen[a].degree) merged.degree = axis.degree;
    if (!("knots" in definition) && base.chosen[a].knots) merged.knots = givenKnots(axis);
    if (!("periodic" in definition)) merged.periodic = axis.periodic;
    return merged;
  });
  return readLayout(options, size);
}

/** Plain data that `readDefinition` turns back into exactly this shape. */
export function writeDefinition(shape: Shape): Definition {
  const { axes, dimension, points, weights } = shape.net;
  const each = <T>(pick: (axis: Axis) => T): T | T[] => (axes.length === 1 ? pick(axes[0]) : axes.map(pick));
  return {
    version: FORMAT_VERSION,
    kind: KINDS[axes.length - 1],
    degree: each((axis) => axis.degree),
    dimension,
    ...(axes.length > 1 && { size: [...shape.size] }),
    ...(axes.some((axis) => axis.periodic) && { periodic: each((axis) => axis.periodic) }),
    knots: each((axis) => Array.from(givenKnots(axis))),
    points: Array.from(shape.unwrap(points)),
    ...(weights && { weights: Array.from(shape.unwrap(weights)) }),
  };
}
