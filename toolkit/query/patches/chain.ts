// Joins strands end to end, across the borders of patches and faces, into curves.

import { Curve } from "../../../bindings/spline/curve.js";
import { distance, dot, minus, plusTimes, type Vector } from "../../math/vector.js";
import type { ModelFrame } from "../../spline/model-frame.js";
import { isCrumb, type Precision } from "./march.js";
import { cubicAt, cubicBetween, lengthOf, passageOf, reversed, type Strand } from "./strand.js";

/** A curve along the border of two patches is found in both. Crumbs stay only beside a sound strand. */
export function distinct(strands: readonly Strand[], precision: Precision): Strand[] {
  const { tolerance, slack } = precision;
  const kept: { strand: Strand; size: number }[] = [];
  const sized = strands.map((strand) => ({ strand, size: lengthOf(strand) })).sort((a, b) => b.size - a.size);
  for (const own of sized) {
    const { strand } = own;
    const isCovered = (share: number): boolean => {
      const at = share * (strand.length - 1);
      const k = Math.floor(at);
      const point = cubicAt(cubicBetween(strand[k], strand[k + 1]), at - k);
      return kept.some(
        (other) =>
          distance(other.strand[0].point, point) <= 1.1 * other.size + tolerance &&
          passageOf(other.strand, point, tolerance, slack) >= 0,
      );
    };
    if (![0.5, 0.05, 0.95].every(isCovered)) kept.push(own);
  }
  const sound = kept.filter(({ strand }) => !isCrumb(strand, precision)).map(({ strand }) => strand);
  const crumbs = kept.filter(
    ({ strand, size }) =>
      isCrumb(strand, precision) && sound.some((other) => passageOf(other, strand[0].point, 4 * size + tolerance) >= 0),
  );
  return [...sound, ...crumbs.map(({ strand }) => strand)];
}

/** For end 2 k, the start of strand k, and end 2 k + 1: the end that it joins, or -1. The nearest and straightest go first. */
function matchEnds(strands: readonly Strand[], tolerance: number, reach: number): number[] {
  const ends = strands.flatMap((strand) => [strand[0], strand[strand.length - 1]]);
  // No section is likely to lie at right angles to this direction, as many do to an axis.
  const heights = ends.map(({ point }) => dot(point, [0.5377, 0.6143, 0.5775]));
  const order = ends.map((_, k) => k).sort((i, j) => heights[i] - heights[j]);
  // Marching stalls short of a cusp, where the surfaces are tangent and so within the tolerance all around.
  const reachOf = (end: number): number => (ends[end].sine < 1e-3 ? Math.max(reach, 64 * tolerance) : reach);
  const links: number[][] = [];
  order.forEach((i, rank) => {
    for (let next = rank + 1; next < order.length && heights[order[next]] - heights[i] <= reachOf(i); next++) {
      const j = order[next];
      const gap = distance(ends[i].point, ends[j].point);
      if (gap > Math.min(reachOf(i), reachOf(j)) || (i >> 1 === j >> 1 && lengthOf(strands[i >> 1]) < 2 * gap))
        continue;
      const straightness = dot(ends[i].tangent, ends[j].tangent) * ((i ^ j) & 1 ? 1 : -1);
      links.push([gap + (tolerance * (1 - straightness)) / 2, i, j]);
    }
  });
  const partners = ends.map(() => -1);
  for (const [, i, j] of links.sort((a, b) => a[0] - b[0]))
    if (partners[i] < 0 && partners[j] < 0) [partners[i], partners[j]] = [j, i];
  return partners;
}

/** Cubic, with about its length for a parameter, from 0 to 1. A gap too wide to ignore is bridged by a line. */
function curveOf(chain: readonly Strand[], isClosed: boolean, tolerance: number, { center, unit }: ModelFrame): Curve {
  const points = [chain[0][0].point];
  const breaks = [0];
  const add = ([start, ...rest]: number[][]): void => {
    points.push(...rest);
    breaks.push(breaks[breaks.length - 1] + Math.max(distance(start, rest[2]), 1e-12));
  };
  const reach = (next: Vector): void => {
    const last = points[points.length - 1];
    const toward = (share: number): number[] => plusTimes(last, minus(next, last), share);
    if (distance(last, next) > tolerance / 2) add([last, toward(1 / 3), toward(2 / 3), [...next]]);
    else points[points.length - 1] = [...next];
  };
  for (const strand of chain) {
    reach(strand[0].point);
    for (let k = 1; k < strand.length; k++) add(cubicBetween(strand[k - 1], strand[k]));
  }
  if (isClosed) reach(points[0]);
  const total = breaks[breaks.length - 1];
  return new Curve({
    degree: 3,
    knots: [0, ...breaks.flatMap((x) => [x / total, x / total, x / total]), 1],
    points: points.map((point) => plusTimes(center, point, unit)),
  });
}

/** Ends within the tolerance or `reach` are joined. A closed curve ends exactly where it starts. */
export function chained(strands: readonly Strand[], tolerance: number, frame: ModelFrame, reach = 0): Curve[] {
  const partners = matchEnds(strands, tolerance, Math.max(tolerance, reach));
  const used = new Set<number>();
  const curves: Curve[] = [];
  const loose = partners.flatMap((partner, end) => (partner < 0 ? [end] : []));
  for (const first of [...loose, ...strands.map((_, k) => 2 * k)]) {
    const chain: Strand[] = [];
    for (let end = first; end >= 0 && !used.has(end >> 1); end = partners[end ^ 1]) {
      used.add(end >> 1);
      chain.push(end & 1 ? reversed(strands[end >> 1]) : strands[end >> 1]);
    }
    if (chain.length > 0) curves.push(curveOf(chain, partners[first] >= 0, tolerance, frame));
  }
  return curves;
}
