// The trims of an OBJ surface. Each "trim" starts a region, and the "hole"s after it cut from that region.

import type { Curve } from "../../../bindings/spline/curve.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { mirroredLoops } from "../../edit/reparameterise.js";
import { Face } from "../../face/face.js";
import { cached } from "../../math/cached.js";
import { blaming, FormatError, quoted } from "../error.js";
import { MAX_FILE_POINTS } from "../limits.js";
import type { Collector } from "../read/collector.js";
import { parseNumber, type Line } from "../read/lines.js";
import { evenOddLoops, type Trim } from "../read/regions.js";
import { limitWork } from "../read/work-limit.js";
import { indexOf, inRange, toSpline, TYPES, type FreeFormElement } from "./element.js";

/** The file's "vp" and "curv2" statements. They are parsed only if a loop uses them. */
export class ParameterSpace {
  readonly vertices: Line[] = [];
  readonly curves: FreeFormElement[] = [];
  readonly used = new Map<FreeFormElement, Curve>();
  /** Counts the control points of all loops, since a short statement can use a long curve many times. */
  readonly spend = limitWork(MAX_FILE_POINTS, `the file's loops pass the limit of ${MAX_FILE_POINTS} control points`);
}

function readVertex({ fields, number }: Line): number[] {
  const [u, v, weight = 1] = fields.slice(1).map((field) => parseNumber(field, number));
  if (fields.length < 3) throw new FormatError('a "vp" of a trimming curve must have u and v', number);
  return [u, v, weight];
}

function curveOf(element: FreeFormElement, { vertices, used }: ParameterSpace, collector: Collector): Curve {
  const { type = "bezier", statement } = element;
  return cached(used, element, () =>
    blaming('a "curv2"', statement.number, () => {
      if (!TYPES.includes(type)) throw new FormatError(`its type, ${quoted(type)}, is not supported`);
      return toSpline(element, { count: vertices.length, at: (i) => readVertex(vertices[i]) }, collector) as Curve;
    }),
  );
}

function readLoop(loop: FreeFormElement["loops"][number], plane: ParameterSpace, collector: Collector): Curve[] {
  const { fields, number, before } = loop;
  if (fields.length < 4 || fields.length % 3 !== 1)
    throw new FormatError("expected a start, an end and a curve number for each of its curves");
  if (plane.curves.length === 0) throw new FormatError('the file has no "curv2"');
  const curves: Curve[] = [];
  for (let at = 1; at < fields.length; at += 3) {
    const element = plane.curves[indexOf("curve", fields[at + 2], number, before, plane.curves.length)];
    const curve = curveOf(element, plane, collector);
    plane.spend(curve.shape.net.size);
    // Rounding can leave nothing of a very short range.
    if (parseNumber(fields[at], number) !== parseNumber(fields[at + 1], number))
      curves.push(inRange(curve, loop, at, collector));
  }
  return curves;
}

/** `surface` must be the element after `inRange`. Where that has reversed an axis, the loops are mirrored to match. */
export function objFace(surface: Surface, element: FreeFormElement, plane: ParameterSpace, collector: Collector): Face {
  const { fields, number } = element.statement;
  if (fields[0] !== "surf") throw new FormatError("only a surface can be trimmed");
  let region = 0;
  const trims = element.loops.map((loop): Trim => {
    const hole = loop.fields[0] === "hole";
    if (!hole) region++;
    let curves: readonly Curve[] = blaming(`"${loop.fields[0]}"`, loop.number, () => readLoop(loop, plane, collector));
    for (const axis of [0, 1])
      if (parseNumber(fields[2 * axis + 1], number) > parseNumber(fields[2 * axis + 2], number))
        [curves] = mirroredLoops([curves], surface, axis);
    return { curves, hole, region };
  });
  return new Face(surface, evenOddLoops(trims, surface));
}
