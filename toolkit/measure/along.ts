// Places on a curve by their distance along it.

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
import { inDoubles, readArrays, settle } from "../common/out.js";
import { MAX_VERTICES, type Polyline } from "../common/polyline.js";
import type { MeasureOptions, OutOption } from "../common/tolerance.js";
import { lengthTableOf, type LengthTable } from "./length-table.js";
import { localCurveOf } from "./local-curve.js";

export type ParametersAtLengthsOptions<Out extends FloatArray = FloatArray> = MeasureOptions & OutOption<Out>;

const LENGTH_OPTIONS = ["tolerance", "backend", "out"] as const;

function wrapped(net: Net, table: LengthTable, length: number, index: number): number {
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
  for (let i = 0; i < list.length; i++) {
    const length = list[i];
    const inside = typeof length === "number" && length >= 0 && length <= table.total;
    out[i] = table.parameterAt(
      inside ? length : wrapped(net, table, Number.isFinite(length) ? length : checkFinite(`lengths[${i}]`, length), i),
    );
  }
  return out as Out;
}

export interface SampleEvenlyOptions<Out extends FloatArray = FloatArray>
  extends MeasureOptions, OutOption<Polyline<Out>> {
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
export function sampleEvenly<Out extends FloatArray = Float64Array>(
  curve: Curve,
  options: SampleEvenlyOptions<Out>,
): Polyline<NoInfer<Out>> {
  const net = netOf("curve", curve, [1]);
  const table = lengthTableOf(net, checkOptions(options, ["count", "spacing", ...LENGTH_OPTIONS]));
  const { count, at } = evenLengths(table, options, MAX_VERTICES);
  const out = readArrays(options.out, { points: count * net.dimension, parameters: count });
  const parameters = inDoubles(out.parameters, count);
  for (let i = 0; i < count; i++) parameters[i] = table.parameterAt(at(i));
  evaluateList(net, parameters, { backend: options.backend, out: out.points });
  settle(out.parameters, parameters);
  // With a spacing, the caller learns the count from the result.
  const exact =
    options.out === undefined || (out.parameters.length === count && out.points.length === count * net.dimension);
  return (
    exact
      ? out
      : { points: out.points.subarray(0, count * net.dimension), parameters: out.parameters.subarray(0, count) }
  ) as Polyline<Out>;
}
