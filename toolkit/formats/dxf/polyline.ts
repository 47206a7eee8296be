// Lines and arcs from vertex to vertex. The vertices are taken one at a time, since there may be a million.

import type { Curve } from "../../../bindings/spline/curve.js";
import { minus, times, type Vector } from "../../math/vector.js";
import { FormatError } from "../error.js";
import type { Collector } from "../read/collector.js";
import { PathBuilder } from "../read/path-builder.js";
import { placed } from "../read/placement.js";
import { anchorOf, objectFrame } from "./plane.js";
import type { DxfRecord } from "./records.js";

/** Bits of group 70. */
const POLYLINE = { closed: 1, spatial: 8, mesh: 16 | 64 };
const VERTEX = { frame: 16 };

/**
 * Each vertex is x, y, z and a bulge: the tangent of a quarter of the arc to the next, counter-clockwise.
 * `pointOf` gives a vertex's point in space.
 */
export function throughVertices(
  vertices: Iterable<number[]>,
  closed: boolean,
  pointOf = (vertex: number[]): Vector => vertex.slice(0, 3),
): Curve | undefined {
  let path: PathBuilder | undefined;
  let bulge = 0;
  const draw = (builder: PathBuilder, end: Vector): PathBuilder => {
    if (bulge === 0) return builder.to(end);
    const [x, y] = times(minus(end, builder.end), Math.sign(bulge) / 2);
    return builder.arcTo(end, 2 * Math.atan(Math.abs(bulge)), [y, -x, 0]);
  };
  for (const vertex of vertices) {
    path = path ? draw(path, pointOf(vertex)) : new PathBuilder(pointOf(vertex));
    bulge = vertex[3];
  }
  if (path && closed) {
    // A last vertex that repeats the first but for rounding must not leave a sliver of a segment.
    if (path.isAtStart) path.close();
    else draw(path, path.start);
  }
  return path?.toCurve();
}

function* verticesAfter(polyline: DxfRecord, spatial: boolean): Generator<number[]> {
  for (const record of polyline.following()) {
    if (record.type === "SEQEND") continue;
    if (record.type !== "VERTEX") return;
    // A smoothed polyline also lists the control points of its spline, which are not on the curve.
    if (!(record.number(70, 0) & VERTEX.frame)) yield [...anchorOf(record), spatial ? 0 : record.number(42, 0)];
  }
}

/** The vertices within one record, which must be at least as many as the group `countCode` declares. */
export function verticesIn(record: DxfRecord, countCode: number): Iterable<number[]> {
  const [declared, found] = [record.number(countCode, 0), record.codes.reduce((sum, code) => sum + +(code === 10), 0)];
  if (declared > found) throw new FormatError(`it declares ${declared} vertices, but has ${found}`);
  return record.points(10, 42);
}

export function polyline(record: DxfRecord, collector: Collector): Curve | string | undefined {
  const flags = record.number(70, 0);
  const closed = (flags & POLYLINE.closed) !== 0;
  const light = record.type === "LWPOLYLINE";
  if (!light && flags & POLYLINE.mesh) return "POLYLINE mesh";
  if (!light && flags & POLYLINE.spatial) return throughVertices(verticesAfter(record, true), closed);
  const stated = record.has(38) || (!light && record.has(30));
  let elevation = stated ? (light ? 0 : record.number(30, 0)) || record.number(38, 0) : undefined;
  let uneven = false;
  const curve = throughVertices(light ? verticesIn(record, 90) : verticesAfter(record, false), closed, ([x, y, z]) => {
    elevation ??= z;
    if (z !== 0 && z !== elevation && !uneven) {
      uneven = true;
      const warning = `a planar ${record.type} lies at the height ${elevation}, so its vertices' own are ignored`;
      collector.warn(warning, record.line);
    }
    return [x, y, elevation];
  });
  return curve && placed(curve, objectFrame(record));
}
