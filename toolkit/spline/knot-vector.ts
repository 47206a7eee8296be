// Questions about a knot vector.

/** A degree and a full knot vector: a net's axis, or a strip. */
export interface Knotted {
  readonly degree: number;
  readonly knots: Float64Array;
  readonly periodic: boolean;
}

export function countOf({ degree, knots }: Knotted): number {
  return knots.length - degree - 1;
}

export function domainOf(axis: Knotted): [number, number] {
  return [axis.knots[axis.degree], axis.knots[countOf(axis)]];
}

/** The index of the first knot that is greater than u or, with `orEqual`, not less. */
export function firstAbove(knots: ArrayLike<number>, u: number, orEqual = false): number {
  let low = 0;
  for (let high = knots.length; low < high;) {
    const middle = (low + high) >> 1;
    if (knots[middle] > u || (orEqual && knots[middle] === u)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function multiplicity(knots: ArrayLike<number>, u: number): number {
  return firstAbove(knots, u) - firstAbove(knots, u, true);
}

/** The distinct knots of the domain, both ends included. */
export function breakpoints(axis: Knotted): Float64Array {
  const { knots, degree } = axis;
  const last = knots.length - degree - 1;
  let count = 1;
  for (let i = degree; i < last; i++) if (knots[i + 1] > knots[i]) count++;
  const breaks = new Float64Array(count);
  breaks[0] = knots[degree];
  for (let i = degree, at = 1; i < last; i++) if (knots[i + 1] > knots[i]) breaks[at++] = knots[i + 1];
  return breaks;
}

/** The parameter just short of the end of a span, which still evaluates on that span. */
export function justBefore(u: number): number {
  return u - Math.max(Math.abs(u) * 0.6 * Number.EPSILON, Number.MIN_VALUE);
}

/** How far rounding can carry a parameter that was computed, as 0.1 + 0.2 is, or a sum of a hundred steps. */
export function knotSlack(axis: Knotted): number {
  const [lo, hi] = domainOf(axis);
  return 32 * Number.EPSILON * Math.max(Math.abs(lo), Math.abs(hi));
}
