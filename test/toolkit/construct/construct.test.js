import fc from "fast-check";
import * as knotwork from "knotwork";
import { CatmullRomCurve3, Vector3 } from "three";
import { expect, test } from "vitest";
import { expectClose, largest, rows } from "../../support/close.js";
import { A, forAll, Q, seeded, SQUARE } from "../../support/splines.js";
import { distance, dot, linspace, minus, norm, range, times, unit } from "../../support/vectors.js";

const { arc, bezier, cardinal, catmullRom, circle, cone, conic, continueBezier, Curve, cylinder, ellipse, extrude } =
  knotwork;
const { hermite, hermitePatch, isocurve, kochanekBartels, line, loft, piecewiseBezier, plane, polyline } = knotwork;
const { revolve, ruled, sphere, toBeziers, torus, transform } = knotwork;

const cloud = (count, random) => range(count, () => range(3, () => 2 * random() - 1));
const expectAll = (values, expected, tolerance) => expectClose(values, Array(values.length).fill(expected), tolerance);

test("a Hermite spline has its derivatives at its keys", () => {
  expectClose(hermite([[0], [0]], { tangents: [[1], [-1]], times: [0, 4] }).point(2), [1]);
  forAll([fc.integer({ min: 2, max: 6 }), fc.nat(4), fc.boolean(), fc.nat()], (count, order, periodic, seed) => {
    const random = seeded(seed);
    const [points, ...derivatives] = range(order + 1, () => cloud(count, random));
    const times = range(count + +periodic, (i) => 2 * i + random());
    const curve = hermite(points, { derivatives, times, periodic });
    expect(curve.degree).toBe(2 * order + 1);
    [points, ...derivatives].forEach((values, k) => {
      toBeziers(curve).forEach((span, i) =>
        expectClose(span.sample(2, { derivative: k }), [values[i], values[(i + 1) % count]], 1e-14 * 20 ** k),
      );
    });
  });
});

test("a Hermite patch has its derivatives at its corners", () => {
  const random = seeded(1);
  const [corners, du, dv, duv] = range(4, () => [cloud(2, random), cloud(2, random)]);
  const patch = hermitePatch(corners, { du, dv, duv });
  [corners, dv, du, duv].forEach((values, k) => expectClose(patch.grid(2, 2, { derivative: [k >> 1, k & 1] }), values));
});

test.each([
  ["centripetal", (points, periodic) => catmullRom(points, { periodic })],
  ["chordal", (points, periodic) => catmullRom(points, { alpha: 1, periodic })],
  ["catmullrom", (points, periodic) => catmullRom(points, { alpha: 0, periodic }), 0.5],
  ["catmullrom", (points, periodic) => cardinal(points, { tension: 0.6, periodic }), 0.2],
])("a spline like three's %s", (type, make, tension = 0.5) => {
  forAll(
    [fc.integer({ min: 3, max: 9 }), fc.boolean(), fc.nat()],
    (count, periodic, seed) => {
      const points = cloud(count, seeded(seed));
      const theirs = new CatmullRomCurve3(
        points.map((point) => new Vector3(...point)),
        periodic,
        type,
        tension,
      );
      toBeziers(make(points, periodic)).forEach((span, i, all) => {
        expectClose(
          span.sample(5),
          linspace(0, 1, 5).map((t) => theirs.getPoint((i + t) / all.length).toArray()),
          1e-13,
        );
      });
    },
    40,
  );
});

test("Catmull-Rom: its Bézier points, and repeated points", () => {
  const [, span] = toBeziers(catmullRom(A.points, { alpha: 0 }));
  expectClose(span.points, [
    [1, 2],
    [1 + 3 / 6, 2 + 2 / 6],
    [3 - 5 / 6, 2 + 1 / 6],
    [3, 2],
  ]);
  const curve = catmullRom(rows([0, 0, 1, 0, 1, 0, 2, 1], 2));
  expectClose(curve.evaluate([...new Set(curve.knots)]), [0, 0, 1, 0, 2, 1]);
});

test("Kochanek-Bartels: tension, bias and continuity", () => {
  // The chords beside the middle key are (2, 0) and (0, 2).
  const tangents = (options) => {
    const [before, after] = toBeziers(kochanekBartels(SQUARE.slice(0, 3), { times: [0, 1, 2], ...options }));
    return [before.derivative(1), after.derivative(1)];
  };
  expectClose(tangents({}), [1, 1, 1, 1]);
  expectClose(tangents({ tension: [0, 1, 0] }), [0, 0, 0, 0]);
  expectClose(tangents({ bias: 1 }), [2, 0, 2, 0]);
  expectClose(tangents({ continuity: -1 }), [2, 0, 0, 2]);
});

test("piecewise Béziers, polylines and lines", () => {
  const chain = piecewiseBezier([...Q.points, [-1, 1], [-1, 0]], {
    degree: 2,
    breaks: [1, 2, 6],
    weights: [...Q.weights, ...Q.weights.slice(1)],
  });
  expectClose(chain.evaluate([2, 4]), [0, 1, -Math.SQRT1_2, Math.SQRT1_2]);
  expectClose(
    polyline([
      [0, 0],
      [3, 0],
      [3, 0],
      [3, 1],
    ]).sample(5),
    [0, 0, 1, 0, 2, 0, 3, 0, 3, 1],
  );
  expectClose(polyline(SQUARE, { periodic: true }).sample(5), [...SQUARE, SQUARE[0]]);
  expectClose(line([1, 1], [3, 5]).point(0.5), [2, 3]);
});

test("a continuation shares the derivatives that it was asked to", () => {
  for (const curve of [bezier(cloud(6, seeded(2))), new Curve(Q), new Curve(A)]) {
    for (const continuity of [0, 1, 2, 3]) {
      const rest = [curve.points[0], curve.points[1]];
      const next = continueBezier(curve, rest, { continuity, length: 0.7 });
      const [, end] = curve.domain;
      expect([next.domain, next.points.slice(-2)]).toEqual([[end, end + 0.7], rest]);
      for (let k = 0; k <= continuity; k++) expectClose(next.derivative(end, k), curve.derivative(end, k), 1e-11);
    }
  }
  expectClose(continueBezier(new Curve(A), [[9, 9]], { continuity: "G1", speed: 2 }).derivative(2), [12, -4]);
  const stops = bezier([
    [0, 0],
    [3, 4],
    [3, 4],
  ]);
  expectClose(unit(continueBezier(stops, [[9, 9]], { continuity: "G1" }).derivative(1)), [0.6, 0.8]);
});

test("circles and arcs are true to 1e-14", () => {
  forAll([fc.nat()], (seed) => {
    const random = seeded(seed);
    const [center, normal] = cloud(2, random);
    const offsets = rows(circle({ center, normal, radius: 2 }).sample(100), 3).map((point) => minus(point, center));
    expectAll(offsets.map(norm), 2);
    expectAll(
      offsets.map((offset) => dot(offset, normal)),
      0,
    );
    const from = 20 * random() - 10;
    const to = from + 12 * (random() - 0.5);
    const part = arc({ from, to });
    expectAll(rows(part.sample(100), 2).map(norm), 1);
    expectClose(
      part.sample(3),
      [from, (from + to) / 2, to].map((angle) => [Math.cos(angle), Math.sin(angle)]),
    );
  });
  expect(circle().points).toEqual(rows([1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1, 1, -1, 1, 0], 2));
});

test("ellipses and conics meet their equations", () => {
  expectAll(
    rows(ellipse({ center: [1, 0], radii: [3, 2], rotation: Math.PI / 2 }).sample(50), 2).map(([x, y]) =>
      Math.hypot((x - 1) / 2, y / 3),
    ),
    1,
  );
  // x y = 1, whose tangents at x = 1/2 and 2 meet at (0.8, 0.8).
  expectAll(
    rows(conic([0.5, 2], [0.8, 0.8], [2, 0.5], { weight: 1.25 }).sample(50), 2).map(([x, y]) => x * y),
    1,
  );
});

test("the primitives meet their equations, with normals that point out", () => {
  const [center, direction] = [[1, -2, 0.5], unit([2, 1, -2])];
  const placed = { center, direction, radius: 2 };
  /** Each vertex as its distance from the axis and its height, and the same of its normal. */
  const profile = (surface) =>
    linspace(0, 1, 13).flatMap((u) =>
      linspace(0, 1, 13).map((v) => {
        const offset = minus(surface.point(u, v), center);
        const radial = minus(offset, times(direction, dot(offset, direction)));
        const normal = surface.normal(u, v);
        return [norm(radial), dot(offset, direction), dot(normal, radial), dot(normal, direction)];
      }),
    );
  expectAll(
    profile(sphere(placed)).flatMap(([r, z, nr, nz]) => [Math.hypot(r, z), nr + z * nz]),
    2,
  );
  expectAll(
    profile(cylinder({ ...placed, height: 3 })).flatMap(([r, , nr]) => [r, nr]),
    2,
  );
  expectAll(
    profile(cone({ ...placed, height: 2 })).flatMap(([r, z, , nz]) => [r + z, nz * 2 * Math.SQRT2]),
    2,
  );
  expectAll(
    profile(torus({ ...placed, tube: 0.5 })).flatMap(([r, z, nr, nz]) => [
      Math.hypot(r - 2, z),
      ((r - 2) * nr) / r + z * nz,
    ]),
    0.5,
  );
  expectClose(plane([1, 1, 1], [2, 0, 0], [0, 0, 4]).point(0.5, 0.25), [2, 1, 2]);
});

test("extruded, ruled, revolved and lofted surfaces hold their curves", () => {
  const lifted = (curve, z) => transform(curve, [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, z, 1]);
  const sections = [
    lifted(new Curve(Q), 0),
    lifted(new Curve(A), 1),
    lifted(new Curve({ points: SQUARE, periodic: true }), 3),
    lifted(circle(), 4),
  ];
  const expectHolds = (surface, v, curve) =>
    expectClose(isocurve(surface, { v }).sample(37), curve.sample(37), 1e-13 * largest(surface.points));
  expectHolds(extrude(new Curve(Q), [0, 0, 2]), 0.5, lifted(new Curve(Q), 1));
  [0, 1].forEach((v) => expectHolds(ruled(sections[0], sections[1]), v, sections[v]));
  sections.forEach((curve, v) => expectHolds(loft(sections, { parameters: [0, 1, 2, 3] }), v, curve));
  expect(loft(sections, { periodic: true }).periodic).toEqual([false, true]);
  const turned = revolve(new Curve(A), { center: [-1, 0, 0], angle: Math.PI / 2 });
  expectClose(turned.point(1, 1), [-1, 2, -3]);
  expectAll(
    rows(turned.grid(9, [1]), 3).map((point) => distance(point, [-1, 2, 0])),
    3,
  );
});

test.each([
  [() => circle({ radius: 0 }), "radius must be greater than 0"],
  [() => circle({ centre: [1, 1] }), 'but got "centre"'],
  [() => circle({ normal: [0, 0, 0] }), "normal must have a direction"],
  [() => arc({ from: 1, to: 1 }), "to - from must be an angle in radians"],
  [() => arc({ to: 90 }), "at most a whole turn"],
  [
    () =>
      catmullRom([
        [1, 1],
        [1, 1],
      ]),
    "the number of distinct points must be at least 2",
  ],
  [() => hermite(SQUARE, { tangents: [[1, 1]] }), "the number of tangents must be 4"],
  [() => hermite(SQUARE, { tangents: SQUARE, times: [0, 2, 1, 3] }), "times[2] must be greater"],
  [() => piecewiseBezier([...SQUARE, [1, 1]]), "a multiple of 3, plus 1"],
  [() => loft([circle()]), "curves.length must be at least 2"],
  [() => ruled(circle(), circle({ center: [0, 0, 1] })), "curves[1].dimension must be 2"],
])("bad input: $1", (work, message) => {
  expect(work).toThrow(message);
});
