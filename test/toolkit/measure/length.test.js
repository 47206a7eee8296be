import fc from "fast-check";
import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { scaled, SCALES } from "../../support/brute.js";
import { expectClose, rows } from "../../support/close.js";
import { A, forAll, Q, splines, SQUARE } from "../../support/splines.js";
import { distance, linspace, range } from "../../support/vectors.js";

const { arcLength, area, bezier, boundingBox, circle, cone, Curve, flatten, fromMonomial, line } = knotwork;
const { parametersAtLengths, plane, polyline, sampleEvenly, sphere, subrange, toBeziers, torus, withDomain } = knotwork;

const DECADES = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12];
const curves = splines(1, { degrees: [1, 7], dimensions: [1, 4] });

describe.each(BACKENDS)("on %s", (backend) => {
  test.each(SCALES)("lengths and areas meet closed forms at every tolerance, at scale %d", (scale) => {
    for (const relative of DECADES) {
      const length = (curve) =>
        on(backend, () => arcLength(scaled(curve, scale), { tolerance: relative * scale, backend })) / scale;
      expectClose(length(circle()), 2 * Math.PI, relative);
      // (s², s³) has a cusp at s = 0, and from there the length ((4 + 9 s²)^1.5 - 8) / 27.
      for (const a of [0.5, 0.3, 0.003, 1e-5]) {
        const cusp = bezier(
          fromMonomial([
            [a * a, -(a ** 3)],
            [-2 * a, 3 * a * a],
            [1, -3 * a],
            [0, 1],
          ]),
        );
        expectClose(length(cusp), ((4 + 9 * a * a) ** 1.5 + (4 + 9 * (1 - a) ** 2) ** 1.5 - 16) / 27, relative);
      }
      const areaOf = (surface) =>
        on(backend, () => area(scaled(surface, scale), { tolerance: relative * scale ** 2, backend })) / scale ** 2;
      expectClose(
        [sphere(), torus({ radius: 2, tube: 0.5 }), cone()].map(areaOf),
        [4 * Math.PI, 4 * Math.PI ** 2, Math.PI * Math.SQRT2],
        relative,
      );
    }
  });
});

test("lengths of awkward curves", () => {
  expectClose(
    arcLength(
      bezier([
        [0, 0],
        [3, 4],
        [3, 4],
      ]),
    ),
    5,
    1e-12,
  );
  expectClose(arcLength(new Curve(Q)), Math.PI / 2, 1e-12);
  expectClose(arcLength(withDomain(new Curve(Q), [1e9, 1e9 + 1])), Math.PI / 2, 1e-12);
  expectClose(arcLength(new Curve({ ...Q, weights: [1e-9, Math.SQRT1_2, 1e9] })), Math.PI / 2, 1e-9);
  expectClose(arcLength(new Curve({ ...Q, weights: [1, -Math.SQRT1_2, 1] })), 1.5 * Math.PI, 1e-9);
  expectClose(arcLength(polyline(SQUARE, { periodic: true }), { from: 0.875, to: 1.25 }), 3, 1e-12);
  expectClose(arcLength(new Curve(Q), { from: 0.5 }), Math.PI / 4, 1e-12);
  expect([
    arcLength(
      bezier([
        [1, 1],
        [1, 1],
      ]),
    ),
    arcLength(new Curve(Q), { from: 0.5, to: 0.5 }),
  ]).toEqual([0, 0]);
  expectClose(area(plane([0, 0], [2, 0], [1, 3])), 6);
});

test("lengths agree with dense chords, and parametersAtLengths inverts them", () => {
  forAll(
    [curves],
    (curve) => {
      const chords = (span) =>
        rows(span.sample(4001), curve.dimension).reduce(
          (sum, point, i, all) => sum + distance(point, all[Math.max(i - 1, 0)]),
          0,
        );
      const length = arcLength(curve, { tolerance: 1e-12 });
      expectClose(
        length,
        toBeziers(curve).reduce((sum, span) => sum + chords(span), 0),
        2e-5 * length + 1e-12,
      );
      for (const tolerance of [1e-2, 1e-5, 1e-8]) {
        expectClose(arcLength(curve, { tolerance }), length, tolerance);
        const wanted = [0.1, 0.5, 0.77].map((share) => share * length * 0.99);
        expectClose(
          [...parametersAtLengths(curve, wanted, { tolerance })].map((to) =>
            arcLength(curve, { to, tolerance: 1e-12 }),
          ),
          wanted,
          tolerance,
        );
      }
    },
    60,
  );
});

test("even samples", () => {
  expectClose(
    sampleEvenly(circle(), { count: 13 }).points,
    linspace(0, 2 * Math.PI, 13).map((angle) => [Math.cos(angle), Math.sin(angle)]),
    1e-9,
  );
  expectClose(sampleEvenly(bezier([[0], [0], [0], [5]]), { spacing: 2 }).points, [0, 2, 4, 5], 1e-9);
  expectClose(sampleEvenly(bezier([[0], [0], [0], [6]]), { spacing: 2 }).points, [0, 2, 4, 6], 1e-9);
});

test("boxes are tight", () => {
  for (const scale of SCALES) {
    for (const relative of DECADES) {
      const { min, max } = boundingBox(sphere({ radius: scale, direction: [1, 2, 3] }), {
        tolerance: relative * scale,
      });
      expectClose(
        [...min.map((x) => -x / scale), ...max.map((x) => x / scale)],
        Array(6).fill(1 + relative / 2),
        relative / 2 + 1e-15,
      );
    }
  }
  expectClose(
    Object.values(
      boundingBox(
        bezier([
          [0, 0],
          [1, 2],
          [2, 0],
        ]),
      ),
    ),
    [0, 0, 2, 1],
    1e-8,
  );
  forAll(
    [fc.oneof(curves, splines(2, { degrees: [1, 3], spans: 2 }))],
    (spline) => {
      const { min, max } = boundingBox(spline);
      const dense = toBeziers(spline).flatMap((span) =>
        rows(span.sample?.(999) ?? span.grid(40, 40), spline.dimension),
      );
      const gaps = min.flatMap((low, c) => [
        dense.reduce((gap, point) => Math.min(gap, point[c] - low), 9),
        dense.reduce((gap, point) => Math.min(gap, max[c] - point[c]), 9),
      ]);
      expect(Math.min(...gaps)).toBeGreaterThan(-1e-14);
      expect(Math.max(...gaps)).toBeLessThan(0.02);
    },
    40,
  );
});

test.each([
  [() => flatten(circle(), { tolerance: 0 }), "tolerance must be greater than 0"],
  [() => arcLength(circle(), { tolerance: -1 }), "tolerance must be greater than 0"],
  [() => area(sphere(), { tolerance: NaN }), "tolerance must be a finite number"],
  [() => arcLength(circle(), { tolerance: 1e-300 }), "tolerance must be at least"],
  [
    () => flatten(new Curve({ points: range(999, (i) => [i % 2, i % 3]) }), { tolerance: 1e-12 }),
    "at most 16777216 vertices",
  ],
  [() => flatten(bezier([[0], [1]], { weights: [1, -1] })), "zero denominator"],
  [() => arcLength(new Curve(A), { to: 3 }), "to must be in the domain [0, 2]"],
  [() => parametersAtLengths(line([0], [2]), [1, 3]), "lengths[1] must be from 0 to the curve's length, 2"],
  [() => sampleEvenly(subrange(circle(), 0, 0.5), { spacing: 1e-9 }), "spacing must be large enough"],
])("bad input: $1", (work, message) => {
  expect(work).toThrow(message);
});

// The weights 1, r and r² only reparameterise a parabola, whose top stays at 1/2.
test.each([1e10, 1e-10, 1e150, 1e-150])("a box holds an extreme that weights of ratio %d press against an end", (r) => {
  const points = [0, 0, 1, 1, 2, 0];
  const curve = new Curve({ degree: 2, dimension: 2, points, weights: [1 / r, 1, r] });
  expect(Math.abs(boundingBox(curve).max[1] - 0.5)).toBeLessThan(3e-9);
});
