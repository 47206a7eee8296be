// Surface-surface intersection. patches/ has the marching that follows each branch.

import { checkOptions } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { controlBoxOf, frameOf } from "../spline/model-frame.js";
import type { ToleranceOption } from "../spline/tolerance.js";
import type { Branch } from "./patches/branch.js";
import { BranchSearch } from "./patches/branch-search.js";
import { chained, distinct } from "./patches/chain.js";
import { checkListener, contactError, contactsOf, readPrecision, type Contact } from "./patches/contacts.js";
import { nearPairs, netInSpace, patchesOf } from "./patches/patch.js";

export interface IntersectSurfacesOptions extends ToleranceOption {
  /** Told where the surfaces only touch, or coincide. Without it, that is a RangeError. */
  onContact?: (contact: Contact) => void;
}

/**
 * A cubic curve for each branch along which two surfaces cross, within `tolerance`: by default 1e-6 of
 * the smaller one's size. A closed branch ends exactly where it starts.
 */
export function intersectSurfaces(a: Surface, b: Surface, options: IntersectSurfacesOptions = {}): Curve[] {
  const nets = [netInSpace("a", a, 2), netInSpace("b", b, 2)];
  const { tolerance, onContact } = checkOptions(options, ["tolerance", "onContact"]);
  checkListener(onContact);
  const frame = frameOf(nets);
  const size = Math.min(...nets.map((net) => controlBoxOf([net]).diagonal));
  const precision = readPrecision(tolerance, size, frame);
  const search = new BranchSearch(precision);
  const pairs = nearPairs(patchesOf(nets[0], frame), patchesOf(nets[1], frame), precision.noise);
  const found: Branch[] = [];
  for (const [first, second] of pairs) {
    found.push(...search.branchesOf(first, second));
    if (!onContact && search.touches.at(-1)?.coincides) break;
  }
  const branches = distinct(found, precision);
  for (const contact of contactsOf(search.touches, branches, frame)) {
    if (!onContact) throw contactError("the surfaces", contact);
    onContact(contact);
  }
  return chained(branches, precision.tolerance, frame);
}
