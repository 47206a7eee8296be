// The integral of a density over the part of a patch that is in a face.
//
// This is Green's theorem. With G the density's antiderivative along v, the integral is that of G du
// along the trims. Sorting the trims by v on each line of constant u gives each its sign, so nesting,
// direction and loops that cross each other need no case of their own.

import { ABSCISSAE, applyRule, CHEBYSHEV, NODES } from "../bezier/quadrature.js";
import { FEW_ARCS, MAX_DEPTH, tooTangled, type DomainCell } from "../region/domain-cell.js";

/** Halvings of one strip between two values of u. A point where two loops cross takes some twenty. */
const MAX_HALVINGS = 200;
/** The most arcs times strips in one cell that halving does not thin out. */
const MAX_WORK = 2e7;
/** A small face on a large surface still gets this relative accuracy. */
const RELATIVE = 1e-8;
/** One more than `NODES`, since integrating raises the degree. */
const TERMS = 18;

/** From the density at the nodes, G as a Chebyshev series in both parameters, v fastest, over the unit square. */
function antiderivative(densities: Float64Array): Float64Array {
  const alongV = new Float64Array(NODES * TERMS);
  for (let i = 0; i < NODES; i++) {
    for (let k = 0; k < NODES; k++) {
      let term = 0;
      for (let j = 0; j < NODES; j++) term += CHEBYSHEV[k * NODES + j] * densities[i * NODES + j];
      alongV[i * TERMS + k + 1] += term / (k === 0 ? 2 : 4 * (k + 1));
      if (k > 1) alongV[i * TERMS + k - 1] -= term / (4 * (k - 1));
    }
  }
  return alongV.map((_, at) => {
    let term = 0;
    for (let i = 0; i < NODES; i++)
      term += CHEBYSHEV[Math.floor(at / TERMS) * NODES + i] * alongV[i * TERMS + (at % TERMS)];
    return term;
  });
}

/** Clenshaw's recurrence, at a fraction of the way through the series' interval. */
function sumSeries(terms: Float64Array, first: number, stride: number, count: number, fraction: number): number {
  const x = 2 * fraction - 1;
  let next = 0;
  let after = 0;
  for (let at = first + (count - 1) * stride; at > first; at -= stride) {
    const current = terms[at] + 2 * x * next - after;
    after = next;
    next = current;
  }
  return terms[first] + x * next - after;
}

/** `densities` are the values at the quadrature nodes of `whole`, which counts as the unit square. `budget` is the error allowed. */
export function trimmedIntegral(whole: DomainCell, densities: Float64Array, budget: number): number {
  const [u0, u1, v0, v1] = whole.bounds;
  const series = antiderivative(densities);
  const noise = 16 * Number.EPSILON * Math.max(...densities) * (1 + Math.abs(v0) / (v1 - v0));
  const [column, values] = [new Float64Array(TERMS), new Float64Array(NODES)];

  const alongLine = (cell: DomainCell, u: number): number => {
    const crossings = cell.crossingsAt(u);
    if (crossings.length === 0) return 0;
    for (let k = 0; k < TERMS; k++) column[k] = sumSeries(series, k, TERMS, NODES, (u - u0) / (u1 - u0));
    let sum = 0;
    for (let i = 0; i < crossings.length; i++)
      sum = sumSeries(column, 0, 1, TERMS, (crossings[i] - v0) / (v1 - v0)) - sum;
    return sum;
  };

  /** The integral between two values of u, between which no arc may end. */
  const overStrip = (cell: DomainCell, from: number, to: number): number => {
    const width = (to - from) / (u1 - u0);
    const height = (cell.bounds[3] - cell.bounds[2]) / (v1 - v0);
    let [halvings, allowed] = [0, 0];
    const over = (lo: number, hi: number): number => {
      for (let j = 0; j < NODES; j++) {
        // Where an arc turns, v goes as the square root of u. Substituting 3 s² - 2 s³ for u makes that smooth at both ends.
        const s = lo + (hi - lo) * ABSCISSAE[j];
        values[j] =
          s > 0 && s < 1 ? 6 * s * (1 - s) * (hi - lo) * alongLine(cell, from + (to - from) * s * s * (3 - 2 * s)) : 0;
      }
      const { value, error } = applyRule(values, 0, 1);
      allowed ||= Math.max(
        Math.min((budget * height) / 8, RELATIVE * value),
        noise * (1 + Math.abs(from) / (to - from)),
      );
      if (error <= allowed || halvings++ >= MAX_HALVINGS) return value;
      return over(lo, (lo + hi) / 2) + over((lo + hi) / 2, hi);
    };
    return width * over(0, 1);
  };

  const overCell = (cell: DomainCell, depth: number): number => {
    const { arcs, flips, bounds } = cell;
    if (arcs.length > FEW_ARCS && depth < MAX_DEPTH) {
      const cost = (parts: DomainCell[]): number => parts[0].arcs.length ** 2 + parts[1].arcs.length ** 2;
      const [parts] = [cell.split(0), cell.split(1)].sort((a, b) => cost(a) - cost(b));
      if (cost(parts) <= 1.25 * arcs.length ** 2) return overCell(parts[0], depth + 1) + overCell(parts[1], depth + 1);
    }
    const ends = [...new Set([bounds[0], bounds[1], ...flips, ...arcs.flatMap(({ from, to }) => [from[0], to[0]])])];
    if (ends.length * arcs.length > MAX_WORK) throw tooTangled(cell);
    ends.sort((a, b) => a - b);
    let sum = 0;
    for (let i = 1; i < ends.length; i++) sum += overStrip(cell, ends[i - 1], ends[i]);
    return sum;
  };
  return overCell(whole, 0);
}
