import fc from "fast-check";
import { bezier, fit, fitSurface, interpolate, interpolateSurface, parameterize } from "knotwork";
import verb from "verb-nurbs/build/js/verb.es.js";
import { expect, test } from "vitest";
import { expectClose, largest, rows } from "../../support/close.js";
import { forAll, seeded } from "../../support/splines.js";
import { dot, linspace, minus, range } from "../../support/vectors.js";

const clouds = (least, most = 14) =>
  fc.tuple(fc.integer({ min: least, max: most }), fc.nat()).map(([count, seed]) => {
    const random = seeded(seed);
    return range(count, () => range(3, () => 2 * random() - 1));
  });
const spacings = fc.constantFrom("uniform", "chord", "centripetal");

test("an interpolant meets its points, at any degree, open or closed", () => {
  forAll(
    [clouds(2), fc.integer({ min: 1, max: 7 }), spacings, fc.boolean()],
    (points, wanted, parameters, periodic) => {
      const degree = periodic ? wanted : Math.min(wanted, points.length - 1);
      const curve = interpolate(points, { degree, parameters, periodic });
      expect([curve.degree, curve.periodic]).toEqual([degree, periodic]);
      expectClose(
        curve.evaluate(parameterize(points, { parameters, periodic })),
        points,
        1e-13 * largest(curve.points),
      );
    },
    400,
  );
});

test("it agrees with verb", () => {
  forAll(
    [clouds(6), fc.integer({ min: 2, max: 5 })],
    (points, degree) => {
      const theirs = verb.geom.NurbsCurve.byPoints(points, degree);
      const curve = interpolate(points, { degree });
      expectClose(curve.knots, theirs.knots());
      expectClose(curve.points, theirs.controlPoints(), 1e-10 * largest(curve.points));
    },
    50,
  );
});

test("a cubic's ends", () => {
  forAll([clouds(2), spacings], (points, parameters) => {
    const us = parameterize(points, { parameters });
    const tangents = [
      [1, 2, 3],
      [0, -1, 0],
    ];
    const [natural, given, mixed, smooth] = [
      { ends: "natural" },
      { tangents },
      { ends: "not-a-knot", tangents: [tangents[0], undefined] },
      { ends: "not-a-knot" },
    ].map((ends) => interpolate(points, { parameters, ...ends }));
    for (const curve of [natural, given, mixed, smooth]) expectClose(curve.evaluate(us), points, 1e-12);
    expectClose(natural.evaluate([0, 1], { derivative: 2 }), Array(6).fill(0), 1e-8);
    expectClose([given.derivative(0), given.derivative(1), mixed.derivative(0)], [...tangents, tangents[0]], 1e-11);
    expect(smooth.knots.filter((u) => u > 0 && u < 1)).toEqual([...us.slice(2, -2)]);
  });
  // The natural spline through (0, 0) (1, 1) (2, 0) is 3u/2 - u³/2 on [0, 1].
  expectClose(interpolate([[0], [1], [0]], { parameters: [0, 1, 2], ends: "natural" }).point(0.5), [11 / 16]);
});

test("at degree count - 1 it is the Lagrange polynomial", () => {
  const first = interpolate([[1], [0], [0], [0]], { parameters: "uniform" });
  expectClose(
    first.sample(11),
    linspace(0, 1, 11).map((u) => -4.5 * (u - 1 / 3) * (u - 2 / 3) * (u - 1)),
  );
  const parameters = range(26, (i) => -Math.cos((Math.PI * i) / 25));
  const curve = interpolate(
    parameters.map((x) => [Math.exp(x)]),
    { degree: 25, parameters },
  );
  expectClose(curve.sample(101), linspace(-1, 1, 101).map(Math.exp), 1e-13);
});

test("repeated points count once", () => {
  const points = rows([0, 0, 1, 0, 1, 0, 2, 1], 2);
  for (const options of [{}, { degree: 3 }, { parameters: "centripetal" }, { periodic: true }, { ends: "natural" }]) {
    const { parameters, periodic } = options;
    expectClose(interpolate(points, options).evaluate(parameterize(points, { parameters, periodic })), points);
  }
  const ring = linspace(0, 2 * Math.PI, 9).map((angle) => [Math.cos(angle), Math.sin(angle)]);
  expect(interpolate(ring, { periodic: true }).points).toHaveLength(8);
  expect(interpolate([...points, points[0]], { periodic: true, parameters: "uniform" }).points).toHaveLength(4);
});

test.each([false, true])("100,000 points, with periodic %s", (periodic) => {
  const points = Float64Array.from({ length: 200_000 }, (_, i) => Math.sin(i * (i % 2 ? 0.0007 : 0.0011)));
  const options = { dimension: 2, periodic };
  expectClose(interpolate(points, options).evaluate(parameterize(points, options)), points, 1e-12);
  expect(fit(points, { ...options, count: 50_000 }).error).toBeLessThan(1e-2);
});

test("a fit's residuals are at right angles to every basis function, and its error is the largest", () => {
  forAll(
    [clouds(12, 40), fc.integer({ min: 4, max: 12 }), fc.integer({ min: 1, max: 3 }), fc.boolean()],
    (points, count, degree, periodic) => {
      const { curve, parameters, error } = fit(points, { count, degree, periodic });
      const residuals = rows(curve.evaluate(parameters), 3).map((point, i) => minus(point, points[i]));
      expectClose(error, Math.max(...residuals.map((r) => Math.hypot(...r))));
      for (let k = 0; k < count; k++) {
        const basis = curve.with({ points: range(count, (i) => [+(i === k)]) }).evaluate(parameters);
        expectClose(
          dot(
            residuals.map(([x]) => x),
            basis,
          ),
          0,
          1e-11,
        );
      }
    },
  );
});

test("a fit recovers a polynomial, and can pin its ends", () => {
  const control = rows([0, 0, 1, 3, 2, -1, 5, 2], 2);
  const parameters = linspace(0, 1, 30);
  const points = rows(bezier(control).sample(30), 2);
  expectClose(fit(points, { count: 4, parameters }).curve.points, control, 1e-13);
  expect(fit(points, { count: 2, pinEnds: true }).curve.points).toEqual([control[0], control[3]]);
  // The regression line of (0, 0) (1, 1) (2, 0) is y = 1/3.
  expectClose(fit([[0], [1], [0]], { count: 2, parameters: "uniform" }).error, 2 / 3);
});

test("surfaces through and near a grid", () => {
  const grid = range(7, (i) => range(9, (j) => [i, j, (i * i * i - 2 * i * j * j) / 50]));
  const parameters = [range(7), range(9)];
  for (const options of [{}, { degree: [2, 5] }, { ends: "natural" }]) {
    expectClose(interpolateSurface(grid, { parameters, ...options }).grid(7, 9), grid, 1e-12);
  }
  const { surface, error } = fitSurface(grid, { count: [4, 5], parameters });
  expect(error).toBeLessThan(1e-12);
  expectClose(surface.point(2.5, 0.5), [2.5, 0.5, (2.5 ** 3 - 1.25) / 50], 1e-12);
  expect(fitSurface(grid, { count: 3 }).error).toBeGreaterThan(0.1);
  // A cone: its first row is one point.
  const cone = range(3, (i) => range(6, (j) => [i * Math.cos(j), i * Math.sin(j), i]));
  expectClose(
    interpolateSurface(cone, { periodic: [false, true], parameters: ["chord", "uniform"] }).grid(
      3,
      linspace(0, 5 / 6, 6),
    ),
    cone,
    1e-13,
  );
});

test.each([
  [
    () =>
      interpolate([
        [1, 1],
        [1, 1],
      ]),
    "the number of distinct points must be at least 2",
  ],
  [() => interpolate([[0], [1], [2]], { degree: 3 }), "at least 4 for degree 3, but got 3"],
  [
    () => interpolate([[0], [1], [2]], { parameters: [0, 1, 1] }),
    "parameters[2] must be greater than parameters[1] = 1",
  ],
  [() => interpolate([[0], [1], [2]], { degree: 2, ends: "natural" }), "degree must be 3"],
  [
    () =>
      interpolate(
        range(80, (i) => [i % 2]),
        { degree: 79 },
      ),
    /lower degree/,
  ],
  [() => fit([[0], [1], [1], [2]], { count: 4 }), "at least 4 for 4 control points, but got 3"],
  [
    () =>
      fit(
        range(9, (i) => [i]),
        { count: 5, degree: 1, knots: [0, 0, 0.01, 0.02, 0.03, 1, 1] },
      ),
    "do not determine control point 2",
  ],
])("bad input: $1", (work, message) => {
  expect(work).toThrow(message);
});

test("a fit's knots do not follow a crowd of points, unless the detail is there", () => {
  const xs = [...range(900, (i) => i / 900), ...range(100, (i) => 1 + 0.19 * i)];
  const sine = xs.map((x) => [x, Math.sin(x)]);
  // SciPy gives 0.016 on even knots.
  expect(fit(sine, { count: 30 }).error).toBeLessThan(0.017);
  expect(fit(sine, { count: 30, parameters: xs }).error).toBeLessThan(0.017);
  const ripple = xs.map((x) => [x, x < 1 ? Math.sin(4 * Math.PI * x) * (1 - x) ** 3 : 0]);
  expect(fit(ripple, { count: 30, parameters: xs }).error).toBeLessThan(0.017);
  const ring = xs.map((x) => [Math.cos((x * Math.PI) / 10), Math.sin((x * Math.PI) / 10)]);
  expect(fit(ring, { count: 12, periodic: true }).error).toBeLessThan(1e-3);
  const gapped = [...range(200, (i) => i / 100), ...range(200, (i) => 50 + i / 100)].map((x) => [x, Math.sin(x)]);
  expect(fit(gapped, { count: 30 }).error).toBeLessThan(1e-3);
});
