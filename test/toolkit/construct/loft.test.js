import fc from "fast-check";
import { circle, Curve, interpolate, isocurve, loft } from "knotwork";
import { expect, test } from "vitest";
import { expectClose, largest, rows } from "../../support/close.js";
import { forAll, seeded } from "../../support/splines.js";
import { range } from "../../support/vectors.js";

test("circles and a polynomial ring make a cylinder", () => {
  const ring = interpolate(
    range(8, (i) => [Math.cos((i * Math.PI) / 4), Math.sin((i * Math.PI) / 4), 1]),
    { periodic: true },
  );
  const [first, third, last] = [0, 2, 6].map((z) => circle({ center: [0, 0, z] }));
  const radii = rows(loft([first, ring, third, last]).grid(97, 61), 3).map(([x, y]) => Math.hypot(x, y));
  expectClose(
    radii,
    radii.map(() => 1),
    0.02,
  );
});

test("curves with any positive weights are met, by a surface with positive weights that stays near", () => {
  const counts = fc.integer({ min: 3, max: 8 });
  forAll(
    [fc.nat(), counts, fc.constantFrom(4, 100), fc.boolean(), fc.integer({ min: 2, max: 4 })],
    (seed, count, spread, periodic, degree) => {
      const random = seeded(seed);
      const parameters = range(count + +periodic, (i) => i + 0.5 * random());
      const sections = range(count, (z) => {
        const size = 4 + Math.floor(3 * random());
        return new Curve({
          points: range(size, () => [random(), random(), z / count]),
          weights: range(size, () => spread ** random()),
        });
      });
      const surface = loft(sections, { parameters, periodic, degree: Math.min(degree, count - 1) });
      sections.forEach((curve, i) =>
        expectClose(isocurve(surface, { v: parameters[i] }).sample(23), curve.sample(23), 1e-11),
      );
      expect(Math.min(...surface.weights.flat())).toBeGreaterThan(0);
      expect(largest(surface.grid(23, 41))).toBeLessThan(10);
    },
  );
});
