// For arguments that may be faces or splines.

import { Face } from "./face.js";

export function isTrimmed(part: unknown): part is Face {
  return part instanceof Face && part.loops.length > 0;
}

/** A face's whole surface, and anything else as it is. */
export function untrimmed<T>(part: T): Exclude<T, Face> | Face["surface"] {
  return part instanceof Face ? part.surface : (part as Exclude<T, Face>);
}
