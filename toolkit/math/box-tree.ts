// A hierarchy of boxes over pieces, so that a query visits the few that can matter, nearest first.

import { toCartesian } from "../bezier/convex-hull.js";
import type { Piece } from "../bezier/pieces.js";

export interface BoxTree<Leaf> {
  min: number[];
  max: number[];
  leaf: Leaf | undefined;
  /** Two, or none for a leaf. */
  children: BoxTree<Leaf>[];
}

/** There is at least one leaf. */
export function buildTree<Leaf extends { piece: Piece }>(leaves: readonly Leaf[], dimension: number): BoxTree<Leaf> {
  const boxes = leaves.map((leaf): BoxTree<Leaf> => {
    const points = toCartesian(leaf.piece.points, dimension + 1);
    const [min, max] = [points.slice(0, dimension), points.slice(0, dimension)];
    points.forEach((x, at) => {
      min[at % dimension] = Math.min(min[at % dimension], x);
      max[at % dimension] = Math.max(max[at % dimension], x);
    });
    return { min, max, leaf, children: [] };
  });
  const build = (own: BoxTree<Leaf>[]): BoxTree<Leaf> => {
    if (own.length === 1) return own[0];
    const min = own[0].min.map((_, c) => own.reduce((least, box) => Math.min(least, box.min[c]), Infinity));
    const max = own[0].max.map((_, c) => own.reduce((most, box) => Math.max(most, box.max[c]), -Infinity));
    const widest = min.reduce((best, x, c) => (max[c] - x > max[best] - min[best] ? c : best), 0);
    own.sort((a, b) => a.min[widest] + a.max[widest] - b.min[widest] - b.max[widest]);
    return {
      min,
      max,
      leaf: undefined,
      children: [build(own.slice(0, own.length >> 1)), build(own.slice(own.length >> 1))],
    };
  };
  return build(boxes);
}

/** Visits each leaf whose box has a `reach` below the `bar` of the moment. */
export function search<Leaf>(
  tree: BoxTree<Leaf>,
  reach: (min: number[], max: number[]) => number,
  best: { bar: number },
  visit: (leaf: Leaf) => void,
): void {
  if (reach(tree.min, tree.max) < best.bar) descend(tree, reach, best, visit);
}

function descend<Leaf>(
  { leaf, children }: BoxTree<Leaf>,
  reach: (min: number[], max: number[]) => number,
  best: { bar: number },
  visit: (leaf: Leaf) => void,
): void {
  if (leaf) return void visit(leaf);
  const first = reach(children[0].min, children[0].max);
  const second = reach(children[1].min, children[1].max);
  const nearer = +(second < first);
  if (Math.min(first, second) < best.bar) descend(children[nearer], reach, best, visit);
  if (Math.max(first, second) < best.bar) descend(children[1 - nearer], reach, best, visit);
}

/** The squared distance from a point to a box. */
export function squareToBox(point: readonly number[], min: readonly number[], max: readonly number[]): number {
  let square = 0;
  for (let c = 0; c < point.length; c++) {
    // Twice the positive parts, with no branch to mispredict.
    const below = min[c] - point[c];
    const above = point[c] - max[c];
    const outside = below + Math.abs(below) + (above + Math.abs(above));
    square += outside * outside;
  }
  return square / 4;
}
