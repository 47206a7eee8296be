// A stretch of an intersection: points with tangents, and a cubic between each two.

import { distance, dot, minus, norm3, plusTimes, times, type Vector } from "../../math/vector.js";

export interface Station {
  point: number[];
  /** Of unit length. */
  tangent: number[];
  /** u and v on the first patch, and then on the second. */
  place: number[];
  /** Of the angle between the patches. */
  sine: number;
}

/** At least two stations. A closed one ends with its first. */
export type Strand = Station[];

/** The control points. The handles have the length that suits a circular arc. */
export function cubicBetween(from: Station, to: Station): number[][] {
  const halfCosine = Math.sqrt(Math.max(1 + dot(from.tangent, to.tangent), 0) / 2);
  const handle = (2 * distance(from.point, to.point)) / (3 + 3 * halfCosine);
  return [from.point, plusTimes(from.point, from.tangent, handle), plusTimes(to.point, to.tangent, -handle), to.point];
}

export function cubicAt(cubic: readonly Vector[], t: number): number[] {
  const { 0: a, 1: b, 2: c, 3: d } = cubic;
  const s = 1 - t;
  const point = a.slice();
  for (let k = 0; k < a.length; k++) point[k] = s * s * (s * a[k] + 3 * t * b[k]) + t * t * (3 * s * c[k] + t * d[k]);
  return point;
}

/**
 * Where a strand passes within `reach` of a point, as a station's index plus a share of the next cubic, or -1.
 * A point that is more than `overhang` past an end is not passed.
 */
export function passageOf(strand: Strand, point: Vector, reach: number, overhang = reach): number {
  let found = -1;
  for (let k = 1; k < strand.length; k++) {
    const [from, to] = [strand[k - 1], strand[k]];
    const span = distance(from.point, to.point);
    if (distance(from.point, point) + distance(to.point, point) > 1.1 * span + 2 * reach) continue;
    if (k === 1 && dot(minus(from.point, point), from.tangent) > overhang) continue;
    if (k === strand.length - 1 && dot(minus(point, to.point), to.tangent) > overhang) continue;
    const cubic = cubicBetween(from, to);
    let [t, gap] = [0, minus(point, from.point)];
    for (let round = 0; round < 10; round++) {
      const ahead = (1 - t) * dot(gap, from.tangent) + t * dot(gap, to.tangent);
      if (Math.abs(ahead) < reach / 1024) break;
      t = Math.min(Math.max(t + (ahead / span || 0), 0), 1);
      gap = minus(point, cubicAt(cubic, t));
    }
    if (norm3(gap) <= reach) [found, reach] = [k - 1 + t, norm3(gap)];
  }
  return found;
}

export function reversed(strand: Strand): Strand {
  return strand.map((station) => ({ ...station, tangent: times(station.tangent, -1) })).reverse();
}

export function lengthOf(strand: Strand): number {
  return strand.reduce((total, { point }, k) => (k > 0 ? total + distance(strand[k - 1].point, point) : 0), 0);
}
