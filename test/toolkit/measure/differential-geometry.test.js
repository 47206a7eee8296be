import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { scaled, SCALES } from "../../support/brute.js";
import { expectClose, rows } from "../../support/close.js";
import { forAll, parametersIn, splines, SQUARE } from "../../support/splines.js";
import { cross, dot, linspace, minus, norm, range } from "../../support/vectors.js";

const { bezier, circle, cone, Curve, curvatures, cylinder, frenetFrames, fromMonomial, interpolate, plane, polyline } =
  knotwork;
const { reverse, rotationMinimizingFrames, sphere, surfaceCurvatures, tangents, torsions, torus } = knotwork;

/** The curve whose coordinates are these powers of t. */
const powers = (...exponents) =>
  bezier(fromMonomial(range(Math.max(...exponents) + 1, (k) => exponents.map((e) => +(e === k)))));

function expectOrthonormal(frames) {
  const [t, n, b] = [frames.tangents, frames.normals, frames.binormals].map((values) => rows(values, 3));
  expectClose(
    t.map((tangent, i) => [norm(tangent), norm(n[i]), dot(tangent, n[i]), norm(minus(cross(tangent, n[i]), b[i]))]),
    t.map(() => [1, 1, 0, 0]),
    1e-9,
  );
}

describe.each(BACKENDS)("on %s", (backend) => {
  test.each(SCALES)("the twisted cubic, at scale %d", (scale) => {
    const curve = scaled(powers(1, 2, 3), scale);
    const ts = linspace(0, 1, 9);
    const unscale = (work) => on(backend, (options) => work(curve, 9, options)).map((x) => x * scale);
    expectClose(
      unscale(curvatures),
      ts.map((t) => (2 * Math.sqrt(9 * t ** 4 + 9 * t * t + 1)) / (1 + 4 * t * t + 9 * t ** 4) ** 1.5),
      1e-13,
    );
    expectClose(
      unscale(torsions),
      ts.map((t) => 3 / (9 * t ** 4 + 9 * t * t + 1)),
      1e-13,
    );
    const frames = on(backend, (options) => frenetFrames(curve, [0], options));
    expectClose([...frames.tangents, ...frames.normals, ...frames.binormals], [1, 0, 0, 0, 1, 0, 0, 0, 1]);
  });

  test.each(SCALES)("the curvatures of a sphere, poles included, and of a torus, at scale %d", (scale) => {
    const uvs = linspace(0, 1, 9).flatMap((u) => [0, 1e-9, 1e-5, 1e-3, 0.3, 0.5, 1].flatMap((v) => [u, v]));
    const ball = on(backend, (options) =>
      surfaceCurvatures(sphere({ radius: 2 * scale, direction: [1, 2, 3] }), uvs, options),
    );
    for (const values of [ball.mean, ball.min, ball.max])
      expectClose(
        values.map((x) => x * scale),
        Array(63).fill(-0.5),
        1e-8,
      );
    expectClose(
      ball.gaussian.map((x) => x * scale * scale),
      Array(63).fill(0.25),
      1e-8,
    );
    const ring = torus({ radius: 3 * scale, tube: scale });
    const { min, max, gaussian } = surfaceCurvatures(ring, uvs, { backend });
    const around = rows(ring.evaluate(uvs), 3).map(([x, y]) => 1 - (3 * scale) / Math.hypot(x, y));
    expectClose(
      [...min, ...max].map((x) => x * scale),
      [...Array(63).fill(-1), ...around.map((k) => -k)],
      1e-13,
    );
    expectClose(
      gaussian.map((x) => x * scale * scale),
      around,
      1e-13,
    );
  });
});

test("in the plane, curvature has a sign", () => {
  expectClose(curvatures(circle({ radius: 4 }), 7), Array(7).fill(0.25));
  expectClose(curvatures(reverse(circle({ radius: 4 })), 7), Array(7).fill(-0.25));
});

test("where a derivative vanishes, the limit", () => {
  expectClose(
    tangents(
      bezier([
        [0, 0],
        [0, 0],
        [3, 4],
        [6, 0],
      ]),
      [0],
    ),
    [0.6, 0.8],
  );
  expectClose(
    tangents(
      bezier([
        [0, 0],
        [3, 4],
        [3, 4],
      ]),
      [1],
    ),
    [0.6, 0.8],
  );
  expectClose(
    tangents(
      new Curve({
        degree: 1,
        points: [
          [0, 0],
          [0, 0],
          [0, 2],
          [0, 2],
        ],
      }),
      4,
    ),
    Array(4).fill([0, 1]),
  );
  // The parabola and the twisted cubic again, with t² for t.
  expectClose(curvatures(powers(2, 4), [0]), [2], 1e-13);
  expectClose(curvatures(reverse(powers(2, 4)), [1]), [-2], 1e-13);
  expectClose([...torsions(powers(2, 4, 6), [0]), ...torsions(reverse(powers(2, 4, 6)), [1])], [3, 3], 1e-12);
  expect([
    ...curvatures(powers(2, 3), [0]),
    ...curvatures(powers(1, 3), [0]),
    ...torsions(powers(1, 1, 1), [0.5]),
  ]).toEqual([Infinity, 0, 0]);
  expectClose(frenetFrames(powers(1, 3), [0]).normals, [0, 1, 0]);
  expect(() =>
    tangents(
      bezier([
        [1, 1],
        [1, 1],
      ]),
      2,
    ),
  ).toThrow("the curve has no tangent");
});

test("flat and pointed surfaces", () => {
  const at = (surface, uv) => Object.values(surfaceCurvatures(surface, uv)).map(([value]) => value);
  expectClose(at(plane([0, 0, 0], [1e5, 0, 0], [0, 1, 1]), [0.2, 1]), [0, 0, 0, 0]);
  expectClose(at(cylinder({ radius: 2, height: 1e6 }), [0.1, 0.5]), [0, -0.25, -0.5, 0], 1e-9);
  expect(at(cone(), [0.1, 1])).toEqual([0, -Infinity, -Infinity, 0]);
  expectClose(at(cone(), [0.1, 1 - 1e-5])[2] * 1e-5, -Math.SQRT1_2, 1e-5);
  expect(() => at(plane([0, 0, 0], [1, 0, 0], [2, 0, 0]), [0.5, 0.5])).toThrow("has no curvature");
});

test("nothing is ever NaN, and frames are orthonormal, with repeated control points too", () => {
  forAll(
    [splines(1, { degrees: [1, 5], dimensions: [3, 3] })],
    (given) => {
      const curve = given.with({
        points: given.points.map((point, i, all) => (i % 3 === 1 && all.length > 3 ? all[i - 1] : point)),
      });
      const us = parametersIn(curve, 40);
      expect([...curvatures(curve, us), ...torsions(curve, us)].some(Number.isNaN)).toBe(false);
      expectOrthonormal(frenetFrames(curve, us));
      expectOrthonormal(rotationMinimizingFrames(curve, us));
    },
    60,
  );
});

describe("rotation-minimising frames", () => {
  test("keep their normal through inflections, straight runs and corners of a planar curve", () => {
    for (const curve of [
      new Curve({ points: rows([0, 0, 1, 0, 2, 0, 3, 0, 4, 2, 5, -2, 6, 0], 2) }),
      polyline(SQUARE),
    ]) {
      expectClose(rotationMinimizingFrames(curve, 50, { normal: [0, 0, 1] }).normals, Array(50).fill([0, 0, 1]), 1e-12);
    }
  });

  test("fall behind the Frenet frame of the twisted cubic by the integral of its torsion", () => {
    const rate = (t) => (3 * Math.sqrt(1 + 4 * t * t + 9 * t ** 4)) / (9 * t ** 4 + 9 * t * t + 1);
    const simpson =
      range(2001, (i) => (i % 2000 === 0 ? 1 : 2 + 2 * (i % 2)) * rate(i / 2000)).reduce((a, b) => a + b) / 6000;
    const frenet = frenetFrames(powers(1, 2, 3), [1]);
    const { normals } = rotationMinimizingFrames(powers(1, 2, 3), [1], { normal: [0, 1, 0] });
    expectClose(Math.atan2(-dot(normals, frenet.binormals), dot(normals, frenet.normals)), simpson, 1e-8);
  });

  test("close up on a loop", () => {
    const trefoil = range(24, (i) => (i * Math.PI) / 12).map((t) => [
      Math.sin(t) + 2 * Math.sin(2 * t),
      Math.cos(t) - 2 * Math.cos(2 * t),
      Math.sin(3 * t),
    ]);
    const knot = interpolate(trefoil, { periodic: true });
    const normals = rows(rotationMinimizingFrames(knot, 400).normals, 3);
    expectClose(normals.at(-1), normals[0], 1e-12);
    expect(Math.min(...normals.slice(1).map((normal, i) => dot(normal, normals[i])))).toBeGreaterThan(0.99);
    const open = rows(rotationMinimizingFrames(knot, 2, { closed: false }).normals, 3);
    expect(dot(open[0], open[1])).toBeLessThan(0.9);
  });
});

describe.each([1, 20, 100, 1e4])("at a repeated control point with a weight of %d", (weight) => {
  test.each([2, 3, 7, 15])("a segment whose start is %d-fold has its own direction, and no bend", (repeats) => {
    for (const k of range(40)) {
      const [start, way] = [
        [Math.sin(7 * k), Math.cos(3 * k)],
        [Math.cos(k), Math.sin(k)],
      ];
      const weights = range(repeats + 1, (i) => (i % 2 ? weight : 0.7));
      const segment = bezier([...range(repeats, () => start), minus(start, way)], { weights });
      const us = [0, 1e-9, 0.5];
      expectClose(
        tangents(segment, us),
        us.map(() => minus([0, 0], way)),
        1e-9,
      );
      expectClose(tangents(reverse(segment), [1]), way, 1e-12);
      expectClose(curvatures(segment, [0, 1e-9]), [0, 0], 0);
    }
  });

  test("a plane is flat, or refused where rounding hides its tangent", () => {
    for (const k of range(40)) {
      const wall = (repeats) => {
        const points = [...range(repeats, () => [0.9, -0.6]), [Math.cos(k), Math.sin(k)]];
        return knotwork.extrude(bezier(points, { weights: points.map((_, i) => (i % 2 ? weight : 0.7)) }), [0, 0, 1]);
      };
      expectClose(surfaceCurvatures(wall(2), [0, 0.5, 1e-9, 0.5]).mean, [0, 0], 0);
      expect(() => surfaceCurvatures(wall(15), [0, 0.5])).toThrow("as far as rounding shows");
    }
  });

  test("a circle and a cylinder keep their curvature", () => {
    // (1 - s², 2 s) / (1 + s²) at s = t² starts at rest. Weights in a geometric row change only the parameters.
    const homogeneous = [
      [1, 0, 1],
      [1, 0, 1],
      [1, 1 / 3, 1],
      [1, 1, 1],
      [0, 2, 2],
    ];
    const arc = bezier(
      homogeneous.map(([x, y, w]) => [x / w, y / w]),
      { weights: homogeneous.map(([, , w], i) => w * weight ** (i / 2)) },
    );
    expectClose(curvatures(arc, [0, 0.3]), [1, 1], 1e-9);
    expectClose(surfaceCurvatures(knotwork.extrude(arc, [0, 0, 1]), [0, 0.5]).mean, [-0.5], 1e-7);
  });
});

test.each([1e-3, 1e-6])("near and at a tip of slope %d", (slope) => {
  const tip = knotwork.revolve(
    bezier([
      [0, 0],
      [0.5, slope],
      [1, 1],
    ]),
  );
  for (const v of [1e-2, 1e-4, 1e-7, 1e-10]) {
    // The profile is (v, y), so the curvatures are y'' / s³ and y' / (v s), where s² = 1 + y'².
    const [rise, bend] = [2 * slope + 2 * v * (1 - 2 * slope), 2 * (1 - 2 * slope)];
    const expected = (bend * rise) / v / (1 + rise * rise) ** 2;
    expectClose(surfaceCurvatures(tip, [0.3, v]).gaussian[0] / expected, 1, 1e-8);
  }
  const { gaussian, min, max } = surfaceCurvatures(tip, [0.3, 0]);
  expect([gaussian[0], min[0]]).toEqual([Infinity, -Infinity]);
  expectClose(max, [(-2 * (1 - 2 * slope)) / (1 + 4 * slope * slope) ** 1.5], 1e-7);
});

test("a pole whose curvature changes quickly", () => {
  // At its start the profile has the curvature (1/2) h / a², for a first leg a and a height h.
  const { gaussian } = surfaceCurvatures(
    knotwork.revolve(
      bezier([
        [0, 0],
        [0.01, 0],
        [1, 1],
      ]),
    ),
    [0.3, 0],
  );
  expectClose(gaussian[0] / 5000 ** 2, 1, 1e-6);
});

test.each([1, 1e5, 1e8])("frames follow a small bend after a line of length %d", (length) => {
  const bend = bezier([
    [0, 0, 0],
    [1, 0, 0],
    [1, 1, 0],
    [1, 1, 1],
  ]);
  const path = knotwork.join([knotwork.line([-length, 0, 0], [0, 0, 0]), bend]);
  const { normals } = rotationMinimizingFrames(path, [path.domain[1]], { normal: [0, 1, 0] });
  // From SciPy's ODE solver.
  expectClose(normals, [-0.893119347, 0.449819778, 0], 1e-8 + 1e-13 * length);
});
