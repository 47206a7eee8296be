// One point or derivative of any spline.

import type { Algorithm } from "../backend.js";
import type { Net } from "../net.js";
import { notFinite } from "../not-finite.js";
import { Scratch } from "../scratch.js";
import { coxDeBoor } from "./cox-de-boor.js";
import { planeCount, planeOrders, projectDerivatives } from "./rational.js";
import { evaluateTriangle, widthOf } from "./tensor-product.js";
import { weightedSum } from "./weighted-sum.js";

/** Anything that coordinates can be written into. */
export type Coordinates = Record<number, number>;

const planeScratch = /* @__PURE__ */ new Scratch();
const basisScratch = /* @__PURE__ */ new Scratch();
const firsts = [0, 0, 0];
const starts = [0, 0, 0];
const current = [0, 0, 0];

/** The parameters have been admitted. Throws rather than write a number that is not finite. */
export function evaluatePoint(
  net: Net,
  parameters: ArrayLike<number>,
  orders: readonly number[],
  algorithm: Algorithm,
  out: Coordinates,
  at: number,
): void {
  const { axes } = net;
  const width = widthOf(net);
  const count = net.weights ? planeCount(orders) : 1;
  const planes = planeScratch.take(count * width);
  let basisSize = 0;
  for (let a = 0; a < axes.length; a++) {
    firsts[a] = axes[a].locate(parameters[a]);
    starts[a] = basisSize;
    basisSize += axes[a].degree + 1;
  }
  const basis = basisScratch.take(basisSize);
  for (let plane = 0; plane < count; plane++) {
    if (count > 1) planeOrders(orders, plane, current);
    const wanted = count > 1 ? current : orders;
    let vanishes = false;
    for (let a = 0; a < axes.length; a++) vanishes ||= wanted[a] > axes[a].degree;
    if (vanishes) planes.fill(0, plane * width, (plane + 1) * width);
    else if (algorithm === "auto") {
      for (let a = 0; a < axes.length; a++) coxDeBoor(axes[a], firsts[a], parameters[a], wanted[a], basis, starts[a]);
      weightedSum(net, firsts, basis, starts, planes, plane * width);
    } else {
      evaluateTriangle(net, firsts, parameters, wanted, algorithm === "de-casteljau", planes, plane * width);
    }
  }
  if (net.weights) projectDerivatives(planes, net.dimension, orders);
  if (!emit(planes, (count - 1) * width, net.dimension, out, at)) {
    throw notFinite(net.weights ? planes[net.dimension] : 1, parameters, axes.length);
  }
}

/** Copies a point, and says whether it is finite as stored: a Float32Array overflows sooner. */
export function emit(point: Float64Array, from: number, dimension: number, out: Coordinates, at: number): boolean {
  let faults = 0;
  for (let c = 0; c < dimension; c++) {
    out[at + c] = point[from + c];
    faults += out[at + c] * 0;
  }
  return faults === 0;
}
