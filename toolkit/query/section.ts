import { checkOptions, readVector } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { toCartesian } from "../bezier/convex-hull.js";
import type { Piece } from "../bezier/pieces.js";
import { netWithinTrimBounds } from "../edit/trim-bounds.js";
import type { Face } from "../face/face.js";
import { isTrimmed, untrimmed } from "../face/parts.js";
import { cross, dot, minus, perpendicular, plusTimes, times, type Vector } from "../math/vector.js";
import { isMany, readDirection, readSurfaces } from "../spline/arguments.js";
import { controlBoxOf, frameOf } from "../spline/model-frame.js";
import type { ToleranceOption } from "../spline/tolerance.js";
import type { Branch } from "./patches/branch.js";
import { BranchSearch, type Touch } from "./patches/branch-search.js";
import { chained, distinct } from "./patches/chain.js";
import { checkListener, contactError, contactsOf, readPrecision, type Contact } from "./patches/contacts.js";
import { Marcher } from "./patches/march.js";
import { patchesOf } from "./patches/patch.js";
import { Subpatch } from "./patches/subpatch.js";
import { Trimmer } from "./patches/trim.js";

export interface SectionOptions extends ToleranceOption {
  /** A point of the plane. By default (0, 0, 0). */
  origin?: Numbers;
  /** Of any length. By default z. */
  normal?: Numbers;
  /** Told where the plane only touches a surface, or holds it. Without it, that is a RangeError if nothing is cut. */
  onContact?: (contact: Contact) => void;
}

/** The trims of neighbouring faces never quite meet. Ends within this fraction of the size are bridged. */
const FACE_GAP = 1e-4;

/** A square of the plane that reaches past all the patches. `middle` is its point nearest to the frame's centre. */
function planeAround(patches: readonly Piece[], middle: Vector, normal: Vector): Piece {
  let halfWidth = 1;
  for (const { points } of patches)
    for (const x of toCartesian(points, 4)) halfWidth = Math.max(halfWidth, 2 * Math.abs(x));
  const across = times(perpendicular(normal), halfWidth);
  const along = cross(normal, across);
  const points = [-1, 1].flatMap((s) =>
    [-1, 1].flatMap((t) => [...plusTimes(plusTimes(middle, across, s), along, t), 1]),
  );
  return { points, form: { p: 1, q: 1, width: 4 }, u0: 0, u1: 1, v0: 0, v1: 1 };
}

/**
 * The cubic curves in which a plane cuts surfaces or faces, joined across them, within `tolerance`: by
 * default 1e-6 of their size. On a solid they are closed, and end exactly where they start.
 */
export function section(surfaces: Surface | Face | readonly (Surface | Face)[], options: SectionOptions = {}): Curve[] {
  const parts = isMany(surfaces) ? surfaces : [surfaces];
  const nets = readSurfaces(isMany(surfaces) ? surfaces.map(untrimmed) : untrimmed(surfaces));
  const { tolerance, onContact } = checkOptions(options, ["origin", "normal", "tolerance", "onContact"]);
  const origin = readVector("origin", options.origin ?? [0, 0, 0], 3);
  const normal = readDirection("normal", options.normal ?? [0, 0, 1]);
  checkListener(onContact);
  if (nets.length === 0) return [];
  const frame = frameOf(nets);
  const size = controlBoxOf(parts.map((part, k) => (isTrimmed(part) ? netWithinTrimBounds(part) : nets[k]))).diagonal;
  const precision = readPrecision(tolerance, size, frame);
  const asked = (tolerance ?? 0) / frame.unit;
  const patches = nets.map((net) => patchesOf(net, frame));
  const plane = planeAround(
    patches.flat(),
    times(normal, dot(minus(origin, frame.center), normal) / frame.unit),
    normal,
  );
  const slab = new Subpatch(plane);
  const search = new BranchSearch(precision);
  const found: Branch[] = [];
  const touches: Touch[] = [];
  parts.forEach((part, k) => {
    let trimmer: Trimmer | undefined;
    for (const patch of patches[k]) {
      if (slab.excludes(toCartesian(patch.points, 4), precision.noise)) continue;
      if (isTrimmed(part)) trimmer ??= new Trimmer(part, plane, frame, precision);
      const marcher = new Marcher(patch, plane, precision);
      for (const branch of search.branchesOf(patch, plane, marcher))
        found.push(...(trimmer?.partsOf(branch, patch, marcher) ?? [branch]));
      for (const touch of search.touches.splice(0)) touches.push(...(trimmer?.keep(touch) ?? [touch]));
    }
  });
  const branches = distinct(found, precision);
  for (const contact of contactsOf(touches, branches, frame)) {
    if (!onContact && branches.length === 0) throw contactError("the plane and the surface", contact);
    onContact?.(contact);
  }
  const gap = parts.some(isTrimmed) ? (FACE_GAP * size) / frame.unit : 0;
  return chained(branches, precision.tolerance, frame, Math.max(gap, 2 * asked));
}
