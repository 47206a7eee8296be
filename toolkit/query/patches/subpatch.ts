// A rectangle of a Bézier patch, with the two bounds that a subdivision search needs: an oriented box around its
// points, and a cone around its normals. For a piece of a curve, the cone is around its tangents.

import { Scratch } from "../../../bindings/backend/scratch.js";
import { toCartesian } from "../../bezier/convex-hull.js";
import { cornersOf, halve, type Form, type Piece } from "../../bezier/pieces.js";
import { cached } from "../../math/cached.js";
import { clampTo } from "../../math/interval.js";
import { cross, length3, minus, norm3, perpendicular, plusTimes, times, type Vector } from "../../math/vector.js";
import { directionsOf, pointAt, project } from "./patch.js";

/** The bound on the work: the pairs of subpatches that a call may visit, and how many each pair of patches adds. */
export const MAX_VISITS = 400_000;
export const VISITS_PER_PAIR = 2000;
/** In radians: the widest cone and the greatest skew of a subpatch that is nearly a parallelogram. */
export const NARROW = 0.45;
/** Halves are kept down to this depth, since many pairs ask for them. Below it they would only fill memory. */
const KEPT_DEPTH = 10;
/** How far past its borders a patch is extrapolated, in its own parameters. */
const EXTRAPOLATION = 1000;

const unitScratch = /* @__PURE__ */ new Scratch();

/** A circular cone around some vectors. Zeros do not count. */
function coneOf(vectors: readonly number[]): { axis: number[]; angle: number } {
  const units = unitScratch.take(vectors.length);
  let count = 0;
  let x = 0;
  let y = 0;
  let z = 0;
  for (let at = 0; at < vectors.length; at += 3) {
    const size = length3(vectors[at], vectors[at + 1], vectors[at + 2]);
    if (size === 0) continue;
    x += units[count++] = vectors[at] / size;
    y += units[count++] = vectors[at + 1] / size;
    z += units[count++] = vectors[at + 2] / size;
  }
  const size = length3(x, y, z);
  if (!(size > 0)) return { axis: [0, 0, 1], angle: count > 0 ? Math.PI : 0 };
  x /= size;
  y /= size;
  z /= size;
  let square = 0;
  for (let at = 0; at < count; at += 3)
    square = Math.max(square, (units[at] - x) ** 2 + (units[at + 1] - y) ** 2 + (units[at + 2] - z) ** 2);
  return { axis: [x, y, z], angle: 2 * Math.asin(Math.min(Math.sqrt(square) / 2, 1)) };
}

/** The longest control polygon along an axis: of the points, or of their directions from the origin. */
function polygonLength(points: readonly number[], { p, q }: Form, axis: number, ofDirections: boolean): number {
  const count = axis === 0 ? p : q;
  const step = axis === 0 ? 3 * q + 3 : 3;
  const stride = axis === 0 ? 3 : 3 * q + 3;
  let most = 0;
  for (let line = 0; line <= p + q - count; line++) {
    let total = 0;
    let x = NaN;
    let y = NaN;
    let z = NaN;
    for (let k = 0, at = line * stride; k <= count; k++, at += step) {
      const size = ofDirections ? length3(points[at], points[at + 1], points[at + 2]) : 1;
      if (size === 0) continue;
      const a = points[at] / size;
      const b = points[at + 1] / size;
      const c = points[at + 2] / size;
      total += Math.sqrt((a - x) ** 2 + (b - y) ** 2 + (c - z) ** 2) || 0;
      x = a;
      y = b;
      z = c;
    }
    most = Math.max(most, total);
  }
  return most;
}

/** The least and greatest height of some points in space along a direction. */
export function rangeAlong(points: readonly number[], direction: Vector): { least: number; most: number } {
  let least = Infinity;
  let most = -Infinity;
  for (let at = 0; at < points.length; at += 3) {
    const height = points[at] * direction[0] + points[at + 1] * direction[1] + points[at + 2] * direction[2];
    if (height < least) least = height;
    if (height > most) most = height;
  }
  return { least, most };
}

export class Subpatch {
  readonly patch: Piece;
  /** Its parameters are those of the patch, in [0, 1]. */
  readonly piece: Piece;
  /** Every normal of a surface, or tangent of a curve, is within `angle` of `axis`. */
  readonly axis: number[];
  readonly angle: number;
  /** Bounds on its extent along u and v, and their sum. */
  readonly lengths: number[];
  readonly size: number;
  readonly #points: number[];
  /** `directionsOf` the patch, cut down alike. */
  readonly #field: Piece;
  readonly #depth: number;
  /** The oriented box: three directions, of which `axis` is the first, and the range along each. */
  readonly #directions: number[][];
  readonly #ranges: { least: number; most: number }[];
  readonly #halves: (Subpatch[] | undefined)[] = [undefined, undefined];
  #turns: number[] | undefined;
  #skew: number | undefined;

  constructor(
    patch: Piece,
    piece: Piece = { points: patch.points, form: patch.form, u0: 0, u1: 1, v0: 0, v1: 1 },
    field = directionsOf(patch),
    depth = 0,
  ) {
    const { form } = patch;
    this.patch = patch;
    this.piece = piece;
    this.#field = field;
    this.#depth = depth;
    const points = (this.#points = toCartesian(piece.points, 4));
    ({ axis: this.axis, angle: this.angle } = coneOf(field.points));
    this.lengths = [polygonLength(points, form, 0, false), polygonLength(points, form, 1, false)];
    this.size = this.lengths[0] + this.lengths[1];
    const [a, b, c, d] = cornersOf(form).map((k) => [points[3 * k], points[3 * k + 1], points[3 * k + 2]]);
    const along = plusTimes(minus(c, a), minus(b, d), this.lengths[0] > this.lengths[1] ? 1 : -1);
    let across = cross(this.axis, along);
    across = norm3(across) > 1e-3 * this.size ? times(across, 1 / norm3(across)) : perpendicular(this.axis);
    this.#directions = [this.axis, across, cross(this.axis, across)];
    this.#ranges = this.#directions.map((direction) => rangeAlong(points, direction));
  }

  /** How far it is from a plane, or a curve from a line. */
  get thickness(): number {
    const [first, second, third] = this.#ranges.map(({ least, most }) => most - least);
    return this.patch.form.q > 0 ? first : second + third;
  }

  /** How far the normal or tangent turns along u and v, in radians. */
  get turns(): number[] {
    return (this.#turns ??= [0, 1].map((axis) => polygonLength(this.#field.points, this.#field.form, axis, true)));
  }

  /** How far its lines of constant u or v are from parallel, in radians. Even a flat patch may be bent like a horseshoe. */
  get skew(): number {
    if (this.#skew !== undefined) return this.#skew;
    const points = this.#points;
    const row = 3 * this.patch.form.q + 3;
    const angles = [row, 3].map((step, axis) => {
      const legs: number[] = [];
      for (let at = step; at < points.length; at += 3) {
        if (axis === 1 && at % row === 0) continue;
        const x = points[at] - points[at - step];
        const y = points[at + 1] - points[at + 1 - step];
        const z = points[at + 2] - points[at + 2 - step];
        if (length3(x, y, z) > 1e-6 * this.lengths[axis] + 1e-14) legs.push(x, y, z);
      }
      return coneOf(legs).angle;
    });
    return (this.#skew = Math.max(angles[0], angles[1]));
  }

  /** The parameters at these fractions of its sides. */
  uvAt(s = 0.5, t = 0.5): number[] {
    const { u0, u1, v0, v1 } = this.piece;
    return [u0 + s * (u1 - u0), v0 + t * (v1 - v0)];
  }

  /** Where Newton's method may go from it: the least and the greatest parameters a quarter beyond it, within the patch. */
  surroundings(): number[][] {
    return [-0.25, 1.25].map((fraction) => this.uvAt(fraction, fraction).map((x) => clampTo(x, 0, 1)));
  }

  /** Whether its box is more than `margin` from all of these points, on one side. */
  excludes(points: readonly number[], margin: number): boolean {
    for (let k = 0; k < 3; k++) {
      const { least, most } = rangeAlong(points, this.#directions[k]);
      if (least > this.#ranges[k].most + margin || most < this.#ranges[k].least - margin) return true;
    }
    return false;
  }

  isApartFrom(other: Subpatch, margin: number): boolean {
    return this.excludes(other.#points, margin) || other.excludes(this.#points, margin);
  }

  halves(axis: number): Subpatch[] {
    const kept = this.#halves[axis];
    if (kept) return kept;
    const fields = halve(this.#field, axis);
    const halves = halve(this.piece, axis).map((half, k) => new Subpatch(this.patch, half, fields[k], this.#depth + 1));
    if (this.#depth < KEPT_DEPTH) this.#halves[axis] = halves;
    return halves;
  }
}

/** Returns a function that gives the subpatch over all of a patch, and makes it only once. */
export function wholeSubpatches(): (patch: Piece) => Subpatch {
  const subpatches = new Map<Piece, Subpatch>();
  return (patch) => cached(subpatches, patch, () => new Subpatch(patch));
}

/** Visits the two pairs that come of halving one subpatch, along the axis with the greatest length times `priority`. */
export function halvePair(
  a: Subpatch,
  b: Subpatch,
  priority: (subpatch: Subpatch, axis: number) => number,
  visit: (a: Subpatch, b: Subpatch) => void,
): void {
  const scores = [a, a, b, b].map((subpatch, k) => subpatch.lengths[k & 1] * (priority(subpatch, k & 1) + 1e-12));
  const best = Math.max(scores.indexOf(Math.max(...scores)), 0);
  if (best < 2) for (const half of a.halves(best)) visit(half, b);
  else for (const half of b.halves(best - 2)) visit(a, half);
}

/**
 * Whether a subpatch lies in another's patch, or in its extrapolation. Around a mere point of tangency the gap
 * grows as the square of the distance, so the gap must be far below the square of the subpatch's width, as well as
 * within the tolerance.
 */
export function liesIn(subpatch: Subpatch, other: Subpatch, tolerance: number, noise: number): boolean {
  const isCurve = subpatch.patch.form.q === 0;
  const width = isCurve ? subpatch.size : Math.min(...subpatch.lengths);
  const limit = Math.min(tolerance, 1e-4 * width * width);
  if (limit < noise) return false;
  const [rows, columns] = isCurve ? [8, 0] : [3, 3];
  const uv = other.uvAt();
  for (let i = 0; i <= rows; i++) {
    for (let j = 0; j <= columns; j++) {
      const point = pointAt(subpatch.patch, subpatch.uvAt(i / rows, j / 3));
      if (!(project(other.patch, point, uv, EXTRAPOLATION, limit) <= limit)) return false;
    }
  }
  return true;
}
