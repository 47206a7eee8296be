// OBJ and geomdl say of each loop whether it keeps or cuts out what it encloses. A face goes by the even-odd rule.

import type { Curve } from "../../../bindings/spline/curve.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import type { Face } from "../../face/face.js";
import { blaming, FormatError, quoted } from "../error.js";
import { loopsAround } from "../loop-nesting.js";
import type { Item } from "../model.js";
import { borderOf } from "../trims.js";
import type { Collector } from "./collector.js";

/** A loop that keeps what it encloses or, as a hole, cuts that out. */
export interface Trim {
  curves: readonly Curve[];
  hole: boolean;
  /** Holes cut only from the loops with the same number. */
  region: number;
}

/** The loops that have the face on just one side. A hole inside another hole, or outside its region, has it on neither, and is left out. */
export function evenOddLoops(trims: readonly Trim[], surface: Surface): Face["loops"] {
  const around = loopsAround(
    trims.map(({ curves }) => curves),
    surface,
  );
  // A region that has only holes is the whole surface without them.
  const bounded = new Set(trims.flatMap(({ hole, region }) => (hole ? [] : [region])));
  const unbounded = [...new Set(trims.map(({ region }) => region))].filter((region) => !bounded.has(region));
  const isKept = (within: readonly Trim[]): boolean => {
    const cut = new Set(within.flatMap(({ hole, region }) => (hole ? [region] : [])));
    return [...unbounded, ...within.map(({ region }) => region)].some((region) => !cut.has(region));
  };
  const loops = trims.flatMap((trim, i) => {
    const outside = around[i].map((k) => trims[k]);
    return isKept(outside) === isKept([...outside, trim]) ? [] : [trim.curves];
  });
  if (unbounded.length > 0) return [borderOf(surface), ...loops];
  if (loops.length === 0) throw new RangeError("its holes leave nothing of it");
  return loops;
}

/** What a trimmed item has beside its geometry. Broken trims do not stop the reading, since `ignoreTrims` needs none. */
export function readTrims(
  name: string,
  line: number | undefined,
  collector: Collector,
  make: () => Face,
): Pick<Item, "trimmed" | "face" | "brokenTrims"> {
  try {
    return { trimmed: true, face: blaming(`the trims of ${quoted(name)}`, line, make) };
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    collector.warn(error.reason, error.line);
    return { trimmed: true, brokenTrims: error.message };
  }
}
