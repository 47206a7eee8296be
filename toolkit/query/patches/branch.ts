// A branch of an intersection curve, as far as it lies in one pair of patches: points with tangents, and a
// cubic Hermite segment between each two.

import { deCasteljau } from "../../bezier/derivatives.js";
import { invertOnCurve } from "../../bezier/inversion.js";
import { clampTo } from "../../math/interval.js";
import { distance, dot, minus, times, type Vector } from "../../math/vector.js";

export interface BranchPoint {
  point: number[];
  /** Of unit length. */
  tangent: number[];
  /** u and v on the first patch, and then on the second. */
  uvs: number[];
  /** Of the angle between the patches. */
  sine: number;
}

/** At least two points. A closed branch ends with its first. */
export type Branch = BranchPoint[];

/** The four control points, end to end, of the cubic from a to b whose handles are `scale` times these derivatives. */
export function hermiteCubic(a: Vector, da: Vector, b: Vector, db: Vector, scale: number): number[] {
  const cubic: number[] = [];
  for (let c = 0; c < a.length; c++) cubic.push(a[c]);
  for (let c = 0; c < a.length; c++) cubic.push(a[c] + scale * da[c]);
  for (let c = 0; c < a.length; c++) cubic.push(b[c] - scale * db[c]);
  for (let c = 0; c < a.length; c++) cubic.push(b[c]);
  return cubic;
}

/** The segment between two points of a branch. Its handles have the length that suits a circular arc. */
export function cubicBetween(from: BranchPoint, to: BranchPoint): number[] {
  const halfCosine = Math.sqrt(Math.max(1 + dot(from.tangent, to.tangent), 0) / 2);
  const handle = (2 * distance(from.point, to.point)) / (3 + 3 * halfCosine);
  return hermiteCubic(from.point, from.tangent, to.point, to.tangent, handle);
}

/** A point of up to four coordinates, then its two derivatives, each four places further on. */
const derivatives = /* @__PURE__ */ new Float64Array(12);

function evaluateCubic(cubic: Vector, t: number): Float64Array {
  const dimension = cubic.length >> 2;
  for (let c = 0; c < dimension; c++) deCasteljau(cubic, c, dimension, 3, t, derivatives, c, 4);
  return derivatives;
}

/** A point in space, or the four parameters. */
export function cubicAt(cubic: Vector, t: number): number[] {
  const at = evaluateCubic(cubic, t);
  return cubic.length === 12 ? [at[0], at[1], at[2]] : [at[0], at[1], at[2], at[3]];
}

/**
 * Where a branch passes within `radius` of a point: the index of a segment plus the parameter in it, or -1.
 * A point that is more than `overhang` past an end of the branch does not count.
 */
export function locateOn(branch: Branch, point: Vector, radius: number, overhang = radius): number {
  let found = -1;
  for (let k = 1; k < branch.length; k++) {
    const [from, to] = [branch[k - 1], branch[k]];
    const span = distance(from.point, to.point);
    if (distance(from.point, point) + distance(to.point, point) > 1.1 * span + 2 * radius) continue;
    const ahead = dot(minus(point, from.point), from.tangent);
    if (k === 1 && -ahead > overhang) continue;
    if (k === branch.length - 1 && dot(minus(point, to.point), to.tangent) > overhang) continue;
    const cubic = cubicBetween(from, to);
    const foot = invertOnCurve((t) => evaluateCubic(cubic, t), point, clampTo(ahead / span, 0, 1), 0, 1);
    if (foot.distance <= radius) [found, radius] = [k - 1 + foot.t, foot.distance];
  }
  return found;
}

export function reversed(branch: Branch): Branch {
  return branch.map((at) => ({ ...at, tangent: times(at.tangent, -1) })).reverse();
}

/** The sum of the chords. */
export function lengthOf(branch: Branch): number {
  return branch.reduce((total, { point }, k) => (k > 0 ? total + distance(branch[k - 1].point, point) : 0), 0);
}
