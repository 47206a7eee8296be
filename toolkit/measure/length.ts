// Arc length, and its inverse.

import type { Net } from "../../bindings/backend/net.js";
import { privateArray, Scratch } from "../../bindings/backend/scratch.js";
import {
  checkFinite,
  checkInteger,
  checkOptions,
  checkPositive,
  readNumbers,
  wrongType,
  wrongValue,
} from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { admitOne } from "../../bindings/spline/parameter.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import { formOf, positivePieces, type Piece } from "../common/bezier-pieces.js";
import { firstAbove } from "../common/knot-vector.js";
import { frameOf } from "../common/model-frame.js";
import { MAX_VERTICES, type Polyline } from "../common/polyline.js";
import { readTolerance, type MeasureOptions } from "../common/tolerance.js";
import { subrange } from "../edit/knots.js";
import {
  applyRule,
  atNodes,
  CHEBYSHEV,
  EVEN_SHARE,
  integrate,
  NODES,
  ORDER,
  runningTotals,
  WEIGHTS,
  type Estimate,
} from "./quadrature.js";

interface Leaf extends Estimate {
  /** Its speeds at the nodes lie in this array, from `at` on. */
  speeds: Float64Array;
  at: number;
}

const scratch = {
  points: /* @__PURE__ */ new Scratch(),
  weights: /* @__PURE__ */ new Scratch(),
  slopes: /* @__PURE__ */ new Scratch(),
};

function estimateLengths(net: Net, pieces: Piece[], { backend }: MeasureOptions): Leaf[] {
  const { p, width } = formOf(net);
  const { dimension } = net;
  const count = pieces.length * (p + 1);
  const offsets = scratch.points.take(count * dimension).subarray(0, count * dimension);
  const weights = scratch.weights.take(count).subarray(0, count);
  // Each piece about its own first point, so that a small one keeps its digits.
  for (let k = 0, i = 0; k < pieces.length; k++) {
    const { points } = pieces[k];
    const first = 1 / points[dimension];
    for (let at = 0; at < points.length; at += width, i++) {
      const reciprocal = 1 / points[at + dimension];
      for (let c = 0; c < dimension; c++) offsets[i * dimension + c] = points[at + c] * reciprocal - points[c] * first;
      weights[i] = points[at + dimension] * first;
    }
  }
  const out = scratch.slopes.take(pieces.length * NODES * dimension);
  atNodes(p)[1].apply(offsets, { dimension, weights: net.weights && weights, backend, out });
  const speeds = privateArray(pieces.length * NODES);
  for (let i = 0, at = 0; i < speeds.length; i++, at += dimension) {
    let square = 0;
    if (dimension === 3) square = out[at] * out[at] + out[at + 1] * out[at + 1] + out[at + 2] * out[at + 2];
    else for (let c = 0; c < dimension; c++) square += out[at + c] * out[at + c];
    speeds[i] = Math.sqrt(square);
  }
  return pieces.map((piece, k) => {
    const { value, error } = applyRule(speeds, k * NODES, 1);
    return { piece, value, error, axis: 0, speeds, at: k * NODES };
  });
}

/** The integral from -1 to x of a Chebyshev series, and the series itself, by their recurrence. */
function integralAndValue(series: readonly number[], x: number): [number, number] {
  let integral = series[0] * (x + 1) + (series[1] * (x * x - 1)) / 2;
  let value = series[0] + series[1] * x;
  for (let k = 2, before = x, own = 2 * x * x - 1; k <= ORDER; k++) {
    const after = 2 * x * own - before;
    const start = k % 2 ? 1 : -1;
    integral += (series[k] * ((after - start) / (k + 1) - (before - start) / (k - 1))) / 2;
    value += series[k] * own;
    before = own;
    own = after;
  }
  return [integral, value];
}

/** A curve's length, measured once, with the way back from lengths to parameters. */
export class LengthTable {
  readonly total: number;
  readonly tolerance: number;
  readonly #unit: number;
  readonly #leaves: Leaf[];
  readonly #totals: Float64Array;
  #series: { leaf: Leaf; coefficients: number[] } | undefined;

  constructor(net: Net, options: MeasureOptions, size?: number) {
    const frame = frameOf([net]);
    this.tolerance = readTolerance(
      options.tolerance,
      1e-9 * (size ?? frame.diagonal),
      4 * Number.EPSILON * frame.diagonal,
    );
    const pieces = positivePieces(net, frame, EVEN_SHARE);
    this.#leaves = integrate(pieces, formOf(net), this.tolerance / frame.unit, this.tolerance, 512, (batch) =>
      estimateLengths(net, batch, options),
    );
    this.#totals = runningTotals(this.#leaves);
    this.#unit = frame.unit;
    this.total = this.#totals[this.#leaves.length] * frame.unit;
  }

  parameterAt(length: number): number {
    const leaves = this.#leaves;
    if (length >= this.total && length > 0) return leaves[leaves.length - 1].piece.u1;
    const index = Math.max(firstAbove(this.#totals, length / this.#unit, true) - 1, 0);
    const leaf = leaves[index];
    const { u0, u1 } = leaf.piece;
    if (length <= 0) return u0;
    if (this.#series?.leaf !== leaf) {
      const coefficient = (_: unknown, k: number): number =>
        WEIGHTS.reduce((sum, _, j) => sum + CHEBYSHEV[k * NODES + j] * leaf.speeds[leaf.at + j], 0);
      this.#series = { leaf, coefficients: Array.from({ length: NODES }, coefficient) };
    }
    // Newton's method, inside a bracket that takes over where the speed vanishes.
    const target = 2 * (length / this.#unit - this.#totals[index]);
    let [low, high] = [-1, 1];
    let x = Math.min(target / leaf.value - 1, 1);
    for (let step = 0; step < 60; step++) {
      const [integral, speed] = integralAndValue(this.#series.coefficients, x);
      if (Math.abs(integral - target) <= 4 * Number.EPSILON * leaf.value) break;
      if (integral < target) low = x;
      else high = x;
      x -= (integral - target) / speed;
      if (!(x > low && x < high)) x = (low + high) / 2;
    }
    return Math.min(u0 + ((x + 1) / 2) * (u1 - u0), u1);
  }
}

export interface ArcLengthOptions extends MeasureOptions {
  /** By default the start of the domain. On a periodic curve it may lie outside, */
  from?: number;
  /** as may this, which is by default the end. */
  to?: number;
}

/** The length between two parameters, by default the ends, within `tolerance`: by default 1e-9 of the curve's size. */
export function arcLength(curve: Curve, options: ArcLengthOptions = {}): number {
  const net = netOf("curve", curve, [1]);
  const [axis] = net.axes;
  const { from = axis.lo, to = axis.hi } = checkOptions(options, ["from", "to", "tolerance", "backend"]);
  if (from === axis.lo && to === axis.hi) return new LengthTable(net, options).total;
  const admit = (name: string, u: number): number => (axis.periodic ? checkFinite(name, u) : admitOne(name, axis, u));
  const [start, end] = [admit("from", from), admit("to", to)].sort((a, b) => a - b);
  if (start === end) return 0 * readTolerance(options.tolerance, 1, 0);
  return new LengthTable(subrange(curve, start, end).shape.net, options, frameOf([net]).diagonal).total;
}

export type ParametersAtLengthsOptions = MeasureOptions;

/** The parameters that lie at these lengths from the curve's start. */
export function parametersAtLengths(
  curve: Curve,
  lengths: Numbers,
  options: ParametersAtLengthsOptions = {},
): Float64Array {
  const table = new LengthTable(netOf("curve", curve, [1]), checkOptions(options, ["tolerance", "backend"]));
  // A length that was measured to another tolerance may lie a little past the end.
  const most = table.total * (1 + 1e-9) + 2 * table.tolerance;
  return readNumbers("lengths", lengths).map((length, i) => {
    if (length < 0 || length > most)
      throw wrongValue(`lengths[${i}]`, `from 0 to the curve's length, ${table.total}`, length);
    return table.parameterAt(length);
  });
}

export interface SampleEvenlyOptions extends MeasureOptions {
  /** The number of points, both ends included; */
  count?: number;
  /** or the length between them. The last step, to the end, may be shorter. */
  spacing?: number;
}

/** How many points the options ask for, and the length at each. */
export function evenLengths(
  table: LengthTable,
  { count, spacing }: SampleEvenlyOptions,
  most: number,
): { count: number; at: (index: number) => number } {
  if (spacing === undefined) {
    const steps = checkInteger("count", count, 2, most) - 1;
    return { count: steps + 1, at: (i) => (i === steps ? table.total : (table.total * i) / steps) };
  }
  if (count !== undefined) throw wrongType("count", "left out with a spacing", count);
  const steps = Math.max(Math.ceil((table.total - table.tolerance) / checkPositive("spacing", spacing)), 1);
  if (steps >= most)
    throw wrongValue("spacing", `large enough for at most ${most} points on a length of ${table.total}`, spacing);
  return { count: steps + 1, at: (i) => (i === steps ? table.total : i * spacing) };
}

/** Points that are evenly spaced along the curve itself, rather than in its parameter. */
export function sampleEvenly(curve: Curve, options: SampleEvenlyOptions): Polyline {
  const table = new LengthTable(
    netOf("curve", curve, [1]),
    checkOptions(options, ["count", "spacing", "tolerance", "backend"]),
  );
  const { count, at } = evenLengths(table, options, MAX_VERTICES);
  const parameters = new Float64Array(count).map((_, i) => table.parameterAt(at(i)));
  return { points: curve.evaluate(parameters, { backend: options.backend }), parameters };
}
