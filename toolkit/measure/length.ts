// Arc length.

import type { FloatArray } from "../../bindings/backend/backend.js";
import type { Net } from "../../bindings/backend/net.js";
import { checkFinite, checkOptions } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { readOut } from "../../bindings/spline/options.js";
import { admitOne } from "../../bindings/spline/parameter.js";
import { netOf } from "../../bindings/spline/spline.js";
import { lengthsOnKernel } from "../backend/wasm/arc-length.js";
import { suitsKernel } from "../backend/wasm/curve-list.js";
import { onKernel } from "../backend/wasm/kernel.js";
import { MAX_PIECES } from "../bezier/quadrature.js";
import { subrange } from "../edit/knots.js";
import { isMany, readNets } from "../spline/arguments.js";
import { readTolerance, tooFine, type MeasureOptions, type OutOption } from "../spline/tolerance.js";
import { LengthTable, lengthTableOf, readLengthTolerance } from "./length-table.js";

export interface ArcLengthOptions extends MeasureOptions {
  /** For one curve: by default the start of the domain. On a periodic curve it may lie outside, */
  from?: number;
  /** as may this, which is by default the end. */
  to?: number;
  /** For a list: the array to fill and return. */
  out?: FloatArray;
}

/** Up to this many spans, measuring again costs less than keeping a table. */
const FEW_SPANS = 8;

const one = /* @__PURE__ */ new Float64Array(1);

function measureNets(nets: readonly Net[], { tolerance: given, backend }: MeasureOptions, out: FloatArray): FloatArray {
  const suited = nets.every(suitsKernel) ? nets : nets.filter(suitsKernel);
  let tolerance: number | Float64Array = 1;
  if (given === undefined && suited.length > 1)
    tolerance = Float64Array.from(suited, (net) => readLengthTolerance(net, given));
  else for (let i = 0; i < suited.length; i++) tolerance = readLengthTolerance(suited[i], given);
  const fromKernel = onKernel(
    backend,
    (kernel) => suited.length > 0 && lengthsOnKernel(kernel, suited, tolerance, out),
  );
  // The kernel's lengths are at the front of `out`. Spreading them out from the end overwrites none too early.
  for (let i = nets.length - 1, taken = suited.length; i >= 0; i--) {
    const net = nets[i];
    if (fromKernel && suited[taken - 1] === net) out[i] = out[--taken];
    else out[i] = new LengthTable(net, readLengthTolerance(net, given), backend).total;
    if (Number.isNaN(out[i])) throw tooFine(readLengthTolerance(net, given), "pieces to integrate", MAX_PIECES);
  }
  return out;
}

function lengthBetween(curve: Curve, from: number, to: number, options: MeasureOptions): number {
  const { net } = curve.shape;
  const [axis] = net.axes;
  const admit = (name: string, u: number): number => (axis.periodic ? checkFinite(name, u) : admitOne(name, axis, u));
  const [start, end] = [admit("from", from), admit("to", to)].sort((a, b) => a - b);
  if (start === end) return 0 * readTolerance(options.tolerance, 1, 0);
  if (net.weightRatio <= 0) {
    // The denominator may vanish outside the range.
    const part = subrange(curve, start, end).shape.net;
    return new LengthTable(part, readLengthTolerance(net, options.tolerance), options.backend).total;
  }
  const table = lengthTableOf(net, options);
  const period = axis.hi - axis.lo;
  const turnsTo = (u: number): number => (axis.periodic ? Math.floor((u - axis.lo) / period) : 0);
  const lengthTo = (u: number): number => table.lengthAt(u - turnsTo(u) * period);
  return Math.max((turnsTo(end) - turnsTo(start)) * table.total + (lengthTo(end) - lengthTo(start)), 0);
}

/** The length of each curve of a list, within `tolerance`: by default 1e-9 of its own size. */
export function arcLength<Out extends FloatArray = Float64Array>(
  curves: readonly Curve[],
  options?: Omit<ArcLengthOptions, "from" | "to" | "out"> & OutOption<Out>,
): NoInfer<Out>;
/** The length between two parameters, by default the ends, within `tolerance`: by default 1e-9 of the curve's size. */
export function arcLength(curve: Curve, options?: ArcLengthOptions): number;
export function arcLength(given: Curve | readonly Curve[], options: ArcLengthOptions = {}): number | FloatArray {
  if (isMany(given)) {
    const nets = readNets("curves", given, [1]);
    return measureNets(nets, options, readOut(checkOptions(options, ["tolerance", "backend", "out"]).out, nets.length));
  }
  const net = netOf("curve", given, [1]);
  const { lo, hi, spans } = net.axes[0];
  const { from = lo, to = hi } = checkOptions(options, ["from", "to", "tolerance", "backend"]);
  if (from !== lo || to !== hi) return lengthBetween(given, from, to, options);
  return spans > FEW_SPANS ? lengthTableOf(net, options).total : measureNets([net], options, one)[0];
}
