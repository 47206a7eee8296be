// Which of a face's loops lies in which, for the formats that tell holes from outer loops.
//
// Loops may touch, so one point of a loop proves nothing. Each is flattened, and samples along it are measured
// against the other: it lies inside if they reach further in than out.

import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { squareToSegment } from "../bezier/convex-hull.js";
import type { MonotoneArc } from "../bezier/monotone.js";
import { positivePieces } from "../bezier/pieces.js";
import { transform } from "../edit/transform.js";
import type { Face } from "../face/face.js";
import type { Bounds } from "../math/box.js";
import { minus, norm, plusTimes } from "../math/vector.js";
import { arcsOfPolygon } from "../region/arcs.js";
import { flattenPiece } from "../region/flatten-piece.js";
import { windingNumber } from "../region/winding.js";

/** Points of one loop that are tried against another. */
const SAMPLES = 32;
/** As a fraction of the domain: a loop that reaches no further than this over another only touches it. */
const TOUCHING = 1e-3;
const FLATNESS = 1e-5;
/** As a fraction of the domain: a point this near to a loop is on it. */
const ON_LOOP = 1e-6;
/** The bound on the work. A step is a pair of loops, or a side that is tried against a sample. */
const MAX_STEPS = 200_000_000;

/** A flattened loop, in a domain that is scaled to the unit square. */
interface Polygon extends Bounds {
  /** The loop's place in the list. */
  index: number;
  sides: MonotoneArc[];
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
  const extreme = (pick: typeof Math.min): number[] =>
    corners[0].map((first, c) => corners.reduce((best, corner) => pick(best, corner[c]), first));
  const sides = arcsOfPolygon(corners);
  return { index, sides, samples: samplesOn(sides), min: extreme(Math.min), max: extreme(Math.max) };
}

/** Evenly along a polygon, but none on the domain's border or beyond it, where a hole may cross the outer loop. */
function samplesOn(sides: readonly MonotoneArc[]): number[][] {
  const lengths = sides.map(({ from, to }) => norm(minus(to, from)));
  const perimeter = lengths.reduce((sum, length) => sum + length);
  const samples: number[][] = [];
  let gone = 0;
  sides.forEach(({ from, to }, i) => {
    for (let next; (next = (perimeter * (samples.length + 0.5)) / SAMPLES) < gone + lengths[i];)
      samples.push(plusTimes(from, minus(to, from), (next - gone) / lengths[i]));
    gone += lengths[i];
  });
  return samples.filter((sample) => sample.every((x) => x > ON_LOOP && x < 1 - ON_LOOP));
}

/** How far a point lies inside a polygon. Outside, it is negative. */
function depthIn(sides: readonly MonotoneArc[], [x, y]: readonly number[]): number {
  const points = [x, y, x, y, x, y];
  let least = Infinity;
  for (const { from, to } of sides) {
    points[2] = from[0];
    points[3] = from[1];
    points[4] = to[0];
    points[5] = to[1];
    least = Math.min(least, squareToSegment(points, 2, 0, 2, 4));
  }
  return (windingNumber(sides, x, y) % 2 === 0 ? -1 : 1) * Math.sqrt(least);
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
    const depths = inner.samples.map((sample) => depthIn(outer.sides, sample));
    const [deepest, farthest] = [Math.max(0, ...depths), -Math.min(0, ...depths)];
    if (Math.min(deepest, farthest) > TOUCHING)
      throw new RangeError(`its loops ${outer.index + 1} and ${inner.index + 1} cross each other`);
    return depths.length > 0 ? deepest - farthest : -Infinity;
  };
  polygons.sort((a, b) => a.min[0] - b.min[0]);
  for (const [i, a] of polygons.entries()) {
    for (let k = i + 1; k < polygons.length && polygons[k].min[0] < a.max[0]; k++) {
      if (++steps > MAX_STEPS) throw new RangeError(`its ${loops.length} loops are too many to sort out`);
      const b = polygons[k];
      if (b.min[1] >= a.max[1] || a.min[1] >= b.max[1]) continue;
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
