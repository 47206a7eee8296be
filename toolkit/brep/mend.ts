// From the curves of a trim to closed loops. In real files they leave gaps, run backwards, come out
// of order, have no length, or make up several loops.

import type { Curve } from "../../bindings/spline/curve.js";
import type { IgesFile } from "../formats/iges/file.js";
import { Box } from "../math/box.js";
import { distance } from "../math/vector.js";
import { endPointOf, wholeEdge } from "./basis-curve.js";
import { pointOf, segment } from "./splines.js";
import { endOf, reversedCoedge, startOf, type Loop, type Coedge } from "./topology.js";

/** A gap up to this share of a loop's size is closed by moving an end. */
const SMALL_GAP = 1e-4;
/** One past this is worth a warning. */
const WIDE_GAP = 1e-2;

export function useOf(curve: Curve): Coedge {
  return { edge: wholeEdge(curve, endPointOf(curve, false), endPointOf(curve, true)), reversed: false };
}

/** The point at a share of the way along a use. */
export function pointAlong({ edge: { curve, from, to }, reversed }: Coedge, share: number): number[] {
  return pointOf(curve, from + (reversed ? 1 - share : share) * (to - from));
}

export function boxOf(uses: Loop): Box {
  return uses.reduce((box, { edge }) => box.add(edge.curve.shape.net.points), new Box());
}

/** Puts the curves end to start. The file's order stands unless another fits far better. */
function ordered(file: IgesFile, rest: Coedge[], gap: number): Coedge[][] {
  const loops: Coedge[][] = [];
  const [first, second] = rest;
  const toSecond = (point: readonly number[]): number =>
    Math.min(distance(point, second.edge.start), distance(point, second.edge.end));
  if (rest.length > 2 && toSecond(startOf(first)) <= gap && toSecond(endOf(first)) > gap)
    rest[0] = reversedCoedge(first);
  for (let k = 0; k < rest.length; k++) {
    const loop = loops.at(-1) ?? [];
    const tip = k > 0 ? endOf(loop[loop.length - 1]) : startOf(rest[0]);
    let least = distance(tip, startOf(rest[k]));
    if (least > gap) {
      file.spend(rest.length - k);
      least /= 4;
      let best = k;
      let turns = false;
      for (let j = 2 * k; j < 2 * rest.length; j++) {
        const apart = distance(tip, (j % 2 ? endOf : startOf)(rest[j >> 1]));
        if (apart < least) [least, best, turns] = [apart, j >> 1, j % 2 === 1];
      }
      const [next] = rest.splice(best, 1);
      rest.splice(k, 0, turns ? reversedCoedge(next) : next);
    }
    if (k === 0 || (least > gap && distance(tip, startOf(loop[0])) <= gap)) loops.push([rest[k]]);
    else loop.push(rest[k]);
  }
  return loops;
}

/** A loop that runs up a seam and down again has one edge there. */
function shareSeams(file: IgesFile, loop: Coedge[], gap: number): void {
  if (loop.length > 64) return;
  file.spend(loop.length);
  loop.forEach((use, k) => {
    const twin = loop.find(
      (other, j) =>
        j < k &&
        distance(startOf(other), endOf(use)) <= gap &&
        distance(endOf(other), startOf(use)) <= gap &&
        [0.3, 0.5].every((share) => distance(pointAlong(other, share), pointAlong(use, 1 - share)) <= gap),
    );
    if (!twin) return;
    // The neighbours take the twin's vertices.
    for (const [own, kept] of [
      [startOf(use), endOf(twin)],
      [endOf(use), startOf(twin)],
    ]) {
      for (const { edge } of loop) {
        if (edge.start === own) edge.start = kept;
        if (edge.end === own) edge.end = kept;
      }
    }
    loop[k] = reversedCoedge(twin);
  });
}

export interface Chained {
  loops: Loop[];
  /** The widest gap that was bridged, if that is wide for the loop; or else 0. */
  wideGap: number;
}

/** Loops in which neighbours share their vertex. The uses' edges must belong to no other loop. */
export function chained(file: IgesFile, uses: Loop, resolution: number, hasSeams = false): Chained {
  const size = boxOf(uses).diagonal;
  const gap = Math.max(Math.min(resolution, WIDE_GAP * size), SMALL_GAP * size);
  const shortest = Math.max(Math.min(resolution, SMALL_GAP * size), 1e-9 * size);
  const proper = uses.filter(
    (use) => distance(use.edge.start, use.edge.end) > shortest || boxOf([use]).diagonal > shortest,
  );
  let widest = 0;
  const loops: Loop[] = [];
  for (const open of ordered(file, proper, gap)) {
    const loop: Coedge[] = [];
    for (let k = 0; k < open.length; k++) {
      const use = open[k];
      const tip = endOf(use);
      const next = startOf(open[(k + 1) % open.length]);
      const apart = distance(tip, next);
      loop.push(use);
      if (apart <= gap) use.edge[use.reversed ? "start" : "end"] = next;
      else {
        widest = Math.max(widest, apart);
        loop.push({ edge: wholeEdge(segment(tip, next), tip, next), reversed: false });
      }
    }
    if (hasSeams) shareSeams(file, loop, Math.max(shortest, 1e-6 * size));
    loops.push(loop);
  }
  return { loops, wideGap: widest > WIDE_GAP * size ? widest : 0 };
}
