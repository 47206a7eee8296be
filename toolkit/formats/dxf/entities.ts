// The exact curves of each type of entity, in the coordinates of the block that holds it.

import type { Curve } from "../../../bindings/spline/curve.js";
import type { Collector } from "../read/collector.js";
import { PathBuilder } from "../read/path-builder.js";
import { arc, ellipticArc } from "./conics.js";
import { hatch } from "./hatch.js";
import { polyline } from "./polyline.js";
import type { DxfRecord } from "./records.js";
import { helix, spline } from "./spline.js";

function line(record: DxfRecord): Curve | undefined {
  const [start, end] = [record.point(10), record.point(11)];
  if (!record.has(30) && !record.has(31)) start[2] = end[2] = record.number(38, 0);
  return new PathBuilder(start).to(end).toCurve();
}

/** Each gives nothing for an entity without extent. */
const READERS = new Map<string, (record: DxfRecord, collector: Collector) => Curve | Curve[] | string | undefined>([
  ["SPLINE", spline],
  ["HELIX", helix],
  ["LINE", line],
  ["ARC", arc],
  ["CIRCLE", arc],
  ["ELLIPSE", ellipticArc],
  ["LWPOLYLINE", polyline],
  ["POLYLINE", polyline],
  ["HATCH", hatch],
]);

export function isCurve(type: string): boolean {
  return READERS.has(type);
}

/** The entity's curves, or if it has none, its description for the warning about skipped entities. */
export function readEntity(record: DxfRecord, collector: Collector): Curve[] | string {
  const found = READERS.get(record.type)?.(record, collector) ?? [];
  if (typeof found === "string") return found;
  const curves = Array.isArray(found) ? found : [found];
  if (curves.length === 0) return `${record.type} without extent`;
  if (Number(record.text(39))) collector.warn("some entities have a thickness, and only their base curves are read");
  return curves;
}
