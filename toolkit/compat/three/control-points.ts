// three keeps a control point as a Vector4: x, y, z, and the weight in w. It is not premultiplied.

import { Vector3, Vector4 } from "three";
import { Scratch } from "../../../bindings/backend/scratch.js";
import { checkFinite, checkInteger, checkList, checkObject, wrongValue } from "../../../bindings/spline/check.js";

/** A Vector2, Vector3 or Vector4. */
export interface ControlPoint {
  x: number;
  y: number;
  z?: number;
  w?: number;
}

export type Row = readonly ControlPoint[];

export const countOf = (degree: number, knots: ArrayLike<number>): number =>
  checkList("knots", knots).length - checkInteger("degree", degree, 0) - 1;

/** Copies as Vector4, whose defaults are z = 0 and w = 1. */
export function copyRow(row: Row, count = row.length): Vector4[] {
  const copy = new Array<Vector4>(Math.max(count, 0));
  for (let i = 0; i < count; i++) copy[i] = new Vector4(row[i].x, row[i].y, row[i].z, row[i].w);
  return copy;
}

/** Throws for the first control point, at any depth, that is missing or not finite. */
export function checkControlPoints(name: string, list: unknown, size: readonly number[]): void {
  if (size.length > 0) {
    const entries = checkList(name, list);
    if (entries.length < size[0]) {
      throw wrongValue(`${name}.length`, `at least ${size[0]}, the number of knots less degree + 1`, entries.length);
    }
    for (let i = 0; i < size[0]; i++) checkControlPoints(`${name}[${i}]`, entries[i], size.slice(1));
    return;
  }
  const { x, y, z = 0, w = 1 } = checkObject(name, list as ControlPoint);
  for (const [key, value] of Object.entries({ x, y, z, w })) checkFinite(`${name}.${key}`, value);
}

const MISSING: ControlPoint = { x: NaN, y: NaN };
const snapshotScratch = /* @__PURE__ */ new Scratch();

/** The control points of a curve or a surface as they are now, for a constructor to copy at once. */
export function snapshot(
  controlPoints: Row | readonly Row[],
  size: number[],
): { points: Float64Array; weights: Float64Array | undefined; dimension: 3 } {
  const rows = (size.length === 1 ? [controlPoints] : controlPoints) as readonly (Row | undefined)[];
  const [height, width] = size.length === 1 ? [1, size[0]] : size;
  const count = Math.max(height, 0) * Math.max(width, 0);
  const buffer = snapshotScratch.take(4 * count);
  let rational = false;
  for (let i = 0, at = 0; i < height; i++) {
    for (let j = 0; j < width; j++, at++) {
      const { x, y, z = 0, w = 1 } = rows[i]?.[j] ?? MISSING;
      if (x * 0 + y * 0 + z * 0 + w * 0 !== 0) checkControlPoints("controlPoints", controlPoints, size);
      buffer[3 * at] = x;
      buffer[3 * at + 1] = y;
      buffer[3 * at + 2] = z;
      buffer[3 * count + at] = w;
      rational ||= w !== 1;
    }
  }
  const weights = rational ? buffer.subarray(3 * count, 4 * count) : undefined;
  return { points: buffer.subarray(0, 3 * count), weights, dimension: 3 };
}

export function toVectors(points: Float64Array): Vector3[] {
  const vectors = new Array<Vector3>(points.length / 3);
  for (let i = 0; i < vectors.length; i++)
    vectors[i] = new Vector3(points[3 * i], points[3 * i + 1], points[3 * i + 2]);
  return vectors;
}
