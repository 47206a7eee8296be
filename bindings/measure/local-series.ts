// A spline near one point, for where its derivatives are too small to trust.
//
// The series is that of w (C - C₀) / w₀, which is a polynomial. In each direction its lowest term is
// that of C itself. C's own series needs a long division, which multiplies the rounding of each term
// by the ratio of the weights: at a doubled point with weights 1, 100, 1 that noise passed for a tangent.

import type { Net } from "../backend/net.js";
import { coxDeBoor } from "../backend/ts/basis.js";
import { notFinite } from "../backend/ts/faults.js";
import { Scratch } from "../backend/ts/scratch.js";
import { times, type Vector } from "../spline/vector.js";
import type { Frame } from "./pieces.js";

/** Where along one axis: the span's first control point, the parameter, and the step that t = 1 stands for. */
export interface Site {
  first: number;
  u: number;
  step: number;
}

export interface Term {
  value: Vector;
  /** How long rounding alone could make it. */
  noise: number;
  /** The same term of w / w₀. */
  weight: number;
}

/** How uncertain a control point is, in a frame's units. */
export function noiseIn({ magnitude, diagonal, unit }: Frame): number {
  return (16 * Number.EPSILON * (magnitude + diagonal)) / unit;
}

const basisScratch = /* @__PURE__ */ new Scratch();

/** The control points that act on a span or a patch, the last axis fastest. */
function supportOf({ axes }: Net, sites: readonly Site[]): number[] {
  let indices = [0];
  axes.forEach(({ degree, count }, a) => {
    const outer = indices;
    indices = [];
    for (const index of outer) for (let i = 0; i <= degree; i++) indices.push(index * count + sites[a].first + i);
  });
  return indices;
}

/** One Taylor coefficient of each of their basis functions, times its weight. */
function sharesOf(net: Net, sites: readonly Site[], support: readonly number[], orders: readonly number[]): number[] {
  const { axes, weights, weightScale } = net;
  let shares = [1];
  axes.forEach((axis, a) => {
    const { first, u, step } = sites[a];
    const basis = basisScratch.take(axis.degree + 1);
    if (orders[a] > axis.degree) basis.fill(0);
    else coxDeBoor(axis, first, u, orders[a], basis, 0);
    let factor = 1;
    for (let k = 1; k <= orders[a]; k++) factor *= step / k;
    const outer = shares;
    shares = [];
    for (const share of outer) for (let i = 0; i <= axis.degree; i++) shares.push(share * (basis[i] * factor));
  });
  if (weights) for (let i = 0; i < shares.length; i++) shares[i] *= weights[support[i]] * weightScale;
  return shares;
}

/** Returns the term of any orders, one for each axis. Each control point is uncertain by `noise`. */
export function localSeries(net: Net, sites: readonly Site[], noise: number): (...orders: number[]) => Term {
  const { dimension, points } = net;
  const support = supportOf(net, sites);
  const own = sharesOf(net, sites, support, [0, 0, 0]);
  const denominator = own.reduce((sum, share) => sum + share, 0);
  // Points that coincide with the heaviest become exact zeros, which no weight can blow up.
  const origin = support[own.reduce((best, share, i) => (Math.abs(share) > Math.abs(own[best]) ? i : best), 0)];

  const combine = (shares: readonly number[], about: Omit<Term, "weight">): Term => {
    const value = times(about.value, 0);
    let [doubt, weight] = [0, 0];
    for (let i = 0; i < shares.length; i++) {
      const share = shares[i] / denominator;
      let differs = false;
      for (let c = 0; c < dimension; c++) {
        const offset = points[support[i] * dimension + c] - points[origin * dimension + c];
        differs ||= offset !== 0;
        value[c] += share * (offset - about.value[c]);
      }
      doubt += Math.abs(share) * ((differs ? noise : 0) + about.noise);
      weight += share;
    }
    if (value.every(Number.isFinite)) return { value, noise: doubt, weight };
    throw notFinite(
      denominator,
      sites.map(({ u }) => u),
      sites.length,
    );
  };
  const center = combine(own, { value: new Array<number>(dimension).fill(0), noise: 0 });
  return (...orders) => combine(sharesOf(net, sites, support, orders), center);
}
