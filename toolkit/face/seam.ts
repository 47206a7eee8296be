import type { Rectangle } from "../bezier/net.js";
import { minus, norm } from "../math/vector.js";

/** A sloppy file's seams and poles are not exact. They count if they miss by no more than this share of the surface's size. */
export const SEAM_SLACK = 1e-4;

/** Whether a surface's two ends along an axis meet in a seam. Ends that are one and the same pole do not. */
export function hasSeam(
  pointAt: (u: number, v: number) => number[],
  domain: Rectangle,
  axis: number,
  slack: number,
): boolean {
  const parameter = (own: number, share: number): number =>
    Math.min(domain[2 * own] + share * (domain[2 * own + 1] - domain[2 * own]), domain[2 * own + 1]);
  let [apart, length] = [0, 0];
  let first: number[] | undefined;
  const meets = [0, 0.5, 1, 0.27, 0.81].every((share) => {
    const [start, middle, end] = [0, 0.5, 1].map((along) =>
      pointAt(parameter(0, axis === 0 ? along : share), parameter(1, axis === 0 ? share : along)),
    );
    apart = Math.max(apart, norm(minus(start, middle)));
    length = Math.max(length, norm(minus(start, (first ??= start))));
    return norm(minus(start, end)) <= slack;
  });
  // The two sides of a sliver are close too.
  return meets && apart > 4 * slack && length > slack;
}
