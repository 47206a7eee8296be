// Open CASCADE reads what we write. It gives millimetres, and meshes only surfaces.

import {
  area as areaOf,
  bezier,
  circle,
  Curve,
  extrude,
  Face,
  loft,
  revolve,
  sphere,
  Surface,
  transform,
} from "knotwork";
import { read, writeSplines } from "knotwork/formats";
import loadOcct from "occt-import-js";
import { beforeAll, expect, test } from "vitest";
import { expectClose, rows } from "../../support/close.js";
import { bytesOf, textOf } from "../../support/formats.js";
import { cross, dot, minus } from "../../support/vectors.js";

const { PI } = Math;
const refuse = (message) => expect.fail(message);
let occt;
beforeAll(async () => void (occt = await loadOcct()), 60_000);

async function loaded(items, onWarning = refuse) {
  const bytes = await bytesOf(writeSplines(items, { format: "step", onWarning }));
  const fine = { linearDeflectionType: "bounding_box_ratio", linearDeflection: 1e-3, angularDeflection: 0.2 };
  const { success, meshes } = occt.ReadStepFile(bytes, fine);
  expect(success).toBe(true);
  let [area, volume] = [0, 0];
  const all = meshes.flatMap(({ attributes, index }) => {
    const points = rows(attributes.position.array, 3);
    for (const [a, b, c] of rows(index.array, 3).map((triangle) => triangle.map((i) => points[i]))) {
      area += Math.hypot(...cross(minus(b, a), minus(c, a))) / 2;
      volume += dot(a, cross(b, c)) / 6;
    }
    return points;
  });
  const box = [Math.min, Math.max].flatMap((pick) =>
    [0, 1, 2].map((c) => all.reduce((x, p) => pick(x, p[c]), all[0][c])),
  );
  return { area, volume, box, names: meshes.map(({ name }) => name) };
}

const again = async (items) => read(await bytesOf(writeSplines(items, { format: "step", onWarning: refuse })));
const ring = (radius, z) => circle({ center: [0, 0, z], radius });
const spun = (curve) => revolve(curve, { direction: [0, 0, 1] });
const square = new Surface({ size: [2, 2], dimension: 2, points: [0, 0, 0, 3, 2, 0, 2, 3] });
const prism = new Surface({
  degree: [1, 1],
  periodic: [true, false],
  points: rows([1, 0, 0, 1, -1, 0, 0, -1], 2).map((point) => [0, 2].map((z) => [...point, z])),
});
// x = u - 1.5 and y = v - 1.5, from 2 to 3.
const unclamped = new Surface({
  degree: [2, 2],
  knots: [0, 1].map(() => [0, 1, 2, 3, 4, 5]),
  points: [0, 1, 2].map((x) => [0, 1, 2].map((y) => [x, y, 0])),
});
const broken = extrude(
  new Curve({ degree: 1, knots: [0, 0, 1, 1, 2, 2], points: [0, 1, 3, 5].map((x) => [x, 0, 0]) }),
  [0, 1, 0],
);
const tube = transform(circle({ center: [3, 0, 0], radius: 1 }), [1, 0, 0, 0, 0, 1, 0, -1, 0]);

test.each([
  ["a planar surface", square, 6, [0, 0, 0, 2, 3, 0]],
  ["an unclamped one", unclamped, 1, [0.5, 0.5, 0, 1.5, 1.5, 0]],
  ["a periodic one", prism, 8 * Math.SQRT2, [-1, -1, 0, 1, 1, 2]],
  ["one with a gap", broken, 3, [0, 0, 0, 5, 1, 0]],
  ["a closed loft", loft([ring(4, 0), ring(2.5, 2), ring(1, 4)]), 25 * PI, [-4, -4, 0, 4, 4, 4]],
  ["a cone", spun(bezier(rows([3, 0, 0, 0, 0, 4], 3))), 15 * PI, [-3, -3, 0, 3, 3, 4]],
  ["a sphere", sphere({ radius: 2 }), 16 * PI, [-2, -2, -2, 2, 2, 2]],
  ["a torus", spun(tube), 12 * PI ** 2, [-4, -4, -1, 4, 4, 1]],
])("%s loads with its area and box", async (name, geometry, area, box) => {
  const found = await loaded([{ name, geometry, units: "mm" }]);
  expect(Math.abs(found.area / area - 1)).toBeLessThan(5e-3);
  found.box.forEach((x, c) => expect(Math.abs(x - box[c])).toBeLessThan(0.02));
  const { items, warnings } = await again([{ name, geometry, units: "mm" }]);
  expect(warnings).toEqual([]);
  const own = items.reduce((sum, item) => sum + areaOf(item.face ?? item.geometry), 0);
  expect(own / area).toBeCloseTo(1, 4);
});

test("a surface faces as it did", async () => {
  expect((await loaded([{ name: "ball", geometry: sphere(), units: "mm" }])).volume).toBeCloseTo((4 * PI) / 3, 1);
});

test.each([
  [[{ units: "in" }], 25.4],
  [[{ units: "metres" }], 1000],
  [[{ units: "yd" }], 914.4],
  [[{ units: "mm", unitScale: 0.25 }], 0.25],
  [[{ units: "ft" }, { units: "cm" }], 304.8],
])("the size in %j is kept", async (units, size) => {
  const { box } = await loaded(units.map((own) => ({ name: "plate", geometry: square, ...own })));
  expectClose(box, [0, 0, 0, 2 * size, 3 * size, 0], 1e-6);
});

test("names stay text, and a missing unit gets a warning", async () => {
  const [name, said] = ["it's \\X2\\ Größe 零件 😀');#1=", []];
  const items = [{ name, geometry: square, layer: "a\nb" }];
  expect((await loaded(items, (message) => said.push(message))).names).toEqual([name]);
  expect(said).toEqual([expect.stringMatching(/taken to be in mm/)]);
  expect(await textOf(writeSplines(items, { format: "step", onWarning() {} }))).toMatch(/^[ -~\n]*$/);
});

test("curves come back with their names and their unit", async () => {
  const loop = new Curve({ degree: 3, periodic: true, points: rows([0, 0, 6, 0, 6, 6, 0, 6], 2) });
  const given = [ring(2, 1), loop].map((geometry, i) => ({ name: `Größe '${i}', 😀`, geometry, units: "in" }));
  const { items } = await again(given);
  expect(items).toMatchObject(given.map(({ name, units }) => ({ name, units })));
  expectClose(items[0].geometry.sample(9), ring(2, 1).sample(9));
  for (const u of [0, 0.3, 1]) expectClose(items[1].geometry.point(u), [...loop.point(u), 0]);
});

test("a real has a point and a capital E", async () => {
  const geometry = bezier(rows([1e21, -0, 1.5e-7, 1, 2, 3], 3));
  const text = await textOf(writeSplines([{ name: "rod", geometry, units: "m" }], { format: "step" }));
  expect(text).toContain("(1.E+21,0.,1.5E-7)");
});

test.each([
  [
    { geometry: square, face: new Face(square, [circle({ center: [0.5, 0.5], radius: 0.25 })]) },
    /is trimmed.*ignoreTrims/,
  ],
  [{ geometry: new Curve({ degree: 0, points: [[0, 0]] }) }, /"odd": STEP needs a degree/],
])("what STEP cannot hold is refused: %#", async (item, message) => {
  const write = async () => textOf(writeSplines([{ name: "odd", units: "mm", ...item }], { format: "step" }));
  await expect(write()).rejects.toThrow(message);
});
