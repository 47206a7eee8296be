// Textbook values, and the inputs on which other libraries go wrong.

import { Basis, bezier, Curve, kernelStatus, Surface, Volume } from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { expectClose, expectSame, rows } from "../../support/close.js";
import { A, Q, SQUARE } from "../../support/splines.js";
import { linspace, range } from "../../support/vectors.js";

const { SQRT1_2, SQRT2 } = Math;
const xy = (...values) => rows(values, 2);
const arch = xy(1, 1, 1, 10, 10, 10, 10, 1);
const withA = (changes) => new Curve({ ...A, ...changes });

// prettier-ignore
const CASES = [
  ["a Bézier", bezier(arch), 1 / 3, 0, [10 / 3, 7]],
  ["its derivative", bezier(arch), 1 / 3, 1, [12, 9]],
  ["a Bézier's middle", bezier(xy(0, 0, 0, 2, 8, 2, 4, 0)), 0.5, 0, [3.5, 1.5]],
  ["a Bézier over its own domain", bezier(arch, { domain: [2, 5] }), 3, 1, [4, 3]],
  ["an unclamped cubic", new Curve({ points: arch, knots: range(8) }), 10 / 3, 0, [79 / 18, 19 / 2]],
  ["an unclamped quadratic", new Curve({ points: xy(3, 2, 7, -1, 5, 2, 4, 5, 2, 3), knots: range(8) }), 3.6, 0, [4.98, 2.3]],
  ["a uniform span's start", new Curve({ points: arch, knots: range(8) }), 3, 0, [15 / 6, 51 / 6]],
  ["a uniform span's first tangent", new Curve({ points: arch, knots: range(8) }), 3, 1, [4.5, 4.5]],
  ["a parameter that rounds past the end", new Curve({ ...Q, knots: [0.3, 0.3, 0.3, 0.9, 0.9, 0.9] }), 0.3 + 1 * (0.9 - 0.3), 0, [0, 1]],
  ["an end repeated once too often", withA({ knots: [0, 0, 0, 1, 1, 1, 1] }), 1, 0, [3, 2]],
  ["a start repeated once too often", withA({ knots: [0, 0, 0, 0, 1, 1, 1] }), 0, 0, [1, 2]],
  ["knots away from [0, 1]", withA({ knots: [10, 10, 10, 15, 20, 20, 20] }), 15, 0, [2, 2]],
  ["an unclamped start", withA({ knots: range(7) }), 2, 0, [0.5, 1]],
  ["knots without the outer two", withA({ knots: [0, 0, 1, 2, 2] }), 1, 0, [2, 2]],
  ["the limit from the right at a knot", withA({}), 1, 2, [4, -2]],
  ["the limit from the left at the end", withA({}), 2, 1, [6, -2]],
  ["a derivative past the degree", withA({}), 0.7, 3, [0, 0]],
  ["the right side of a break", new Curve({ degree: 1, points: SQUARE, knots: [0, 0, 1, 1, 2, 2] }), 1, 0, [2, 2]],
  ["degree 0 at a knot", new Curve({ degree: 0, points: SQUARE }), 0.5, 0, [2, 2]],
  ["a circle's middle", new Curve(Q), 0.5, 0, [SQRT1_2, SQRT1_2]],
  ["a circle's first derivative", new Curve(Q), 0, 1, [0, SQRT2]],
  ["a circle's second derivative", new Curve(Q), 0, 2, [-2, 2 * SQRT2 - 2]],
  ["weights that are all negative", withA({ weights: [-1, -1, -1, -1] }), 1, 0, [2, 2]],
  ["huge weights", withA({ weights: [1e300, 1e300, 1e300, 1e300] }), 1, 1, [2, 0]],
  // u / (1 + u), whose nth derivative at 0 is (-1)^(n + 1) n!
  ["a high rational derivative", bezier([[0], [0.5]], { weights: [1, 2] }), 0, 3, [6]],
  ["a loop's start", new Curve({ degree: 2, points: SQUARE, periodic: true }), 0, 0, [1, 0]],
  ["a loop's end", new Curve({ degree: 2, points: SQUARE, periodic: true }), 1, 0, [1, 0]],
  ["a loop, one turn on", new Curve({ degree: 2, points: SQUARE, periodic: true }), 1.25, 0, [2, 1]],
  ["a loop, one turn back", new Curve({ degree: 2, points: SQUARE, periodic: true }), -0.75, 0, [2, 1]],
];

test("wasm runs here", () => {
  expect(kernelStatus()).toEqual({ backend: "wasm" });
});

test.each(CASES)("one point: %s", (_, curve, u, order, expected) => {
  expectClose(curve.derivative(u, order), expected);
});

describe.each(BACKENDS)("on %s", (backend) => {
  test.each(CASES)("%s", (_, curve, u, derivative, expected) => {
    for (const algorithm of ["auto", "de-boor", "de-casteljau"]) {
      for (const count of [1, 201]) {
        const result = on(backend, () => curve.evaluate(Array(count).fill(u), { derivative, algorithm, backend }));
        expectClose(result, Array(count).fill(expected));
      }
    }
  });

  test("a zero denominator names its parameter", () => {
    const curve = new Curve({ ...Q, weights: [0, 1, 1] });
    expect(() => curve.point(0)).toThrow(/zero denominator at u = 0/);
    expect(() => curve.sample(500, { backend })).toThrow(/zero denominator at u = 0/);
    expect(() => curve.evaluate([0.5, 0], { backend })).toThrow(RangeError);
    expect(() => bezier([[0], [1]], { weights: [1, -1] }).sample(101, { backend })).toThrow(/u = 0.5/);
    expectClose(curve.evaluate([0.5], { backend }), [2 / 3, 1]);
  });

  test("outside the domain: clamp and extend", () => {
    const parabola = bezier(xy(0, 0, 0.5, 0, 1, 1));
    for (const us of [[-1, 3], linspace(-2, 2, 101)]) {
      const clamped = us.map((u) => Math.min(1, Math.max(0, u)));
      expectClose(
        parabola.evaluate(us, { outside: "extend", backend }),
        us.map((u) => [u, u * u]),
      );
      expectClose(
        parabola.evaluate(us, { outside: "clamp", backend }),
        clamped.map((u) => [u, u * u]),
      );
    }
  });

  test("clamped ends are their control points, bit for bit", () => {
    const points = range(6, (i) => [0.1 * i + 0.7, Math.sin(i + 1), 1 / (i + 3)]);
    const weights = range(6, (i) => 0.7 + 0.13 * i);
    const knots = [0.3, 0.3, 0.3, 0.3, 0.41, 0.77, 0.9, 0.9, 0.9, 0.9];
    const curve = new Curve({ points, weights, knots });
    const ends = (values) => [...values.slice(0, 3), ...values.slice(-3)];
    const expected = [...points[0], ...points[5]];
    expect([...curve.point(0.3), ...curve.point(0.9)]).toEqual(expected);
    const surface = new Surface({
      points: [points, points.map(([x, y, z]) => [x, y + 1, z]), points.map(([x, y, z]) => [x, y, z + 1]), points],
      weights: Array(4).fill(weights),
      knots: [undefined, knots],
    });
    for (const count of [2, 7, 5000]) {
      for (const algorithm of ["auto", "de-boor", "de-casteljau"]) {
        const options = { algorithm, backend };
        expect(ends(curve.sample(count, options))).toEqual(expected);
        expect(ends(curve.evaluate(linspace(0.3, 0.9, count), options))).toEqual(expected);
        expect(ends(surface.grid(3, count, options))).toEqual(expected);
        expect(
          ends(
            surface.evaluate(
              linspace(0.3, 0.9, count).flatMap((v) => [1, v]),
              options,
            ),
          ),
        ).toEqual(expected);
      }
      expect(ends(new Basis({ count: 6, knots }).matrix(count).apply(points, { weights, backend }))).toEqual(expected);
      expect(ends(surface.mesh(3, count, { backend }).positions)).toEqual(expected.map(Math.fround));
    }
  });

  test("a last span that is one double long", () => {
    const curve = withA({ weights: [1, 9, 1, 9], knots: [0, 0, 0, 1 - 2 ** -53, 1, 1, 1] });
    const points = on(backend, (options) => curve.evaluate([1 - 2 ** -53, 1, ...Array(50).fill(0)], options));
    expectClose(points.slice(0, 4), [3, 2, 6, 1]);
  });

  test("degree 128 reproduces a line and a parabola", () => {
    const n = 128;
    const curve = bezier(range(n + 1, (i) => [i / n, (i * (i - 1)) / (n * (n - 1))]));
    for (const algorithm of ["auto", "de-boor", "de-casteljau"]) {
      const expected = linspace(0, 1, 33).map((u) => [u, u * u]);
      expectClose(
        on(backend, () => curve.sample(33, { algorithm, backend })),
        expected,
      );
    }
  });

  test("a grid has its last axis fastest", () => {
    const points = range(2, (i) => range(2, (j) => range(2, (k) => [i, j, k, i * j * k])));
    const expected = [0, 1].flatMap((u) => [0.25, 0.5].flatMap((v) => [0, 0.5, 1].map((w) => [u, v, w, u * v * w])));
    expectClose(
      on(backend, () => new Volume({ points }).grid(2, [0.25, 0.5], 3, { backend })),
      expected,
    );
  });

  test("`out` is filled and returned, and its tail is left alone", () => {
    for (const Type of [Float64Array, Float32Array]) {
      const out = new Type(8).fill(9);
      expect(new Curve(A).sample(3, { out, backend })).toBe(out);
      expectSame(out, [0, 0, 2, 2, 6, 1, 9, 9]);
    }
  });

  test("`out` may be the parameters' own array", () => {
    const out = new Float64Array(40_000);
    const us = linspace(0, 1, 20_000);
    out.set(us);
    bezier(xy(0, 0, 1, 2)).evaluate(out.subarray(0, 20_000), { out, backend });
    expectClose(
      out,
      us.map((u) => [u, 2 * u]),
    );
  });

  test("empty batches give empty results", () => {
    const curve = new Curve(A);
    expect(curve.evaluate([], { backend })).toHaveLength(0);
    expect(curve.sample(0, { backend })).toHaveLength(0);
    expectSame(curve.sample(1, { backend }), [0, 0]);
    expect(new Surface({ points: [SQUARE, SQUARE] }).grid(0, 4, { backend })).toHaveLength(0);
    expect(new Basis({ count: 4 }).matrix(0).apply(SQUARE, { backend })).toHaveLength(0);
    expect(new Basis({ count: 4 }).matrix(5).apply([], { dimension: 2, backend })).toHaveLength(0);
  });
});

test("basis values", () => {
  const basis = new Basis({ degree: 2, count: 4, knots: [2, 4, 5, 7, 8, 10, 11] });
  expect(basis.domain).toEqual([5, 8]);
  expect(basis.values(6).first).toBe(0);
  expectClose(basis.values(6).values, [1 / 6, 2 / 3, 1 / 6]);
  expect(new Basis({ degree: 2, count: 4, knots: A.knots }).values(2)).toEqual({ first: 1, values: [0, 0, 1] });
  expectClose(new Basis({ count: 4 }).values(0, { derivative: 1 }).values, [-3, 3, 0, 0]);
});

test.each([2, 3, 601])("%i planar cubics at once are the same as one by one", (count) => {
  const polygons = range(count, (i) => range(8, (k) => Math.sin(8 * i + k)));
  for (const derivative of [0, 1]) {
    const matrix = new Basis({ count: 4 }).matrix(15, { derivative });
    const apply = (points) => on("wasm", (options) => matrix.apply(points, { ...options, dimension: 2 }));
    expectSame(
      apply(polygons.flat()),
      polygons.flatMap((points) => [...apply(points)]),
    );
  }
});
