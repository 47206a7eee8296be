// The batch calls of every kind of spline: validate, run on a backend, and make the ends exact.

import type { FloatArray, Rows } from "../backend/backend.js";
import { dispatch } from "../backend/dispatch.js";
import type { Net } from "../backend/net.js";
import { checkInteger, checkList, isList, wrongValue } from "./check.js";
import { product } from "./control-points.js";
import { MAX_OUTPUT } from "./limits.js";
import { apartFrom, BatchRequest, checkOutputSize, readOut, type AnyOptions } from "./options.js";
import { slackOf } from "./parameter.js";
import { readSamples, type AxisSamples } from "./samples.js";

const LIST_NAMES = ["us", "uvs", "uvws"];
const AXIS_NAMES = ["us", "vs", "ws"];

/** The number of points in a flat list of parameters. */
export function countPoints(net: Net, parameters: unknown): number {
  const rank = net.axes.length;
  const { length } = checkList(LIST_NAMES[rank - 1], parameters);
  if (length % rank !== 0) throw wrongValue(`${LIST_NAMES[rank - 1]}.length`, `a multiple of ${rank}`, length);
  return length / rank;
}

/** With `part`, the parameters are those from point `from` on of a job of `total` points. */
export function evaluateList(
  net: Net,
  parameters: unknown,
  options: AnyOptions,
  part?: { from: number; total: number },
): FloatArray {
  const count = countPoints(net, parameters);
  const request = new BatchRequest(net, options);
  const out = readOut(options.out, count * net.dimension);
  const list = options.out ? apartFrom(out, parameters as ArrayLike<unknown>) : (parameters as ArrayLike<unknown>);
  request.total = part?.total ?? count;
  request.name = LIST_NAMES[net.axes.length - 1];
  request.offset = (part?.from ?? 0) * net.axes.length;
  request.slack = slackOf(list);
  dispatch(request.backend, request.total, net.size, (backend) => backend.evaluate(net, list, request, out));
  return out;
}

export function sampleCurve(net: Net, n: unknown, options: AnyOptions, part?: Rows): FloatArray {
  const count = checkInteger("n", n, 0, MAX_OUTPUT);
  const rows = part ?? { from: 0, to: count };
  const request = new BatchRequest(net, options);
  const out = readOut(options.out, (rows.to - rows.from) * net.dimension);
  const { lo, hi, periodic } = net.axes[0];
  request.total = count;
  // lo + (hi - lo) need not be hi, so the last point is not left to the kernel's formula.
  const ends = count > 1 && rows.to === count;
  const inner = ends ? { from: rows.from, to: count - 1 } : rows;
  dispatch(request.backend, count, net.size, (backend) => {
    if (!backend.sample(net, count, inner, request, out)) return false;
    if (!ends) return true;
    const at = (inner.to - inner.from) * net.dimension;
    const pinned = request.positions && net.tame && !periodic && net.pinCorner([hi], 0, out, at);
    return pinned || backend.evaluate(net, [hi], request, out.subarray(at));
  });
  if (request.positions && rows.from === 0 && rows.to > 0) net.pinCorner([lo], 0, out, 0);
  return out;
}

/** Validates a grid's axes and its size. */
export function readGrid(net: Net, axes: readonly unknown[], request: BatchRequest): AxisSamples[] {
  const samples = net.axes.map((axis, a) =>
    readSamples(AXIS_NAMES[a], axes[a], axis, request.orders[a], request.outside),
  );
  request.total = product(samples.map(({ count }) => count));
  checkOutputSize(request.total * net.dimension);
  return samples;
}

export function evaluateGrid(net: Net, axes: readonly unknown[], options: AnyOptions, part?: Rows): FloatArray {
  const request = new BatchRequest(net, options);
  const given = options.out;
  const samples = readGrid(
    net,
    ArrayBuffer.isView(given) ? axes.map((axis) => (isList(axis) ? apartFrom(given, axis) : axis)) : axes,
    request,
  );
  const rows = part ?? { from: 0, to: samples[0].count };
  const layer = product(samples.slice(1).map(({ count }) => count));
  const out = readOut(given, (rows.to - rows.from) * layer * net.dimension);
  if (request.algorithm !== "auto") {
    gridByPoints(net, samples, rows.from * layer, rows.to * layer, request, out);
    return out;
  }
  dispatch(
    request.backend,
    request.total,
    net.size,
    (backend) => request.total === 0 || backend.grid(net, samples, rows, request, out),
  );
  if (request.positions) pinCorners(net, samples, rows, out);
  return out;
}

/** A named algorithm evaluates each point on its own, so the grid becomes lists of points. */
function gridByPoints(
  net: Net,
  samples: readonly AxisSamples[],
  from: number,
  to: number,
  request: BatchRequest,
  out: FloatArray,
): void {
  const rank = samples.length;
  const chunk = 1024;
  const parameters = new Float64Array(chunk * rank);
  for (let start = from; start < to; start += chunk) {
    const size = Math.min(chunk, to - start);
    for (let i = 0; i < size; i++) {
      for (let a = rank - 1, rest = start + i; a >= 0; rest = Math.floor(rest / samples[a].count), a--) {
        parameters[i * rank + a] = samples[a].at(rest % samples[a].count);
      }
    }
    const list = parameters.subarray(0, size * rank);
    const target = out.subarray((start - from) * net.dimension);
    dispatch(request.backend, request.total, net.size, (backend) => backend.evaluate(net, list, request, target));
  }
}

export function pinCorners(net: Net, samples: readonly AxisSamples[], rows: Rows, out: FloatArray): void {
  const parameters: number[] = [];
  const visit = (a: number, point: number): void => {
    for (const index of samples[a].ends) {
      if (a === 0 && (index < rows.from || index >= rows.to)) continue;
      const next = a === 0 ? index - rows.from : point * samples[a].count + index;
      parameters[a] = samples[a].at(index);
      if (a < samples.length - 1) visit(a + 1, next);
      else net.pinCorner(parameters, 0, out, next * net.dimension);
    }
  };
  visit(0, 0);
}
