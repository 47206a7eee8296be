import {
  arc,
  bezier,
  circle,
  coons,
  Curve,
  interpolate,
  line,
  polyline,
  reverse,
  rotationMinimizingFrames,
  sweep,
  withDomain,
} from "knotwork";
import { describe, expect, test } from "vitest";
import { expectClose, expectSame } from "../../support/close.js";
import { range } from "../../support/vectors.js";

const { cos, sin, hypot, PI } = Math;
const shares = range(41, (i) => (i / 40) ** 1.1);

/** The largest distance from the surface to what `expected` gives at the same parameters. */
function largestMiss(surface, expected) {
  const miss = (u, v) => hypot(...expected(u, v).map((x, c) => x - surface.point(u, v)[c]));
  return Math.max(...shares.flatMap((u) => shares.map((v) => miss(u, v))));
}

describe("sweep", () => {
  test.each([1e-6, 1, 1e9])("makes a closed torus of two circles at scale %d", (scale) => {
    const [rail, profile] = [
      circle({ radius: 3 * scale }),
      circle({ center: [3 * scale, 0, 0], normal: [0, 1, 0], radius: scale }),
    ];
    for (const tolerance of [1e-3 * scale, 1e-7 * scale]) {
      const surface = sweep(profile, rail, { tolerance });
      const torus = (u, v) =>
        [...rail.point(v)].map((x) => (x * profile.point(u)[0]) / (3 * scale)).concat(profile.point(u)[2]);
      expect(largestMiss(surface, torus)).toBeLessThan(tolerance);
      expectSame(surface.point(0.3, 0), surface.point(0.3, 1));
    }
  });

  test("scales and twists by length, however the rail's speed varies", () => {
    const rail = bezier([0, 0, 1, 4].map((z) => [0, 0, z]));
    const laws = [
      [{ scale: 0, twist: 28 * PI }, (s) => 1 - s, (s) => 28 * PI * s],
      [{ scale: (s) => 2 + sin(9 * s), twist: (s) => Math.abs(s - 0.3) }],
    ];
    for (const [options, size = options.scale, angle = options.twist] of laws) {
      const surface = sweep(line([0, 0, 0], [1, 0, 0]), rail, { ...options, tolerance: 1e-5 });
      const helicoid = (u, v) => {
        const s = rail.point(v)[2] / 4;
        return [u * size(s) * cos(angle(s)), u * size(s) * sin(angle(s)), 4 * s];
      };
      expect(largestMiss(surface, helicoid)).toBeLessThan(1e-5);
    }
  });

  test("along a helix, falls behind the Frenet frame by the torsion", () => {
    const rail = interpolate(
      range(201, (i) => [cos(i / 20), sin(i / 20), i / 20]),
      { degree: 7, parameters: "uniform" },
    );
    const expected = (u, v) => {
      const [t, r] = [10 * v, u / 2];
      const [n, b] = [r * cos(t / Math.SQRT2), (-r * sin(t / Math.SQRT2)) / Math.SQRT2];
      return [(1 - n) * cos(t) + b * sin(t), (1 - n) * sin(t) - b * cos(t), t + b];
    };
    expect(largestMiss(sweep(line([1, 0, 0], [0.5, 0, 0]), rail, { tolerance: 1e-6 }), expected)).toBeLessThan(1e-6);
  });

  test("round a knot, is periodic and follows the closed frames", () => {
    const knot = range(12, (i) => (i * PI) / 6).map((t) => [
      sin(t) + 2 * sin(2 * t),
      cos(t) - 2 * cos(2 * t),
      sin(3 * t),
    ]);
    const rail = interpolate(knot, { periodic: true });
    const moved = (u, v) =>
      [...rotationMinimizingFrames(rail, [v]).normals].map((x, c) => rail.point(v)[c] + 0.4 * u * x);
    const surface = sweep(line(moved(0, 0), moved(1, 0)), rail, { tolerance: 1e-6 });
    expect(surface.periodic).toEqual([false, true]);
    expect(largestMiss(surface, moved)).toBeLessThan(1e-6);
  });

  test("mitres corners exactly, as in a picture frame", () => {
    const square = (r) => [
      [-r, -r, 0],
      [r, -r, 0],
      [r, r, 0],
      [-r, r, 0],
    ];
    const [inner, outer] = [1, 2].map((r) => polyline(square(r), { periodic: true }));
    const surface = sweep(line([-1, -1, 0], [-1, -2, 0]), inner);
    expect(
      largestMiss(surface, (u, v) => [...inner.point(v)].map((x, c) => x + u * (outer.point(v)[c] - x))),
    ).toBeLessThan(1e-13);
  });

  test("closes round a skew polygon, with few spans", () => {
    // prettier-ignore
    const rail = polyline([[0, 0, 0], [5, 0, 0], [5, 4, 1], [2, 6, 7], [-1, 2, 3]], { periodic: true });
    const surface = sweep(line([0, 0, 0], [0, 1, 0]), rail, { tolerance: 1e-7 });
    expect(surface.size[1]).toBeLessThan(100);
    // The first leg is the x axis, and a mitre only slides the profile along it.
    for (const v of [0, 0.05, 0.1]) expectClose(hypot(...surface.point(1, v).slice(1)), 1, 1e-7);
  });

  test.each([1, 3])("mitres a corner at which a rail of degree %d rests", (degree) => {
    const rail = new Curve({
      degree,
      points: [
        [0, 0],
        [4, 0],
        [4, 0],
        [4, 0],
        [4, 4],
      ],
    });
    const surface = sweep(line([0, 0], [0, -1]), rail, { tolerance: 1e-6 });
    expectClose(
      [0, 0.5, 1].map((v) => [...surface.point(1, v)]),
      [
        [0, -1, 0],
        [5, -1, 0],
        [5, 4, 0],
      ],
      1e-6,
    );
  });

  test.each([
    [line([1, 1], [1, 1]), {}, "never moves"],
    [
      polyline([
        [0, 0],
        [2, 0],
        [1, 0],
      ]),
      {},
      "turn back",
    ],
    [
      bezier([
        [0, 0],
        [1, 1],
        [0, 1],
        [1, 0],
      ]),
      {},
      "jumps near 0.5",
    ],
    [line([0, 0], [1, 0]), { scale: (s) => (s < 0.3 ? 1 : 2) }, "jumps near 0.3"],
    [line([0, 0], [1, 0]), { twist: () => NaN }, "twist"],
    [circle(), { tolerance: 1e-14 }, "tolerance"],
  ])("refuses what has no sweep: %#", (rail, options, message) => {
    expect(() => sweep(line([0, 0, 0], [0, 1, 1]), rail, options)).toThrow(message);
  });
});

describe("coons", () => {
  const formula =
    ([south, east, north, west]) =>
    (u, v) =>
      [...south.point(u)].map((_, c) => {
        const ruled = (s) => (1 - v) * south.point(s)[c] + v * north.point(s)[c];
        return ruled(u) + (1 - u) * (west.point(v)[c] - ruled(0)) + u * (east.point(v)[c] - ruled(1));
      });

  test.each([1e-6, 1, 1e9])("is Coons's formula for any degrees, weights and directions at scale %d", (scale) => {
    const scaled = (points) => points.map((point) => point.map((x) => scale * x));
    for (const rational of [false, true]) {
      const sides = [
        new Curve({
          points: scaled([
            [0, 0, 0],
            [1, -1, 1],
            [2, 0, -1],
            [3, 1, 0],
            [4, 0, 1],
          ]),
          weights: rational ? [1, 3, 0.2, 1, 5] : undefined,
        }),
        polyline(
          scaled([
            [4, 0, 1],
            [5, 1, 0],
            [4, 3, 2],
          ]),
        ),
        bezier(
          scaled([
            [0, 3, 0],
            [2, 5, 1],
            [4, 3, 2],
          ]),
          { weights: rational ? [2, 0.5, 1] : undefined },
        ),
        bezier(
          scaled([
            [0, 0, 0],
            [-1, 1, 3],
            [0, 3, 0],
          ]),
          { weights: rational ? [7, 1, 1] : undefined },
        ),
      ];
      const [south, east, north, west] = sides;
      for (const given of [
        sides,
        [south, withDomain(east, [2, 7]), reverse(north), reverse(west)],
        sides.map((side) => reverse(side)),
      ])
        expect(largestMiss(coons(given), formula(sides))).toBeLessThan(1e-13 * scale);
    }
  });

  test("fills a sector, one of whose sides is a point, and a ring", () => {
    const sector = [line([0, 0], [1, 0]), arc({ from: 0, to: PI / 2 }), line([0, 0], [0, 1]), line([0, 0], [0, 0])];
    const ring = [circle(), line([1, 0], [2, 0]), circle({ radius: 2 }), line([1, 0], [2, 0])];
    for (const sides of [sector, ring]) expect(largestMiss(coons(sides), formula(sides))).toBeLessThan(1e-14);
  });

  test("names a corner that is open", () => {
    const sides = [line([0, 0], [1, 0]), line([1, 0], [1, 1]), line([0, 1], [1, 1.25]), line([0, 0], [0, 1])];
    expect(() => coons(sides)).toThrow(/curves.2. and curves.1. must meet.* 0.25 apart/);
    expect(() => coons(sides.slice(1))).toThrow("curves.length");
  });
});
