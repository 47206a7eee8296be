// A loop as arcs along which neither u nor v turns back. Such an arc lies in the box of its ends, and
// meets a line of constant u or v once at most.

import type { Curve } from "../../bindings/spline/curve.js";
import { binomials } from "../bezier/bernstein.js";
import { splitBezier, positivePieces } from "../bezier/pieces.js";

export interface MonotoneArc {
  /** A Bézier curve in (u, v), homogeneous, with positive weights. The arc is its part from `t0` to `t1`. */
  readonly points: readonly number[];
  readonly t0: number;
  readonly t1: number;
  /** Its ends. Arcs that follow each other agree on them to the bit, so that no line slips between two. */
  readonly from: readonly number[];
  readonly to: readonly number[];
}

const AS_GIVEN = { center: [0, 0], unit: 1, diagonal: 1, magnitude: 1 };
/** A turn that is placed this well overshoots its arc's box by the square, which is rounding. */
const TURN_WIDTH = 1e-9;
const MAX_STEPS = 80;

const triangle: number[] = [];

export function coordinateAt(points: readonly number[], axis: number, t: number): number {
  let count = 0;
  for (let at = 0; at < points.length; at += 3) {
    triangle[count++] = points[at + axis];
    triangle[count++] = points[at + 2];
  }
  while ((count -= 2) > 0) for (let at = 0; at < count; at++) triangle[at] += t * (triangle[at + 2] - triangle[at]);
  return triangle[0] / triangle[1];
}

export function placeAt(points: readonly number[], t: number): number[] {
  return [coordinateAt(points, 0, t), coordinateAt(points, 1, t)];
}

export const lowEnd = ({ from, to }: MonotoneArc, axis: number): number => Math.min(from[axis], to[axis]);
export const highEnd = ({ from, to }: MonotoneArc, axis: number): number => Math.max(from[axis], to[axis]);

/** Where the arc has this coordinate, by false position with the Illinois rule. */
export function parameterWhere({ points, t0, t1, from, to }: MonotoneArc, axis: number, value: number): number {
  let below = from[axis] - value;
  let above = to[axis] - value;
  const noise = Number.EPSILON * (Math.abs(from[axis]) + Math.abs(to[axis]));
  if (below === 0 || above === 0 || below < 0 === above < 0) return Math.abs(below) <= Math.abs(above) ? t0 : t1;
  for (let step = 0; ; step++) {
    const t = t0 + ((t1 - t0) * below) / (below - above);
    const miss = coordinateAt(points, axis, t) - value;
    if (Math.abs(miss) <= noise || t === t1 || step === MAX_STEPS) return t;
    if (miss < 0 === above < 0) below /= 2;
    else [t0, below] = [t1, above];
    [t1, above] = [t, miss];
  }
}

/** The arc's other coordinate, where it has this one. */
export function across(arc: MonotoneArc, axis: number, value: number, t = parameterWhere(arc, axis, value)): number {
  return Math.min(Math.max(coordinateAt(arc.points, 1 - axis, t), lowEnd(arc, 1 - axis)), highEnd(arc, 1 - axis));
}

/** The parts before and after the place where the arc has this coordinate. */
export function cutArc(arc: MonotoneArc, axis: number, value: number): [MonotoneArc, MonotoneArc] {
  const { points, t0, t1, from, to } = arc;
  const t = parameterWhere(arc, axis, value);
  const place = [value, value];
  place[1 - axis] = across(arc, axis, value, t);
  return [
    { points, t0, t1: t, from, to: place },
    { points, t0: t, t1, from: place, to },
  ];
}

/** Cuts the arc at each of these coordinates, which ascend, and adds the parts to `parts`. */
export function cutAtEach(arc: MonotoneArc, axis: number, values: ArrayLike<number>, parts: MonotoneArc[]): void {
  const rises = arc.from[axis] < arc.to[axis];
  for (let i = 0; i < values.length; i++) {
    const value = values[rises ? i : values.length - 1 - i];
    if (!(value > lowEnd(arc, axis) && value < highEnd(arc, axis))) continue;
    const [before, after] = cutArc(arc, axis, value);
    parts.push(before);
    arc = after;
  }
  parts.push(arc);
}

/** The Bézier points of the arc alone. */
export function ownPoints({ points, t0, t1 }: MonotoneArc): number[] {
  const form = { p: points.length / 3 - 1, q: 0, width: 3 };
  const own = t1 < 1 ? splitBezier(points.slice(), form, 0, t1) : points.slice();
  if (t0 > 0) splitBezier(own, form, 0, t0 / t1);
  return own;
}

/** Adds the places between `lo` and `hi` where a polynomial in Bézier form changes its sign. */
function addRoots(terms: number[], lo: number, hi: number, noise: number, roots: number[]): void {
  if (terms.every((x) => x >= -noise) || terms.every((x) => x <= noise)) return;
  const middle = (lo + hi) / 2;
  if (hi - lo <= TURN_WIDTH) return void roots.push(middle);
  const known = roots.length;
  const [start, end] = [terms[0], terms[terms.length - 1]];
  addRoots(splitBezier(terms, { p: terms.length - 1, q: 0, width: 1 }, 0, 0.5), lo, middle, noise, roots);
  addRoots(terms, middle, hi, noise, roots);
  // A root on the cut shows in neither half.
  if (Math.abs(terms[0]) <= noise && (roots.length > known || start * end <= 0 || hi - lo > 1e-3)) roots.push(middle);
}

/** The parameters at which u or v turns back: the roots of x' w - x w'. */
function turnsOf(points: readonly number[]): number[] {
  const degree = points.length / 3 - 1;
  const roots: number[] = [];
  for (let axis = 0; axis < 2 && degree > 1; axis++) {
    const [own, product] = [binomials(degree), binomials(2 * degree - 2)];
    const terms = product.map(() => 0);
    for (let j = 1; j <= degree; j++) {
      for (let i = 0; i < j; i++) {
        const minor = points[3 * j + axis] * points[3 * i + 2] - points[3 * i + axis] * points[3 * j + 2];
        terms[i + j - 1] += ((j - i) * own[i] * own[j] * minor) / product[i + j - 1];
      }
    }
    addRoots(terms, 0, 1, 16 * Number.EPSILON * Math.max(...terms.map(Math.abs)), roots);
  }
  return roots.sort((a, b) => a - b);
}

export function lineBetween(from: readonly number[], to: readonly number[]): MonotoneArc {
  return { points: [from[0], from[1], 1, to[0], to[1], 1], t0: 0, t1: 1, from, to };
}

/** Straight lines close the gaps. */
export function arcsOf(loop: readonly Curve[]): MonotoneArc[] {
  const arcs: MonotoneArc[] = [];
  let end: readonly number[] | undefined;
  const reach = (start: readonly number[]): readonly number[] => {
    if (end && (end[0] !== start[0] || end[1] !== start[1])) arcs.push(lineBetween(end, start));
    return start;
  };
  for (const curve of loop) {
    for (const { points } of positivePieces(curve.shape.net, AS_GIVEN, 1 / 16)) {
      const last = points.length - 1;
      let [t0, from] = [0, reach(placeAt(points, 0))];
      end = [points[last - 2] / points[last], points[last - 1] / points[last]];
      for (const t1 of [...turnsOf(points), 1]) {
        const to = t1 < 1 ? placeAt(points, t1) : end;
        if (t1 > t0) arcs.push({ points, t0, t1, from, to });
        [t0, from] = [t1, to];
      }
    }
  }
  reach(arcs[0].from);
  return arcs;
}
