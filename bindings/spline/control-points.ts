// Reads control points and weights, nested or flat, into flat arrays of our own.

import { privateArray } from "../backend/scratch.js";
import {
  checkEachFinite,
  checkInteger,
  checkList,
  coordinatesOf,
  isList,
  readNumbers,
  wrongType,
  wrongValue,
} from "./check.js";
import { MAX_CONTROL_POINTS } from "./limits.js";

export interface ControlPoints {
  size: number[];
  dimension: number;
  points: Float64Array;
}

export function product(values: readonly number[]): number {
  let result = 1;
  for (let i = 0; i < values.length; i++) result *= values[i];
  return result;
}

export function checkNetSize(count: number, dimension: number): void {
  if (count * dimension <= MAX_CONTROL_POINTS) return;
  const most = Math.floor(MAX_CONTROL_POINTS / Math.ceil(dimension / 3));
  if (count > most)
    throw wrongValue("the number of control points", `at most ${most} in ${dimension} dimensions`, count);
}

/** Whether `points` lists coordinates, rather than points or rows of them. */
export function isFlat(points: ArrayLike<unknown>): boolean {
  return typeof points[0] === "number";
}

export function readPoints(
  value: unknown,
  rank: number,
  givenDimension: unknown,
  givenSize: unknown,
  name = "points",
): ControlPoints {
  const list = checkList(name, value);
  if (list.length === 0) throw wrongValue(name, "a list of at least one control point", list);
  const dimension = givenDimension === undefined ? undefined : checkInteger("dimension", givenDimension, 1);
  const size = givenSize === undefined || rank === 1 ? undefined : readSize(givenSize, rank);
  const first = list[0];
  if (typeof first === "number") return readFlat(name, list, rank, dimension, size);
  // A curve's points are read at once. Finding their shape first would double the cost of a small one.
  if (rank === 1 && isList(first) && first.length > 0 && first.length === (dimension ?? first.length)) {
    checkNetSize(list.length, first.length);
    const points = privateArray(list.length * first.length);
    if (copyRows(list, first.length, points, 0) >= 0) return { size: [list.length], dimension: first.length, points };
  }
  return readLevels(name, list, rank, dimension, size);
}

function readLevels(
  name: string,
  list: ArrayLike<unknown>,
  rank: number,
  dimension: number | undefined,
  size: number[] | undefined,
): ControlPoints {
  const shape = [list.length];
  for (let level: unknown = list[0], path = `${name}[0]`; shape.length <= rank; path += "[0]") {
    const inner = checkList(path, shape.length === rank ? coordinatesOf(level) : level);
    if (inner.length === 0) throw wrongValue(path, "a list that is not empty", inner);
    shape.push(inner.length);
    level = inner[0];
  }
  const found = shape.slice(0, rank);
  if (dimension !== undefined && dimension !== shape[rank])
    throw wrongValue("dimension", `${shape[rank]}, as in ${name}`, dimension);
  size?.forEach((count, a) => {
    if (count !== found[a]) throw wrongValue(`size[${a}]`, `${found[a]}, as in ${name}`, count);
  });
  checkNetSize(product(found), shape[rank]);
  return { size: found, dimension: shape[rank], points: readNested(name, list, shape) };
}

function readSize(value: unknown, rank: number): number[] {
  if (!isList(value) || value.length !== rank) throw wrongType("size", `${rank} counts, one for each axis`, value);
  return Array.from(value, (count, a) => checkInteger(`size[${a}]`, count, 1));
}

function readFlat(
  name: string,
  list: ArrayLike<unknown>,
  rank: number,
  dimension: number | undefined,
  size: number[] | undefined,
): ControlPoints {
  if (dimension === undefined) throw wrongType("dimension", "given with flat points", dimension);
  if (size) {
    const length = product(size) * dimension;
    if (list.length !== length)
      throw wrongValue(`${name}.length`, `${length} (size ${size.join(" x ")}, dimension ${dimension})`, list.length);
  } else if (rank > 1) throw wrongType("size", "given with flat points", size);
  else if (list.length % dimension !== 0)
    throw wrongValue(`${name}.length`, `a multiple of the dimension, ${dimension}`, list.length);
  checkNetSize(list.length / dimension, dimension);
  return { size: size ?? [list.length / dimension], dimension, points: readNumbers(name, list) };
}

function readNested(name: string, value: unknown, shape: readonly number[]): Float64Array {
  const out = privateArray(product(shape));
  // Building each entry's name would cost more than reading it, so only a fault does that.
  if (copyNested(value, shape, 0, out, 0) < 0) explainNested(name, value, shape);
  return out;
}

/** Returns where the copy ends, or -1 at a fault. */
function copyNested(value: unknown, shape: readonly number[], depth: number, out: Float64Array, at: number): number {
  if (!isList(value) || value.length !== shape[depth]) return -1;
  if (depth === shape.length - 2) return copyRows(value, shape[depth + 1], out, at);
  for (let i = 0; i < value.length && at >= 0; i++) at = copyNested(value[i], shape, depth + 1, out, at);
  return at;
}

/** The same for the last two levels: lists of `width` finite numbers. */
function copyRows(rows: ArrayLike<unknown>, width: number, out: Float64Array, at: number): number {
  for (let i = 0; i < rows.length; i++) {
    let row = rows[i];
    if (!isList(row)) row = coordinatesOf(row);
    if (!isList(row) || row.length !== width) return -1;
    for (let c = 0; c < width; c++) {
      const value = row[c];
      if (typeof value !== "number" || value - value !== 0) return -1;
      out[at++] = value;
    }
  }
  return at;
}

function explainNested(name: string, value: unknown, shape: readonly number[]): void {
  const list = checkList(name, shape.length === 1 ? coordinatesOf(value) : value);
  if (list.length !== shape[0]) throw wrongValue(`${name}.length`, `${shape[0]}`, list.length);
  if (shape.length === 1) checkEachFinite(name, list);
  else for (let i = 0; i < list.length; i++) explainNested(`${name}[${i}]`, list[i], shape.slice(1));
}

export function readWeights(value: unknown, size: readonly number[]): Float64Array | undefined {
  if (value === undefined) return undefined;
  const list = checkList("weights", value);
  const nested = size.length > 1 && isList(list[0]);
  if (!nested && list.length !== product(size)) {
    throw wrongValue("weights.length", `${product(size)}, one for each control point`, list.length);
  }
  const weights = nested ? readNested("weights", list, size) : readNumbers("weights", list);
  for (let i = 0; i < weights.length; i++) if (weights[i] !== 0) return weights;
  throw new RangeError("weights must hold one that is not zero, but got only zeros");
}

/**
 * Resizes a net of `width` numbers a point from `from` to `to` points along each axis, repeating
 * it where it grows. That wraps a periodic net, and unwraps it again.
 */
export function resize(
  values: Float64Array,
  width: number,
  from: readonly number[],
  to: readonly number[],
): Float64Array {
  if (product(to) * width === values.length) return values;
  const out = new Float64Array(product(to) * width);
  if (to.length === 1) {
    for (let at = 0; at < out.length; at += values.length) out.set(values.subarray(0, out.length - at), at);
    return out;
  }
  let at = 0;
  const copy = (a: number, start: number): void => {
    for (let i = 0; i < to[a]; i++) {
      const index = start * from[a] + (i % from[a]);
      if (a < to.length - 1) copy(a + 1, index);
      else for (let c = 0; c < width; c++) out[at++] = values[index * width + c];
    }
  };
  copy(0, 0);
  return out;
}

/** Frozen nested arrays of the given shape. */
export function nest(values: Float64Array, shape: readonly number[]): readonly unknown[] {
  let at = 0;
  const build = (depth: number): readonly unknown[] => {
    const list: unknown[] = [];
    for (let i = 0; i < shape[depth]; i++) list.push(depth === shape.length - 1 ? values[at++] : build(depth + 1));
    return Object.freeze(list);
  };
  return build(0);
}
