// Sewing: where two free edges are the same curve between the same ends, they become one edge.
//
// Edges that overlap only in part, or that lie three or more along each other, stay free. The mesher
// still gives those the same vertices (mesh/loose-edges.ts).

import { Box } from "../math/box.js";
import { distance, type Vector } from "../math/vector.js";
import { invertOnSpline } from "./curve-inversion.js";
import { pointOf } from "./splines.js";
import { pointAlong, type Coedge, type Edge, type Vertex } from "./topology.js";

/** Where an edge is compared with another, as fractions of its parameters. A closed one's direction shows in their order. */
const FRACTIONS = [0.13, 0.3, 0.5, 0.79];
/** Edges are sorted along this unit vector. It leans to every axis, so that the edges of a regular part seldom tie. */
const SORTING_DIRECTION = [0.48, 0.6, 0.64];
/** An edge is compared with at most this many that follow it in that order. */
const MOST_COMPARED = 64;
/** Point inversions pass over at most this many times the control points of all free edges. After that the rest stay free. */
const MOST_PASSES = 16;

interface Candidate {
  /** Its index among the coedges. */
  index: number;
  /** The midpoint of its ends, along the sorting direction. */
  key: number;
  /** How many other edges lie along it. */
  matches: number;
}

/** How two edges lie along each other. */
interface Match {
  opposed: boolean;
  gap: number;
}

function keyOf({ start, end }: Edge): number {
  let sum = 0;
  for (let c = 0; c < 3; c++) sum += (start[c] + end[c]) * SORTING_DIRECTION[c];
  return sum / 2;
}

function isInBox({ min, max }: Box, point: Vector, margin: number): boolean {
  return point.every((x, c) => x >= min[c] - margin && x <= max[c] + margin);
}

function matchOf(a: Edge, b: Edge, tolerance: number, budget: { points: number }): Match | undefined {
  const along = Math.max(distance(a.start, b.start), distance(a.end, b.end));
  const against = Math.max(distance(a.start, b.end), distance(a.end, b.start));
  let gap = Math.min(along, against);
  if (gap > tolerance) return undefined;
  const isClosed = Math.max(along, against) <= 4 * tolerance;
  const [first, second] = [a.spline.shape.net, b.spline.shape.net];
  if (first.size === 2 && second.size === 2) return isClosed ? undefined : { opposed: against < along, gap };
  const { lo, hi } = second.axes[0];
  const parameters: number[] = [];
  for (const fraction of FRACTIONS) {
    const point = pointAlong({ edge: a, reversed: false }, fraction);
    // Most writers give both faces the same curve, so the same fraction of it is tried before a search.
    let t = lo + (against < along ? 1 - fraction : fraction) * (hi - lo);
    if (distance(point, pointOf(b.spline, t)) > tolerance) {
      if ((budget.points -= second.size) < 0 || !isInBox(new Box().add(second.points), point, tolerance))
        return undefined;
      t = invertOnSpline(b.spline, point);
    }
    gap = Math.max(gap, distance(point, pointOf(b.spline, t)));
    if (gap > tolerance) return undefined;
    parameters.push(t);
  }
  // An edge that is hardly longer than the tolerance would match anything near it.
  if (isClosed && distance(a.start, pointAlong({ edge: a, reversed: false }, 0.5)) <= 4 * tolerance) return undefined;
  return { opposed: isClosed ? parameters[2] < parameters[1] : against < along, gap };
}

/** The pairs of coedges whose edges lie along each other and along no third, with the earlier of each pair first. */
function pairsAmong(coedges: readonly Coedge[], tolerance: number): [number, number, Match][] {
  const uses = new Map<Edge, number>();
  for (const { edge } of coedges) uses.set(edge, (uses.get(edge) ?? 0) + 1);
  const free: Candidate[] = [];
  for (let index = 0; index < coedges.length; index++)
    if (uses.get(coedges[index].edge) === 1) free.push({ index, key: keyOf(coedges[index].edge), matches: 0 });
  free.sort((a, b) => a.key - b.key);
  const points = free.reduce((sum, { index }) => sum + coedges[index].edge.spline.shape.net.size, 0);
  const budget = { points: MOST_PASSES * points };
  const pairs: [Candidate, Candidate, Match][] = [];
  for (let i = 0; i < free.length; i++) {
    for (let j = i + 1; j < free.length && j <= i + MOST_COMPARED && free[j].key - free[i].key <= tolerance; j++) {
      const [a, b] = free[i].index < free[j].index ? [free[i], free[j]] : [free[j], free[i]];
      if (a.matches > 1 && b.matches > 1) continue;
      const match = matchOf(coedges[a.index].edge, coedges[b.index].edge, tolerance, budget);
      if (!match) continue;
      a.matches++;
      b.matches++;
      pairs.push([a, b, match]);
    }
  }
  return pairs.filter(([a, b]) => a.matches + b.matches === 2).map(([a, b, match]) => [a.index, b.index, match]);
}

/**
 * Sews the free edges of some coedges in place, and returns whether it sewed any. The earlier edge stays, with its vertices.
 * `faces` has the face of each coedge: the two sides of a sliver must not be sewn together, which would make them a seam.
 */
export function sew(coedges: readonly Coedge[], tolerance: number, faces?: ArrayLike<number>): boolean {
  const replacements = new Map<Vertex, Vertex>();
  const replaced = (vertex: Vertex): Vertex => {
    let root = vertex;
    for (let next = replacements.get(root); next; next = replacements.get(root)) root = next;
    if (root !== vertex) replacements.set(vertex, root);
    return root;
  };
  const merge = (kept: Vertex, other: Vertex): void => {
    if (replaced(kept) !== replaced(other)) replacements.set(replaced(other), replaced(kept));
  };
  const pairs = pairsAmong(coedges, tolerance).filter(([first, second]) => !faces || faces[first] !== faces[second]);
  for (const [first, second, { opposed, gap }] of pairs) {
    const [{ edge }, coedge] = [coedges[first], coedges[second]];
    merge(edge.start, opposed ? coedge.edge.end : coedge.edge.start);
    merge(edge.end, opposed ? coedge.edge.start : coedge.edge.end);
    edge.gap = Math.max(edge.gap, gap);
    coedge.edge = edge;
    coedge.reversed = coedge.reversed !== opposed;
  }
  for (const { edge } of replacements.size > 0 ? coedges : []) {
    edge.start = replaced(edge.start);
    edge.end = replaced(edge.end);
  }
  return pairs.length > 0;
}
