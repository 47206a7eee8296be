// The chords of a face's loops may cross, or pass on the wrong side of each other, where their curves do not: in a
// washer thinner than the tolerance, or beside a hole that lies between an arc and its chord. Splitting the edges
// separates them. Where the curves themselves cross or touch, both edges get a vertex there.
//
// A `vertex` here is the triangulation's, as opposed to an `edgeVertex`.

import { plusTimes, times } from "../math/vector.js";
import type { EdgeVertex } from "./edge.js";
import type { Segment } from "./face-loops.js";
import type { MeshJob } from "./job.js";
import { NO_POINT } from "./points.js";
import { NONE } from "./triangulation.js";
import type { Chord, UvTriangulation } from "./uv-triangulation.js";

/** Chords are split until they sag by this fraction of the chordal tolerance. Only then do their curves meet. */
const COINCIDENT = 1e-3;

/** How far along a chord a point of the grid lies, and how far to its left, in units of the chord's length. */
function chordCoordinates({ cdt }: UvTriangulation, { from, to }: Chord, x: number, y: number): [number, number] {
  const { xs, ys, stretch } = cdt;
  const [dx, dy] = [xs[to] - xs[from], stretch * (ys[to] - ys[from])];
  const [px, py] = [x - xs[from], stretch * (y - ys[from])];
  return [(px * dx + py * dy) / (dx * dx + dy * dy), (dx * py - dy * px) / (dx * dx + dy * dy)];
}

/** A parameter, shifted by whole periods to lie nearest to `near` if its axis has a seam. */
function unwrapped({ bounds, seams }: UvTriangulation, axis: number, u: number, near: number): number {
  const period = bounds[2 * axis + 1] - bounds[2 * axis];
  return seams[axis] ? u + Math.round((near - u) / period) * period : u;
}

/** Gives a vertex that has split a segment these (u, v), so that it rounds to the same point of the grid as they do. */
function snap(uv: UvTriangulation, segment: Segment, edgeVertex: EdgeVertex, target: readonly number[]): void {
  if (edgeVertex === segment.before || edgeVertex === segment.after) return;
  const [{ uvs }, { slot }] = [edgeVertex, segment.coedge];
  for (let axis = 0; axis < 2; axis++) uvs[slot + axis] = unwrapped(uv, axis, target[axis], uvs[slot + axis]);
}

/** Whether a vertex lies between a chord and its curve, which is taken for a parabola. */
function liesUnderArc(uv: UvTriangulation, chord: Chord, vertex: number): boolean {
  const { coedge, before, after, ends } = chord.segment;
  const [along, height] = chordCoordinates(uv, chord, uv.cdt.xs[vertex], uv.cdt.ys[vertex]);
  if (!(along > 0 && along < 1)) return false;
  const { uvs } = coedge.edge.vertexAt(before.t / 2 + after.t / 2, before);
  const [x, y] = [0, 1].map((axis) => uv.onGrid(axis, unwrapped(uv, axis, uvs[coedge.slot + axis], ends[axis])));
  const fraction = height / (4 * along * (1 - along) * chordCoordinates(uv, chord, x, y)[1]);
  return fraction > 0 && fraction < 1;
}

/** Splits a chord's edge where it is nearest to a vertex. If it passes through that vertex, the two share a point. */
function splitAtVertex(job: MeshJob, uv: UvTriangulation, { segment }: Chord, vertex: number): void {
  const { coedge, before, after } = segment;
  const point = uv.points[vertex];
  if (point === NO_POINT) return;
  const close = COINCIDENT * job.tolerances.chordalTolerance;
  const { t, distance } = coedge.edge.nearest(before, after, point);
  if (distance > close) coedge.edge.insert(coedge.edge.vertexAt(t, before));
  else snap(uv, segment, coedge.edge.insertPoint(t, point, close), uv.uvs.slice(2 * vertex, 2 * vertex + 2));
}

/** Splits whichever of two crossing chords still sags. If neither does, both edges get one point where they cross. */
function splitAtCrossing({ points, tolerances }: MeshJob, uv: UvTriangulation, chord: Chord, other: Chord): void {
  const { xs, ys } = uv.cdt;
  const close = COINCIDENT * tolerances.chordalTolerance;
  const sagging = [chord, other].filter(({ segment }) => segment.before.sag > close);
  const fractionOn = (arc: Chord): number => {
    const across = arc === chord ? other : chord;
    const [first, second] = [arc.from, arc.to].map((vertex) => chordCoordinates(uv, across, xs[vertex], ys[vertex])[1]);
    return arc.segment.coedge.reversed ? second / (second - first) : first / (first - second);
  };
  for (const arc of sagging) {
    const { coedge, before, after } = arc.segment;
    coedge.edge.splitSegment(before, after, Math.min(Math.max(fractionOn(arc), 0.2), 0.8));
  }
  if (sagging.length > 0) return;
  // Both are as good as straight. Their parameters need not be even, so the crossing is found by point inversion.
  const { before, after, ends } = chord.segment;
  const fraction = fractionOn(chord);
  const crossing = points.add(
    plusTimes(times(points.positionOf(before.point), 1 - fraction), points.positionOf(after.point), fraction),
  );
  const insertIn = ({ coedge: { edge }, ...segment }: Segment, point: number): EdgeVertex =>
    edge.insertPoint(edge.nearest(segment.before, segment.after, crossing).t, point, close);
  const edgeVertex = insertIn(chord.segment, crossing);
  const otherVertex = insertIn(other.segment, edgeVertex.point);
  const end = edgeVertex === before ? 0 : edgeVertex === after ? 2 : -1;
  const target = [0, 1].map((axis) =>
    end < 0 ? ends[axis] + fraction * (ends[2 + axis] - ends[axis]) : ends[end + axis],
  );
  snap(uv, chord.segment, edgeVertex, target);
  snap(uv, other.segment, otherVertex, target);
}

/** Splits the edges whose chords are in conflict, or have a vertex under their arc. That makes `uv` out of date. */
export function resolveConflicts(job: MeshJob, uv: UvTriangulation): void {
  const { points } = uv;
  job.spend(uv.conflicts.length);
  for (const { chord, vertex, other } of uv.conflicts) {
    if (vertex !== undefined) splitAtVertex(job, uv, chord, vertex);
    else if (other) splitAtCrossing(job, uv, chord, other);
  }
  if (uv.conflicts.length > 0) return;
  for (const chord of uv.chords) {
    const { before, after } = chord.segment;
    if (before.sag <= COINCIDENT * job.tolerances.chordalTolerance) continue;
    // If any vertices lie under the arc, the nearest of them makes a triangle with the chord.
    for (let side = 0; side < 2; side++) {
      const apex = uv.apexOf(chord, side);
      if (apex === NONE) continue;
      const away = job.points.distanceToChord(points[apex], before.point, after.point);
      if (away <= 1.25 * before.sag && liesUnderArc(uv, chord, apex)) splitAtVertex(job, uv, chord, apex);
    }
  }
}

/** A vertex encroaches on a chord if it is nearer to it than this fraction of the chord's length. */
const ENCROACHING = 0.25;

/** Halves each chord that a far finer trim encroaches on (Ruppert), since only a fan of slivers could join them. */
export function splitEncroached(job: MeshJob, uv: UvTriangulation): void {
  const { cdt, chords, points } = uv;
  const lengths = chords.map(({ segment }) => job.points.distance(segment.before.point, segment.after.point));
  const longest = points.map(() => 0);
  chords.forEach(({ from, to }, k) => {
    for (const vertex of [from, to]) longest[vertex] = Math.max(longest[vertex], lengths[k]);
  });
  chords.forEach((chord, k) => {
    const isEncroached = [0, 1].some((side) => {
      const apex = uv.apexOf(chord, side);
      if (apex === NONE || !(lengths[k] > 4 * longest[apex])) return false;
      const [along, height] = chordCoordinates(uv, chord, cdt.xs[apex], cdt.ys[apex]);
      return along > 0 && along < 1 && Math.abs(height) < ENCROACHING;
    });
    if (isEncroached && chord.segment.coedge.edge.splitSegment(chord.segment.before, chord.segment.after)) job.spend(1);
  });
}
