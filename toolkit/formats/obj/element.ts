// One "curv", "curv2" or "surf" of an OBJ as a spline. A vertex is not premultiplied by its weight.

import { Curve } from "../../../bindings/spline/curve.js";
import { Surface } from "../../../bindings/spline/surface.js";
import { subrange } from "../../edit/knots.js";
import { reverse } from "../../edit/reparameterise.js";
import { FormatError } from "../error.js";
import type { Collector } from "../read/collector.js";
import { parseInteger, parseNumber, type Line } from "../read/lines.js";

/** The values of "cstype" that are read. */
export const TYPES = ["bezier", "bspline"];

/** What earlier statements have set. It carries over from one element to the next. */
export interface State {
  type?: string;
  rational: boolean;
  degrees: number[];
  object?: string;
  group?: string;
}

export interface FreeFormElement extends State {
  statement: Line;
  /** How many vertices came before it. A negative vertex number counts back from there. */
  before: number;
  /** Its "parm u" and "parm v" statements. */
  parameters: (Line | undefined)[];
  /** Its "trim" and "hole" statements, each with the number of "curv2" before it. */
  loops: (Line & { before: number })[];
}

interface Vertices {
  count: number;
  /** A vertex's coordinates, and then its weight. */
  at: (index: number) => number[];
}

/** An index from 0. The file counts from 1, or with a negative number back from the `before` entries so far. */
export function indexOf(what: string, field: string, line: number, before: number, count: number): number {
  const index = parseInteger(`a ${what} number`, field, line, -before, count);
  const plural = what === "vertex" ? "vertices" : `${what}s`;
  if (index === 0) throw new FormatError(`${plural} are counted from 1, but it asks for number 0`);
  return index < 0 ? before + index : index - 1;
}

/** The full knot vector along an axis. For a Bézier, `parm` gives only the breakpoints. */
function knotsOf({ type, degrees, parameters, statement }: FreeFormElement, axis: number): number[] {
  const line = parameters[axis];
  if (!line) throw new FormatError(`it has no "parm ${"uv"[axis]}"`, statement.number);
  const values = line.fields.slice(2).map((field) => parseNumber(field, line.number));
  if (values.length < 2)
    throw new FormatError(`"parm" must have at least 2 values, but has ${values.length}`, line.number);
  const last = values.length - 1;
  return type === "bezier"
    ? values.flatMap((u, i) => Array<number>(degrees[axis] + +(i === 0 || i === last)).fill(u))
    : values;
}

/** The element over the whole domain of its knots. `inRange` then cuts it to its stated range. */
export function toSpline(element: FreeFormElement, vertices: Vertices, collector: Collector): Curve | Surface {
  const { fields, number } = element.statement;
  const rank = fields[0] === "surf" ? 2 : 1;
  if (element.type === undefined) throw new FormatError('expected a "cstype" before it');
  if (element.degrees.length < rank)
    throw new FormatError(`expected a "deg" with ${rank === 1 ? "a degree" : "two degrees"} before it`);
  const degree = element.degrees.slice(0, rank);
  const knots = degree.map((_, axis) => knotsOf(element, axis));
  const size = knots.map(({ length }, axis) => length - degree[axis] - 1);
  const references = fields.slice(fields[0] === "curv2" ? 1 : 1 + 2 * rank);
  const [nu, nv = 1] = size;
  if (nu < 1 || references.length !== nu * nv) {
    const given =
      element.type === "bezier"
        ? `${element.parameters.map((line) => (line?.fields.length ?? 2) - 2).join(" by ")} breakpoints`
        : `${knots.map(({ length }) => length).join(" by ")} knots`;
    throw new FormatError(
      `it has ${references.length} control points, but its ${given} at degree ${degree.join(" by ")} call for ${size.map((count) => Math.max(count, 0)).join(" by ")}`,
    );
  }
  const [points, weights]: number[][] = [[], []];
  for (let k = 0; k < references.length; k++) {
    // In the file, u runs fastest.
    const field = references[(k % nv) * nu + Math.floor(k / nv)].split("/", 1)[0];
    const vertex = vertices.at(indexOf("vertex", field, number, element.before, vertices.count));
    points.push(...vertex.slice(0, -1));
    weights.push(vertex[vertex.length - 1]);
  }
  if (!element.rational && weights.some((w) => w !== 1))
    collector.warn('its weights are ignored, since its "cstype" is not "rat"', number);
  const common = { points, dimension: points.length / weights.length, weights: element.rational ? weights : undefined };
  return rank === 1
    ? new Curve({ ...common, degree: degree[0], knots: knots[0] })
    : new Surface({ ...common, size, degree, knots });
}

/** The part between a start and an end along each axis, in the fields from `at` on. It runs from start to end. */
export function inRange<S extends Curve | Surface>(
  spline: S,
  { fields, number }: Line,
  at: number,
  collector: Collector,
): S {
  for (let axis = 0; axis < spline.shape.net.axes.length; axis++) {
    const { lo, hi } = spline.shape.net.axes[axis];
    const [start, end] = [0, 1].map((k) => parseNumber(fields[at + 2 * axis + k], number));
    const [from, to] = [Math.max(Math.min(start, end), lo), Math.min(Math.max(start, end), hi)];
    if (!(from < to))
      throw new FormatError(`its range, ${start} to ${end}, lies outside the domain of its knots, ${lo} to ${hi}`);
    // Six decimals are common, and may round the range and the knots differently.
    if (Math.abs(end - start) - (to - from) > 1e-5 * (hi - lo))
      collector.warn(`its range, ${start} to ${end}, is cut to the domain of its knots, ${lo} to ${hi}`, number);
    if (from > lo || to < hi) spline = subrange(spline, from, to, { axis });
    if (start > end) spline = reverse(spline, { axis });
  }
  return spline;
}
