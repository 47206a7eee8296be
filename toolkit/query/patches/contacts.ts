// What `section` and `intersectSurfaces` have in common: their precision, and how they tell of tangency.

import { wrongValue } from "../../../bindings/spline/check.js";
import type { Piece } from "../../bezier/pieces.js";
import { distance, plusTimes } from "../../math/vector.js";
import { noiseIn, type ModelFrame } from "../../spline/model-frame.js";
import { readTolerance } from "../../spline/tolerance.js";
import { locateOn, type Branch } from "./branch.js";
import type { Touch } from "./branch-search.js";
import type { Precision } from "./march.js";

/** A point where two surfaces meet without crossing. */
export interface Contact {
  /** They touch at a point or along a curve, or coincide over an area. */
  kind: "touch" | "coincide";
  /** One point of it. */
  point: number[];
}

/** Branches nearer than the tolerance are taken for one, so a coarse one is tightened to this fraction of the size. */
const COARSEST = 1e-4;

/** `size` is in the model's units. */
export function readPrecision(given: unknown, size: number, frame: ModelFrame): Precision {
  const noise = noiseIn(frame);
  const floor = 64 * noise * frame.unit;
  const tolerance =
    Math.min(readTolerance(given, 1e-6 * size, floor), Math.max(COARSEST * size, 4 * floor)) / frame.unit;
  return { tolerance, slack: Math.max(Math.min(tolerance / 1000, (1e-9 * size) / frame.unit), 2 * noise), noise };
}

export function checkListener(onContact: unknown): void {
  if (onContact !== undefined && typeof onContact !== "function")
    throw wrongValue("onContact", "a function", onContact);
}

/** At most one for each patch. A touch on a branch is left out: the surfaces are tangent wherever branches cross. */
export function contactsOf(touches: readonly Touch[], branches: readonly Branch[], frame: ModelFrame): Contact[] {
  const kept: Touch[] = [];
  const patches = new Set<Piece>();
  for (const touch of [...touches].sort((a, b) => +b.coincides - +a.coincides)) {
    const { point, uncertainty, coincides, patch } = touch;
    if (patches.has(patch)) continue;
    if (!coincides && branches.some((branch) => locateOn(branch, point, uncertainty) >= 0)) continue;
    if (!coincides && kept.some((other) => distance(other.point, point) <= uncertainty + other.uncertainty)) continue;
    patches.add(patch);
    kept.push(touch);
  }
  return kept.map(({ coincides, point }) => ({
    kind: coincides ? "coincide" : "touch",
    point: plusTimes(frame.center, point, frame.unit),
  }));
}

export function contactError(subject: string, { kind, point }: Contact): RangeError {
  const how = kind === "touch" ? "touch without crossing (they are tangent) at" : "coincide around";
  const where = point.map((x) => Number(x.toPrecision(6))).join(", ");
  return new RangeError(`${subject} ${how} (${where}); give onContact to be told of such places and go on`);
}
