// The part of its surface's domain that a face covers. Whatever asks if (u, v) is in a face asks here.

import { TrimmedDomain } from "../region/trimmed-domain.js";
import { periodsOf } from "../spline/closure.js";
import type { Face } from "./face.js";

const domains = /* @__PURE__ */ new WeakMap<Face, TrimmedDomain>();

/** The face must have loops. */
export function trimmedDomainOf(face: Face): TrimmedDomain {
  let domain = domains.get(face);
  if (domain) return domain;
  const { surface, loops } = face;
  const closed = periodsOf(surface).map(Boolean);
  domains.set(face, (domain = new TrimmedDomain(loops, surface.shape.net.axes, closed)));
  return domain;
}
