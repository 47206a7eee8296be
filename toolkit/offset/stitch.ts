// Joins the slices that trimming keeps, end to start.

import type { Piece } from "../bezier/pieces.js";
import { chordLengthOf, distanceBetween, type Point } from "./planar-piece.js";
import type { Slice, TrimSettings } from "./trim.js";

export interface Chain {
  pieces: Piece[];
  closed: boolean;
}

/** For each slice, the one that goes on from it, or -1. */
function successors(slices: Slice[], { weldDistance, tolerance, remnantLength }: TrimSettings): number[] {
  const next = slices.map(() => -1);
  const taken = new Set<number>();
  const link = (from: number, to: number, radius: number): void => {
    if (next[from] >= 0 || taken.has(to) || distanceBetween(slices[from].end, slices[to].start) > radius) return;
    next[from] = to;
    taken.add(to);
  };
  // Where the offset only touches itself, each slice goes on to the next in order.
  slices.forEach((_, i) => void link(i, (i + 1) % slices.length, 4 * weldDistance));

  // The other ends are matched by a sweep along one direction, in a radius that grows.
  const keyOf = ({ x, y }: Point): number => 0.8 * x + 0.6 * y;
  const starts = slices.map(({ start }, index) => ({ index, key: keyOf(start) })).sort((p, q) => p.key - q.key);
  const ends = slices.map(({ end }, index) => ({ index, key: keyOf(end) })).sort((p, q) => p.key - q.key);
  // A loop that is thinner than the error of the fit may show no crossing, and leaves two loose ends.
  const thinLoop = Math.max(tolerance, remnantLength / 8);
  for (let radius = 4 * weldDistance; ; radius = Math.min(16 * radius, thinLoop)) {
    let first = 0;
    for (const { index, key } of ends) {
      while (first < starts.length && starts[first].key < key - radius) first++;
      for (let j = first; next[index] < 0 && j < starts.length && starts[j].key <= key + radius; j++) {
        const other = starts[j].index;
        if (radius === 4 * weldDistance || !(index === other || slices[index].mayEnd || slices[other].mayStart))
          link(index, other, radius);
      }
    }
    if (radius >= thinLoop) return next;
  }
}

export function stitch(slices: Slice[], settings: TrimSettings): Chain[] {
  const next = successors(slices, settings);
  const followers = new Set(next);
  const indices = slices.map((_, i) => i);
  const used = new Set<number>();
  const chains: Chain[] = [];
  for (const first of [...indices.filter((i) => !followers.has(i)), ...indices]) {
    if (used.has(first)) continue;
    const pieces: Piece[] = [];
    let last = first;
    for (let i = first; i >= 0 && !used.has(i); i = next[i]) {
      used.add((last = i));
      for (const piece of slices[i].pieces) pieces.push(piece);
    }
    const closed = next[last] === first;
    // A loop that was too shallow for trimming to detect leaves a short chain with a loose end, which is dropped.
    const leastOpen = slices[first].mayStart && slices[last].mayEnd ? 0 : settings.remnantLength;
    if (chordLengthOf(pieces) > (closed ? settings.fitError : leastOpen)) chains.push({ pieces, closed });
  }
  return chains;
}
