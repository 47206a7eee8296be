// The options that the measuring, meshing and querying functions share.

import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import { checkPositive, wrongValue } from "../../bindings/spline/check.js";

export interface BackendOption {
  /** `"wasm"` throws where it cannot run. By default `"auto"`. */
  backend?: BackendChoice;
}

export interface ToleranceOption {
  /** In the model's units. Its default scales with the model. */
  tolerance?: number;
}

export interface OutOption<Out> {
  /** What to fill and return, in place of new arrays. An array may be too long. */
  out?: Out;
}

export type MeasureOptions = ToleranceOption & BackendOption;

/** A tolerance that rounding would defeat. Moving the model to the origin may help. */
export class RoundingError extends RangeError {}

/** `floor` is the least tolerance that rounding lets the operation keep. */
export function readTolerance(value: unknown, byDefault: number, floor: number): number {
  if (value === undefined) return Math.max(byDefault, 4 * floor) || 1;
  if (checkPositive("tolerance", value) >= floor) return value as number;
  const least = `at least ${floor.toPrecision(2)}, below which rounding decides for a model of this size and place`;
  throw new RoundingError(wrongValue("tolerance", least, value).message);
}

export function tooFine(tolerance: number, what: string, limit: number): RangeError {
  return wrongValue("tolerance", `large enough that the result has at most ${limit} ${what}`, tolerance);
}
