// The order and direction of a loop's edges.

import type { Vector } from "../math/vector.js";
import type { FaceInSpace } from "../mesh/mesher.js";

export type Loop = FaceInSpace["loops"][number];
export type Coedge = Loop[number];

export const startOf = ({ edge, reversed }: Coedge): Vector => (reversed ? edge.end : edge.start);
export const endOf = ({ edge, reversed }: Coedge): Vector => (reversed ? edge.start : edge.end);
export const reversedCoedge = ({ edge, reversed }: Coedge): Coedge => ({ edge, reversed: !reversed });

export function reversedLoop(loop: Loop): Coedge[] {
  const uses: Coedge[] = [];
  for (let i = loop.length - 1; i >= 0; i--) uses.push(reversedCoedge(loop[i]));
  return uses;
}

/** Whether each edge starts at the very vertex where the one before it ends. */
export function isChain(loop: Loop): boolean {
  for (let i = 0; i < loop.length; i++) if (endOf(loop[i]) !== startOf(loop[(i + 1) % loop.length])) return false;
  return true;
}

/**
 * Sloppy files list an edge twice, out of order, or the wrong way round. If the vertices still make
 * one loop, this is it, in the direction that most edges have. Otherwise the loop stays as it is.
 */
export function mended(loop: Loop): Loop {
  const uses = loop.filter((use, i) => use.edge !== loop[i - 1]?.edge || use.reversed !== loop[i - 1].reversed);
  const around = new Map<Vector, Set<Coedge>>();
  for (const use of uses)
    for (const vertex of [use.edge.start, use.edge.end])
      around.set(vertex, (around.get(vertex) ?? new Set<Coedge>()).add(use));
  // Where more than four edges meet, the way on would be a guess.
  if ([...around.values()].some(({ size }) => size > 4)) return loop;
  const chain: Coedge[] = [];
  let against = 0;
  for (let at = startOf(uses[0]); chain.length < uses.length; at = endOf(chain[chain.length - 1])) {
    const left = [...(around.get(at) ?? [])];
    const next =
      left.find((use) => use.edge.start === use.edge.end) ?? left.find((use) => startOf(use) === at) ?? left.at(0);
    if (!next) return loop;
    for (const vertex of [next.edge.start, next.edge.end]) around.get(vertex)?.delete(next);
    chain.push(startOf(next) === at ? next : reversedCoedge(next));
    if (startOf(next) !== at) against++;
  }
  return !isChain(chain) ? loop : 2 * against > chain.length ? reversedLoop(chain) : chain;
}
