// Which of a face's loops lies in which, for the formats that tell holes from outer loops.
//
// Loops may touch, so one point of a loop proves nothing. Each is flattened, and samples along it are measured
// against the other: it lies inside if they go deeper into it than they stray outside.

import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { squareToSegment } from "../bezier/convex-hull.js";
import { boundsOfArc, type MonotoneArc } from "../bezier/monotone.js";
import { positivePieces } from "../bezier/pieces.js";
import { transform } from "../edit/transform.js";
import type { Face } from "../face/face.js";
import { buildOrderedTree, searchNearestFirst, searchOverlaps, squareToBox, type BoxTree } from "../math/box-tree.js";
import { length3, minus, plusTimes } from "../math/vector.js";
import { arcsOfPolygon } from "../region/arcs.js";
import { flattenPiece } from "../region/flatten-piece.js";
import { windingNumber } from "../region/winding.js";

/** Points of one loop that are tried against another. */
const SAMPLES = 32;
/** As a fraction of the domain: a loop that overlaps another by no more than this only touches it. */
const TOUCHING = 1e-3;
const FLATNESS = 1e-5;
/** As a fraction of the domain: a point this near to a loop is on it. */
const ON_LOOP = 1e-6;
/** The bound on the work. A step is a pair of loops, or a side that is tried against a sample. */
const MAX_STEPS = 200_000_000;

/** A flattened loop, in a domain that is scaled to the unit square. */
interface Polygon {
  index: number;
  sides: MonotoneArc[];
  tree: BoxTree<MonotoneArc>;
  samples: number[][];
}

function polygonOf(loop: readonly Curve[], index: number, surface: Surface): Polygon {
  const [u, v] = surface.shape.net.axes;
  const [width, height] = [u.hi - u.lo, v.hi - v.lo];
  const matrix = [1 / width, 0, 0, 1 / height, -u.lo / width, -v.lo / height];
  const corners: number[][] = [];
  for (const curve of loop) {
    const { net } = transform(curve, matrix).shape;
    for (const piece of positivePieces(net, { center: [0, 0], unit: 1 }))
      flattenPiece(piece, FLATNESS, (x, y) => corners.push([x, y]));
  }
  const sides = arcsOfPolygon(corners);
  return { index, sides, tree: buildOrderedTree(sides, boundsOfArc), samples: samplesOn(sides) };
}

/** Evenly along a polygon, but none on the domain's border or beyond it, where a hole may cross the outer loop. */
function samplesOn(sides: readonly MonotoneArc[]): number[][] {
  const lengths = sides.map(({ from, to }) => length3(to[0] - from[0], to[1] - from[1], 0));
  const perimeter = lengths.reduce((sum, length) => sum + length);
  const samples: number[][] = [];
  let travelled = 0;
  sides.forEach(({ from, to }, i) => {
    for (let next; (next = (perimeter * (samples.length + 0.5)) / SAMPLES) < travelled + lengths[i];)
      samples.push(plusTimes(from, minus(to, from), (next - travelled) / lengths[i]));
    travelled += lengths[i];
  });
  return samples.filter((sample) => sample.every((x) => x > ON_LOOP && x < 1 - ON_LOOP));
}

/** How far a point lies inside a polygon. Outside, it is negative. */
function depthIn({ tree }: Polygon, point: number[]): number {
  const nearest = { cutoff: Infinity };
  searchNearestFirst(
    tree,
    (min, max) => squareToBox(point, min, max),
    nearest,
    ({ from, to }) => {
      const square = squareToSegment([point[0], point[1], from[0], from[1], to[0], to[1]], 2, 0, 2, 4);
      nearest.cutoff = Math.min(nearest.cutoff, square);
    },
  );
  const below: MonotoneArc[] = [];
  searchOverlaps(tree, { min: [point[0], -Infinity], max: point }, (side) => void below.push(side));
  return (windingNumber(below, point[0], point[1]) % 2 === 0 ? -1 : 1) * Math.sqrt(nearest.cutoff);
}

/** For each loop, the indices of those around it. Loops that cross each other are a RangeError. */
export function loopsAround(loops: Face["loops"], surface: Surface): number[][] {
  const around = loops.map((): number[] => []);
  if (loops.length < 2) return around;
  const polygons = loops.map((loop, index) => polygonOf(loop, index, surface));
  let steps = 0;
  /** Positive if `inner` lies in `outer`, and the more so the clearer that is. */
  const depthOf = (inner: Polygon, outer: Polygon): number => {
    steps += SAMPLES * outer.sides.length;
    const depths = inner.samples.map((sample) => depthIn(outer, sample));
    const [deepest, farthest] = [Math.max(0, ...depths), -Math.min(0, ...depths)];
    if (Math.min(deepest, farthest) > TOUCHING)
      throw new RangeError(`its loops ${outer.index + 1} and ${inner.index + 1} cross each other`);
    return depths.length > 0 ? deepest - farthest : -Infinity;
  };
  polygons.sort((a, b) => a.tree.min[0] - b.tree.min[0]);
  for (const [i, a] of polygons.entries()) {
    for (let k = i + 1; k < polygons.length && polygons[k].tree.min[0] < a.tree.max[0]; k++) {
      if (++steps > MAX_STEPS) throw new RangeError(`its ${loops.length} loops are too many to sort out`);
      const b = polygons[k];
      if (b.tree.min[1] >= a.tree.max[1] || a.tree.min[1] >= b.tree.max[1]) continue;
      const [first, second] = a.index < b.index ? [a, b] : [b, a];
      const [forward, backward] = [depthOf(second, first), depthOf(first, second)];
      // Of two loops that are one and the same, the later is the inner.
      const same =
        a.samples.length + b.samples.length === 0 || Math.max(Math.abs(forward), Math.abs(backward)) < ON_LOOP;
      if (same || forward > Math.max(backward, 0)) around[second.index].push(first.index);
      else if (backward > 0) around[first.index].push(second.index);
    }
  }
  return around;
}
