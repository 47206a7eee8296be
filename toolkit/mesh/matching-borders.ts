// Sews the borders of untrimmed surfaces that have the same control points, weights and relative knots. Such borders
// are one curve, so their vertices are matched by parameter, with no point inversion.

import { cached } from "../math/cached.js";
import { edgeVertexOf, type MeshEdge, type EdgeVertex } from "./edge.js";
import type { MeshJob } from "./job.js";
import type { Points } from "./points.js";
import { coincide, type Border } from "./subpatch.js";

/** Gives matching borders the same vertices, and returns the edges of those that match no other. */
export function pairBorders(job: MeshJob, borders: readonly Border[]): MeshEdge[] {
  const { points, tolerances } = job;
  const byEnds = new Map<string, { border: Border; reversed: boolean }[][]>();
  for (const border of borders) {
    if (border.collapsed) continue;
    const start = border.edge.vertices[0].point;
    const end = border.edge.vertices[border.edge.vertices.length - 1].point;
    const groups = cached(byEnds, `${Math.min(start, end)} ${Math.max(start, end)}`, () => []);
    const joined = groups.some((group) => {
      const reversed = [false, true].find((way) => coincide(group[0].border, border, way, tolerances.sewingTolerance));
      return reversed !== undefined && group.push({ border, reversed });
    });
    if (!joined) groups.push([{ border, reversed: false }]);
  }
  const single: MeshEdge[] = [];
  for (const group of [...byEnds.values()].flat()) {
    if (group.length === 1) single.push(group[0].border.edge);
    // The first border collects the vertices of all, and a second pass hands them out.
    for (const other of [...group.slice(1), ...group.slice(1, -1)])
      unite(points, group[0].border.edge, other.border.edge, other.reversed);
  }
  return single;
}

/** Parameters of matching borders are the same if they differ by less than this fraction of their range. */
const SAME_FRACTION = 1e-11;

const movedTo = ({ point, sag, pinned }: EdgeVertex, t: number): EdgeVertex => edgeVertexOf(t, sag, pinned, point);

/** Gives each of two matching edges the vertices of the other, by merging their sorted lists. */
function unite(points: Points, a: MeshEdge, b: MeshEdge, reversed: boolean): void {
  const first = a.vertices;
  const second = reversed ? b.vertices.toReversed() : b.vertices;
  const a0 = first[0].t;
  const b0 = second[0].t;
  const aWidth = first[first.length - 1].t - a0;
  const bWidth = second[second.length - 1].t - b0;
  const slack = SAME_FRACTION + 4 * Number.EPSILON * (Math.abs(a0 / aWidth) + Math.abs(b0 / bWidth));
  [a.vertices, b.vertices] = [[], []];
  for (let i = 0, j = 0; i < first.length && j < second.length;) {
    const onA = first[i];
    const onB = second[j];
    const s = (onA.t - a0) / aWidth;
    const t = (onB.t - b0) / bWidth;
    // An end pairs only with the other end.
    const aEnds = i === first.length - 1;
    const bEnds = j === second.length - 1;
    const same = aEnds === bEnds && Math.abs(s - t) <= slack;
    const takesA = same || bEnds || (!aEnds && s < t);
    if (same) points.merge(onA.point, onB.point);
    a.vertices.push(takesA ? first[i++] : movedTo(onB, a0 + t * aWidth));
    b.vertices.push(same || !takesA ? second[j++] : movedTo(onA, b0 + s * bWidth));
  }
  if (reversed) b.vertices.reverse();
}
