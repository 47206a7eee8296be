// Rounding is not geometry: no construction or edit makes a sliver of it.

import fc from "fast-check";
import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { expectClose, largest } from "../../support/close.js";
import { cloud, forAll, seeded, splines } from "../../support/splines.js";
import { linspace, range } from "../../support/vectors.js";

const { arc, cardinal, catmullRom, circle, clamp, curvatures, Curve, elevateDegree, extrude, fit } = knotwork;
const { insertKnot, interpolate, interpolateSurface, isocurve, join, kochanekBartels, line, loft, polyline } = knotwork;
const { refineKnots, removeKnot, reverse, revolve, ruled, split, subrange, surfaceCurvatures, toBeziers } = knotwork;

const nudged = (x, ulps) => x + ulps * Number.EPSILON * Math.abs(x);
const ZIGZAG = new Curve({ points: range(13, (i) => [i, (i * i) % 5]) });

/** The first two derivatives at both ends, and on both sides of every knot. */
function jets(curve, knots = curve.knots) {
  const [lo, hi] = curve.domain;
  const near = knots.flatMap((u) => [u - 1e-9, u + 1e-9]).filter((u) => u > lo && u < hi);
  return [1, 2].flatMap((derivative) => [...curve.evaluate([lo, ...near, hi], { derivative })]);
}

const expectAlike = (actual, expected) => expectClose(actual, expected, 1e-9 * (1 + largest(expected)));

test("a cut just past a knot keeps the derivative, at either end and along either axis", () => {
  // From SciPy.
  expectClose(split(ZIGZAG, 0.1 + 0.2)[0].derivative(0.1 + 0.2), [10, -20], 1e-12);
  expectClose(split(ZIGZAG, 0.7 - 0.4)[1].derivative(0.7 - 0.4), [10, -20], 1e-12);
  const [before, after] = split(
    ruled(line([0, 0], [1, 0]), line([0, 1], [1, 1])).with({
      points: [ZIGZAG.points, ZIGZAG.points],
      degree: [1, 3],
      knots: undefined,
    }),
    0.1 + 0.2,
    { axis: 1 },
  );
  expectClose(before.derivative(0.5, 0.1 + 0.2, [0, 1]), [10, -20], 1e-12);
  expect(before.point(0, 0.1 + 0.2)).toEqual(after.point(0, 0.1 + 0.2));
});

test.each([1e-15, 1e-13, 1e-11, 1e-9])("a cut %d from a knot keeps the curvature", (miss) => {
  for (const u of [0.3 + miss, 0.3 - miss]) {
    for (const part of split(ZIGZAG, u)) expectClose(curvatures(part, [u]), curvatures(ZIGZAG, [u]), 1e-6);
  }
  const part = subrange(circle(), 0.25 - miss, 0.75 + miss);
  expectClose(curvatures(part, part.domain), [1, 1], 1e-12);
});

test("a loft of similar rings keeps their basis", () => {
  const ring = (z) =>
    range(12, (i) => [(z + 1) * Math.cos((i * Math.PI) / 6), (z + 1) * Math.sin((i * Math.PI) / 6), z + 1]);
  const cone = loft(range(5, (z) => interpolate(ring(z), { periodic: true })));
  expect([cone.size[0], cone.periodic[0]]).toEqual([12, true]);
  // From SciPy.
  expectClose(surfaceCurvatures(cone, [5 / 12, 0.5]).mean, [-0.12067157368], 1e-10);
});

describe.each([100, 5000])("a loop of %i steps that closes only to within rounding", (steps) => {
  let angle = 0;
  const points = range(steps + 1, (i) => ((angle += i && (2 * Math.PI) / steps), [Math.cos(angle), Math.sin(angle)]));

  test.each(["chord", "centripetal", "uniform", linspace(0, 1, steps + 1)])(
    "is round under spacing %#",
    (parameters) => {
      const options = { periodic: true, parameters };
      expect(points.at(-1)).not.toEqual(points[0]);
      // A cubic's curvature errs by a twelfth of the step squared.
      expectClose(curvatures(interpolate(points, options), 777), Array(777).fill(1), 4e-4);
      expectClose(curvatures(fit(points, { ...options, count: 50 }).curve, 777), Array(777).fill(1), 2e-3);
      expect(polyline(points, options).points).toHaveLength(steps);
    },
  );

  test("is the loop without its last point, in every construction", () => {
    const tube = (ring) => [0, 1].map((z) => ring.map((point) => [...point, z]));
    const spokes = (ring) => ring.map((point) => line([...point, 0], [...point, 1]));
    for (const make of [
      (ring) => catmullRom(ring, { periodic: true }),
      (ring) => catmullRom(ring, { periodic: true, alpha: 0 }),
      (ring) => cardinal(ring, { periodic: true }),
      (ring) => kochanekBartels(ring, { periodic: true, tension: ring.map(() => 0.5) }),
      (ring) => isocurve(interpolateSurface(tube(ring), { periodic: [false, true] }), { u: 0 }),
      (ring) => isocurve(loft(spokes(ring), { periodic: true }), { u: 0 }),
    ]) {
      expectClose(make(points).points, make(points.slice(0, -1)).points, 1e-10);
    }
    const turned = revolve(line([1, 0], [1, 1]), { angle });
    expect(turned.point(1, 0)).toEqual(turned.point(0, 0));
    expect(arc({ from: 1000, to: 1000 + angle }).point(1)).toEqual(arc({ from: 1000, to: 1001 }).point(0));
  });
});

describe("moving an input by a few ulps moves no derivative by much", () => {
  const curves = splines(1, { degrees: [2, 5], dimensions: [2, 3], breaks: false });
  const ulps = fc.integer({ min: -6, max: 6 });
  const innerKnots = ({ knots, domain: [lo, hi] }) => knots.filter((u) => u > lo && u < hi);

  test("a cut or a new knot", () => {
    forAll([curves, ulps, fc.nat()], (curve, by, index) => {
      const inner = innerKnots(curve);
      if (inner.length === 0) return;
      const knot = inner[index % inner.length];
      const [lo, hi] = curve.domain;
      for (const edit of [
        (u) => split(curve, u)[0],
        (u) => split(curve, u)[1],
        (u) => subrange(curve, u, hi),
        (u) => subrange(curve, lo, u),
        (u) => join(split(curve, u)),
        (u) => toBeziers(insertKnot(curve, u)).at(-1),
        (u) => removeKnot(insertKnot(curve, u), u),
        (u) => (curve.periodic ? subrange(curve, u - (hi - lo), u) : refineKnots(curve, [u])),
        (u) => isocurve(split(extrude(curve, curve.points[0]), u)[0], { v: 1 }),
      ]) {
        expectAlike(jets(edit(nudged(knot, by)), inner), jets(edit(knot), inner));
      }
    });
  });

  test("the knots, so that multiple ones come apart", () => {
    forAll([curves, fc.nat()], (curve, seed) => {
      const random = seeded(seed);
      const [lo, hi] = curve.domain;
      const knots = curve.knots.map((u) => (u > lo && u < hi ? nudged(u, Math.round(6 * random() - 3)) : u));
      const moved = curve.with({ knots: knots.sort((a, b) => a - b) });
      const lifted = (other) => other.with({ points: other.points.map(([x, ...rest]) => [x + 1, ...rest]) });
      for (const edit of [
        (own) => [elevateDegree(own)],
        (own) => [reverse(clamp(own))],
        (own) => toBeziers(own),
        (own) => toBeziers(isocurve(ruled(own, lifted(curve)), { v: 0.5 })),
        (own) => toBeziers(isocurve(loft([lifted(curve), own, lifted(lifted(curve))]), { v: 0.3 })),
      ]) {
        const [actual, expected] = [moved, curve].map((own) => edit(own).flatMap((part) => jets(part, [])));
        expectAlike(actual, expected);
      }
    });
  });

  test("the points of a loop, the repeated ones too", () => {
    forAll(
      [fc.nat(), fc.constantFrom("chord", "centripetal", "uniform")],
      (seed, parameters) => {
        const random = seeded(seed);
        const given = cloud(9, 3, 1, seed);
        const exact = [...given, given[0]];
        if (parameters !== "uniform") exact.splice(4, 0, given[4]);
        const moved = exact.map((point) => point.map((x) => nudged(x, Math.round(16 * random() - 8))));
        const options = { periodic: true, parameters };
        for (const make of [
          (points) => interpolate(points, options),
          (points) => interpolate(points, { ...options, degree: 4 }),
          (points) => catmullRom(points, { periodic: true }),
          (points) =>
            isocurve(
              loft(
                [exact, points].map((own, z) =>
                  interpolate(
                    own.map(([x, y]) => [x, y, z]),
                    options,
                  ),
                ),
              ),
              { v: 0.5 },
            ),
        ]) {
          const [actual, expected] = [moved, exact].map(make);
          expect(actual.knots).toHaveLength(expected.knots.length);
          expectClose(jets(actual, []), jets(expected, []), 1e-7 * largest(jets(expected, [])));
        }
      },
      60,
    );
  });
});

test("a short span that is a real part of the shape stays", () => {
  const corner = new Curve({
    degree: 1,
    points: [
      [0, 0],
      [1, 0],
      [1, 1],
    ],
    knots: [0, 0, 1e-20, 1, 1],
  });
  expect(toBeziers(corner).map(({ points }) => points)).toEqual([corner.points.slice(0, 2), corner.points.slice(1)]);
});
