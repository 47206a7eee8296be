import type { FloatArray } from "../../bindings/backend/backend.js";
import type { Net } from "../../bindings/backend/net.js";
import { sampleCurve } from "../../bindings/spline/batch.js";
import { checkInteger, checkOptions } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { MAX_OUTPUT } from "../../bindings/spline/limits.js";
import { readOut } from "../../bindings/spline/options.js";
import { suitsKernel } from "../backend/wasm/curve-list.js";
import { onKernel } from "../backend/wasm/kernel.js";
import { MAX_LIST_ORDER, sampleOnKernel } from "../backend/wasm/sample-curves.js";
import { readNets } from "../spline/arguments.js";
import type { BackendOption, OutOption } from "../spline/tolerance.js";

export interface SampleCurvesOptions<Out extends FloatArray = FloatArray> extends BackendOption, OutOption<Out> {
  /** The order of derivative. */
  derivative?: number;
}

/** With more samples than this, a call for each curve costs little, and its loops are the faster. */
const MOST_SAMPLES = 512;

/** What `curve.sample(n)` gives for each curve of a list, end to end. They have one dimension, and any degrees. */
export function sampleCurves<Out extends FloatArray = Float64Array>(
  curves: readonly Curve[],
  n: number,
  options: SampleCurvesOptions<Out> = {},
): NoInfer<Out> {
  const nets = readNets("curves", curves, [1]);
  const { derivative = 0, backend } = checkOptions(options, ["derivative", "out", "backend"]);
  const length = checkInteger("n", n, 0, MAX_OUTPUT) * (nets.at(0)?.dimension ?? 0);
  checkInteger("derivative", derivative, 0);
  const out = readOut(options.out, nets.length * length);
  const listed = length > 0 && n <= MOST_SAMPLES && derivative <= MAX_LIST_ORDER;
  // Copying a long curve would cost more than its few samples.
  const suits = (net: Net): boolean => listed && suitsKernel(net) && net.axes[0].count <= 64 + 8 * n;
  for (let from = 0; from < nets.length;) {
    let to = from;
    while (to < nets.length && suits(nets[to])) to++;
    const run = to - from === nets.length ? nets : nets.slice(from, to);
    const target = out.subarray(from * length);
    if (to > from && onKernel(backend, (kernel) => sampleOnKernel(kernel, run, n, derivative, target))) from = to;
    else {
      for (const end = Math.max(to, from + 1); from < end; from++)
        sampleCurve(nets[from], n, { derivative, backend, out: out.subarray(from * length) });
    }
  }
  return out as Out;
}
