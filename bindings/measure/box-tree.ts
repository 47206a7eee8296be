// A hierarchy of boxes over pieces, so that a query visits the few that can matter, nearest first.

import { toCartesian, type Piece } from "./pieces.js";

export type BoxTree<Leaf> = { min: number[]; max: number[] } & (
  { leaf: Leaf } | { leaf?: undefined; children: [BoxTree<Leaf>, BoxTree<Leaf>] }
);

/** There is at least one leaf. */
export function buildTree<Leaf extends { piece: Piece }>(leaves: readonly Leaf[], dimension: number): BoxTree<Leaf> {
  const boxes = leaves.map((leaf): BoxTree<Leaf> => {
    const points = toCartesian(leaf.piece.points, dimension + 1);
    const [min, max] = [points.slice(0, dimension), points.slice(0, dimension)];
    points.forEach((x, at) => {
      min[at % dimension] = Math.min(min[at % dimension], x);
      max[at % dimension] = Math.max(max[at % dimension], x);
    });
    return { min, max, leaf };
  });
  const build = (own: BoxTree<Leaf>[]): BoxTree<Leaf> => {
    if (own.length === 1) return own[0];
    const min = own[0].min.map((_, c) => own.reduce((least, box) => Math.min(least, box.min[c]), Infinity));
    const max = own[0].max.map((_, c) => own.reduce((most, box) => Math.max(most, box.max[c]), -Infinity));
    const widest = min.reduce((best, x, c) => (max[c] - x > max[best] - min[best] ? c : best), 0);
    own.sort((a, b) => a.min[widest] + a.max[widest] - b.min[widest] - b.max[widest]);
    return { min, max, children: [build(own.slice(0, own.length >> 1)), build(own.slice(own.length >> 1))] };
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
  const descend = (node: BoxTree<Leaf>, own: number): void => {
    if (!(own < best.bar)) return;
    if (!("children" in node)) return void visit(node.leaf);
    const [a, b] = node.children;
    const [reachA, reachB] = [reach(a.min, a.max), reach(b.min, b.max)];
    if (reachA <= reachB) descend(a, reachA);
    descend(b, reachB);
    if (!(reachA <= reachB)) descend(a, reachA);
  };
  descend(tree, reach(tree.min, tree.max));
}

/** The squared distance from a point to a box. */
export function squareToBox(point: readonly number[], min: readonly number[], max: readonly number[]): number {
  let square = 0;
  for (let c = 0; c < point.length; c++) {
    const outside = point[c] < min[c] ? min[c] - point[c] : point[c] > max[c] ? point[c] - max[c] : 0;
    square += outside * outside;
  }
  return square;
}
