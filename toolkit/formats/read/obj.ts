// The free-form curves and surfaces of Wavefront OBJ. A vertex's x, y and z are not premultiplied by its w.

import { Curve } from "../../../bindings/spline/curve.js";
import { MAX_DEGREE } from "../../../bindings/spline/limits.js";
import { Surface } from "../../../bindings/spline/surface.js";
import { subrange } from "../../edit/knots.js";
import { reverse } from "../../edit/reparameterise.js";
import { FormatError, quoted } from "../error.js";
import type { Model } from "../model.js";
import type { Collector } from "./collector.js";
import { numberedLines, parseInteger, parseNumber, type Line } from "./lines.js";

/** Statements that hold no geometry, or only that of trims. */
const HARMLESS =
  "vt vn vp s mg mtllib usemtl maplib usemap ctech stech bmat step con scrv sp lod bevel c_interp d_interp shadow_obj trace_obj".split(
    " ",
  );
const SKIPPED = new Map([
  ["f", "polygons"],
  ["l", "polygon lines"],
  ["p", "points"],
]);
export const OBJ_KEYWORDS = new Set([...HARMLESS, ...SKIPPED.keys(), ..."v o g cstype deg curv curv2 surf".split(" ")]);

/** What earlier statements have set. It carries over from one element to the next. */
interface State {
  type?: string;
  rational: boolean;
  degrees: number[];
  object?: string;
  group?: string;
}

interface Element extends State {
  statement: Line;
  /** How many vertices came before it, which negative numbers count back from. */
  before: number;
  parameters: (Line | undefined)[];
  trimmed?: true;
}

/** The statements, with their continued lines joined. */
function* statements(text: string): Generator<Line> {
  let open: Line | undefined;
  for (const [number, line] of numberedLines(text)) {
    const comment = line.indexOf("#");
    const content = (comment < 0 ? line : line.slice(0, comment)).trim();
    const continues = content.endsWith("\\");
    open ??= { number, fields: [] };
    for (const field of (continues ? content.slice(0, -1) : content).split(/\s+/))
      if (field !== "") open.fields.push(field);
    if (continues) continue;
    if (open.fields.length > 0) yield open;
    open = undefined;
  }
  if (open?.fields.length) yield open;
}

/** The full knot vector along an axis. For a Bézier, `parm` gives only the breakpoints. */
function knotsOf({ type, degrees, parameters, statement }: Element, axis: number): number[] {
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

function toSpline(element: Element, vertices: readonly number[], collector: Collector): Curve | Surface {
  const { fields, number } = element.statement;
  const rank = fields[0] === "surf" ? 2 : 1;
  if (element.type === undefined) throw new FormatError('expected a "cstype" before it');
  if (element.degrees.length < rank)
    throw new FormatError(`expected a "deg" with ${rank === 1 ? "a degree" : "two degrees"} before it`);
  const degree = element.degrees.slice(0, rank);
  const knots = degree.map((_, axis) => knotsOf(element, axis));
  const size = knots.map(({ length }, axis) => length - degree[axis] - 1);
  const references = fields.slice(1 + 2 * rank);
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
    const index = parseInteger("a vertex number", field, number, -element.before, vertices.length / 4);
    if (index === 0) throw new FormatError("vertices are counted from 1, but it asks for number 0");
    const at = 4 * (index < 0 ? element.before + index : index - 1);
    points.push(vertices[at], vertices[at + 1], vertices[at + 2]);
    weights.push(vertices[at + 3]);
  }
  if (!element.rational && weights.some((w) => w !== 1))
    collector.warn('its weights are ignored, since its "cstype" is not "rat"', number);
  const common = { points, dimension: 3, weights: element.rational ? weights : undefined };
  let spline =
    rank === 1
      ? new Curve({ ...common, degree: degree[0], knots: knots[0] })
      : new Surface({ ...common, size, degree, knots });
  for (let axis = 0; axis < rank; axis++) {
    const { lo, hi } = spline.shape.net.axes[axis];
    const [start, end] = [1, 2].map((k) => parseNumber(fields[2 * axis + k], number));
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

function readVertex({ fields, number }: Line): number[] {
  const values = fields.slice(1).map((field) => parseNumber(field, number));
  if (values.length < 3)
    throw new FormatError(`a vertex must have x, y and z, but has ${values.length} numbers`, number);
  // Six or seven numbers end in a colour.
  return [values[0], values[1], values[2], values.length === 4 ? values[3] : 1];
}

export function readObj(text: string, collector: Collector): Model {
  const vertices: number[] = [];
  const elements: Element[] = [];
  const state: State = { rational: false, degrees: [] };
  let open: Element | undefined;
  for (const statement of statements(text)) {
    const { fields, number } = statement;
    const keyword = (fields[0] = fields[0].toLowerCase());
    if (keyword === "v") vertices.push(...readVertex(statement));
    else if (keyword === "o") state.object = fields.slice(1).join(" ") || undefined;
    else if (keyword === "g")
      state.group =
        fields
          .slice(1)
          .join(" ")
          .replace(/^default$/, "") || undefined;
    else if (keyword === "deg")
      state.degrees = fields.slice(1).map((field) => parseInteger("a degree", field, number, 0, MAX_DEGREE));
    else if (keyword === "cstype") {
      state.rational = fields.at(1)?.toLowerCase() === "rat";
      state.type = fields.at(state.rational ? 2 : 1)?.toLowerCase();
    } else if (keyword === "curv" || keyword === "curv2" || keyword === "surf") {
      // Some writers leave out "end".
      elements.push((open = { ...state, statement, before: vertices.length / 4, parameters: [] }));
    } else if (keyword === "end") open = undefined;
    else if (keyword === "parm" || keyword === "trim" || keyword === "hole") {
      if (!open) throw new FormatError(`"${keyword}" must lie between a "curv" or "surf" and its "end"`, number);
      if (keyword !== "parm") open.trimmed = true;
      else if (/^[uv]$/i.test(fields.at(1) ?? "")) open.parameters[+/v/i.test(fields[1])] = statement;
      else throw new FormatError('"parm" must be followed by u or v', number);
    } else if (!HARMLESS.includes(keyword)) collector.skip(SKIPPED.get(keyword) ?? `${quoted(keyword)} statements`);
  }

  const anyTrimmed = elements.some(({ trimmed }) => trimmed);
  let count = 0;
  for (const element of elements) {
    const { statement, object, group, type = "bezier", trimmed } = element;
    const kind = statement.fields[0] === "surf" ? "surface" : "curve";
    if (statement.fields[0] === "curv2") {
      if (!anyTrimmed) collector.skip("curves in parameter space");
    } else if (type !== "bezier" && type !== "bspline") collector.skip(`${kind}s of type ${quoted(type)}`);
    else {
      const name = object ?? group ?? `${kind} ${count + 1}`;
      count++;
      const geometry = collector.attempt(quoted(name), statement.number, () => toSpline(element, vertices, collector));
      if (geometry) collector.add({ name, geometry, layer: object && group, trimmed });
    }
  }
  return collector.finish("obj");
}
