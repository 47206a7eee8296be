import { describe, expect, test } from "vitest";
import {
  buildOrderedTree,
  buildTree,
  searchNearestFirst,
  searchOverlaps,
  searchPairs,
  squareToBox,
} from "../../../toolkit/math/box-tree.ts";
import { seeded } from "../../support/splines.js";

const touch = (a, b) => a.min.every((x, c) => x <= b.max[c] && b.min[c] <= a.max[c]);
const ascending = (list) => list.sort((a, b) => a - b);

describe.each([
  ["buildTree", buildTree],
  ["buildOrderedTree", buildOrderedTree],
])("%s", (_, build) => {
  test.each([1, 2, 4])("finds what brute force does, in %i dimensions", (dimension) => {
    const random = seeded(dimension);
    const boxes = Array.from({ length: 77 }, () => {
      const min = Array.from({ length: dimension }, random);
      return { min, max: min.map((x) => x + 0.3 * random()) };
    });
    const indices = [...boxes.keys()];
    const tree = build(indices, (i) => boxes[i]);

    const overlaps = [];
    searchOverlaps(tree, boxes[5], (i) => void overlaps.push(i));
    expect(ascending(overlaps)).toEqual(indices.filter((i) => touch(boxes[i], boxes[5])));

    const pairs = [];
    searchPairs(tree, tree, 0, (i, j) => void pairs.push(100 * Math.min(i, j) + Math.max(i, j)));
    expect(ascending(pairs)).toEqual(
      indices.flatMap((i) => indices.filter((j) => j >= i && touch(boxes[i], boxes[j])).map((j) => 100 * i + j)),
    );

    const point = Array.from({ length: dimension }, () => -0.5);
    const squareTo = (i) => squareToBox(point, boxes[i].min, boxes[i].max);
    const best = { cutoff: Infinity };
    searchNearestFirst(
      tree,
      (min, max) => squareToBox(point, min, max),
      best,
      (i) => void (best.cutoff = Math.min(best.cutoff, squareTo(i))),
    );
    expect(best.cutoff).toBe(Math.min(...indices.map(squareTo)));
  });

  test("stays shallow on boxes that crowd toward a point, and stops when its budget is spent", () => {
    const tree = build([...new Array(1000).keys()], (i) => ({ min: [0], max: [2 ** -i] }));
    expect(tree.height).toBeLessThan(50);
    let visits = 0;
    searchPairs(tree, tree, 0, () => void visits++, { tests: 100 });
    expect(visits).toBeLessThan(100);
  });
});
