// The kernel against the fallback's de Boor triangle, which shares no code and no method with it.

import fc from "fast-check";
import { Basis } from "knotwork";
import { test } from "vitest";
import { on } from "../../support/backend.js";
import { expectClose, expectSame, largest } from "../../support/close.js";
import { domainsOf, forAll, parametersIn, seeded, splines } from "../../support/splines.js";
import { range } from "../../support/vectors.js";

/** Short batches, odd tails, and lengths on each side of a block's or a chunk's border. */
const lengths = fc.oneof(
  fc.integer({ min: 1, max: 70 }),
  fc
    .tuple(fc.constantFrom(256, 512, 1024, 1365, 1638, 2048, 2730, 4096), fc.integer({ min: -2, max: 2 }))
    .map(([a, b]) => a + b),
);
const algorithms = fc.constantFrom("auto", "auto", "auto", "de-boor", "de-casteljau");
const ordersFor = (rank) => {
  const order = fc.constantFrom(0, 1, 1, 2, 3);
  return fc.oneof(fc.constant(0), rank === 1 ? order : fc.array(order, { minLength: rank, maxLength: rank }));
};

/** Each order of derivative divides by a span as short as 0.1, and its rounding errors too. */
function compare(work, derivative, algorithm) {
  const expected = on("ts", (options) => work({ ...options, derivative, algorithm: "de-boor" }));
  const order = [derivative].flat().reduce((a, b) => a + b);
  const tolerance = 2e-14 * Math.max(largest(expected) * (1 + 10 * order), 30 ** order);
  const doubles = on("wasm", (options) => work({ ...options, derivative, algorithm }));
  expectClose(doubles, expected, tolerance);
  expectClose(
    on("ts", (options) => work({ ...options, derivative, algorithm })),
    expected,
    tolerance,
  );
  const out = new Float32Array(expected.length);
  expectSame(
    on("wasm", (options) => work({ ...options, derivative, algorithm, out })),
    Float32Array.from(doubles),
  );
}

test.each([1, 2, 3])("listed parameters, with %i axes", (rank) => {
  forAll(
    [splines(rank), lengths, ordersFor(rank), algorithms],
    (spline, count, derivative, algorithm) => {
      const parameters = parametersIn(spline, rank > 1 && derivative !== 0 ? (count % 600) + 1 : count);
      compare((options) => spline.evaluate(parameters, options), derivative, algorithm);
    },
    [400, 150, 60][rank - 1],
  );
});

test("evenly spaced parameters", () => {
  forAll(
    [splines(1), lengths, ordersFor(1), algorithms],
    (curve, count, derivative, algorithm) => {
      compare((options) => curve.sample(count + 1, options), derivative, algorithm);
    },
    400,
  );
});

test.each([2, 3])("grids, with %i axes", (rank) => {
  forAll(
    [splines(rank), lengths, fc.nat(), ordersFor(rank)],
    (spline, count, seed, derivative) => {
      const random = seeded(seed);
      const long = seed % rank;
      const axes = domainsOf(spline).map(([lo, hi], a) => {
        const size = a === long ? (count % (derivative === 0 ? 1100 : 70)) + 1 : 1 + Math.floor(4 * random());
        return random() < 0.5 ? size : range(size, () => lo + random() * (hi - lo));
      });
      compare((options) => spline.grid(...axes, options), derivative, "auto");
    },
    [200, 50][rank - 2],
  );
});

test("matrices, on many polygons", () => {
  const open = splines(1).filter((curve) => !curve.periodic);
  forAll([open, lengths, fc.nat(), ordersFor(1)], (curve, length, seed, derivative) => {
    const { degree, knots, dimension } = curve;
    const count = curve.points.length;
    const random = seeded(seed);
    const [polygons, samples] = seed % 2 ? [(length % 300) + 1, 1 + (seed % 17)] : [1 + (seed % 3), length];
    const us = parametersIn(curve, samples);
    const points = range(polygons * count * dimension, () => 2 * random() - 1);
    const weights = curve.weights && (seed % 5 < 2 ? curve.weights : range(polygons * count, () => 0.5 + random()));
    const matrix = new Basis({ degree, knots, count }).matrix(us, { derivative });
    const own = (values, k, size) => (values?.length > size ? values.slice(k * size, (k + 1) * size) : values);
    const oneByOne = (options) =>
      range(polygons, (k) => [
        ...curve
          .with({ points: own(points, k, count * dimension), weights: own(weights, k, count) })
          .evaluate(us, options),
      ]).flat();
    const work = (options) =>
      options.algorithm === "auto" ? matrix.apply(points, { ...options, dimension, weights }) : oneByOne(options);
    compare(work, derivative, "auto");
  });
});
