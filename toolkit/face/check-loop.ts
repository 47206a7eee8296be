// Refuses a loop that is open or crosses itself.
//
// A loop may touch itself or run back along itself, so it proves nothing that two of its segments meet. But a
// loop that never crosses itself has only two winding numbers: 0, and either 1 or -1. So wherever it meets itself,
// this walks round a square about that point, and adds up how the winding number changes at each segment it passes.

import type { Net } from "../../bindings/backend/net.js";
import { squareToSegment, toCartesian } from "../bezier/convex-hull.js";
import { positivePieces } from "../bezier/pieces.js";
import {
  buildOrderedTree,
  searchOverlaps,
  searchPairs,
  budgetFor,
  type BoxBudget,
  type BoxTree,
} from "../math/box-tree.js";
import { flattenPiece } from "../region/flatten-piece.js";
import { frameOf, type ModelFrame } from "../spline/model-frame.js";

// These are fractions of the loop's size.
const WIDEST_GAP = 2e-3;
const FLATNESS = 2.5e-4;
/** Segments this close meet. */
const TOUCHING = 1e-9;
/**
 * A winding number that holds for less of the walk than this is ignored. It comes from a trim that overshoots a
 * corner, or from a slit whose sides differ a little.
 */
const THINNEST = 1.5e-3;
/** Half the sides of the squares that are walked. Branches that cross at a low angle separate only far from the crossing. */
const HALF_SIDES = [0.004, 0.016, 0.064, 0.256];

/** The loop's corners in its frame, two numbers each, and for each the curve that leads to it. */
interface Polygon {
  corners: number[];
  curves: number[];
}

function showPoint({ center, unit, diagonal }: ModelFrame, point: readonly number[]): string {
  const digits = Math.min(Math.max(4 - Math.floor(Math.log10(diagonal)), 0), 100);
  return `(${center.map((middle, c) => Number((middle + point[c] * unit).toFixed(digits))).join(", ")})`;
}

/** Throws at the first gap that is too wide. */
export function polygonOf(name: string, nets: readonly Net[], frame: ModelFrame, flatness = FLATNESS): Polygon {
  const size = frame.diagonal / frame.unit;
  const [corners, curves]: number[][] = [[], []];
  const add = (x: number, y: number, curve: number): void => {
    const at = corners.length;
    if (at > 0 && Math.abs(x - corners[at - 2]) + Math.abs(y - corners[at - 1]) < flatness * size) return;
    corners.push(x, y);
    curves.push(curve);
  };
  let first: number[] | undefined;
  let end: number[] | undefined;
  let before = 0;
  const stepTo = (start: number[], curve: number): void => {
    if (end && Math.hypot(start[0] - end[0], start[1] - end[1]) > WIDEST_GAP * size) {
      const [from, to] = [end, start].map((point) => showPoint(frame, point));
      throw new RangeError(
        start !== first && curve === before
          ? `${name} must be closed, but curve ${curve} jumps from ${from} to ${to}`
          : `${name} must be closed, but curve ${before} ends at ${from} and curve ${curve} starts at ${to}`,
      );
    }
    add(start[0], start[1], curve);
  };
  nets.forEach((net, curve) => {
    for (const piece of positivePieces(net, frame)) {
      const hull = toCartesian(piece.points, 3);
      const start = hull.slice(0, 2);
      stepTo(start, curve);
      first ??= start;
      [end, before] = [hull.slice(-2), curve];
      flattenPiece(piece, flatness * size, (x, y) => void add(x, y, curve));
    }
  });
  if (first) stepTo(first, 0);
  corners.splice(-2, 2, corners[0], corners[1]);
  return { corners, curves };
}

/** Where two segments cross, or come within `tolerance`. Each is given by the index of its first corner in `corners`. */
function intersectionOf(corners: number[], a: number, b: number, tolerance: number): number[] | undefined {
  const side = (line: number, point: number): number =>
    (corners[line + 2] - corners[line]) * (corners[point + 1] - corners[line + 1]) -
    (corners[line + 3] - corners[line + 1]) * (corners[point] - corners[line]);
  const [from, to] = [side(b, a), side(b, a + 2)];
  if (from * to < 0 && side(a, b) * side(a, b + 2) < 0)
    return [0, 1].map((c) => corners[a + c] + ((corners[a + 2 + c] - corners[a + c]) * from) / (from - to));
  for (let k = 0; k < 4; k++) {
    const [corner, line] = k < 2 ? [a + 2 * k, b] : [b + 2 * (k - 2), a];
    if (squareToSegment(corners, 2, corner, line, line + 2) <= tolerance * tolerance)
      return corners.slice(corner, corner + 2);
  }
  return undefined;
}

/** Whether the winding number takes values that are two apart, on the way round a square. */
function windsTwice(
  corners: number[],
  tree: BoxTree<number>,
  budget: BoxBudget,
  centre: number[],
  halfSide: number,
  thinnest: number,
): boolean {
  const steps: { walked: number; change: number }[] = [];
  const box = [centre[0] - halfSide, centre[0] + halfSide, centre[1] - halfSide, centre[1] + halfSide];
  const addSteps = (segment: number): void => {
    for (let side = 0; side < 4; side++) {
      const [axis, at] = [side >> 1, 2 * segment];
      const [from, to] = [corners[at + axis] - box[side], corners[at + 2 + axis] - box[side]];
      if (from < 0 === to < 0) continue;
      const [start, end] = [corners[at + 1 - axis], corners[at + 3 - axis]];
      const along = (start + ((end - start) * from) / (from - to) - centre[1 - axis]) / halfSide;
      // Counter-clockwise, from the bottom left corner.
      const walked = [7 - along, 3 + along, 1 + along, 5 - along][side] * halfSide;
      if (Math.abs(along) <= 1) steps.push({ walked, change: from < 0 === (side % 2 === 1) ? 1 : -1 });
    }
  };
  searchOverlaps(tree, { min: [box[0], box[2]], max: [box[1], box[3]] }, addSteps, budget);
  steps.sort((a, b) => a.walked - b.walked);
  let winding = 0;
  const stretches = steps.map(({ walked, change }, i) => ({
    winding: (winding += change),
    length: (i + 1 < steps.length ? steps[i + 1].walked : steps[0].walked + 8 * halfSide) - walked,
  }));
  // A segment through a corner of the square may have been counted twice, or not at all.
  if (winding !== 0) return false;
  stretches.sort((a, b) => a.winding - b.winding);
  // Where a loop crosses itself very often, every stretch is short. So short ones count too, once they add up to an
  // eighth of the walk.
  const [least, most] = [stretches, stretches.slice().reverse()].map((list) => {
    let sum = 0;
    return list.find(({ length }) => length > thinnest || (sum += length) > halfSide)?.winding ?? 0;
  });
  return most - least > 1;
}

/** Visits each point where two sides of a polygon meet that are not neighbours, and returns the tree of its sides. It may stop early. */
export function forEachIntersection(
  corners: number[],
  size: number,
  visit: (point: number[], a: number, b: number) => void,
): BoxTree<number> {
  const count = corners.length / 2 - 1;
  const tree = buildOrderedTree([...Array(count).keys()], (side) => {
    const [x0, y0, x1, y1] = corners.slice(2 * side, 2 * side + 4);
    return { min: [Math.min(x0, x1), Math.min(y0, y1)], max: [Math.max(x0, x1), Math.max(y0, y1)] };
  });
  const test = (a: number, b: number): void => {
    const point = b - a > 1 && b - a < count - 1 && intersectionOf(corners, 2 * a, 2 * b, TOUCHING * size);
    if (point) visit(point, a, b);
  };
  searchPairs(tree, tree, 2 * TOUCHING * size, test, budgetFor(tree));
  return tree;
}

/** Throws a RangeError that says where. `name` is what the message calls the loop. */
export function checkLoop(name: string, nets: readonly Net[]): void {
  const frame = frameOf(nets);
  if (frame.diagonal === 0) return;
  const size = frame.diagonal / frame.unit;
  const { corners, curves } = polygonOf(name, nets, frame);
  if (curves.length < 5) return;
  const intersections = new Map<number, { point: number[]; a: number; b: number }>();
  const tree = forEachIntersection(corners, size, (point, a, b) => {
    // One for each square of a grid.
    const key = Math.round(point[0] / (THINNEST * size)) * 4096 + Math.round(point[1] / (THINNEST * size));
    intersections.set(key, { point, a, b });
  });
  // Either search may stop early. A crossing that is missed does no harm, since the even-odd rule still gives the loop a meaning.
  const budget = budgetFor(tree);
  for (const halfSide of HALF_SIDES) {
    for (const { point, a, b } of intersections.values()) {
      // Off centre, since diagonals are common and would pass through the corners.
      const centre = [point[0] + 0.0137 * halfSide * size, point[1] + 0.0291 * halfSide * size];
      if (!windsTwice(corners, tree, budget, centre, halfSide * size, THINNEST * size)) continue;
      const [one, other] = [curves[a + 1], curves[b + 1]];
      const who = one === other ? `curve ${one} does` : `curves ${one} and ${other} cross`;
      throw new RangeError(`${name} must not cross itself, but ${who} at ${showPoint(frame, point)}`);
    }
  }
}
