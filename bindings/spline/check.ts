// Checks on arguments. Each error names the argument, what was expected and what came.

import type { FloatArray } from "../backend/backend.js";
import { privateArray } from "../backend/scratch.js";

export function typeName(value: unknown): string | undefined {
  // The tag, unlike instanceof, also knows typed arrays from another realm, such as an iframe's.
  return ArrayBuffer.isView(value) ? (value as Float64Array)[Symbol.toStringTag] : undefined;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

export function isFloatArray(value: unknown): value is FloatArray {
  return value instanceof Float64Array || typeName(value) === "Float32Array" || typeName(value) === "Float64Array";
}

export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (isList(value))
    return `${Array.isArray(value) ? "an array" : `a ${typeName(value) ?? ""}`} of length ${value.length}`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function wrongType(name: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${name} must be ${expected}, but got ${show(value)}`);
}

export function wrongValue(name: string, expected: string, value: unknown): RangeError {
  return new RangeError(`${name} must be ${expected}, but got ${show(value)}`);
}

/** A RangeError for a number, and a TypeError for anything else. */
export function wrongNumber(name: string, expected: string, value: unknown): Error {
  return (typeof value === "number" ? wrongValue : wrongType)(name, expected, value);
}

export function checkFinite(name: string, value: unknown): number {
  if (!Number.isFinite(value)) throw wrongNumber(name, "a finite number", value);
  return value as number;
}

export function checkInteger(name: string, value: unknown, least: number, most = Infinity): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw wrongNumber(
    name,
    most === Infinity ? `an integer of at least ${least}` : `an integer from ${least} to ${most}`,
    value,
  );
}

export function checkList(name: string, value: unknown): ArrayLike<unknown> {
  if (!isList(value)) throw wrongType(name, "an array or a typed array", value);
  return value;
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (value !== undefined && typeof value !== "boolean") throw wrongType(name, "true or false", value);
  return value === true;
}

/** The first choice is the default. */
export function checkChoice<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  return value === undefined ? choices[0] : checkAmong(name, value, choices);
}

function checkAmong<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  for (let k = 0; k < choices.length; k++) if (choices[k] === value) return choices[k];
  throw (typeof value === "string" ? wrongValue : wrongType)(name, `one of ${choices.map(show).join(", ")}`, value);
}

export function checkObject<T extends object>(name: string, value: T): T {
  if (typeof value !== "object" || (value as unknown) === null || isList(value))
    throw wrongType(name, "an object", value);
  return value;
}

/** Copies finite numbers to `out`, and returns false at the first that is not one. */
export function copyFinite(values: ArrayLike<unknown>, out: Float64Array, at: number): boolean {
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== "number" || value - value !== 0) return false;
    out[at + i] = value;
  }
  return true;
}

/** Throws for the first entry that is not a finite number. */
export function checkEachFinite(name: string, values: ArrayLike<unknown>): void {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) checkFinite(`${name}[${i}]`, values[i]);
}

/** A copy of a list of finite numbers. */
export function readNumbers(name: string, value: unknown): Float64Array {
  const values = checkList(name, value);
  const copy = privateArray(values.length);
  if (!copyFinite(values, copy, 0)) checkEachFinite(name, values);
  return copy;
}

/** A misspelt option would otherwise be ignored in silence. */
export function checkOptions<T extends object>(options: T, known: readonly (keyof T & string)[]): T {
  // Most small calls come through here, so it makes no list of keys and no closure.
  for (const key in checkObject("options", options)) {
    let k = 0;
    while (k < known.length && known[k] !== key) k++;
    if (k === known.length && Object.hasOwn(options, key))
      throw new TypeError(`options must be among ${known.join(", ")}, but got ${show(key)}`);
  }
  return options;
}

export function checkPositive(name: string, value: unknown): number {
  if (checkFinite(name, value) > 0) return value as number;
  throw wrongValue(name, "greater than 0", value);
}

/** `{ x, y }` or `{ x, y, z }` as a list. Anything else stays as it is. */
export function coordinatesOf(value: unknown): unknown {
  const { x, y, z, w = 1 } = Object(value) as Record<string, unknown>;
  if (x === undefined || isList(value)) return value;
  // In three.js it is a weight, and in a quaternion a coordinate. Dropping either would give another curve.
  if (w !== 1) throw wrongNumber("a point's w", "1 or left out (give weights, or a list of four)", w);
  return z === undefined ? [x, y] : [x, y, z];
}

/** A point or a vector, as a plain array. */
export function readVector(name: string, value: unknown, dimension?: number): number[] {
  const vector = Array.from(readNumbers(name, coordinatesOf(value)));
  if (vector.length === 0 || vector.length !== (dimension ?? vector.length)) {
    throw wrongValue(`${name}.length`, `${dimension ?? "at least 1"}`, vector.length);
  }
  return vector;
}

/** For objects that may carry the user's own keys too, so that `checkOptions` cannot be used. */
export function misspelt(given: string, meant: string): TypeError {
  return new TypeError(`${given} is not an option; expected ${meant}`);
}
