// The part of its surface's domain that a face covers. Whatever asks if (u, v) is in a face asks here.

import { cached } from "../math/cached.js";
import { TrimmedDomain } from "../region/trimmed-domain.js";
import { periodsOf } from "../spline/closure.js";
import type { Face } from "./face.js";

const domains = /* @__PURE__ */ new WeakMap<Face, TrimmedDomain>();

/** The face must have loops. */
export function trimmedDomainOf(face: Face): TrimmedDomain {
  const { surface, loops } = face;
  return cached(domains, face, () => new TrimmedDomain(loops, surface.shape.net.axes, periodsOf(surface).map(Boolean)));
}
