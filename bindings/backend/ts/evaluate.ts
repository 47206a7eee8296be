// Points at listed or evenly spaced parameters.

import { evenParameter, type FloatArray, type Request, type Rows } from "../backend.js";
import type { Net } from "../net.js";
import { evaluatePoint } from "./point.js";
import { SpanPolynomials } from "./span-polynomial.js";

/** Making a span's polynomial costs about what this many points gain from it. */
const POINTS_PER_SPAN = 4;

function polynomialsFor(net: Net, request: Request): SpanPolynomials | undefined {
  const dense = net.axes.length === 1 && request.total >= POINTS_PER_SPAN * net.axes[0].spans;
  const serves = dense && request.positions && request.algorithm === "auto" && net.tame;
  return serves ? new SpanPolynomials(net) : undefined;
}

function evaluateEach(
  net: Net,
  count: number,
  parameterAt: (index: number) => unknown,
  request: Request,
  out: FloatArray,
): boolean {
  const { axes, dimension } = net;
  const polynomials = polynomialsFor(net, request);
  const parameters = new Float64Array(axes.length);
  for (let i = 0; i < count; i++) {
    let inside = true;
    for (let a = 0, index = i * axes.length; a < axes.length; a++, index++) {
      const u = parameterAt(index);
      if (typeof u === "number" && u > axes[a].lo && u < axes[a].hi) parameters[a] = u;
      else {
        parameters[a] = request.admit(u, a, index);
        inside &&= parameters[a] > axes[a].lo && parameters[a] < axes[a].hi;
      }
    }
    if (inside && polynomials) polynomials.evaluate(parameters[0], out, i * dimension);
    else evaluatePoint(net, parameters, request.orders, request.algorithm, out, i * dimension);
    if (!inside && request.positions) net.pinCorner(parameters, 0, out, i * dimension);
  }
  return true;
}

export function evaluate(net: Net, parameters: ArrayLike<unknown>, request: Request, out: FloatArray): boolean {
  return evaluateEach(net, parameters.length / net.axes.length, (i) => parameters[i], request, out);
}

export function sample(net: Net, count: number, rows: Rows, request: Request, out: FloatArray): boolean {
  const parameterAt = (i: number): number => evenParameter(net.axes[0], count, rows.from + i);
  return evaluateEach(net, rows.to - rows.from, parameterAt, request, out);
}
