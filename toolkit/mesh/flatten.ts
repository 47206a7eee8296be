import type { Net } from "../../bindings/backend/net.js";
import { checkOptions } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import { estimateVertices, flattenCurve } from "../backend/ts/flatten.js";
import { suitsKernel } from "../backend/wasm/curve-list.js";
import { flattenOnKernel } from "../backend/wasm/flatten.js";
import { onKernel } from "../backend/wasm/kernel.js";
import { isMany, readNets } from "../spline/arguments.js";
import { frameOf, magnitudeOf } from "../spline/model-frame.js";
import { MAX_VERTICES, type Closeness, type Polyline, type Polylines } from "../spline/polyline.js";
import { readTolerance, tooFine, type MeasureOptions } from "../spline/tolerance.js";

export type FlattenOptions = MeasureOptions;

function readCloseness(nets: readonly Net[], given: unknown): Closeness {
  const rounding = 8 * Number.EPSILON * magnitudeOf(nets);
  const tolerance = readTolerance(given, given === undefined ? 1e-3 * frameOf(nets).diagonal : 0, 4 * rounding);
  return { tolerance, rounding, sag: tolerance - 2 * Math.max(rounding, 1e-3 * tolerance) };
}

/** Throws at once if there would be too many vertices. The estimate is slow, so a cheap upper bound comes first. */
function checkVertexCount(nets: readonly Net[], { tolerance, sag, rounding }: Closeness): void {
  let spans = 0;
  for (let i = 0; i < nets.length; i++) spans += nets[i].axes[0].spans;
  if (spans * Math.sqrt(rounding / Number.EPSILON / sag) <= MAX_VERTICES) return;
  if (nets.reduce((sum, net) => sum + estimateVertices(net, sag), 0) > MAX_VERTICES)
    throw tooFine(tolerance, "vertices", MAX_VERTICES);
}

/** The kernel's polylines, with the fallback's between them for the curves that the kernel could not take. */
function merged(
  nets: readonly Net[],
  fromKernel: Polylines | undefined,
  fallback: (net: Net) => Polyline,
  tolerance: number,
): Polylines {
  const dimension = nets.at(0)?.dimension ?? 0;
  const starts = new Uint32Array(nets.length + 1);
  let taken = 0;
  const parts = nets.map((net, i): Polyline => {
    const [from, to] = fromKernel && suitsKernel(net) ? fromKernel.starts.subarray(taken, ++taken + 1) : [0, 0];
    const part =
      fromKernel && to > from
        ? {
            points: fromKernel.points.subarray(from * dimension, to * dimension),
            parameters: fromKernel.parameters.subarray(from, to),
          }
        : fallback(net);
    if ((starts[i + 1] = starts[i] + part.parameters.length) > MAX_VERTICES)
      throw tooFine(tolerance, "vertices", MAX_VERTICES);
    return part;
  });
  const lines = {
    points: new Float64Array(starts[nets.length] * dimension),
    parameters: new Float64Array(starts[nets.length]),
    starts,
  };
  parts.forEach(({ points, parameters }, i) => {
    lines.points.set(points, starts[i] * dimension);
    lines.parameters.set(parameters, starts[i]);
  });
  return lines;
}

/** `flatten` for nets of one dimension. */
function flattenNets(nets: readonly Net[], { tolerance, backend }: FlattenOptions): Polylines {
  const closeness = readCloseness(nets, nets.length > 0 ? tolerance : (tolerance ?? 1));
  checkVertexCount(nets, closeness);
  const suited = nets.every(suitsKernel) ? nets : nets.filter(suitsKernel);
  const fromKernel = onKernel(backend, (kernel) =>
    suited.length > 0 ? flattenOnKernel(kernel, suited, closeness) : undefined,
  );
  if (fromKernel === null) throw tooFine(closeness.tolerance, "vertices", MAX_VERTICES);
  if (fromKernel && suited === nets) return fromKernel;
  return merged(nets, fromKernel, (net) => flattenCurve(net, closeness, backend), closeness.tolerance);
}

/** The polylines of a list of curves, of any degrees, end to end. The default tolerance is a thousandth of the size of them all. */
export function flatten(curves: readonly Curve[], options?: FlattenOptions): Polylines;
/**
 * A polyline within `tolerance` of the curve, by default a thousandth of its size. Every knot is a
 * vertex. Where the curve has a gap, two vertices share a parameter.
 */
export function flatten(curve: Curve, options?: FlattenOptions): Polyline;
export function flatten(given: Curve | readonly Curve[], options: FlattenOptions = {}): Polyline {
  const nets = isMany(given) ? readNets("curves", given, [1]) : [netOf("curve", given, [1])];
  const lines = flattenNets(nets, checkOptions(options, ["tolerance", "backend"]));
  return isMany(given) ? lines : { points: lines.points, parameters: lines.parameters };
}
