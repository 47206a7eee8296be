// A planar entity is given in its object coordinate system (OCS), at some height along its extrusion direction.

import { matrixFrom } from "../../math/frame.js";
import { cross, norm, unit, type Vector } from "../../math/vector.js";
import type { DxfRecord } from "./records.js";

/** The unit normal of the entity's plane. LibreCAD writes a zero vector where it means the z axis. */
export function extrusionOf(record: DxfRecord): Vector {
  const normal = [record.number(210, 0), record.number(220, 0), record.number(230, 1)];
  return norm(normal) > 0 ? unit(normal) : [0, 0, 1];
}

/** The matrix from the OCS to the coordinates of the entity's block, by the reference's "arbitrary axis algorithm". */
export function objectFrame(record: DxfRecord): readonly number[] {
  const z = extrusionOf(record);
  const x = unit(cross(Math.abs(z[0]) < 1 / 64 && Math.abs(z[1]) < 1 / 64 ? [0, 1, 0] : [0, 0, 1], z));
  return matrixFrom({ origin: [0, 0, 0], x, y: cross(z, x), z });
}

/** The point in group 10. Before R11 points had no z, and an entity's height was its elevation, in group 38. */
export function anchorOf(record: DxfRecord, fallback?: number[]): number[] {
  const [x, y, z] = record.point(10, fallback);
  return [x, y, z || record.number(38, z)];
}
