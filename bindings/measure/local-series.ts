// A spline near one point, for where its derivatives are too small to trust.
//
// The series is that of w (C - C₀) / w₀, which is a polynomial. In each direction its lowest term is
// that of C itself. C's own series needs a long division, which multiplies the rounding of each term
// by the ratio of the weights: at a doubled point with weights 1, 100, 1 that noise passed for a tangent.

import type { Net } from "../backend/net.js";
import { coxDeBoor } from "../backend/ts/basis.js";
import { notFinite } from "../backend/ts/faults.js";
import { minus, plusTimes, type Vector } from "../spline/vector.js";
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

/** Returns the term of any orders, one for each axis. Each control point is uncertain by `noise`. */
export function localSeries(net: Net, sites: readonly Site[], noise: number): (...orders: number[]) => Term {
  const { axes, dimension, points, weights, weightScale } = net;
  const indices = axes.reduce(
    (outer, { degree, count }, a) =>
      outer.flatMap((index) => Array.from({ length: degree + 1 }, (_, i) => index * count + sites[a].first + i)),
    [0],
  );
  const sharesOf = (orders: readonly number[]): number[] =>
    axes
      .reduce(
        (outer, axis, a) => {
          const { first, u, step } = sites[a];
          const basis = new Float64Array(axis.degree + 1);
          if (orders[a] <= axis.degree) coxDeBoor(axis, first, u, orders[a], basis, 0);
          let factor = 1;
          for (let k = 1; k <= orders[a]; k++) factor *= step / k;
          return outer.flatMap((share) => Array.from(basis, (value) => share * (value * factor)));
        },
        [1],
      )
      .map((share, i) => (weights ? share * weights[indices[i]] * weightScale : share));

  const own = sharesOf([0, 0, 0]);
  const denominator = own.reduce((sum, share) => sum + share, 0);
  // Points that coincide with the heaviest become exact zeros, which no weight can blow up.
  const heaviest = own.reduce((best, share, i) => (Math.abs(share) > Math.abs(own[best]) ? i : best), 0);
  const corners = indices.map((index) => Array.from(points.subarray(index * dimension, (index + 1) * dimension)));
  const offsets = corners.map((corner) => minus(corner, corners[heaviest]));
  const doubts = offsets.map((offset) => (offset.some((x) => x !== 0) ? noise : 0));

  const combine = (shares: readonly number[], about: Omit<Term, "weight">): Term => {
    const term = { value: about.value.map(() => 0), noise: 0, weight: 0 };
    shares.forEach((whole, i) => {
      const share = whole / denominator;
      term.value = plusTimes(term.value, minus(offsets[i], about.value), share);
      term.noise += Math.abs(share) * (doubts[i] + about.noise);
      term.weight += share;
    });
    if (term.value.every(Number.isFinite)) return term;
    throw notFinite(
      denominator,
      sites.map(({ u }) => u),
      sites.length,
    );
  };
  const center = combine(own, { value: offsets[heaviest], noise: 0 });
  return (...orders) => combine(sharesOf(orders), center);
}
