import { circle, Curve, extrude, Face, Surface } from "knotwork";
import { meshItems, read, writeSamples, writeSplines } from "knotwork/formats";
import { describe, expect, test } from "vitest";
import { expectClose, rows } from "../../support/close.js";
import { textOf } from "../../support/formats.js";
import { cross, minus } from "../../support/vectors.js";

/** The area of the meshes, positive where they face +z, and their centroid's x and y. */
function measured(items, options) {
  let [area, x, y] = [0, 0, 0];
  for (const { mesh } of meshItems(items, { tolerance: 1e-4, ...options })) {
    const points = rows(mesh.positions, 3);
    for (const [a, b, c] of rows(mesh.indices, 3).map((triangle) => triangle.map((index) => points[index]))) {
      const own = cross(minus(b, a), minus(c, a))[2] / 2;
      area += own;
      x += (own * (a[0] + b[0] + c[0])) / 3;
      y += (own * (a[1] + b[1] + c[1])) / 3;
    }
  }
  return [area, x / area, y / area];
}

const corners = (x0, y0, x1, y1) => rows([x0, y0, x1, y0, x1, y1, x0, y1, x0, y0], 2);
const polygon = (...box) => new Curve({ degree: 1, points: corners(...box) });
/** x = u and y = v, from 0 to 10. */
const SHEET = new Surface({
  size: [2, 2],
  dimension: 3,
  points: [0, 0, 0, 0, 10, 0, 10, 0, 0, 10, 10, 0],
  knots: [0, 1].map(() => [0, 0, 10, 10]),
});

describe("OBJ", () => {
  const box = (...sides) =>
    `${corners(...sides)
      .map((point) => `vp ${point.join(" ")}\n`)
      .join("")}cstype bezier\ndeg 1\ncurv2 -5 -4 -3 -2 -1\nparm u 0 1 2 3 4\nend\n`;
  const file = (curves, loops, range = "0 10 0 10") =>
    `${curves}v 0 0 0\nv 10 0 0\nv 0 10 0\nv 10 10 0\ncstype bezier\ndeg 1 1\nsurf ${range} 1 2 3 4\nparm u 0 10\nparm v 0 10\n${loops}\nend\n`;
  const NESTED = box(1, 1, 9, 9) + box(2, 2, 8, 8) + box(3, 3, 5, 5);
  const QUARTER = `vp 5 1\nvp 5 5 ${Math.SQRT1_2}\nvp 1 5\nvp 1 1\ncstype rat bspline\ndeg 2\ncurv2 1 2 3\nparm u 0 0 0 1 1 1\nend
cstype bspline\ndeg 1\ncurv2 1 4 3\nparm u 0 0 1 2 2\nend\n`;

  test.each([
    ["a region with a hole", NESTED, "trim 0 4 1\nhole 4 0 -2", 64 - 36],
    ["an island in a hole", NESTED, "trim 0 4 1\nhole 0 4 2\ntrim 0 4 3", 64 - 36 + 4],
    ["a hole alone", NESTED, "hole 0 4 2", 100 - 36],
    ["a hole before the first region", NESTED, "hole 0 4 2\ntrim 0 4 3", 100 - 36 + 4],
    ["a hole in a hole", NESTED, "trim 0 4 1\nhole 0 4 2\nhole 0 4 3", 64 - 36],
    ["a hole beside its region", box(1, 1, 2, 2) + box(3, 3, 5, 5), "trim 0 4 1\nhole 0 4 2", 1],
    ["a hole over the border", box(8, 4, 12, 6), "hole 0 4 1", 96],
    ["a loop of ranges", NESTED, "trim 0 1.5 3 1.5 4 3\nscrv 0 4 1\nsp 1", 4],
    ["a rational curve, and a reversed one", QUARTER, "trim 0 1 1 2 0 2", 4 * Math.PI],
  ])("%s is meshed, and stored", async (_, curves, loops, area) => {
    const { items } = read(file(curves, loops));
    expect(items[0].face.surface).toBe(items[0].geometry);
    expect(measured(items)[0]).toBeCloseTo(area, 2);
    for (const format of ["obj", "json"]) {
      const again = read(await textOf(writeSplines([...items, ...items], { format })));
      expect(again.warnings).toEqual([]);
      expect(again.items.map(({ face }) => face.toJSON())).toEqual([0, 1].map(() => items[0].face.toJSON()));
    }
  });

  test("trims stay in their place on a surface whose range is cut or reversed", () => {
    const at = (range) => measured(read(file(box(2, 3, 4, 4), "trim 0 4 1", range)).items);
    expectClose([at("9 1 0 10"), at("0 10 5 2"), at("9 1 5 2")], [-2, 3, 3.5, -2, 3, 3.5, 2, 3, 3.5], 1e-5);
  });

  test.each([
    [NESTED, "trim 0 4 7", /curve number/],
    [NESTED, "trim 0 3 1", /must be closed/],
    [NESTED, "trim 0 4", /a start, an end and a curve number/],
    [NESTED.replace("vp 9 9", "vp 9 x"), "trim 0 4 1", /line 3.*"x"/],
    [NESTED.replace("bezier", "taylor"), "trim 0 4 1", /"taylor"/],
    [box(1, 1, 5, 5) + box(3, 3, 7, 7), "hole 0 4 1\nhole 0 4 2", /loops 1 and 2 cross/],
  ])("broken trims %# are a warning, and then an error unless they are ignored", (curves, loops, cause) => {
    const { items, warnings } = read(file(curves, loops));
    expect([items[0].trimmed, items[0].face, warnings[0]]).toEqual([true, undefined, expect.stringMatching(cause)]);
    expect(() => meshItems(items)).toThrow(cause);
    expect(() => writeSplines(items)).toThrow(/ignoreTrims/);
    expect(measured(items, { ignoreTrims: true, onWarning() {} })[0]).toBeCloseTo(100);
    const said = [];
    const others = [...items, { name: "whole", geometry: SHEET }];
    expect([...meshItems(others, { skipBroken: true, onWarning: (text) => said.push(text) })]).toHaveLength(1);
    expect(said).toEqual(["skipped 1 surface whose trims are broken"]);
  });
});

describe("geomdl", () => {
  const file = (...data) => {
    const [knots, points] = [[0, 0, 10, 10], SHEET.points.flat()];
    const sizes = { degree_u: 1, degree_v: 1, size_u: 2, size_v: 2, knotvector_u: knots, knotvector_v: knots };
    return JSON.stringify({
      shape: { type: "surface", data: [{ ...sizes, control_points: { points }, trims: { data } }] },
    });
  };
  const spline = ({ degree, knots, points, weights }) => ({
    type: "spline",
    degree,
    knotvector: [...knots],
    control_points: { points, weights: weights && [...weights] },
  });
  const disc = spline(circle({ center: [5, 5], radius: 2 }));
  const freeform = (...points) => ({ type: "freeform", points: rows(points, 2) });
  const triangle = { type: "container", data: [freeform(9, 0, 0, 0), freeform(9, 0, 9, 9), freeform(0, 0, 9, 9)] };

  test.each([
    ["a spline cuts", [disc], 100 - 4 * Math.PI],
    ["a reversed one keeps", [{ ...disc, reversed: 1 }], 4 * Math.PI],
    [
      "so does one with a sense",
      [
        { ...spline(polygon(1, 1, 9, 9)), sense: 1 },
        { ...disc, sense: 0 },
      ],
      64 - 4 * Math.PI,
    ],
    ["a freeform is a polygon", [freeform(1, 1, 3, 1, 3, 3)], 98],
    ["a container's curves run either way", [{ ...triangle, reversed: true }], 40.5],
  ])("%s", (_, trims, area) => {
    const { items, warnings } = read(file(...trims));
    expect(warnings).toEqual([]);
    expect(measured(items)[0]).toBeCloseTo(area, 2);
  });

  test("a broken trim is named", () => {
    expect(read(file(disc, { type: "spline" })).warnings[0]).toMatch(/"surface 1": trim 2: control_points/);
  });
});

describe("an item with a face", () => {
  const face = new Face(SHEET, [polygon(0, 0, 10, 8), circle({ center: [5, 4], radius: 2.5 })]);
  const items = [{ name: "plate", geometry: SHEET, face, units: "cm" }];

  test("keeps it through a change of unit", async () => {
    const [item] = read(await textOf(writeSplines(items)), { units: "mm" }).items;
    expect(item.face.surface).toBe(item.geometry);
    expect(measured([item])[0]).toBeCloseTo(8000 - 625 * Math.PI, 1);
  });

  test("is written as version 1 without its trims", async () => {
    const text = await textOf(writeSplines(items, { ignoreTrims: true, onWarning() {} }));
    expect(JSON.parse(text)).toMatchObject([{ version: 1, kind: "surface" }]);
  });

  test.each([11, 101])("is sampled at those points of a grid of %i that are inside or on its loops", async (grid) => {
    const said = [];
    const text = await textOf(writeSamples(items, { format: "json", grid, onWarning: (text) => said.push(text) }));
    const n = (grid - 1) / 10;
    const inside = Array.from({ length: grid ** 2 }, (_, k) => [Math.floor(k / grid), k % grid])
      .filter(([i, j]) => j <= 8 * n && (i - 5 * n) ** 2 + (j - 4 * n) ** 2 >= (2.5 * n) ** 2)
      .map(([i, j]) => [i / n, j / n, 0]);
    expectClose(JSON.parse(text)[0].points, inside.flat());
    expect(said).toEqual([
      expect.stringContaining(`left out ${(grid ** 2 - inside.length).toLocaleString("en-US")} points`),
    ]);
  });

  test("is sampled on both sides of a seam that its loop crosses", async () => {
    const geometry = extrude(new Curve({ degree: 1, periodic: true, points: corners(0, 0, 1, 1).slice(1) }), [0, 0, 1]);
    const window = [{ name: "window", geometry, face: new Face(geometry, [polygon(0.7, 0.4, 1.1, 0.6)]) }];
    const [{ parameters }] = JSON.parse(
      await textOf(writeSamples(window, { format: "json", grid: 5, onWarning() {} })),
    );
    expectClose(parameters, [0, 0.5, 0.75, 0.5, 1, 0.5]);
  });

  test("is refused where only a full grid will do", () => {
    expect(() => writeSamples(items, { format: "npy" })).toThrow(/"plate" is trimmed.*ignoreTrims/);
    expect(() => meshItems(items, { grid: 4 })).toThrow(/"plate" is trimmed.*ignoreTrims/);
  });

  test("of a body is written at each placement, facing as it did", async () => {
    const placements = [1, -1].map((sign) => {
      const matrix = [sign, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 20, 0, 1];
      return { part: { name: "part", matrix }, matrix };
    });
    const body = { name: "body", closed: false, resolution: 1e-6, placements, color: [1, 0, 0, 1] };
    const placed = [{ name: "tab", geometry: SHEET, face: new Face(SHEET, [polygon(2, 3, 4, 4)]), body }];
    const said = [];
    const found = read(await textOf(writeSplines(placed, { onWarning: (text) => said.push(text) }))).items;
    expectClose(
      found.map((item) => measured([item])),
      [2, 3, 23.5, 2, -3, 23.5],
      1e-5,
    );
    expect(said).toEqual(["the JSON does not keep which faces form a body, nor colours"]);
    const samples = JSON.parse(await textOf(writeSamples(placed, { format: "json", grid: 11, onWarning() {} })));
    expectClose(
      samples.map(({ points }) => points[0]),
      [2, 23, 0, -4, 23, 0],
    );
  });
});
