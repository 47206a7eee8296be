// Seeded splines: non-uniform clamped knots over [0, 1], and weights in [0.5, 2].

import { Curve, Surface, Volume } from "knotwork";

/** Flat, with the last axis fastest. */
export interface Model {
  size: number[];
  degree: number;
  dimension: number;
  knots: number[][];
  points: number[];
  weights: number[] | undefined;
}

/** The Park-Miller generator. */
export function seeded(seed: number): () => number {
  return () => (seed = (seed * 48271) % 2147483647) / 2147483647;
}

export function randomNumbers(count: number): Float64Array {
  return Float64Array.from({ length: count }, seeded(987654321));
}

function randomKnots(count: number, degree: number, random: () => number): number[] {
  let sum = 0;
  const ends = Array.from({ length: count - degree }, () => (sum += 0.25 + random()));
  return [...Array<number>(degree + 1).fill(0), ...ends.map((end) => end / sum), ...Array<number>(degree).fill(1)];
}

export function randomModel(size: number[], degree = 3, dimension = 3, rational = true): Model {
  const random = seeded(123456789);
  const count = size.reduce((a, b) => a * b);
  return {
    size,
    degree,
    dimension,
    knots: size.map((n) => randomKnots(n, degree, random)),
    points: Array.from({ length: count * dimension }, () => 20 * random() - 10),
    weights: rational ? Array.from({ length: count }, () => 0.5 + 1.5 * random()) : undefined,
  };
}

export const toCurve = (model: Model): Curve => new Curve({ ...model, knots: model.knots[0] });
export const toSurface = (model: Model): Surface => new Surface(model);
export const toVolume = (model: Model): Volume => new Volume(model);

/** Each control point as its own array. */
export function pointList({ points, dimension }: Model): number[][] {
  return Array.from({ length: points.length / dimension }, (_, i) => points.slice(i * dimension, (i + 1) * dimension));
}

/** Each control point as (x w, y w, z w, w). */
export function homogeneousList(model: Model): number[][] {
  return pointList(model).map((point, i) => [...point, 1].map((x) => x * (model.weights?.[i] ?? 1)));
}

/** A list with one entry for each control point, nested by axis. */
export function nested(list: unknown[], size: number[]): unknown[] {
  if (size.length === 1) return list;
  const step = list.length / size[0];
  return Array.from({ length: size[0] }, (_, i) => nested(list.slice(i * step, (i + 1) * step), size.slice(1)));
}

/** The parameters of a grid of evenly spaced points, point by point. */
export function gridParameters(counts: number[]): Float64Array {
  const total = counts.reduce((a, b) => a * b);
  const parameters = new Float64Array(total * counts.length);
  for (let i = 0; i < total; i++) {
    for (let a = counts.length - 1, rest = i; a >= 0; rest = Math.floor(rest / counts[a]), a--) {
      parameters[i * counts.length + a] = (rest % counts[a]) / (counts[a] - 1);
    }
  }
  return parameters;
}
