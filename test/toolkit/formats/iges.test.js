import fc from "fast-check";
import { arcLength, Face } from "knotwork";
import { FormatError, meshItems, read } from "knotwork/formats";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../support/close.js";
import {
  BRACKET,
  circle,
  composite,
  hollerith,
  iges,
  polygon,
  rectangle,
  sheet,
  shift,
  tetrahedron,
  trimmed,
} from "../../support/iges.js";
import { measured, openEdges } from "../../support/measured.js";
import { forAll } from "../../support/splines.js";

const { PI, SQRT2, SQRT1_2 } = Math;
const itemsOf = (build, options) => read(iges(build), options).items;
const at = (curve, share) => curve.point(curve.domain[0] + share * (curve.domain[1] - curve.domain[0]));

function measure(items, countsEdges = false) {
  const meshes = [...meshItems(items, { tolerance: 2e-3, angle: 0.14 })];
  const { area, volume } = measured(meshes);
  return { area, volume, open: countsEdges ? openEdges(meshes) : 0 };
}

test.each([
  ["a line extruded along itself", (add) => add(122, [add(110, [0, 0, 0, 0, 0, 1]), 0, 0, 3])],
  ["a circle extruded by nothing", (add) => add(122, [circle(add, 0, 0, 0, 1), 1, 0, 0])],
  ["an extruded point", (add) => add(122, [add(110, [1, 1, 1, 1, 1, 1]), 0, 0, 3])],
  ["a revolved point", (add) => add(120, [add(110, [0, 0, 0, 0, 0, 1]), add(110, [1, 1, 1, 1, 1, 1]), 0, 3])],
])("%s has no area, and does not cost the file", (_, sweep) => {
  const items = itemsOf((add) => [sheet(add, 2), sweep(add)]);
  expect(items).toHaveLength(2);
  expect(measure(items).area).toBeCloseTo(4, 6);
});

describe("curves", () => {
  const DEPENDENT = { status: "00010000" };
  // Each with its length, and its points at the start, the middle and the end.
  test.each([
    ["a line", (add) => add(110, [0, 0, 0, 2, 3, 6]), 7, [0, 0, 0, 1, 1.5, 3, 2, 3, 6]],
    ["an arc across the angle 0", (add) => add(100, [5, 1, 1, 1, -1, 1, 3]), 2 * PI, [1, -1, 5, 3, 1, 5, 1, 3, 5]],
    ["a circle", (add) => circle(add, 0, 0, 0, 1), 2 * PI, [1, 0, 0, -1, 0, 0, 1, 0, 0]],
    [
      "an ellipse",
      (add) => add(104, [1, 0, 4, 0, 0, -4, 0, 2, 0, -2, 0]),
      4.844224110273838,
      [2, 0, 0, 0, 1, 0, -2, 0, 0],
    ],
    [
      "a tilted ellipse away from the origin",
      (add) => add(104, [5, -6, 5, -10, 6, -3, 0, 1 + SQRT2, SQRT2, 1 - SQRT2, -SQRT2]),
      4.844224110273838,
      [1 + SQRT2, SQRT2, 0, 1 - SQRT1_2, SQRT1_2, 0, 1 - SQRT2, -SQRT2, 0],
    ],
    [
      "a parabola",
      (add) => add(104, [1, 0, 0, 0, -1, 0, 0, -1, 1, 1, 1]),
      Math.sqrt(5) + Math.asinh(2) / 2,
      [-1, 1, 0, 0, 0, 0, 1, 1, 0],
    ],
    ["a hyperbola", (add) => add(104, [1, 0, -1, 0, 0, -9, 0, 5, -4, 5, 4]), undefined, [5, -4, 0, 3, 0, 0, 5, 4, 0]],
    ["a path of pairs", (add) => add(106, [1, 3, 7, 0, 0, 3, 0, 3, 4], { form: 11 }), 7, [0, 0, 7, 3, 0, 7, 3, 4, 7]],
    [
      "a path with vectors",
      (add) => add(106, [3, 2, 0, 0, 0, 9, 9, 9, 0, 0, 2, 9, 9, 9], { form: 13 }),
      2,
      [0, 0, 0, 0, 0, 1, 0, 0, 2],
    ],
    ["a closed path", (add) => add(106, [1, 3, 0, 0, 0, 3, 0, 3, 4], { form: 63 }), 12, [0, 0, 0, 3, 2, 0, 0, 0, 0]],
    [
      "the cubic (t, t², t³) in two segments",
      (add) =>
        add(112, [3, 2, 3, 2, [0, 2, 3], [0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], [2, 1, 0, 0, 4, 4, 1, 0, 8, 12, 6, 1]]),
      undefined,
      [0, 0, 0, 1.5, 2.25, 3.375, 3, 9, 27],
    ],
    [
      "a rational B-spline that calls itself polynomial",
      (add) => add(126, [2, 2, 0, 0, 1, 0, [0, 0, 0, 1, 1, 1], [1, SQRT1_2, 1], [1, 0, 0, 1, 1, 0, 0, 1, 0], 0, 1]),
      PI / 2,
      [1, 0, 0, SQRT1_2, SQRT1_2, 0, 0, 1, 0],
    ],
    [
      "a range of a B-spline",
      (add) => add(126, [1, 1, 0, 0, 1, 0, [0, 0, 1, 1], 1, 1, [0, 0, 0, 8, 0, 0], 0.25, 0.75]),
      4,
      [2, 0, 0, 4, 0, 0, 6, 0, 0],
    ],
    [
      "a composite curve, under its own matrix and that of a piece",
      (add) => {
        const pieces = [
          add(110, [0, 0, 0, 1, 0, 0]),
          add(110, [0, 0, 0, 0, 1, 0], { matrix: shift(add, 1, 0, 0), ...DEPENDENT }),
        ];
        add(102, [2, pieces], {
          matrix: add(124, [0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0], { matrix: shift(add, 10, 0, 0) }),
        });
      },
      2,
      [10, 0, 0, 10, 1, 0, 9, 1, 0],
    ],
    [
      "a curve on a surface",
      (add) => add(142, [0, sheet(add, 2), add(110, [0, 0, 0, 1, 1, 0]), 0, 1]),
      2 * SQRT2,
      [0, 0, 0, 1, 1, 0, 2, 2, 0],
    ],
  ])("%s", (_, build, length, points) => {
    const [{ geometry }, ...others] = itemsOf(build);
    expect(others).toEqual([]);
    expectClose(
      [0, 0.5, 1].flatMap((share) => at(geometry, share)),
      points,
      1e-12,
    );
    if (length) expect(arcLength(geometry)).toBeCloseTo(length, 8);
  });
});

test.each([
  [[0, 0, 0], 0.5],
  [["", "", ""], 0.5],
  [[-1, -2, -1], 2 / 3],
  [[1, 0, 1], 0],
])("a B-spline with the weights %j is read", (weights, height) => {
  const points = [0, 0, 0, 1, 1, 0, 2, 0, 0];
  const [{ geometry }] = itemsOf((add) => add(126, [2, 2, 0, 0, 1, 0, [0, 0, 0, 1, 1, 1], weights, points, 0, 1]));
  expectClose(geometry.point(0.5), [1, height, 0]);
});

describe("faces", () => {
  const axis = (add) => add(110, [0, 0, 0, 0, 0, 1]);
  const tube = (add, from = 0, to = 6.2832) => add(120, [axis(add), add(110, [1, 0, 0, 1, 0, 2]), from, to]);
  /** The unit ball, whose first parameter is the angle from the equator, plus 2 π. */
  const ball = (add) => {
    const matrix = add(124, [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0]);
    return add(120, [axis(add), add(100, [0, 0, 0, 0, -1, 0, 1], { matrix }), 0, 2 * PI]);
  };
  const ground = (add) => add(108, [0, 0, 2, 0, 0]);
  const placed = (add) => [add(116, [0, 0, 0]), add(123, [0, 0, 1])];
  const ring = (add, z, radius) => [0, circle(add, 0, 0, z, radius)];
  const box = (add, ...sides) => polygon(add, rectangle(...sides));
  /** The circle at x = 0.8 on the unit ball, either way round. It crosses the seam. */
  const rim = (add, way) => [
    0,
    circle(add, 0, 0, 0, 0.6, { matrix: add(124, [0, 0, 1, 0.8, way, 0, 0, 0, 0, 1, 0, 0]) }),
  ];
  const lines = (add, ...sides) => [
    0,
    composite(
      add,
      sides.map(([a, b, c, d]) => add(110, [a, b, 0, c, d, 0])),
    ),
  ];

  test.each([
    ["a B-spline surface", (add) => sheet(add, 3), 9],
    ["a bounded plane", (add) => add(108, [0, 0, 1, 5, circle(add, 0, 0, 5, 2)], { form: 1 }), 4 * PI],
    [
      "a plane that is the parent of its hole",
      (add) =>
        add(402, [1, 1, [2, 1].map((radius) => add(108, [0, 0, 1, 0, circle(add, 0, 0, 0, radius)]))], { form: 9 }),
      3 * PI,
    ],
    ["a ruled surface", (add) => add(118, [circle(add, 0, 0, 0, 1), circle(add, 0, 0, 4, 4), 0, 0]), 25 * PI],
    [
      "a ruled surface with opposed rails",
      (add) => add(118, [add(110, [0, 0, 0, 2, 0, 0]), add(110, [2, 3, 0, 0, 3, 0]), 1, 0]),
      6,
    ],
    ["a revolution", (add) => tube(add, 1, 4), 6],
    ["a tabulated cylinder", (add) => add(122, [circle(add, 0, 0, 0, 1), 1, 0, 3]), 6 * PI],
    ["a sphere", (add) => add(196, [placed(add)[0], 1]), 4 * PI],
    ["a torus", (add) => add(198, [placed(add), 2, 0.5]), 4 * PI * PI],
    [
      "a cylinder between circles",
      (add) => trimmed(add, add(192, [placed(add), 1]), ring(add, 0, 1), [ring(add, 3, 1)]),
      6 * PI,
    ],
    [
      "a cone between circles",
      (add) => trimmed(add, add(194, [placed(add), 1, 45]), ring(add, 0, 1), [ring(add, 1, 2)]),
      3 * SQRT2 * PI,
    ],
    [
      "a cylinder trimmed in degrees",
      (add) => trimmed(add, add(192, [placed(add), 2]), [box(add, 0, 0, 90, 3), 0]),
      3 * PI,
    ],
    [
      "a plane with a hole",
      (add) => trimmed(add, ground(add), [0, box(add, 3, -3, -3, 3)], [ring(add, 0, 1)]),
      36 - PI,
    ],
    [
      "a hole within the surface's own border",
      (add) => trimmed(add, sheet(add, 4), undefined, [[0, circle(add, 2, 2, 0, 1)]]),
      16 - PI,
    ],
    [
      "the same, in (u, v)",
      (add) => trimmed(add, sheet(add, 4), undefined, [[circle(add, 0.5, 0.5, 0, 0.25), 0]]),
      16 - PI,
    ],
    ["a revolution trimmed in (u, v)", (add) => trimmed(add, tube(add), [box(add, 0.25, 1, 0.75, 5), 0]), 4],
    [
      "a hole in a whole tube",
      (add) => trimmed(add, tube(add), undefined, [[box(add, 0.25, 1, 0.75, 2), 0]]),
      4 * PI - 1,
    ],
    [
      "a ball trimmed by angles",
      (add) => trimmed(add, ball(add), [box(add, 2 * PI, 1, 2 * PI + 0.5, 3), 0]),
      2 * Math.sin(0.5),
    ],
    [
      "a tabulated cylinder trimmed in (u, v)",
      (add) => trimmed(add, add(122, [circle(add, 0, 0, 0, 1), 1, 0, 3]), [box(add, 0.1, 0, 0.4, 1), 0]),
      1.8 * PI,
    ],
    ["a zone of a ball", (add) => trimmed(add, ball(add), ring(add, 0.6, 0.8), [ring(add, 0, 1)]), 1.2 * PI],
    ...[1, -1].flatMap((way) => [
      [`a cap of a ball, with the sense ${way}`, (add) => trimmed(add, ball(add), rim(add, way)), 0.4 * PI],
      [
        `a hole in a ball, with the sense ${way}`,
        (add) => trimmed(add, ball(add), undefined, [rim(add, way)]),
        3.6 * PI,
      ],
    ]),
    [
      "a bounded surface with a reversed curve",
      (add) => {
        const surface = sheet(add, 4);
        const [arc, chord] = [add(100, [0, 2, 2, 3, 2, 1, 2]), add(110, [3, 2, 0, 1, 2, 0])];
        add(143, [0, surface, 1, add(141, [0, 1, surface, 2, [arc, 1, 0], [chord, 2, 0]])]);
      },
      PI / 2,
    ],
    [
      "curves that are reversed, out of order, without length, and a little apart",
      (add) =>
        trimmed(add, ground(add), lines(add, [0, 0, 2, 0], [0, 3, 2, 3], [2, 0, 2, 0], [2, 1e-5, 2, 3], [0, 0, 0, 3])),
      6,
    ],
  ])("%s", (_, build, area) => {
    const { items, warnings } = read(iges(build));
    expect([items.length, warnings]).toEqual([1, []]);
    expect(measure(items).area / area).toBeCloseTo(1, 2);
  });

  test("a bicubic surface in the power basis keeps its parameters", () => {
    // (u, v, u v²), whose second patch starts at u = 2.
    const patch = (u) =>
      [{ 0: u, 1: 1 }, { 4: 1 }, { 8: u, 9: 1 }].map((terms) => Array.from({ length: 16 }, (_, k) => terms[k] ?? 0));
    const [{ geometry }] = itemsOf((add) =>
      add(114, [3, 1, 2, 1, [0, 2, 3], [0, 4], patch(0), Array(48).fill(9), patch(2)]),
    );
    expectClose([...geometry.point(1, 3), ...geometry.point(2.5, 2)], [1, 3, 9, 2.5, 2, 10], 1e-13);
  });

  test("a trimmed item has its face", () => {
    const [item] = itemsOf((add) => trimmed(add, sheet(add, 4), [0, circle(add, 2, 2, 0, 1)]));
    expect([item.trimmed, item.face instanceof Face, item.entity]).toEqual([true, true, 7]);
  });

  test("a wide gap is bridged, with a warning", () => {
    const { items, warnings } = read(iges((add) => trimmed(add, ground(add), lines(add, [0, 0, 4, 0], [4, 0, 4, 3]))));
    expect(measure(items).area).toBeCloseTo(6, 6);
    expect(warnings).toEqual([expect.stringContaining("face #11: a gap of 5 in its boundary was bridged")]);
  });

  test("loose faces are sewn, and face outward", () => {
    const { volume, open } = measure(
      itemsOf((add) => [tube(add), ...[0, 2].map((z) => trimmed(add, add(108, [0, 0, 1, z, 0]), ring(add, z, 1)))]),
      true,
    );
    expect([volume / (2 * PI), open]).toEqual([expect.closeTo(1, 2), 0]);
  });

  test.each([1, -1])("a solid is watertight under a matrix whose determinant is %i", (sign) => {
    const items = itemsOf((add) => tetrahedron(add, 6, { matrix: add(124, [sign, 0, 0, 1, 0, 1, 0, 2, 0, 0, 1, 3]) }));
    expect(items.map(({ body }) => body.closed && body === items[0].body)).toEqual([true, true, true, true]);
    expect(measure(items, true)).toEqual({
      area: expect.closeTo(54 + 18 * Math.sqrt(3), 4),
      volume: expect.closeTo(36, 4),
      open: 0,
    });
  });
});

describe("the model", () => {
  const line = (add, entry) => add(110, [0, 0, 0, 1, 0, 0], entry);

  test("a subfigure is read once, and placed for each instance", () => {
    const build = (add) => {
      const pin = add(308, [0, hollerith("pin"), 2, tetrahedron(add, 1), line(add)]);
      const pair = add(308, [
        1,
        hollerith("pair"),
        2,
        add(408, [pin, 0, 0, 0, ""]),
        add(408, [pin, 5, 0, 0, 2], { color: 2 }),
      ]);
      add(408, [pair, 0, 1, 0, 1], { matrix: shift(add, 0, 0, 3) });
    };
    const { items } = read(iges(build, { unit: [10, "2HCM"] }), { units: "mm" });
    const [faces, curves] = [items.slice(0, 4), items.slice(4)];
    expect(curves.map(({ geometry }) => geometry.points.flat())).toEqual([
      [0, 10, 30, 10, 10, 30],
      [50, 10, 30, 70, 10, 30],
    ]);
    const [first, { part, matrix, color }] = faces[0].body.placements;
    expect([part.name, part.parent.name, part.parent.parent.name, first.part.parent]).toEqual([
      "pin",
      "pair",
      "part",
      part.parent,
    ]);
    expect([matrix[0], matrix.slice(12), color]).toEqual([2, [50, 10, 30, 1], [1, 0, 0, 1]]);
    expect(measure(faces).volume).toBeCloseTo(9000 / 6, 2);
  });

  test.each([
    [{ unit: [1, "4HINCH"] }, undefined, "in", 1],
    [{ unit: [1, "4HINCH"] }, "mm", "mm", 25.4],
    [{ unit: [3, "2HFT"] }, "mm", "mm", 304.8],
    [{ unit: [6, "1HM"], scale: 0.125 }, undefined, "m", 8],
    [{ unit: ["", ""] }, undefined, "in", 1],
  ])("%j in %s", (global, units, name, length) => {
    const [item] = read(iges(line, global), { units }).items;
    expect([item.units, item.geometry.points[1][0]]).toEqual([name, length]);
  });

  test("names, levels and colours", () => {
    const name = `a, b; 3Hc ${"long ".repeat(20)}Größe`;
    const text = iges((add) => {
      const color = -add(314, [50, 25, 100]);
      add(110, [0, 0, 0, 1, 0, 0, 0, 1, add(406, [1, hollerith(name)], { form: 15 })], { color, level: 7 });
      line(add, { label: "EDGE", color: 5 });
    });
    for (const input of [
      text,
      Buffer.from(text),
      Buffer.from(text, "latin1"),
      Buffer.from(text.replaceAll("\n", ""), "latin1"),
    ]) {
      expect(read(input).items.map((item) => [item.name, item.layer, item.color])).toEqual([
        [name, "7", [0.5, 0.25, 1, 1]],
        ["EDGE", undefined, [1, 1, 0, 1]],
      ]);
    }
  });

  test("what is left out is named", () => {
    const { items, warnings } = read(
      iges((add) => {
        add(130, [line(add, { status: "00010000" }), 2, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 1]);
        add(416, [hollerith("other.igs")], { form: 1 });
        line(add, { status: "01000000" });
        line(add, { status: "00000100" });
        add(116, [0, 0, 0]);
        line(add);
      }),
    );
    expect(items).toHaveLength(1);
    expect(warnings).toEqual([
      "line 5: entity #3 (type 130) is left out: an offset curve whose distance varies is not supported",
      "line 7: entity #5 (type 416) is left out: a reference to another file is not supported",
      "skipped 1 blanked entities, 1 annotations, 1 points",
    ]);
  });
});

describe("spellings", () => {
  const build = (add) => add(110, ["1.5D1", "-.25d+0", " +3. ", "", "2e-1", "0.1234567890123456789"]);
  const text = iges(build);
  test.each(
    Object.entries({
      plain: text,
      "other delimiters": iges(build, { delimiters: "/#" }),
      "no line ends": text.replaceAll("\n", ""),
      "lower case": text.toLowerCase(),
      "short lines": text.replace(/ {20,}(?=[SGT]| {7}1P)/g, ""),
      "long lines": text.replaceAll("\n", "      \n"),
      "no terminate section": text.slice(0, -81),
      "no start section": text.slice(81),
    }),
  )("%s", (_, variant) => {
    const [{ geometry, units }] = read(Buffer.from(variant)).items;
    expect([units, ...geometry.points.flat()]).toEqual(["mm", 15, -0.25, 3, 0, 0.2, Number("0.1234567890123456789")]);
  });
});

describe("broken files", () => {
  const line = (add) => add(110, [0, 0, 0, 1, 0, 0]);
  const doubled = (add, first, twice) => Array.from({ length: 40 }).reduce(twice, first);

  test("only the broken face is left out", () => {
    const text = iges((add) => [sheet(add, 1), trimmed(add, add(140, [0, 0, 1, 2, add(116, [0, 0, 0])]), undefined)]);
    const reason = "face #7: entity #3 (type 116): expected a surface";
    expect(() => read(text)).toThrow(`${reason} (see the option skipBroken)`);
    const { items, warnings } = read(text, { skipBroken: true });
    expect([items.map(({ entity }) => entity), warnings]).toEqual([[1], [`line 9: ${reason}`, "skipped 1 broken"]]);
  });

  test.each([
    ["a dangling pointer", (add) => composite(add, [99]), /#1.*refers to #99, which is not in the file/],
    ["a curve in itself", (add) => composite(add, [1]), /#1.*contains itself/],
    ["a group in itself", (add) => add(402, [2, line(add), 3], { form: 7 }), /#3.*contains itself/],
    ["a subfigure in itself", (add) => add(408, [add(308, [0, "1Ha", 1, add(408, [3])])]), /"a" contains itself/],
    [
      "a matrix on itself",
      (add) => circle(add, 0, 0, 0, 1, { matrix: shift(add, 0, 0, 0, { matrix: 1 }) }),
      /transformed by itself/,
    ],
    ["a word for a number", (add) => add(110, [0, 0, "x", 1, 1, 1]), /#1.*parameter 3 must be a number, not "x"/],
    ["too few parameters", (add) => add(110, [0, 0, 0]), /has 3 parameters, but needs at least 6/],
    ["a vast count", (add) => add(126, [1e9, 1]), /must be a count/],
    [
      "curves that double",
      (add) => doubled(add, line(add), (last) => composite(add, [last, last])),
      /expand past the limit/,
    ],
    [
      "subfigures that double",
      (add) =>
        doubled(add, line(add), (last) =>
          add(408, [add(308, [0, "", 2, last, add(408, [add(308, [0, "", 1, last])])])]),
        ),
      /expands past the limit/,
    ],
  ])("%s", (_, build, message) => {
    expect(() => read(iges(build))).toThrow(message);
  });

  test("a file that is cut off anywhere says so", () => {
    const text = iges((add) => trimmed(add, sheet(add, 1), undefined));
    for (let length = 81; length < text.length - 100; length += 7)
      expect(() => read(text.slice(0, length))).toThrow(/cut off/);
  });

  test("other digits in the same columns give a result or a FormatError", () => {
    const places = [...BRACKET.matchAll(/\d(?=.{8})/g)].map(({ index }) => index);
    const outcomes = new Set();
    const edits = fc.array(fc.tuple(fc.constantFrom(...places), fc.constantFrom(..."0123456789 ")), { maxLength: 5 });
    const check = (changes) => {
      const bytes = Buffer.from(BRACKET);
      for (const [place, digit] of changes) bytes.write(digit, place);
      try {
        outcomes.add(read(bytes).format);
      } catch (error) {
        if (!(error instanceof FormatError) || /Cannot |not a function|not iterable|Invalid array/.test(error.message))
          throw error;
        outcomes.add("error");
      }
    };
    forAll([edits], check, 500);
    expect(outcomes.size).toBe(2);
  });

  test("the compressed and binary forms are named", () => {
    expect(() => read(`${"C".padStart(73)}      1\n${iges(line)}`)).toThrow(/compressed form/);
    expect(() => read(Buffer.from(`B\0\0\0K${"B".padStart(68)}      1`))).toThrow(/binary form/);
  });
});
