// The list forms, on the kernel and on its fallbacks.

import fc from "fast-check";
import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { scaled, toSegment } from "../../support/brute.js";
import { expectClose, expectSame, largest, rows } from "../../support/close.js";
import { cloud, forAll, Q, splines } from "../../support/splines.js";
import { linspace, range } from "../../support/vectors.js";

const { arcLength, bezier, boundingBox, circle, Curve, flatten, line, piecewiseBezier, sampleCurves, sphere } =
  knotwork;

const mixed = fc.integer({ min: 1, max: 4 }).chain((dimension) =>
  fc.array(
    fc.oneof(
      splines(1, { dimensions: [dimension, dimension] }),
      fc
        .tuple(fc.integer({ min: 2, max: 5 }), fc.nat())
        .map(([count, seed]) => bezier(cloud(count, dimension, 1, seed))),
    ),
    { minLength: 1, maxLength: 6 },
  ),
);

/** Cubics on a small lattice, where points repeat and fall in line, and cusps and loops are common. */
const lattice = (count, dimension) =>
  range(count, (seed) => bezier(cloud(4, dimension, 1.6, seed).map((point) => point.map(Math.round))));

function worstSag(curve, points, parameters) {
  const vertices = rows(points, curve.dimension);
  const sags = range(vertices.length - 1, (i) => {
    const inner = rows(curve.evaluate(linspace(parameters[i], parameters[i + 1], 10).slice(1, -1)), curve.dimension);
    return parameters[i] === parameters[i + 1]
      ? 0
      : Math.max(...inner.map((point) => toSegment(point, vertices[i], vertices[i + 1])));
  });
  return Math.max(...sags);
}

function expectFlattened(curves, tolerance, backend) {
  const { points, parameters, starts } = flatten(curves, { tolerance, backend });
  const { dimension } = curves[0];
  expect([starts.length, starts[0], starts.at(-1)]).toEqual([curves.length + 1, 0, parameters.length]);
  curves.forEach((curve, i) => {
    const [own, us] = [
      points.slice(starts[i] * dimension, starts[i + 1] * dimension),
      parameters.slice(starts[i], starts[i + 1]),
    ];
    expect([us[0], us.at(-1)]).toEqual(curve.domain);
    expect(worstSag(curve, own, us)).toBeLessThanOrEqual(tolerance);
    expectClose(own.slice(0, dimension), curve.point(us[0]));
  });
}

describe.each(BACKENDS)("on %s", (backend) => {
  test("each list is one job for the backend that was asked for", () => {
    const curves = [line([0, 0], [3, 4]), new Curve(Q)];
    expectClose(
      on(backend, (options) => arcLength(curves, options)),
      [5, Math.PI / 2],
      1e-9,
    );
    expectClose(
      on(backend, (options) => sampleCurves(curves, 3, options)),
      [0, 0, 1.5, 2, 3, 4, 1, 0, Math.SQRT1_2, Math.SQRT1_2, 0, 1],
    );
    expect(on(backend, (options) => boundingBox(curves, options))).toEqual({ min: [0, 0], max: [3, 4] });
    expect([...on(backend, (options) => flatten(curves, options)).starts.slice(0, 2)]).toEqual([0, 2]);
  });

  test("mixed curves are flattened within the tolerance", () => {
    forAll([mixed, fc.constantFrom(0.1, 2e-3)], (curves, tolerance) => expectFlattened(curves, tolerance, backend), 40);
  });

  test.each([2, 3])("so are cubics with cusps, loops and repeated points, in %i dimensions", (dimension) => {
    for (const tolerance of [0.2, 3e-3]) expectFlattened(lattice(300, dimension), tolerance, backend);
  });
});

test("sampleCurves gives what each curve's own sample does", () => {
  forAll([mixed, fc.constantFrom(1, 2, 7, 16), fc.nat(5)], (curves, n, derivative) => {
    const expected = curves.flatMap((curve) => [...curve.sample(n, { derivative, backend: "ts" })]);
    expectClose(sampleCurves(curves, n, { derivative }), expected, 1e-11 * (1 + largest(expected)));
  });
});

test("ends are control points bit for bit, and loops close", () => {
  const curves = [
    circle({ center: [0.1, 0.7], radius: 0.3 }),
    ...range(20, (seed) =>
      bezier(cloud(2 + (seed % 4), 2, 1, seed), {
        weights: seed % 3 ? undefined : range(2 + (seed % 4), (i) => 0.7 + 0.1 * i),
      }),
    ),
  ];
  const samples = rows(sampleCurves(curves, 5), 2);
  const { points, starts } = flatten(curves);
  const vertices = rows(points, 2);
  curves.forEach((curve, i) => {
    expect([samples[5 * i], samples[5 * i + 4]]).toEqual([curve.points[0], curve.points.at(-1)]);
    expect([vertices[starts[i]], vertices[starts[i + 1] - 1]]).toEqual([curve.points[0], curve.points.at(-1)]);
  });
  const loop = new Curve({ points: cloud(7, 2, 1), periodic: true });
  for (const own of [sampleCurves([loop], 9), flatten(loop).points]) expect(own.slice(-2)).toEqual(own.slice(0, 2));
});

test("the kernel's lengths and boxes are the fallbacks'", () => {
  forAll(
    [mixed, fc.constantFrom(1e-3, 1e-7, 1e-11)],
    (curves, tolerance) => {
      expectClose(
        arcLength(curves, { tolerance }),
        arcLength(curves, { tolerance: 1e-12, backend: "ts" }),
        tolerance + 1e-12,
      );
      const [quick, plain] = [{ tolerance }, { tolerance: 1e-13, backend: "ts" }].map((options) =>
        boundingBox(curves, options),
      );
      const margins = [...quick.min.map((x, c) => plain.min[c] - x), ...quick.max.map((x, c) => x - plain.max[c])];
      expectClose(
        margins,
        margins.map(() => tolerance / 2),
        tolerance / 2 + 2e-13,
      );
    },
    80,
  );
});

test.each([1e-2, 1e-5, 1e-8, 1e-11])("planar cubics, near and at their cusps, are measured within %d", (tolerance) => {
  const nudged = lattice(300, 2).map((curve, i) =>
    curve.with({ points: curve.points.with(1, [curve.points[1][0] + 10 ** -(i % 15), curve.points[1][1]]) }),
  );
  const curves = [...lattice(300, 2), ...nudged, ...range(300, (seed) => bezier(cloud(3 + (seed % 2), 2, 1, seed)))];
  const expected = arcLength(curves, { tolerance: 1e-13, backend: "ts" });
  expectClose(arcLength(curves, { tolerance }), expected, tolerance);
  for (const scale of [1e-20, 1e20]) {
    const lengths = arcLength(
      curves.map((curve) => scaled(curve, scale)),
      { tolerance: tolerance * scale },
    );
    expectClose(
      lengths.map((length) => length / scale),
      expected,
      tolerance,
    );
  }
});

test("a list longer than a chunk equals the chain of its curves", () => {
  const points = cloud(3001, 2, 1);
  const curves = range(1000, (i) => bezier(points.slice(3 * i, 3 * i + 4)));
  const chain = piecewiseBezier(points);
  expectClose(
    sampleCurves(curves, 4).filter((_, at) => at % 8 < 6),
    chain.sample(3001).slice(0, -2),
    1e-11,
  );
  expectClose(
    arcLength(curves).reduce((a, b) => a + b),
    arcLength(chain),
    1e-8,
  );
  expectClose(Object.values(boundingBox(curves)), Object.values(boundingBox(chain)), 1e-8);
  const [list, whole] = [curves, chain].map((given) => flatten(given, { tolerance: 1e-3 }).parameters.length);
  expect(list - whole).toBe(999);
});

test("out is filled and returned", () => {
  const curves = [line([0], [2]), line([1], [4])];
  const out = new Float32Array(7).fill(9);
  expect(sampleCurves(curves, 3, { out })).toBe(out);
  expectSame(out, [0, 1, 2, 1, 2.5, 4, 9]);
  expectSame(arcLength(curves, { out }), [2, 3, 2, 1, 2.5, 4, 9]);
});

test("a box may hold curves and surfaces", () => {
  expectClose(Object.values(boundingBox([sphere(), line([0, 0, 0], [3, 0, 0])])), [-1, -1, -1, 3, 1, 1], 1e-8);
});

test("empty lists", () => {
  expect([sampleCurves([], 4), arcLength([]), flatten([]).points].map(({ length }) => length)).toEqual([0, 0, 0]);
  expect([...flatten([]).starts]).toEqual([0]);
});

test.each([
  [() => flatten([circle(), "M 0 0"]), "curves[1] must be a Curve"],
  [() => sampleCurves([circle(), line([0], [1])], 4), "curves[1].dimension must be 2"],
  [() => sampleCurves(circle(), 4), "curves must be an array"],
  [() => sampleCurves([circle()], 4, { out: new Float64Array(7) }), "out.length must be at least 8"],
  [
    () => sampleCurves([bezier([[0], [1e29]], { domain: [0, 1e-20] })], 2, { derivative: 1, out: new Float32Array(2) }),
    "overflows",
  ],
  [() => arcLength([circle()], { from: 0.5 }), 'but got "from"'],
  [() => boundingBox([]), "splines.length must be at least 1"],
])("bad input: $1", (work, message) => {
  expect(work).toThrow(message);
});
