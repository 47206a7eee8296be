// The options of a batch call.

import type { Algorithm, FloatArray, Request } from "../backend/backend.js";
import type { BackendChoice } from "../backend/dispatch.js";
import type { Net } from "../backend/net.js";
import { planeCount } from "../backend/ts/rational.js";
import {
  checkChoice,
  checkInteger,
  checkObject,
  isFloatArray,
  isList,
  misspelt,
  wrongType,
  wrongValue,
} from "./check.js";
import { MAX_DEGREE, MAX_OUTPUT, MAX_RATIONAL_DERIVATIVES } from "./limits.js";
import { admit, DOUBLE_SLACK, OUTSIDE, refusal, type Outside } from "./parameter.js";

export interface BatchOptions<Order = number, Out extends FloatArray = FloatArray> {
  /** The order of derivative: a number for a curve, one for each axis otherwise. */
  derivative?: Order;
  /** An array to fill and return. */
  out?: Out;
  /** What to do with a parameter outside the domain. Periodic axes always wrap. */
  outside?: Outside;
  /** `"wasm"` throws where it cannot run. */
  backend?: BackendChoice;
  algorithm?: Algorithm;
}

export type AnyOptions = BatchOptions<unknown>;

const BACKENDS: readonly BackendChoice[] = ["auto", "wasm", "ts"];
const ALGORITHMS: readonly Algorithm[] = ["auto", "de-boor", "de-casteljau"];
const POSITIONS: readonly (readonly number[])[] = [[0], [0, 0], [0, 0, 0]];

export function readBackend(value: unknown): BackendChoice {
  return checkChoice("backend", value, BACKENDS);
}

export function checkRationalOrders(name: string, orders: readonly number[]): void {
  if (planeCount(orders) <= MAX_RATIONAL_DERIVATIVES) return;
  throw new RangeError(
    `${name} must need at most ${MAX_RATIONAL_DERIVATIVES} lower derivatives of a rational spline, but got ${orders.join(", ")}, which needs ${planeCount(orders)}`,
  );
}

export function readOrders(name: string, value: unknown, net: Net): readonly number[] {
  const rank = net.axes.length;
  // Zero is the same along every axis; any other single number would be ambiguous.
  if (value === undefined || value === 0) return POSITIONS[rank - 1];
  let orders: number[];
  if (rank === 1) orders = [checkInteger(name, value, 0)];
  else if (isList(value) && value.length === rank) {
    orders = [];
    for (let a = 0; a < rank; a++) {
      const order = value[a];
      orders.push(order === 0 || order === 1 ? order : checkInteger(`${name}[${a}]`, order, 0));
    }
  } else throw wrongType(name, `${rank} orders, one for each axis`, value);
  if (net.weights) checkRationalOrders(name, orders);
  // Every order past the degree gives zeros, and the kernel counts in 32 bits.
  else for (let a = 0; a < rank; a++) orders[a] = Math.min(orders[a], MAX_DEGREE + 1);
  return orders;
}

/** A surface has no default derivative, so a missing one is an error rather than the position. */
export function readGivenOrders(value: unknown, net: Net): readonly number[] {
  return readOrders("orders", value ?? null, net);
}

export function checkOutputSize(length: number): void {
  if (length > MAX_OUTPUT) throw wrongValue("the output's length", `at most ${MAX_OUTPUT} numbers`, length);
}

export function readOut(out: unknown, length: number): FloatArray {
  checkOutputSize(length);
  if (out === undefined) return new Float64Array(length);
  if (!isFloatArray(out)) throw wrongType("out", "a Float64Array or a Float32Array", out);
  if (out.length < length) throw wrongValue("out.length", `at least ${length}`, out.length);
  return out;
}

export function overlaps(a: ArrayBufferView, b: ArrayBufferView): boolean {
  return (
    a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength
  );
}

/** The input, or a copy of it if writing `out` would change it before it has been read. */
export function apartFrom<T extends ArrayLike<unknown>>(out: FloatArray, input: T): T {
  return ArrayBuffer.isView(input) && overlaps(input, out)
    ? ((input as unknown as FloatArray).slice() as unknown as T)
    : input;
}

export class BatchRequest implements Request {
  readonly orders: readonly number[];
  readonly positions: boolean;
  readonly algorithm: Algorithm;
  readonly extend: boolean;
  readonly backend: BackendChoice;
  readonly outside: Outside;
  total = 0;
  /** The name of the list that is being admitted, and where in it the call's part starts. */
  name = "";
  offset = 0;
  slack = DOUBLE_SLACK;
  readonly #net: Net;

  constructor(net: Net, options: AnyOptions) {
    checkObject("options", options);
    if ("derivatives" in options && options.derivative === undefined) throw misspelt("derivatives", "derivative");
    this.#net = net;
    this.orders = readOrders("derivative", options.derivative, net);
    this.positions = planeCount(this.orders) === 1;
    this.algorithm = checkChoice("algorithm", options.algorithm, ALGORITHMS);
    this.outside = checkChoice("outside", options.outside, OUTSIDE);
    this.extend = this.outside === "extend";
    this.backend = readBackend(options.backend);
  }

  admit(value: unknown, axis: number, index: number): number {
    const u = admit(this.#net.axes[axis], value, this.orders[axis], this.outside, this.slack);
    if (Number.isNaN(u)) throw refusal(`${this.name}[${this.offset + index}]`, this.#net.axes[axis], value);
    return u;
  }
}
