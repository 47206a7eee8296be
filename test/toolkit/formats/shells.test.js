// Which way shells face, which part of a closed surface is a face, and whether a body is closed.

import { FormatError } from "knotwork/formats";
import { describe, expect, test } from "vitest";
import { circle, iges, polygon, tetrahedralShell, trimmed } from "../../support/iges.js";
import { about, opened, openEdges } from "../../support/measured.js";
import { knotwork } from "../../support/process.js";
import { rack } from "../../support/rack.js";
import { StepFile, stepOf } from "../../support/step.js";
import { dot } from "../../support/vectors.js";

const { PI } = Math;
const BOTH = [true, false];
const pairsOf = (first, second) => first.flatMap((a) => second.map((b) => [a, b]));
const sphere = (s, radius, ...frame) => s.add(`SPHERICAL_SURFACE('',${s.frame(...frame)},${radius}.)`);

describe("a void faces inward", () => {
  const hollow = (s, voids) => s.add(`BREP_WITH_VOIDS('',${s.shell([s.ball(5)])},(${voids}))`);
  const bubble = (s, x, outward, flag) => {
    const shell = s.shell([s.face(sphere(s, 1, [x, 0, 0]), [], outward)]);
    return flag ? s.add(`ORIENTED_CLOSED_SHELL('',*,${shell},${flag})`) : shell;
  };

  test.each(pairsOf(BOTH, [".T.", ".F.", undefined]))("in STEP, with faces outward: %s, and the flag %s", (...how) => {
    const { volume, items, warnings } = opened(stepOf((s) => hollow(s, [bubble(s, 0, ...how)])));
    expect([volume, warnings]).toEqual([about((4 / 3) * PI * 124, 1e-3), []]);
    const { geometry } = items[1];
    const [u, v] = geometry.domain.map(([lo, hi]) => lo + 0.4 * (hi - lo));
    expect(dot(geometry.point(u, v), geometry.normal(u, v))).toBeCloseTo(-1, 12);
  });

  test("beside others that are written the other way, in a mirrored part", () => {
    const s = new StepFile();
    const voids = [bubble(s, -3, true, ".F."), bubble(s, 0, false, ".F."), bubble(s, 3, true, ".T.")];
    const axes = `${s.direction([-1, 0, 0])},${s.direction([0, 1, 0])},${s.point([0, 0, 0])},1.,${s.direction([0, 0, 1])}`;
    const mirror = s.add(`CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',${axes})`);
    s.product("top", [s.mapped(s.product("part", [hollow(s, voids)]), mirror)]);
    expect(opened(s.text).volume).toEqual(about((4 / 3) * PI * 122, 1e-3));
  });

  test("where one shell lists the faces of both", () => {
    const text = stepOf((s) => s.solid([s.ball(5), s.ball(2)]));
    expect(opened(text).volume).toEqual(about((4 / 3) * PI * 117, 1e-3));
  });

  test.each(pairsOf([0, 1], [0, 1]))("in IGES, with the flags %i and %i", (outer, inner) => {
    const text = iges((add) => add(186, [tetrahedralShell(add, 9), outer, 1, tetrahedralShell(add, 3, 1), inner]));
    const { volume, meshes } = opened(text);
    expect([volume, openEdges(meshes)]).toEqual([about((9 ** 3 - 3 ** 3) / 6, 1e-6), 0]);
  });
});

describe("a ball of radius 5 less two caps is the same, whichever loop comes first", () => {
  // The caps are cut off at x = 4 and at x = -3, and a zone's area is 2 π r times its width.
  const AREA = 2 * PI * 5 * 7;
  const CUTS = [
    [4, 3],
    [-3, 4],
  ];
  const inOrder = (list, isReversed) => (isReversed ? list.toReversed() : list);

  test.each(BOTH)("in STEP, reversed: %s", (isReversed) => {
    const text = stepOf((s) => {
      const loops = CUTS.map(([x, radius]) => {
        const vertex = s.vertex([x, radius, 0]);
        return [s.edge(vertex, vertex, s.circle(radius, [x, 0, 0], [-Math.sign(x), 0, 0], [0, 1, 0]))];
      });
      return s.set([s.face(sphere(s, 5), inOrder(loops, isReversed))]);
    });
    expect(opened(text).area).toEqual(about(AREA));
  });

  test.each(pairsOf([143, 144], BOTH).flatMap((pair) => pairsOf([1, -1], [1, -1]).map((ways) => [...pair, ways])))(
    "in IGES entity %i, reversed: %s, with the loops running %j",
    (type, isReversed, ways) => {
      const text = iges((add) => {
        const matrix = add(124, [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0]);
        const meridian = add(100, [0, 0, 0, 0, -5, 0, 5], { matrix });
        const ball = add(120, [add(110, [0, 0, 0, 0, 0, 1]), meridian, 0, 2 * PI]);
        const rims = CUTS.map(([x, radius], k) =>
          circle(add, 0, 0, 0, radius, { matrix: add(124, [0, 0, 1, x, ways[k], 0, 0, 0, 0, 1, 0, 0]) }),
        );
        const [first, second] = inOrder(rims, isReversed);
        if (type === 144) trimmed(add, ball, [0, first], [[0, second]]);
        else add(143, [0, ball, 2, [first, second].map((rim) => add(141, [0, 1, ball, 1, rim, 1, 0]))]);
      });
      expect(opened(text).area).toEqual(about(AREA));
    },
  );
});

describe("a body is closed only if its mesh is", () => {
  /** A cylinder whose rims are two half circles each. */
  const halved = stepOf((s) => {
    const [low, high] = [0, 3].map((z) => {
      const [a, b] = [2, -2].map((x) => s.vertex([x, 0, z]));
      const rim = s.circle(2, [0, 0, z]);
      return { a, b, front: s.edge(a, b, rim), back: s.edge(b, a, rim) };
    });
    const [right, left] = ["a", "b"].map((end, k) => s.edge(low[end], high[end], s.line([2 - 4 * k, 0, 0], [0, 0, 1])));
    const side = s.add(`CYLINDRICAL_SURFACE('',${s.frame()},2.)`);
    return s.solid([
      s.face(side, [[low.front, left, `-${high.front}`, `-${right}`]]),
      s.face(side, [[low.back, right, `-${high.back}`, `-${left}`]]),
      s.face(s.plane([0, 0, 0]), [[`-${low.back}`, `-${low.front}`]], false),
      s.face(s.plane([0, 0, 3]), [[high.front, high.back]]),
    ]);
  });

  test("as a sound one is", () => {
    const { meshes, volume, warnings } = opened(halved);
    expect([meshes[0].closed, openEdges(meshes), volume, warnings]).toEqual([true, 0, about(12 * PI), []]);
  });

  test.each(halved.match(/^.*=EDGE_CURVE.*$/gm))("after the sense of %s is flipped", (line) => {
    const { meshes, warnings } = opened(halved.replace(line, line.replace(".T.", ".F.")), { skipBroken: true });
    const isClosed = openEdges(meshes) === 0;
    expect(meshes[0].closed).toBe(isClosed);
    expect(isClosed || warnings.length > 0).toBe(true);
  });

  test("and info calls a solid that lacks a face a shell", () => {
    const input = stepOf((s) => s.solid(s.cylinder(1, 2).slice(0, 2)));
    const { stdout, stderr } = knotwork(["info"], { input });
    expect(stdout).toContain("shell of 2 faces");
    expect(stderr).toMatch(/should be closed, but its faces leave \d+ edges/);
    expect(knotwork(["info"], { input: rack() }).stdout).toContain("solid of 6 faces");
  });
});

describe("edges that miss their face", () => {
  const drum = (radius) =>
    stepOf((s) => s.solid(s.drum(s.add(`CYLINDRICAL_SURFACE('',${s.frame()},2.)`), radius, 2, 3)));

  test("by far more than the tolerance are a warning, with the distance", () => {
    expect(opened(drum(2.5), { tolerance: 0.01 }).warnings).toEqual([
      expect.stringMatching(/^the edges of face #\d+ of "part" miss its surface by 0.5, .* tolerance of 0.01$/),
    ]);
  });

  test("by about the tolerance are none", () => {
    expect(opened(drum(2.02), { tolerance: 0.01 }).warnings).toEqual([]);
  });

  test("are a warning in IGES too", () => {
    const text = iges((add) => trimmed(add, add(108, [0, 0, 1, 0, 0]), [0, circle(add, 0, 0, 0.75, 1)]));
    expect(opened(text).warnings).toEqual([expect.stringContaining("miss its surface by 0.75")]);
  });
});

describe("numbers that no mesh can hold are an error that names the entity", () => {
  const [KNOTS, FLAGS] = ["(2,2),(2,2),(0.,1.),(0.,1.),.UNSPECIFIED.", ".UNSPECIFIED.,.F.,.F.,.F."];
  const inStep = (z, weight) =>
    stepOf((s) => {
      const rows = [0, 1].map((x) => `(${[0, 1].map((y) => s.point([x, y, 7 * x * y]))})`);
      const kinds = `B_SPLINE_SURFACE(1,1,(${rows}),${FLAGS})B_SPLINE_SURFACE_WITH_KNOTS(${KNOTS})`;
      return s.set([s.add(`(${kinds}RATIONAL_B_SPLINE_SURFACE(((1.,1.),(1.,${weight})))REPRESENTATION_ITEM(''))`)]);
    }).replace(",7.)", `,${z})`);
  const inIges = (z, weight) =>
    iges((add) => {
      const points = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, z];
      add(128, [1, 1, 1, 1, 0, 0, 0, 0, 0, [0, 0, 1, 1], [0, 0, 1, 1], [1, 1, 1, weight], points, 0, 1, 0, 1]);
    });

  test.each([
    ["0.", "1.E-300", /#\d+.*weights differ/],
    ["1.E60", "1.", /#\d+.*coordinate beyond the limit/],
    ["1.E300", "1.", /#\d+.*coordinate beyond the limit/],
  ])("a height of %s and a weight of %s", (z, weight, message) => {
    for (const text of [inStep(z, weight), inIges(z, weight)]) {
      expect(() => opened(text)).toThrow(FormatError);
      expect(() => opened(text)).toThrow(message);
    }
  });
});

describe("a face of a torus in IGES lies where it touches all its loops", () => {
  // Circles about the axis, at these angles round the tube. A band between two has the area 2 π r (R v + r sin v).
  const [R, r] = [5, 2];
  const bandOf = (from, to) => 2 * PI * r * (R * (to - from) + r * (Math.sin(to) - Math.sin(from)));
  /** A small square about the angle v, whose area is under 0.01. */
  const holeAt = (add, v) => {
    const corners = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([a, b]) => {
      const [u, radius] = [1 + 0.01 * a, R + r * Math.cos(v + 0.01 * b)];
      return [radius * Math.cos(u), radius * Math.sin(u), r * Math.sin(v + 0.01 * b)];
    });
    return polygon(add, corners);
  };
  const torusWith = (make) =>
    iges((add) => {
      const [outer, ...inner] = make(add);
      const torus = add(198, [add(116, [0, 0, 0], { status: "00010000" }), add(123, [0, 0, 1]), R, r]);
      trimmed(
        add,
        torus,
        [0, outer],
        inner.map((loop) => [0, loop]),
      );
    });
  const ringAt = (add, v) => circle(add, 0, 0, r * Math.sin(v), R + r * Math.cos(v));

  test.each([
    [1, bandOf(0.5, 2)],
    [4, bandOf(2, 0.5 + 2 * PI)],
  ])("between two rings, on the side of a hole at %d", (v, expected) => {
    for (const [a, b] of [
      [0.5, 2],
      [2, 0.5],
    ])
      expect(opened(torusWith((add) => [ringAt(add, a), ringAt(add, b), holeAt(add, v)])).area).toEqual(
        about(expected),
      );
  });

  test("outside two holes, though one is called the outer loop", () => {
    expect(opened(torusWith((add) => [holeAt(add, 1), holeAt(add, 3)])).area).toEqual(about(bandOf(0, 2 * PI)));
  });
});
