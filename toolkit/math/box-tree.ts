// A bounding volume hierarchy of axis-aligned boxes in any dimension, so that a query visits only the
// few leaves that can matter to it.

import type { Bounds } from "./box.js";

export interface BoxTree<Leaf> extends Bounds {
  leaf: Leaf | undefined;
  /** Both are undefined at a leaf. */
  left: BoxTree<Leaf> | undefined;
  right: BoxTree<Leaf> | undefined;
  /** The number of levels below. */
  height: number;
}

/** How many more boxes the searches that share this may test. Once it is spent they stop early. */
export interface BoxBudget {
  tests: number;
}

/** Below this depth the leaves are halved by count, so that no spacing of them can make the tree deep. */
const MAX_SPATIAL_DEPTH = 32;
/** Calling back for a pair of leaves costs about as much as this many tests. */
const TESTS_PER_PAIR = 4;

/** Enough to search an ordered tree over a curve against itself, unless the curve is all spikes. */
export function budgetFor({ height }: BoxTree<unknown>): BoxBudget {
  return { tests: 24 * 2 ** height + 1_000_000 };
}

function leafNodes<Leaf>(leaves: readonly Leaf[], boundsOf: (leaf: Leaf) => Bounds): BoxTree<Leaf>[] {
  return leaves.map((leaf) => {
    const { min, max } = boundsOf(leaf);
    return { min, max, leaf, left: undefined, right: undefined, height: 0 };
  });
}

function parentOf<Leaf>(left: BoxTree<Leaf>, right: BoxTree<Leaf>): BoxTree<Leaf> {
  const min = left.min.slice();
  const max = left.max.slice();
  for (let c = 0; c < min.length; c++) {
    min[c] = Math.min(min[c], right.min[c]);
    max[c] = Math.max(max[c], right.max[c]);
  }
  return { min, max, leaf: undefined, left, right, height: Math.max(left.height, right.height) + 1 };
}

/** Moves to the front the nodes whose centres lie before the middle of their common box's longest side. Returns where the rest begin. */
function partition<Leaf>(nodes: BoxTree<Leaf>[], from: number, to: number): number {
  let axis = 0;
  let twiceMiddle = 0;
  for (let c = 0, longest = -1; c < nodes[from].min.length; c++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = from; i < to; i++) {
      low = Math.min(low, nodes[i].min[c]);
      high = Math.max(high, nodes[i].max[c]);
    }
    if (!(high - low > longest)) continue;
    axis = c;
    longest = high - low;
    twiceMiddle = low + high;
  }
  let rest = from;
  for (let i = from; i < to; i++) {
    const node = nodes[i];
    if (node.min[axis] + node.max[axis] >= twiceMiddle) continue;
    nodes[i] = nodes[rest];
    nodes[rest++] = node;
  }
  return rest;
}

/** Groups the leaves by where they lie. There is at least one. The tree keeps the arrays that `boundsOf` returns. */
export function buildTree<Leaf>(leaves: readonly Leaf[], boundsOf: (leaf: Leaf) => Bounds): BoxTree<Leaf> {
  const nodes = leafNodes(leaves, boundsOf);
  const build = (from: number, to: number, depth: number): BoxTree<Leaf> => {
    if (to - from === 1) return nodes[from];
    let middle = partition(nodes, from, to);
    if (middle === from || middle === to || depth > MAX_SPATIAL_DEPTH) middle = (from + to) >> 1;
    return parentOf(build(from, middle, depth + 1), build(middle, to, depth + 1));
  };
  return build(0, nodes.length, 0);
}

/** The same for leaves that lie side by side in their order, as the parts of a curve do. The tree keeps that order. */
export function buildOrderedTree<Leaf>(leaves: readonly Leaf[], boundsOf: (leaf: Leaf) => Bounds): BoxTree<Leaf> {
  const nodes = leafNodes(leaves, boundsOf);
  for (let step = 1; step < nodes.length; step *= 2)
    for (let i = 0; i + step < nodes.length; i += 2 * step) nodes[i] = parentOf(nodes[i], nodes[i + step]);
  return nodes[0];
}

/**
 * Visits the leaves whose boxes have a `lowerBound` below `best.cutoff`, which a visit may lower. Of two
 * children, the one with the lesser bound comes first.
 */
export function searchNearestFirst<Leaf>(
  tree: BoxTree<Leaf>,
  lowerBound: (min: number[], max: number[]) => number,
  best: { cutoff: number },
  visit: (leaf: Leaf) => void,
  bound = lowerBound(tree.min, tree.max),
): void {
  const { left, right } = tree;
  if (!(bound < best.cutoff)) return;
  if (!left || !right) return void visit(tree.leaf as Leaf);
  const ofLeft = lowerBound(left.min, left.max);
  const ofRight = lowerBound(right.min, right.max);
  const rightFirst = ofRight < ofLeft;
  searchNearestFirst(rightFirst ? right : left, lowerBound, best, visit, rightFirst ? ofRight : ofLeft);
  searchNearestFirst(rightFirst ? left : right, lowerBound, best, visit, rightFirst ? ofLeft : ofRight);
}

/** Whether two boxes come within `margin` of each other along every axis. */
export function overlap(a: Bounds, b: Bounds, margin: number): boolean {
  for (let c = 0; c < a.min.length; c++)
    if (!(a.min[c] - b.max[c] <= margin && b.min[c] - a.max[c] <= margin)) return false;
  return true;
}

/** Visits the leaves whose boxes overlap or touch `box`, from left to right, until a visit returns true. Returns whether one did. */
export function searchOverlaps<Leaf>(
  tree: BoxTree<Leaf>,
  box: Bounds,
  visit: (leaf: Leaf) => unknown,
  budget?: BoxBudget,
): boolean {
  const { left, right } = tree;
  if ((budget && budget.tests-- <= 0) || !overlap(tree, box, 0)) return false;
  if (!left || !right) return visit(tree.leaf as Leaf) === true;
  return searchOverlaps(left, box, visit, budget) || searchOverlaps(right, box, visit, budget);
}

/**
 * Visits the pairs of a leaf of `a` and a leaf of `b` whose boxes are within `margin` along every axis. If both
 * are one tree, each pair comes once, the left leaf first, and each leaf is paired with itself too.
 */
export function searchPairs<Leaf>(
  a: BoxTree<Leaf>,
  b: BoxTree<Leaf>,
  margin: number,
  visit: (a: Leaf, b: Leaf) => void,
  budget?: BoxBudget,
): void {
  if ((budget && budget.tests-- <= 0) || !overlap(a, b, margin)) return;
  if (a.height === b.height && a.left && a.right && b.left && b.right) {
    searchPairs(a.left, b.left, margin, visit, budget);
    searchPairs(a.right, b.right, margin, visit, budget);
    searchPairs(a.left, b.right, margin, visit, budget);
    if (a !== b) searchPairs(a.right, b.left, margin, visit, budget);
  } else if (a.height > b.height && a.left && a.right) {
    searchPairs(a.left, b, margin, visit, budget);
    searchPairs(a.right, b, margin, visit, budget);
  } else if (b.left && b.right) {
    searchPairs(a, b.left, margin, visit, budget);
    searchPairs(a, b.right, margin, visit, budget);
  } else {
    if (budget && a !== b) budget.tests -= TESTS_PER_PAIR;
    visit(a.leaf as Leaf, b.leaf as Leaf);
  }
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
