// Chords may cross or hide each other where their curves do not: in a washer thinner than the
// tolerance, or beside a hole that lies between an arc and its chord. Splitting the edges parts them.
// Where the curves themselves cross or touch, both get a vertex there.

import { distanceToChord } from "./edge.js";
import type { MeshJob } from "./job.js";
import { NO_POINT } from "./points.js";
import { NONE } from "./triangulation.js";
import type { Chord, UvTriangulation } from "./uv-triangulation.js";

/** Chords are split until they stray this little, beside the tolerance, before they are taken to meet. */
const FAITHFUL = 1e-3;

/** Where along a chord a vertex lies, and how far to its left, in units of its length. */
function placeOn({ cdt: mesh }: UvTriangulation, { from, to }: Chord, x: number, y: number): [number, number] {
  const { xs, ys, stretch } = mesh;
  const [dx, dy] = [xs[to] - xs[from], stretch * (ys[to] - ys[from])];
  const [px, py] = [x - xs[from], stretch * (y - ys[from])];
  return [(px * dx + py * dy) / (dx * dx + dy * dy), (dx * py - dy * px) / (dx * dx + dy * dy)];
}

/** Whether a vertex lies between a chord and its curve, which is taken for a parabola. */
function liesUnderArc(layout: UvTriangulation, chord: Chord, vertex: number): boolean {
  const { coedge: use, before, after, ends } = chord.segment;
  const [along, height] = placeOn(layout, chord, layout.cdt.xs[vertex], layout.cdt.ys[vertex]);
  if (!(along > 0 && along < 1)) return false;
  const { uvs } = use.edge.vertexAt(before.t / 2 + after.t / 2, before);
  const [x, y] = [0, 1].map((axis) => {
    const [own, period] = [uvs[use.slot + axis], layout.bounds[2 * axis + 1] - layout.bounds[2 * axis]];
    return layout.onGrid(axis, layout.seams[axis] ? own + Math.round((ends[axis] - own) / period) * period : own);
  });
  const share = height / (4 * along * (1 - along) * placeOn(layout, chord, x, y)[1]);
  return share > 0 && share < 1;
}

/** Gives a chord's edge a station beside a vertex; or that very vertex, if the edge passes through it. */
function splitAtVertex(job: MeshJob, layout: UvTriangulation, { segment }: Chord, vertex: number): void {
  const { coedge: use, before, after } = segment;
  const point = layout.points[vertex];
  if (point === NO_POINT) return;
  const { chordalTolerance: limit } = job.tolerances;
  const { t, distance } = use.edge.nearest(before, after, point);
  if (distance > FAITHFUL * limit) return void use.edge.insert(use.edge.vertexAt(t, before));
  const station = use.edge.receive(t, point, FAITHFUL * limit);
  if (station === before || station === after) return;
  // It must fall on the same place of the grid, whatever rounding has done.
  for (let axis = 0; axis < 2; axis++) {
    const period = layout.bounds[2 * axis + 1] - layout.bounds[2 * axis];
    const miss = layout.uvs[2 * vertex + axis] - station.uvs[use.slot + axis];
    station.uvs[use.slot + axis] += layout.seams[axis] ? miss - Math.round(miss / period) * period : miss;
  }
}

function splitAtCrossing(job: MeshJob, layout: UvTriangulation, chord: Chord, other: Chord): void {
  const { xs, ys } = layout.cdt;
  const { chordalTolerance: limit } = job.tolerances;
  const straying = [chord, other].filter(({ segment }) => segment.before.sag > FAITHFUL * limit);
  const shareOn = (own: Chord, across: Chord): number => {
    const [first, second] = [own.from, own.to].map((vertex) => placeOn(layout, across, xs[vertex], ys[vertex])[1]);
    return own.segment.coedge.reversed ? second / (second - first) : first / (first - second);
  };
  for (const own of straying) {
    const { coedge: use, before, after } = own.segment;
    use.edge.splitSegment(before, after, Math.min(Math.max(shareOn(own, own === chord ? other : chord), 0.2), 0.8));
  }
  if (straying.length > 0) return;
  // Both are as good as straight, though their parameters need not be even.
  const { coedge: use, before, after, ends } = chord.segment;
  const share = shareOn(chord, other);
  const { positions } = job.points;
  const onChord = job.points.add(
    [0, 1, 2].map((c) => positions[3 * before.point + c] * (1 - share) + positions[3 * after.point + c] * share),
  );
  const station = use.edge.receive(use.edge.nearest(before, after, onChord).t, onChord, FAITHFUL * limit);
  const second = other.segment;
  const twin = second.coedge.edge.receive(
    second.coedge.edge.nearest(second.before, second.after, onChord).t,
    station.point,
    FAITHFUL * limit,
  );
  for (const [own, segment] of [
    [station, chord.segment],
    [twin, second],
  ] as const) {
    if (own === segment.before || own === segment.after) continue;
    for (let axis = 0; axis < 2; axis++) {
      const wanted =
        station === before || station === after
          ? ends[(station === before ? 0 : 2) + axis]
          : ends[axis] + share * (ends[2 + axis] - ends[axis]);
      const period = layout.bounds[2 * axis + 1] - layout.bounds[2 * axis];
      const miss = wanted - own.uvs[segment.coedge.slot + axis];
      own.uvs[segment.coedge.slot + axis] += layout.seams[axis] ? miss - Math.round(miss / period) * period : miss;
    }
  }
}

/** Splits the edges of chords that are in each other's way. The layout is then out of date. */
export function untangle(job: MeshJob, layout: UvTriangulation): void {
  const { points } = layout;
  job.spend(layout.tangles.length);
  for (const { chord, vertex, other } of layout.tangles) {
    if (vertex !== undefined) splitAtVertex(job, layout, chord, vertex);
    else if (other) splitAtCrossing(job, layout, chord, other);
  }
  if (layout.tangles.length > 0) return;
  for (const chord of layout.chords) {
    const { before, after } = chord.segment;
    if (before.sag <= FAITHFUL * job.tolerances.chordalTolerance) continue;
    // Whatever lies under the arc, the nearest such vertex makes a triangle with the chord.
    for (let side = 0; side < 2; side++) {
      const apex = layout.apexOf(chord, side);
      if (apex === NONE) continue;
      const away = distanceToChord(job.points.positions, 3 * points[apex], 3 * before.point, 3 * after.point);
      if (away <= 1.25 * before.sag && liesUnderArc(layout, chord, apex)) splitAtVertex(job, layout, chord, apex);
    }
  }
}

/** A chord is too long for a vertex that lies nearer to it than this share of its length. */
const ENCROACHING = 0.25;

/** Halves each chord that a finer trim passes close by, since only a fan of slivers could join the two (Ruppert). */
export function splitEncroached(job: MeshJob, layout: UvTriangulation): void {
  const { cdt: mesh, chords, points } = layout;
  const lengths = chords.map(({ segment }) => job.points.distance(segment.before.point, segment.after.point));
  const longest = points.map(() => 0);
  chords.forEach(({ from, to }, k) => {
    for (const vertex of [from, to]) longest[vertex] = Math.max(longest[vertex], lengths[k]);
  });
  chords.forEach((chord, k) => {
    const isEncroached = [0, 1].some((side) => {
      const apex = layout.apexOf(chord, side);
      if (apex === NONE || !(lengths[k] > 4 * longest[apex])) return false;
      const [along, height] = placeOn(layout, chord, mesh.xs[apex], mesh.ys[apex]);
      return along > 0 && along < 1 && Math.abs(height) < ENCROACHING;
    });
    if (isEncroached && chord.segment.coedge.edge.splitSegment(chord.segment.before, chord.segment.after)) job.spend(1);
  });
}
