// Points on a curve by their distance along it.

import type { FloatArray } from "../../bindings/backend/backend.js";
import type { Net } from "../../bindings/backend/net.js";
import { evaluateList } from "../../bindings/spline/batch.js";
import {
  checkFinite,
  checkInteger,
  checkList,
  checkOptions,
  checkPositive,
  wrongType,
  wrongValue,
} from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { apartFrom, readOut } from "../../bindings/spline/options.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import { inDoubles, readArrays, copyBack } from "../spline/out.js";
import { MAX_VERTICES, type Polyline } from "../spline/polyline.js";
import type { MeasureOptions, OutOption } from "../spline/tolerance.js";
import { lengthTableOf, type LengthTable } from "./length-table.js";
import { localCurveOf } from "./local-curve.js";

export type ParametersAtLengthsOptions<Out extends FloatArray = FloatArray> = MeasureOptions & OutOption<Out>;

const LENGTH_OPTIONS = ["tolerance", "backend", "out"] as const;

/** A length beyond the curve's ends, wrapped if the curve is a loop. Otherwise it is an error. */
function wrapped(net: Net, table: LengthTable, length: number, index: number): number {
  if (!Number.isFinite(length)) checkFinite(`lengths[${index}]`, length);
  // A length that was measured to another tolerance may lie a little past the end.
  if (length > 0 && length <= table.total * (1 + 1e-9) + 2 * table.tolerance) return length;
  if (!(net.axes[0].periodic || localCurveOf(net).endsMeet))
    throw wrongValue(`lengths[${index}]`, `from 0 to the curve's length, ${table.total}`, length);
  const rest = length % table.total || 0;
  return rest < 0 ? rest + table.total : rest;
}

/** The parameters that lie at these lengths from the curve's start. On a loop, lengths wrap. */
export function parametersAtLengths<Out extends FloatArray = Float64Array>(
  curve: Curve,
  lengths: Numbers,
  options: ParametersAtLengthsOptions<Out> = {},
): NoInfer<Out> {
  const net = netOf("curve", curve, [1]);
  const table = lengthTableOf(net, checkOptions(options, LENGTH_OPTIONS));
  const out = readOut(options.out, checkList("lengths", lengths).length);
  const list = options.out ? apartFrom(out, lengths) : lengths;
  const values = inDoubles(out, list.length);
  for (let i = 0; i < list.length; i++) {
    const length = list[i];
    values[i] =
      typeof length === "number" && length >= 0 && length <= table.total ? length : wrapped(net, table, length, i);
  }
  table.invert(values);
  copyBack(out, values);
  return out as Out;
}

export interface SampleEvenlyOptions<Out extends FloatArray = FloatArray>
  extends MeasureOptions, OutOption<Polyline<Out>> {
  /** The number of points, both ends included; */
  count?: number;
  /** or the length between them. The last step, to the end, may be shorter. */
  spacing?: number;
}

/** How many points the options ask for, and a way to write the parameters of those from `first` on. */
export function evenParameters(
  table: LengthTable,
  { count, spacing }: SampleEvenlyOptions,
  most: number,
): { count: number; write: (first: number, out: Float64Array) => Float64Array } {
  let steps: number;
  if (spacing === undefined) steps = checkInteger("count", count, 2, most) - 1;
  else {
    if (count !== undefined) throw wrongType("count", "left out with a spacing", count);
    steps = Math.max(Math.ceil((table.total - table.tolerance) / checkPositive("spacing", spacing)), 1);
    if (steps >= most)
      throw wrongValue("spacing", `large enough for at most ${most} points on a length of ${table.total}`, spacing);
  }
  const step = spacing ?? table.total / steps;
  const write = (first: number, out: Float64Array): Float64Array => {
    table.invertEvenly(step, first, out);
    if (first + out.length > steps) table.invert(out.fill(table.total, -1).subarray(-1));
    return out;
  };
  return { count: steps + 1, write };
}

/** Points that are evenly spaced along the curve itself, rather than in its parameter. */
export function sampleEvenly<Out extends FloatArray = Float64Array>(
  curve: Curve,
  options: SampleEvenlyOptions<Out>,
): Polyline<NoInfer<Out>> {
  const net = netOf("curve", curve, [1]);
  const table = lengthTableOf(net, checkOptions(options, ["count", "spacing", ...LENGTH_OPTIONS]));
  const { count, write } = evenParameters(table, options, MAX_VERTICES);
  const out = readArrays(options.out, { points: count * net.dimension, parameters: count });
  const parameters = write(0, inDoubles(out.parameters, count));
  evaluateList(net, parameters, { backend: options.backend, out: out.points });
  copyBack(out.parameters, parameters);
  // With a spacing, the caller learns the count from the result.
  const { points } = out;
  if (out.parameters.length === count && points.length === count * net.dimension) return out as Polyline<Out>;
  const trimmed = { points: points.subarray(0, count * net.dimension), parameters: out.parameters.subarray(0, count) };
  return trimmed as Polyline<Out>;
}
