// Named splines, and seeded random ones.

import fc from "fast-check";
import { Curve, Surface, Volume } from "knotwork";
import { range } from "./vectors.js";

export const KINDS = { curve: Curve, surface: Surface, volume: Volume };

// prettier-ignore
export const A = { degree: 2, points: [[0, 0], [1, 2], [3, 2], [6, 1]], knots: [0, 0, 0, 1, 2, 2, 2] };
/** A quarter of the unit circle. */
// prettier-ignore
export const Q = { degree: 2, points: [[1, 0], [1, 1], [0, 1]], weights: [1, Math.SQRT1_2, 1] };
// prettier-ignore
export const SQUARE = [[0, 0], [2, 0], [2, 2], [0, 2]];

/** The textbook sphere of 9 by 5 control points. Its normals point out. */
export function ball(radius = 1, centre = [0, 0, 0]) {
  // prettier-ignore
  const ring = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
  // prettier-ignore
  const profile = [[0, -1], [1, -1], [1, 0], [1, 1], [0, 1]];
  const weight = (i) => (i % 2 ? Math.SQRT1_2 : 1);
  return new Surface({
    degree: 2,
    points: ring.map(([x, y]) => profile.map(([r, z]) => [x * r, y * r, z].map((p, c) => centre[c] + radius * p))),
    weights: range(9, (i) => range(5, (j) => weight(i) * weight(j))),
    knots: [
      [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
      [0, 0, 0, 1, 1, 2, 2, 2],
    ],
  });
}

/** The Park-Miller generator, past its first values, which are small for a small seed. */
export function seeded(seed) {
  let state = (seed % 2147483646) + 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  for (let i = 0; i < 4; i++) random();
  return random;
}

function randomAxis(random, { degree, spans, ends, repeats }, breaks) {
  const count = degree + spans;
  const periodic = ends === "periodic";
  const knots = [4 * random() - 2];
  for (let i = 1, run = 1; i < (periodic ? count + 1 : count + degree + 1); i++) {
    const atEnd = ends === "clamped" && (i <= degree || i > count);
    const inner = periodic ? i > 1 && i < count : i > degree + 1 && i < count;
    const repeat = atEnd || (repeats && inner && run < degree + (breaks ? 1 : 0) && random() < 0.4);
    run = repeat ? run + 1 : 1;
    knots.push(knots[i - 1] + (repeat ? 0 : 0.1 + random()));
  }
  return { count, degree, knots, periodic };
}

/** Arbitrary splines of `rank` axes. With `breaks`, a knot may repeat until the spline is torn. */
export function splines(
  rank,
  { degrees = [0, [7, 4, 3][rank - 1]], dimensions = [1, 5], breaks = true, rational, spans = 6 } = {},
) {
  const axis = fc.record({
    degree: fc.integer({ min: degrees[0], max: degrees[1] }),
    spans: fc.integer({ min: 1, max: spans }),
    ends: fc.constantFrom("clamped", "unclamped", "periodic"),
    repeats: fc.boolean(),
  });
  return fc
    .record({
      axes: fc.array(axis, { minLength: rank, maxLength: rank }),
      dimension: fc.integer({ min: dimensions[0], max: dimensions[1] }),
      // Weights within a factor of 4 take other paths than those further apart.
      spread: rational === false ? fc.constant(0) : fc.constantFrom(...(rational ? [] : [0]), 3.9, 20),
      seed: fc.nat(),
    })
    .map(({ axes: wanted, dimension, spread, seed }) => {
      const random = seeded(seed);
      const axes = wanted.map((options) => randomAxis(random, options, breaks));
      const each = (key) => (rank === 1 ? axes[0][key] : axes.map((own) => own[key]));
      const count = axes.reduce((product, own) => product * own.count, 1);
      return new [Curve, Surface, Volume][rank - 1]({
        dimension,
        size: each("count"),
        degree: each("degree"),
        knots: each("knots"),
        periodic: each("periodic"),
        points: range(count * dimension, () => 2 * random() - 1),
        weights: spread ? range(count, () => spread ** random()) : undefined,
      });
    });
}

export const domainsOf = (spline) => (spline instanceof Curve ? [spline.domain] : spline.domain);

/** A flat list of parameters in the domain. One in ten is a knot or an end. */
export function parametersIn(spline, count, seed = 1) {
  const random = seeded(seed);
  const domains = domainsOf(spline);
  const knots = spline instanceof Curve ? [spline.knots] : spline.knots;
  return Float64Array.from({ length: count * domains.length }, (_, i) => {
    const a = i % domains.length;
    const [lo, hi] = domains[a];
    const u = random() < 0.1 ? knots[a][Math.floor(random() * knots[a].length)] : lo + random() * (hi - lo);
    return Math.min(Math.max(u, lo), hi);
  });
}

/** Checks a property on seeded input. FUZZ=100 tries a hundred times as much, from a new seed. */
export function forAll(arbitraries, check, runs = 150) {
  const fuzz = Number(process.env.FUZZ ?? 0);
  const property = fc.property(...arbitraries, (...values) => void check(...values));
  fc.assert(property, fuzz ? { numRuns: runs * fuzz, endOnFailure: true } : { numRuns: runs, seed: 2026 });
}

/** Seeded points in a cube about the origin. */
export const cloud = (count, dimension, size, seed = 3) => {
  const random = seeded(seed);
  return range(count, () => range(dimension, () => size * (2 * random() - 1)));
};
