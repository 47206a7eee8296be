// What the control points of a patch say about a ray. Their coordinates are across the ray, twice,
// and along it: its depth. `noise` is how far rounding may have moved them.

import type { Form } from "../../bezier/pieces.js";

/** Any slope gives a bound, so the search for the best may stop early. */
const SIMPLEX_STEPS = 8;
/** A patch that looks thinner than this many times the noise counts as seen edge on. */
const THICK = 64;

/** Whether all the Cartesian points lie to one side of the ray, in the direction (x, y). */
function isSeparated(hull: readonly number[], x: number, y: number, noise: number): boolean {
  let [least, most] = [Infinity, -Infinity];
  for (let at = 0; at < hull.length; at += 3) {
    least = Math.min(least, x * hull[at] + y * hull[at + 1]);
    most = Math.max(most, x * hull[at] + y * hull[at + 1]);
  }
  const margin = noise * (Math.abs(x) + Math.abs(y));
  return least > margin || most < -margin;
}

/** The offsets of the least and the greatest of one coordinate. */
function extremes(hull: readonly number[], c: number): [number, number] {
  let [least, most] = [0, 0];
  for (let at = 3; at < hull.length; at += 3) {
    if (hull[at + c] < hull[least + c]) least = at;
    if (hull[at + c] > hull[most + c]) most = at;
  }
  return [least, most];
}

/**
 * A lower bound on the depth of the hull where its wider coordinate is zero. It comes from a line under all the points,
 * which the simplex method raises. For a patch that is seen edge on, the least depth of any point is too loose a
 * bound: the search would start at the far end of the ray's path across the patch.
 */
function depthOnRay(hull: readonly number[], noise: number): number {
  const [xs, ys] = [extremes(hull, 0), extremes(hull, 1)];
  const side = +(hull[ys[1] + 1] - hull[ys[0] + 1] > hull[xs[1]] - hull[xs[0]]);
  let [left, right] = side ? ys : xs;
  let bound = -Infinity;
  for (let step = 0; step < SIMPLEX_STEPS && hull[left + side] < hull[right + side]; step++) {
    const slope = (hull[right + 2] - hull[left + 2]) / (hull[right + side] - hull[left + side]);
    let [lowest, least] = [left, Infinity];
    for (let at = 0; at < hull.length; at += 3) {
      const depth = hull[at + 2] - slope * hull[at + side];
      if (depth < least) [lowest, least] = [at, depth];
    }
    bound = Math.max(bound, least - Math.abs(slope) * noise);
    if (lowest === left || lowest === right) break;
    if (hull[lowest + side] < 0) left = lowest;
    else right = lowest;
  }
  return bound;
}

/**
 * A depth before which the ray cannot hit, or Infinity if it cannot from `from` on. With `close`, the bound is
 * tighter and costs more.
 */
export function entryDepth(hull: readonly number[], { q }: Form, from: number, noise: number, close: boolean): number {
  if (isSeparated(hull, 1, 0, noise) || isSeparated(hull, 0, 1, noise)) return Infinity;
  const last = hull.length - 3;
  const separatedAlong = (a: number, b: number): boolean =>
    isSeparated(hull, hull[a + 1] - hull[b + 1], hull[b] - hull[a], noise);
  const [b, c] = [3 * q, last - 3 * q];
  if (separatedAlong(0, b) || separatedAlong(0, c) || separatedAlong(last, b) || separatedAlong(last, c))
    return Infinity;
  const [near, far] = extremes(hull, 2);
  if (hull[far + 2] < from - noise) return Infinity;
  return close ? Math.max(hull[near + 2], depthOnRay(hull, noise)) : hull[near + 2];
}

/** A sufficient test that the projection along the ray is one to one. In the basis of the mean directions a of u and
 * b of v, each leg of the net along u must be more a than b, and each along v more b than a. */
export function isOneToOne(points: readonly number[], { q }: Form, noise: number): boolean {
  const [row, last] = [4 * (q + 1), points.length - 4];
  const [ax, ay] = [0, 1].map((c) => points[last + c] - points[4 * q + c] + points[last - 4 * q + c] - points[c]);
  const [bx, by] = [0, 1].map((c) => points[last + c] - points[last - 4 * q + c] + points[4 * q + c] - points[c]);
  const area = ax * by - ay * bx;
  // Rounding can make a plane that holds the ray look one to one, and any of its points would then pass for the first hit.
  const perimeter = Math.abs(ax) + Math.abs(ay) + Math.abs(bx) + Math.abs(by);
  if (!(Math.abs(area) > THICK * noise * points[3] * perimeter)) return false;
  const sign = Math.sign(area);
  for (let at = 0; at <= last; at += 4) {
    for (const step of [row, 4]) {
      if (step === row ? at < row : at % row === 0) continue;
      const [x, y] = [points[at] - points[at - step], points[at + 1] - points[at + 1 - step]];
      const [a, b] = [sign * (x * by - y * bx), sign * (ax * y - ay * x)];
      if (!(step === row ? a > Math.abs(b) : b > Math.abs(a))) return false;
    }
  }
  return true;
}

/** How long the patch may be along one of its axes: across the ray, and in any direction. */
export function lengthsOf(hull: readonly number[], { p, q }: Form, axis: number): { across: number; whole: number } {
  const row = 3 * (q + 1);
  const [step, degree] = axis === 0 ? [row, p] : [3, q];
  let [across, along] = [0, 0];
  for (let at = step; at < hull.length; at += 3) {
    if (axis === 1 && at % row === 0) continue;
    across = Math.max(across, Math.abs(hull[at] - hull[at - step]), Math.abs(hull[at + 1] - hull[at + 1 - step]));
    along = Math.max(along, Math.abs(hull[at + 2] - hull[at + 2 - step]));
  }
  return { across: degree * across, whole: degree * Math.max(across, along) };
}
