// Whether a surface is closed: whether its two ends along an axis meet in a seam.

import type { Surface } from "../../bindings/spline/surface.js";
import { between } from "../math/interval.js";
import { minus, norm, type Vector } from "../math/vector.js";
import { controlBoxOf } from "./model-frame.js";

/** Files round their numbers, so a seam or a pole counts if it misses by no more than this fraction of the surface's size. */
export const SEAM_SLACK = 1e-4;

/** The two ends are compared at these fractions of the way along them. */
const FRACTIONS = [0, 0.5, 1, 0.27, 0.81];

/** `domain` is u0, u1, v0, v1. Two ends that are one and the same pole are no seam. */
export function hasSeam(
  pointAt: (u: number, v: number) => Vector,
  domain: Vector,
  axis: number,
  slack: number,
): boolean {
  let [width, length] = [0, 0];
  let first: Vector | undefined;
  const meets = FRACTIONS.every((along) => {
    const [start, middle, end] = [0, 0.5, 1].map((across) => {
      const [s, t] = axis ? [along, across] : [across, along];
      return pointAt(between(domain[0], domain[1], s), between(domain[2], domain[3], t));
    });
    width = Math.max(width, norm(minus(start, middle)));
    length = Math.max(length, norm(minus(start, (first ??= start))));
    return norm(minus(start, end)) <= slack;
  });
  // The two sides of a sliver are close too, but so is all that lies between them.
  return meets && width > 4 * slack && length > slack;
}

/** For u and for v, the length of the domain if the surface is closed that way, or else 0. */
export function periodsOf(surface: Surface): number[] {
  const { net } = surface.shape;
  const domain = net.axes.flatMap(({ lo, hi }) => [lo, hi]);
  const slack = SEAM_SLACK * controlBoxOf([net]).diagonal;
  const pointAt = (u: number, v: number): Vector => surface.point(u, v);
  return net.axes.map(({ lo, hi }, axis) => (hasSeam(pointAt, domain, axis, slack) ? hi - lo : 0));
}
