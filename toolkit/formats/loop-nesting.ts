// Which of a face's loops lies in which, for the formats that tell holes from outer loops.

import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { formOf, positivePieces } from "../bezier/pieces.js";
import { transform } from "../edit/transform.js";
import type { Face } from "../face/face.js";
import { flattenPiece } from "../region/flatten-piece.js";

/** Points of one loop that are tried against another. */
const PROBES = 32;
/** As a share of the domain: a loop that reaches no further than this over another only touches it. */
const TOUCHING = 1e-3;
const FLATNESS = 1e-5;
/** As a share of the domain: a point this near to a loop is on it. */
const ON_LOOP = 1e-6;
/** Pairs of loops, and sides tried against points. */
const MOST_STEPS = 200_000_000;

/** Its corners in a domain that is scaled to the unit square. */
function polygonOf(loop: readonly Curve[], surface: Surface): number[] {
  const [u, v] = surface.shape.net.axes;
  const [width, height] = [u.hi - u.lo, v.hi - v.lo];
  const matrix = [1 / width, 0, 0, 1 / height, -u.lo / width, -v.lo / height];
  const polygon: number[] = [];
  for (const curve of loop) {
    const { net } = transform(curve, matrix).shape;
    for (const piece of positivePieces(net, { center: [0, 0], unit: 1 }))
      flattenPiece(piece, formOf(net), FLATNESS, (x, y) => polygon.push(x, y));
  }
  return polygon;
}

/** Evenly along a polygon, but none on the domain's border or beyond it, where a hole may cross the outer loop. */
function probesOn(polygon: readonly number[]): number[][] {
  const sideAt = (at: number): number[] => [0, 1].map((c) => polygon[(at + 2 + c) % polygon.length] - polygon[at + c]);
  let perimeter = 0;
  for (let at = 0; at < polygon.length; at += 2) perimeter += Math.hypot(...sideAt(at));
  const probes: number[][] = [];
  for (let at = 0, gone = 0; at < polygon.length; at += 2) {
    const side = sideAt(at);
    const length = Math.hypot(...side);
    for (let next; (next = (perimeter * (probes.length + 0.5)) / PROBES) < gone + length;)
      probes.push(side.map((step, c) => polygon[at + c] + (step * (next - gone)) / length));
    gone += length;
  }
  return probes.filter((probe) => probe.every((x) => x > ON_LOOP && x < 1 - ON_LOOP));
}

/** How far a point lies inside a polygon. Outside, it is negative. */
function depthIn(polygon: readonly number[], [x, y]: readonly number[]): number {
  let [sign, least] = [-1, Infinity];
  for (let a = polygon.length - 2, b = 0; b < polygon.length; a = b, b += 2) {
    const px = x - polygon[a];
    const py = y - polygon[a + 1];
    const dx = polygon[b] - polygon[a];
    const dy = polygon[b + 1] - polygon[a + 1];
    if (polygon[a + 1] > y !== polygon[b + 1] > y && px < (py * dx) / dy) sign = -sign;
    const t = Math.min(Math.max((px * dx + py * dy) / (dx * dx + dy * dy) || 0, 0), 1);
    least = Math.min(least, (px - t * dx) ** 2 + (py - t * dy) ** 2);
  }
  return sign * Math.sqrt(least);
}

/** For each loop, the indices of those around it. Loops that cross each other are a RangeError. */
export function loopsAround(loops: Face["loops"], surface: Surface): number[][] {
  const around = loops.map((): number[] => []);
  if (loops.length < 2) return around;
  const shapes = loops.map((loop, index) => {
    const polygon = polygonOf(loop, surface);
    const extreme = (pick: typeof Math.min): number[] =>
      [0, 1].map((c) => polygon.reduce((best, x, at) => (at % 2 === c ? pick(best, x) : best), polygon[c]));
    return { index, polygon, probes: probesOn(polygon), min: extreme(Math.min), max: extreme(Math.max) };
  });
  let steps = 0;
  /** Positive if `inner` lies in `outer`, and the more so the clearer that is. */
  const depthOf = (inner: (typeof shapes)[number], outer: typeof inner): number => {
    steps += (PROBES * outer.polygon.length) / 2;
    const depths = inner.probes.map((probe) => depthIn(outer.polygon, probe));
    const [deepest, farthest] = [Math.max(0, ...depths), -Math.min(0, ...depths)];
    if (Math.min(deepest, farthest) > TOUCHING)
      throw new RangeError(`its loops ${outer.index + 1} and ${inner.index + 1} cross each other`);
    return depths.length > 0 ? deepest - farthest : -Infinity;
  };
  shapes.sort((a, b) => a.min[0] - b.min[0]);
  for (const [i, a] of shapes.entries()) {
    for (let k = i + 1; k < shapes.length && shapes[k].min[0] < a.max[0]; k++) {
      if (++steps > MOST_STEPS) throw new RangeError(`its ${loops.length} loops are too many to sort out`);
      const b = shapes[k];
      if (b.min[1] >= a.max[1] || a.min[1] >= b.max[1]) continue;
      const [first, second] = a.index < b.index ? [a, b] : [b, a];
      const [forward, backward] = [depthOf(second, first), depthOf(first, second)];
      // Of two loops that are one and the same, the later is the inner.
      const same = a.probes.length + b.probes.length === 0 || Math.max(Math.abs(forward), Math.abs(backward)) < ON_LOOP;
      if (same || forward > Math.max(backward, 0)) around[second.index].push(first.index);
      else if (backward > 0) around[first.index].push(second.index);
    }
  }
  return around;
}
