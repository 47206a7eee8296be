// Makes closed loops of the coedges that a file lists. In real files they are repeated, out of order or
// the wrong way round; and curves that share no vertices also leave gaps, have no length, or make up
// several loops.

import { Box } from "../math/box.js";
import { distance } from "../math/vector.js";
import type { Spend } from "./limits.js";
import { sew } from "./sew.js";
import {
  endOf,
  reversedCoedge,
  reversedLoop,
  startOf,
  straightCoedge,
  type Coedge,
  type Loop,
  type Vertex,
} from "./topology.js";

/** A gap up to this fraction of a loop's size is closed by moving a vertex, and a wider one by a new edge. */
const SMALL_GAP = 1e-4;
/** A gap wider than this fraction is worth a warning. */
const WIDE_GAP = 1e-2;

export function boxOf(loop: Loop): Box {
  return loop.reduce((box, { edge }) => box.add(edge.spline.shape.net.points), new Box());
}

/** Whether each coedge starts at the very vertex where the one before it ends. */
export function isConnected(loop: Loop): boolean {
  for (let i = 0; i < loop.length; i++) if (endOf(loop[i]) !== startOf(loop[(i + 1) % loop.length])) return false;
  return true;
}

/** The one loop that the coedges' vertices make, in the direction that most coedges have. Undefined if they make none. */
export function chainByVertices(listed: Loop): Loop | undefined {
  const coedges = listed.filter(
    ({ edge, reversed }, i) => edge !== listed[i - 1]?.edge || reversed !== listed[i - 1].reversed,
  );
  const around = new Map<Vertex, Set<Coedge>>();
  for (const coedge of coedges)
    for (const vertex of [coedge.edge.start, coedge.edge.end])
      around.set(vertex, (around.get(vertex) ?? new Set<Coedge>()).add(coedge));
  // Where more than four edges meet, the way on would be a guess.
  if ([...around.values()].some(({ size }) => size > 4)) return undefined;
  const loop: Coedge[] = [];
  let against = 0;
  for (let at = startOf(coedges[0]); loop.length < coedges.length; at = endOf(loop[loop.length - 1])) {
    const unused = [...(around.get(at) ?? [])];
    const next =
      unused.find(({ edge }) => edge.start === edge.end) ??
      unused.find((coedge) => startOf(coedge) === at) ??
      unused.at(0);
    if (!next) return undefined;
    for (const vertex of [next.edge.start, next.edge.end]) around.get(vertex)?.delete(next);
    loop.push(startOf(next) === at ? next : reversedCoedge(next));
    if (startOf(next) !== at) against++;
  }
  return !isConnected(loop) ? undefined : 2 * against > loop.length ? reversedLoop(loop) : loop;
}

/** Puts the coedges end to start. The file's order stands, unless another coedge starts or ends four times as near. */
function ordered(rest: Coedge[], gap: number, spend: Spend): Coedge[][] {
  const loops: Coedge[][] = [];
  const [first, second] = rest;
  const toSecond = (point: Vertex): number =>
    Math.min(distance(point, second.edge.start), distance(point, second.edge.end));
  if (rest.length > 2 && toSecond(startOf(first)) <= gap && toSecond(endOf(first)) > gap)
    rest[0] = reversedCoedge(first);
  for (let k = 0; k < rest.length; k++) {
    const loop = loops.at(-1) ?? [];
    const end = k > 0 ? endOf(loop[loop.length - 1]) : startOf(rest[0]);
    let least = distance(end, startOf(rest[k]));
    if (least > gap) {
      spend(rest.length - k);
      least /= 4;
      let best = k;
      let isBackwards = false;
      for (let j = 2 * k; j < 2 * rest.length; j++) {
        const apart = distance(end, (j % 2 ? endOf : startOf)(rest[j >> 1]));
        if (apart < least) [least, best, isBackwards] = [apart, j >> 1, j % 2 === 1];
      }
      const [next] = rest.splice(best, 1);
      rest.splice(k, 0, isBackwards ? reversedCoedge(next) : next);
    }
    if (k === 0 || (least > gap && distance(end, startOf(loop[0])) <= gap)) loops.push([rest[k]]);
    else loop.push(rest[k]);
  }
  return loops;
}

/**
 * Connected loops, by which ends lie near each other. It moves the vertices of the edges, so those must belong to no
 * other loop. `wideGap` is the widest gap that was bridged, if that is worth a warning, or else 0.
 */
export function chainByDistance(
  listed: Loop,
  resolution: number,
  hasSeams: boolean,
  spend: Spend,
): { loops: Loop[]; wideGap: number } {
  const size = boxOf(listed).diagonal;
  const gap = Math.max(Math.min(resolution, WIDE_GAP * size), SMALL_GAP * size);
  const shortest = Math.max(Math.min(resolution, SMALL_GAP * size), 1e-9 * size);
  const withLength = listed.filter(
    (coedge) => distance(coedge.edge.start, coedge.edge.end) > shortest || boxOf([coedge]).diagonal > shortest,
  );
  let widest = 0;
  const loops: Loop[] = [];
  for (const open of ordered(withLength, gap, spend)) {
    const loop: Coedge[] = [];
    for (let k = 0; k < open.length; k++) {
      const coedge = open[k];
      const end = endOf(coedge);
      const next = startOf(open[(k + 1) % open.length]);
      const apart = distance(end, next);
      loop.push(coedge);
      if (apart <= gap) coedge.edge[coedge.reversed ? "start" : "end"] = next;
      else {
        widest = Math.max(widest, apart);
        loop.push(straightCoedge(end, next));
      }
    }
    // A loop that runs up a seam and down again has one edge there.
    if (hasSeams) sew(loop, Math.max(shortest, 1e-6 * size));
    loops.push(loop);
  }
  return { loops, wideGap: widest > WIDE_GAP * size ? widest : 0 };
}
