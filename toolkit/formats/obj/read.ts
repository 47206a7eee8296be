// The free-form curves and surfaces of Wavefront OBJ. This file gathers their statements.

import { MAX_DEGREE } from "../../../bindings/spline/limits.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import type { Face } from "../../face/face.js";
import { FormatError, quoted } from "../error.js";
import type { Model } from "../model.js";
import type { Collector } from "../read/collector.js";
import { numberedLines, parseInteger, parseNumber, type Line } from "../read/lines.js";
import { readTrims } from "../read/regions.js";
import { inRange, toSpline, TYPES, type FreeFormElement, type State } from "./element.js";
import { objFace, ParameterSpace } from "./trims.js";

/** Statements that hold no geometry. Special curves and points ("scrv" and "sp") are only hints for a mesher. */
const HARMLESS = [
  ..."vt vn s mg mtllib usemtl maplib usemap ctech stech bmat step con scrv sp".split(" "),
  ..."lod bevel c_interp d_interp shadow_obj trace_obj".split(" "),
];
const SKIPPED = new Map(Object.entries({ f: "polygons", l: "polygon lines", p: "points" }));
const GEOMETRY = "v vp o g cstype deg curv curv2 surf".split(" ");
export const OBJ_KEYWORDS = new Set([...HARMLESS, ...SKIPPED.keys(), ...GEOMETRY]);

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

function readVertex({ fields, number }: Line): number[] {
  const values = fields.slice(1).map((field) => parseNumber(field, number));
  if (values.length < 3)
    throw new FormatError(`a vertex must have x, y and z, but has ${values.length} numbers`, number);
  // Six or seven numbers end in a colour.
  return [values[0], values[1], values[2], values.length === 4 ? values[3] : 1];
}

const nameIn = ({ fields }: Line): string => fields.slice(1).join(" ");

export function readObj(text: string, collector: Collector): Model {
  const vertices: number[] = [];
  const elements: FreeFormElement[] = [];
  const plane = new ParameterSpace();
  const state: State = { rational: false, degrees: [] };
  let open: FreeFormElement | undefined;
  for (const statement of statements(text)) {
    const { fields, number } = statement;
    const keyword = (fields[0] = fields[0].toLowerCase());
    if (keyword === "v") vertices.push(...readVertex(statement));
    else if (keyword === "vp") plane.vertices.push(statement);
    else if (keyword === "o") state.object = nameIn(statement) || undefined;
    else if (keyword === "g") state.group = nameIn(statement).replace(/^default$/, "") || undefined;
    else if (keyword === "deg")
      state.degrees = fields.slice(1).map((field) => parseInteger("a degree", field, number, 0, MAX_DEGREE));
    else if (keyword === "cstype") {
      state.rational = fields.at(1)?.toLowerCase() === "rat";
      state.type = fields.at(state.rational ? 2 : 1)?.toLowerCase();
    } else if (keyword === "curv" || keyword === "curv2" || keyword === "surf") {
      // Some writers leave out "end".
      const before = keyword === "curv2" ? plane.vertices.length : vertices.length / 4;
      open = { ...state, statement, before, parameters: [], loops: [] };
      (keyword === "curv2" ? plane.curves : elements).push(open);
    } else if (keyword === "end") open = undefined;
    else if (keyword === "parm" || keyword === "trim" || keyword === "hole") {
      if (!open) throw new FormatError(`"${keyword}" must lie between a "curv" or "surf" and its "end"`, number);
      if (keyword !== "parm") open.loops.push({ ...statement, before: plane.curves.length });
      else if (/^[uv]$/i.test(fields.at(1) ?? "")) open.parameters[+/v/i.test(fields[1])] = statement;
      else throw new FormatError('"parm" must be followed by u or v', number);
    } else if (!HARMLESS.includes(keyword)) collector.skip(SKIPPED.get(keyword) ?? `${quoted(keyword)} statements`);
  }

  const space = { count: vertices.length / 4, at: (index: number) => vertices.slice(4 * index, 4 * index + 4) };
  let count = 0;
  for (const element of elements) {
    const { statement, object, group, type = "bezier", loops } = element;
    const kind = statement.fields[0] === "surf" ? "surface" : "curve";
    if (!TYPES.includes(type)) {
      collector.skip(`${kind}s of type ${quoted(type)}`);
      continue;
    }
    const name = object ?? group ?? `${kind} ${count + 1}`;
    count++;
    const geometry = collector.attempt(quoted(name), statement.number, () =>
      inRange(toSpline(element, space, collector), statement, 1, collector),
    );
    if (!geometry) continue;
    const face = (): Face => objFace(geometry as Surface, element, plane, collector);
    const trims = loops.length > 0 && readTrims(name, statement.number, collector, face);
    collector.add({ name, geometry, layer: object && group, ...trims });
  }
  const unused = plane.curves.length - plane.used.size;
  if (unused > 0) collector.skip("curves in parameter space", unused);
  return collector.finish("obj");
}
