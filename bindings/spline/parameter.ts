// What becomes of a parameter that is not strictly inside its domain.

import type { Axis } from "../backend/axis.js";
import { checkFinite, typeName, wrongValue } from "./check.js";

export type Outside = "throw" | "clamp" | "extend";

export const OUTSIDE: readonly Outside[] = ["throw", "clamp", "extend"];

/** How far past an end rounding alone can carry `lo + t * (hi - lo)`, relative to the ends. */
export const DOUBLE_SLACK = 4 * Number.EPSILON;
/** Stored as a float, 0.9 is 0.89999998 and 0.3 is 0.30000001. */
const SINGLE_SLACK = 2 ** -23;

export function slackOf(parameters: unknown): number {
  return typeName(parameters) === "Float32Array" ? SINGLE_SLACK : DOUBLE_SLACK;
}

/** The parameter to evaluate at, or NaN if it is refused. */
export function admit(axis: Axis, value: unknown, order: number, outside: Outside, slack: number): number {
  if (typeof value !== "number" || value - value !== 0) return NaN;
  const { lo, hi } = axis;
  let u = value;
  if (u < lo || u > hi) {
    const end = u < lo ? lo : hi;
    if (Math.abs(u - end) <= slack * Math.max(Math.abs(lo), Math.abs(hi))) u = end;
    else if (axis.periodic) {
      const turn = (u - lo) % (hi - lo);
      u = Math.min(turn < 0 ? hi + turn : lo + turn, hi);
    } else if (outside === "clamp") u = end;
    else if (outside === "throw") return NaN;
  }
  // Both ends of a loop are evaluated in the same span, so that it closes bit for bit.
  return u === hi && axis.closes(order) ? lo : u;
}

/** The error for a parameter that `admit` refused. */
export function refusal(name: string, axis: Axis, value: unknown): RangeError {
  return wrongValue(name, `in the domain [${axis.lo}, ${axis.hi}]`, checkFinite(name, value));
}

export function isInside(axis: Axis, value: unknown): value is number {
  return typeof value === "number" && value > axis.lo && value < axis.hi;
}

/** For the methods that take one point and no options. */
export function admitOne(name: string, axis: Axis, value: unknown, order = 0): number {
  if (isInside(axis, value)) return value;
  const u = admit(axis, value, order, "throw", DOUBLE_SLACK);
  if (Number.isNaN(u)) throw refusal(name, axis, value);
  return u;
}
