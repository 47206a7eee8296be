// The part of its surface's domain that a face covers. Whatever asks if (u, v) is in a face asks here.

import { TrimmedDomain } from "../region/trimmed-domain.js";
import { controlBoxOf } from "../spline/model-frame.js";
import type { Face } from "./face.js";
import { hasSeam, SEAM_SLACK } from "./seam.js";

const domains = /* @__PURE__ */ new WeakMap<Face, TrimmedDomain>();

/** The face must have loops. */
export function trimmedDomainOf(face: Face): TrimmedDomain {
  let domain = domains.get(face);
  if (domain) return domain;
  const { surface, loops } = face;
  const { net } = surface.shape;
  const bounds = net.axes.flatMap(({ lo, hi }) => [lo, hi]);
  const slack = SEAM_SLACK * controlBoxOf([net]).diagonal;
  const closed = [0, 1].map((axis) => hasSeam((u, v) => surface.point(u, v), bounds, axis, slack));
  domains.set(face, (domain = new TrimmedDomain(loops, net.axes, closed)));
  return domain;
}
