// The JSON of geomdl (NURBS-Python). Its control points are not multiplied by their weights.

import {
  checkChoice,
  checkInteger,
  checkList,
  checkObject,
  isList,
  wrongValue,
} from "../../../bindings/spline/check.js";
import { product, readPoints } from "../../../bindings/spline/control-points.js";
import { Curve } from "../../../bindings/spline/curve.js";
import { KINDS } from "../../../bindings/spline/definition.js";
import { Surface } from "../../../bindings/spline/surface.js";
import { Volume } from "../../../bindings/spline/volume.js";
import type { Face } from "../../face/face.js";
import { blaming } from "../error.js";
import type { Item, Kind, Model } from "../model.js";
import type { Collector } from "../read/collector.js";
import { readTrims } from "../read/regions.js";
import { geomdlFace, type Entry } from "./trims.js";

function required(entry: Entry, key: string): unknown {
  if (entry[key] === undefined) throw new TypeError(`it has no "${key}"`);
  return entry[key];
}

function readGeometry(entry: Entry, kind: Kind): Item["geometry"] {
  const control = checkObject("control_points", entry.control_points as Entry);
  const list = checkList("control_points.points", control.points);
  const weights = control.weights ?? undefined;
  if (kind === "curve") {
    const [degree, knots] = [required(entry, "degree"), required(entry, "knotvector")];
    return new Curve({ points: list, weights, degree, knots } as never);
  }
  const each = (key: string): unknown[] =>
    ["u", "v", "w"].slice(0, KINDS.indexOf(kind) + 1).map((axis) => required(entry, `${key}_${axis}`));
  const size = each("size").map((count) => checkInteger("each size", count, 1));
  if (list.length !== product(size))
    throw wrongValue("the number of points", `${product(size)}, for ${size.join(" by ")}`, list.length);
  // In the file v runs fastest, then u, and w slowest. In a `Volume` w runs fastest.
  const layers = size.at(2) ?? 1;
  const reordered = (values: unknown): unknown =>
    isList(values) && values.length === list.length
      ? Array.from(values, (_, i) => values[(i % layers) * size[0] * size[1] + Math.floor(i / layers)])
      : values;
  const { points, dimension } = readPoints(reordered(list), 1, undefined, undefined);
  const [degree, knots] = [each("degree"), each("knotvector")];
  const definition = { points, dimension, size, weights: reordered(weights), degree, knots } as never;
  return kind === "surface" ? new Surface(definition) : new Volume(definition);
}

function trimsOf({ trims }: Entry): unknown[] {
  const loops = isList(trims) ? trims : (trims as Entry | undefined)?.data;
  return isList(loops) ? Array.from(loops) : [];
}

export function readGeomdl(value: unknown, collector: Collector): Model {
  const [kind, entries] = blaming("geomdl's shape", undefined, () => {
    const shape = checkObject("it", value as Entry);
    return [checkChoice("type", required(shape, "type"), KINDS), checkList("data", shape.data) as Entry[]] as const;
  });
  entries.forEach((entry, i) => {
    const label = `${kind} ${i + 1}`;
    const geometry = collector.attempt(label, undefined, () => readGeometry(checkObject("it", entry), kind));
    if (!geometry) return;
    const name = typeof entry.name === "string" ? entry.name : label;
    const trims = trimsOf(entry);
    const face = (): Face => geomdlFace(geometry as Surface, trims, (trim) => readGeometry(trim, "curve") as Curve);
    collector.add({ name, geometry, ...(trims.length > 0 && readTrims(name, undefined, collector, face)) });
  });
  return collector.finish("geomdl");
}
