// Joins the slices that trimming keeps, end to start.

import { gapBetween, lengthOf, type Point, type Segment } from "./segment.js";
import type { Slice, TrimSettings } from "./trim.js";

export interface Chain {
  segments: Segment[];
  closed: boolean;
}

/** For each slice, the one that goes on from it, or -1. */
function successors(slices: Slice[], { weld, tolerance, scrap }: TrimSettings): number[] {
  const next = slices.map(() => -1);
  const taken = new Set<number>();
  const link = (from: number, to: number, reach: number): void => {
    if (next[from] >= 0 || taken.has(to) || gapBetween(slices[from].end, slices[to].start) > reach) return;
    next[from] = to;
    taken.add(to);
  };
  // Where the offset only touches itself, it keeps to its own way.
  slices.forEach((_, i) => void link(i, (i + 1) % slices.length, 4 * weld));

  const keyOf = ({ x, y }: Point): number => 0.8 * x + 0.6 * y;
  const starts = slices.map(({ start }, index) => ({ index, key: keyOf(start) })).sort((p, q) => p.key - q.key);
  const ends = slices.map(({ end }, index) => ({ index, key: keyOf(end) })).sort((p, q) => p.key - q.key);
  // A loop that is thinner than the error of the fit may show no crossing, and leaves two loose ends.
  const thinLoop = Math.max(tolerance, scrap / 8);
  for (let reach = 4 * weld; ; reach = Math.min(16 * reach, thinLoop)) {
    let first = 0;
    for (const { index, key } of ends) {
      while (first < starts.length && starts[first].key < key - reach) first++;
      for (let j = first; next[index] < 0 && j < starts.length && starts[j].key <= key + reach; j++) {
        const other = starts[j].index;
        if (reach === 4 * weld || !(index === other || slices[index].closes || slices[other].opens))
          link(index, other, reach);
      }
    }
    if (reach >= thinLoop) return next;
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
    const segments: Segment[] = [];
    let last = first;
    for (let i = first; i >= 0 && !used.has(i); i = next[i]) {
      used.add((last = i));
      for (const segment of slices[i].segments) segments.push(segment);
    }
    const closed = next[last] === first;
    // What is left of a loop that was too shallow to measure is short, and has a loose end.
    const least = closed ? settings.slack : slices[first].opens && slices[last].closes ? 0 : settings.scrap;
    if (lengthOf(segments) > least) chains.push({ segments, closed });
  }
  return chains;
}
