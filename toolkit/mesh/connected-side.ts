// On a sphere or a torus, loops part the surface into two regions, and either could be the face. But a face
// hangs together, and touches all its loops, while each piece of the rest lies within a single one.

import { cached } from "../math/cached.js";
import { NO_POINT } from "./points.js";
import { NONE, SHARED } from "./triangulation.js";
import type { UvTriangulation } from "./uv-triangulation.js";

/** For each triangle, a number that it shares with all that can be reached from it without crossing a loop. */
function componentsOf(layout: UvTriangulation): Int32Array {
  const { xs, ys, starts, twins, marks, regions } = layout.cdt;
  /** What lies beyond a side of the rectangle: the same stretch of the seam, or all the rest of the surface. */
  const beyond = (edge: number): string | undefined => {
    const [a, b] = [starts[edge], layout.cdt.endOf(edge)];
    const side = layout.sideOf(a, b);
    if (layout.poleOf(side) !== NO_POINT) return undefined;
    return !layout.seams[side >> 1] ? "rest" : side < 2 ? `v ${ys[a] + ys[b]}` : `u ${xs[a] + xs[b]}`;
  };
  const bordering = new Map<string | undefined, number[]>();
  for (let edge = 0; edge < twins.length; edge++)
    if (twins[edge] === NONE && !(marks[edge] & SHARED)) cached(bordering, beyond(edge), () => []).push(edge);
  bordering.delete(undefined);

  const components = new Int32Array(regions.length).fill(-1);
  for (let first = 0; first < regions.length; first++) {
    for (const stack = [first]; stack.length > 0;) {
      const triangle = stack.pop() ?? 0;
      if (components[triangle] >= 0 || regions[triangle] !== regions[first]) continue;
      components[triangle] = first;
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        if (marks[edge] & SHARED) continue;
        const key = twins[edge] === NONE ? beyond(edge) : undefined;
        for (const across of twins[edge] === NONE ? (bordering.get(key) ?? []) : [twins[edge]])
          stack.push((across / 3) | 0);
        bordering.delete(key);
      }
    }
  }
  return components;
}

/**
 * For each loop of a classified layout, a number that is positive if the face lies to its left, and negative if to its
 * right. Undefined where both regions would do, as between two rings round a torus.
 */
export function connectedSides(layout: UvTriangulation): number[] | undefined {
  const { cdt: mesh, chords } = layout;
  const components = componentsOf(layout);
  const loopsOf = new Map<number, Set<number>>();
  /** For each loop, by how much more of its length region 1 lies to its left than to its right. */
  const votes = [0];
  for (const { from, to, segment } of chords) {
    const loop = votes.length - 1;
    [mesh.between(from, to), mesh.between(to, from)].forEach((edge, side) => {
      if (edge === NONE) return;
      const triangle = (edge / 3) | 0;
      cached(loopsOf, components[triangle], () => new Set()).add(loop);
      votes[loop] += (mesh.regions[triangle] === side ? -1 : 1) * layout.lengthOf(from, to);
    });
    if (segment.closes) votes.push(0);
  }
  const most = [0, 0];
  for (const [triangle, { size }] of loopsOf)
    most[mesh.regions[triangle]] = Math.max(most[mesh.regions[triangle]], size);
  return most[0] === most[1] ? undefined : votes.slice(0, -1).map((vote) => (most[1] > most[0] ? vote : -vote));
}
