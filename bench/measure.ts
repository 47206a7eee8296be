// Length, flattening, tessellation and nearest points, beside verb-nurbs at its default settings.
// verb promises no tolerance, so its error is measured first, and knotwork must do as well.

import { arcLength, closestPoints, flatten, tessellate, type Curve, type Surface } from "knotwork";
import verb from "verb-nurbs/build/js/verb.es.js";
import type { MEASUREMENTS } from "./catalogue.js";
import { randomModel, randomNumbers, toCurve, toSurface } from "./models.js";
import { toVerb } from "./peers/verb.js";
import { race, type Times } from "./race.js";

const { Analyze, Tess } = verb.eval;
const curveModel = randomModel([64]);
const surfaceModel = randomModel([32, 32]);

const distance = (a: ArrayLike<number>, b: ArrayLike<number>): number =>
  Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
const largest = (values: Iterable<number>): number => [...values].reduce((a, b) => Math.max(a, b), 0);
const triples = (values: ArrayLike<number>): number[][] =>
  Array.from({ length: values.length / 3 }, (_, i) => [0, 1, 2].map((c) => values[3 * i + c]));

/** Milliseconds a call. `theirs` may be a time already, for work that is too slow to repeat. */
function compare(ours: () => unknown, theirs: (() => unknown) | number, error: number, verbError: number): Times {
  if (error > verbError) throw new Error(`knotwork's error, ${error}, is greater than verb's, ${verbError}`);
  const contenders = [{ name: "wasm", run: () => void ours(), results: [] }];
  if (typeof theirs !== "number") contenders.push({ name: "verb", run: () => void theirs(), results: [] });
  return { verb: theirs as number, ...race({ points: 1e6, contenders }), error, verbError };
}

function timeOnce<T>(work: () => T): [T, number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

/** Simpson's rule on small steps of each span, which owes nothing to either contender. */
function referenceLength(curve: Curve): number {
  const steps = 2000;
  return curve.knots.slice(1).reduce((sum, end, k) => {
    const step = (end - curve.knots[k]) / steps;
    const us = Array.from({ length: steps + 1 }, (_, i) => curve.knots[k] + i * step);
    const speeds = triples(curve.evaluate(us, { derivative: 1 })).map((slope) => Math.hypot(...slope));
    return (
      sum + (step / 3) * speeds.reduce((total, speed, i) => total + speed * (i % steps === 0 ? 1 : 2 + 2 * (i % 2)), 0)
    );
  }, 0);
}

/** With `promised`, verb's error is the tolerance. Otherwise it is the largest power of ten that does as well. */
function length(promised: boolean): Times {
  const [curve, theirs] = [toCurve(curveModel), toVerb(curveModel)];
  const exact = referenceLength(curve);
  const verbError = Math.abs(Analyze.rationalCurveArcLength(theirs) - exact);
  const errorAt = (tolerance: number): number => Math.abs(arcLength(curve, { tolerance }) - exact);
  let tolerance = promised ? verbError : 1;
  while (errorAt(tolerance) > verbError) tolerance /= 10;
  return compare(
    // A new curve each time, since one keeps its table of lengths.
    () => arcLength(toCurve(curveModel), { tolerance }),
    () => Analyze.rationalCurveArcLength(theirs),
    errorAt(tolerance),
    verbError,
  );
}

/** The furthest that the middle of a segment lies from the curve. */
function sagOf(curve: Curve, vertices: number[][]): number {
  const middles = vertices.slice(1).map((vertex, i) => vertex.map((x, c) => (x + vertices[i][c]) / 2));
  return largest(closestPoints(curve, middles).distances);
}

function flattening(): Times {
  const [curve, theirs] = [toCurve(curveModel), toVerb(curveModel)];
  const run = (): number[][] => Tess.rationalCurveAdaptiveSample(theirs, 1e-6, true);
  const tolerance = sagOf(
    curve,
    run().map((vertex) => vertex.slice(1)),
  );
  return compare(
    () => flatten(curve, { tolerance }),
    run,
    sagOf(curve, triples(flatten(curve, { tolerance }).points)),
    tolerance,
  );
}

/** The furthest that a centroid lies from the surface, among those furthest from their own (u, v). */
function deviationOf(surface: Surface, faces: number[][], points: number[][], uvs: number[][]): number {
  const centroid = (face: number[], values: number[][]): number[] =>
    values[0].map((_, c) => (values[face[0]][c] + values[face[1]][c] + values[face[2]][c]) / 3);
  const suspects = faces.map((face) => {
    const [point, [u, v]] = [centroid(face, points), centroid(face, uvs)];
    return { point, offset: distance(point, surface.point(Math.min(u, 1), Math.min(v, 1))) };
  });
  suspects.sort((a, b) => b.offset - a.offset);
  return largest(
    closestPoints(
      surface,
      suspects.slice(0, 500).map(({ point }) => point),
    ).distances,
  );
}

function tessellation(): Times {
  const surface = toSurface(surfaceModel);
  const [theirs, time] = timeOnce(() => Tess.rationalSurfaceAdaptive(toVerb(surfaceModel)));
  const tolerance = deviationOf(surface, theirs.faces, theirs.points, theirs.uvs);
  theirs.faces = theirs.points = theirs.uvs = [];
  const { indices, positions, uvs } = tessellate(surface, { tolerance, seams: true });
  const pairs = Array.from({ length: uvs.length / 2 }, (_, i) => [uvs[2 * i], uvs[2 * i + 1]]);
  return compare(
    () => tessellate(surface, { tolerance }),
    time,
    deviationOf(surface, triples(indices), triples(positions), pairs),
    tolerance,
  );
}

/** How much further than a dense sample each answer lies, at worst. */
function excess(queries: number[][], found: number[][], dense: number[][]): number {
  return largest(
    queries.map(
      (query, i) =>
        distance(query, found[i]) - dense.reduce((least, point) => Math.min(least, distance(query, point)), Infinity),
    ),
  );
}

const queriesOf = (count: number): number[][] => triples(randomNumbers(3 * count).map((x) => 20 * x - 10));

// A spline keeps its search tree, so each call gets a new one.
function nearestOnCurve(): Times {
  const [queries, theirs] = [queriesOf(200), toVerb(curveModel)];
  const ours = (): Float64Array => closestPoints(toCurve(curveModel), queries).points;
  const run = (): number[][] => queries.map((query) => Analyze.rationalCurveClosestPoint(theirs, query));
  const dense = triples(toCurve(curveModel).sample(50_000));
  return compare(ours, run, excess(queries, triples(ours()), dense), excess(queries, run(), dense));
}

function nearestOnSurface(): Times {
  const queries = queriesOf(1);
  const ours = (): Float64Array => closestPoints(toSurface(surfaceModel), queries).points;
  const [found, time] = timeOnce(() => Analyze.rationalSurfaceClosestPoint(toVerb(surfaceModel), queries[0]));
  const dense = triples(toSurface(surfaceModel).grid(1000, 1000));
  return compare(ours, time, excess(queries, triples(ours()), dense), excess(queries, [found], dense));
}

export const measurements: Record<(typeof MEASUREMENTS)[number], () => Times> = {
  "length, as accurate": () => length(false),
  "length, promised as accurate": () => length(true),
  flatten: flattening,
  tessellate: tessellation,
  "200 nearest points on the curve": nearestOnCurve,
  "1 nearest point on the surface": nearestOnSurface,
};
