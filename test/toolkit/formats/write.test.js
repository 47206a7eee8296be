import fc from "fast-check";
import { bezier, circle, closestPoints, line, plane, sphere } from "knotwork";
import { meshItems, read, writeMeshes, writeSamples, writeSplines } from "knotwork/formats";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { expectClose, rows } from "../../support/close.js";
import { bytesOf, DRAWING, geometriesOf, PLAN, textOf, validGlb } from "../../support/formats.js";
import { enclosedVolume, parseObj } from "../../support/obj.js";
import { forAll, parametersIn, splines } from "../../support/splines.js";
import { cross, dot, minus, range, unit } from "../../support/vectors.js";

const itemsOf = (...geometries) => geometries.map((geometry, i) => ({ name: `item ${i}`, geometry }));
const refuse = (message) => expect.fail(message);

function some(arbitrary, count) {
  const list = [];
  forAll([arbitrary], (value) => list.push(value), count);
  return list;
}

test.each([
  ["json", [1, 2, 3]],
  ["obj", [1, 2]],
  ["dxf", [1]],
])("%s holds random splines exactly", async (format, ranks) => {
  const given = some(
    fc.oneof(...ranks.map((rank) => splines(rank, { degrees: [1, 3], dimensions: [3, 3], breaks: false, spans: 4 }))),
    60,
  );
  const found = geometriesOf(await bytesOf(writeSplines(itemsOf(...given), { format, onWarning: refuse })));
  // DXF gets clamped ends, and OBJ loops that are opened.
  const exact = ({ periodic }) => format === "json" || (format === "obj" && ![periodic].flat().includes(true));
  given.forEach((spline, k) =>
    expectClose(
      found[k].evaluate(parametersIn(spline, 20)),
      spline.evaluate(parametersIn(spline, 20)),
      exact(spline) ? 0 : 1e-13,
    ),
  );
});

test("SVG holds lines, Béziers and arcs exactly, and the rest within a tolerance that it states", async () => {
  const { items } = read(DRAWING);
  const again = read(await bytesOf(writeSplines(items, { format: "svg", onWarning: refuse }))).items;
  expect(again.map(({ name, yDown }) => [name, yDown])).toEqual(items.map(({ name }) => [name, true]));
  items.forEach(({ geometry }, k) =>
    expect(Math.max(...closestPoints(again[k].geometry, geometry.sample(50)).distances)).toBeLessThan(1e-9),
  );

  const given = some(splines(1, { degrees: [1, 5], dimensions: [2, 2], breaks: false }), 40);
  const warnings = [];
  const found = geometriesOf(
    await bytesOf(
      writeSplines(itemsOf(...given), { format: "svg", tolerance: 1e-3, onWarning: (text) => warnings.push(text) }),
    ),
  );
  expect(warnings).toEqual([expect.stringContaining("polylines within 0.001")]);
  given.forEach((curve, k) =>
    expect(Math.max(...closestPoints(found[k], curve.sample(50)).distances)).toBeLessThanOrEqual(1e-3),
  );
});

test.each(["json", "dxf", "svg"])("names, layers and units stay as they are in %s", async (format) => {
  const names = ['"><script>&amp;', "a\n0\nEOF", " 表 \\U+0041 ^J 🙂".repeat(30), "../up"];
  const items = names.map((name) => ({ name, layer: name, units: "mm", geometry: circle() }));
  const { items: found, warnings } = read(await bytesOf(writeSplines(items, { format })));
  expect(warnings).toEqual([]);
  expect(found.map(({ name, layer, units }) => [name, layer, units])).toEqual(names.map((name) => [name, name, "mm"]));
});

test("a name starts no statement in OBJ, and no formula in CSV", async () => {
  const items = [{ name: "=1+1\nv 9 9 9 \\", layer: '@a,"b"', geometry: line([0, -1], [1, 1]) }, ...itemsOf(circle())];
  expect(
    read(await bytesOf(writeSplines(items, { format: "obj" }))).items.map(({ name, layer }) => [name, layer]),
  ).toEqual([
    ["=1+1_v 9 9 9 _", '@a,"b"'],
    ["item 0", undefined],
  ]);
  expect(Papa.parse(await textOf(writeSamples(items, { count: 2 }))).data[1]).toEqual([
    "0",
    "'=1+1\nv 9 9 9 \\",
    `'@a,"b"`,
    "0",
    "0",
    "-1",
  ]);
});

test("a writer says what it leaves out", async () => {
  const warnings = [];
  const items = [...itemsOf(sphere()), ...read(PLAN).items];
  await bytesOf(writeSplines(items, { format: "svg", onWarning: (text) => warnings.push(text) }));
  expect(warnings).toEqual([
    "skipped 1 surface: expected a curve for SVG",
    "left out the z of 1 curve, since SVG is flat",
  ]);
  expect(() => meshItems([{ name: "lid", geometry: sphere(), trimmed: true }])).toThrow('"lid" is trimmed');
});

const MIXED = itemsOf(
  bezier([
    [0, 0],
    [2, 4],
  ]),
  plane([0, 0, 1], [2, 0, 0], [0, 3, 0]),
);

test("samples as CSV, JSON and .npy", async () => {
  const options = { count: 2, derivatives: 1 };
  expect((await textOf(writeSamples(MIXED, options))).split("\n").slice(0, 5)).toEqual([
    "item,name,u,v,x,y,z,du_x,du_y,du_z,dv_x,dv_y,dv_z",
    "0,item 0,0,,0,0,0,2,4,0,,,",
    "0,item 0,1,,2,4,0,2,4,0,,,",
    "1,item 1,0,0,0,0,1,2,0,0,0,3,0",
    "1,item 1,0,1,0,3,1,2,0,0,0,3,0",
  ]);
  const [curve, surface] = JSON.parse(await textOf(writeSamples(MIXED, { ...options, format: "json" })));
  expect(curve).toEqual({
    kind: "curve samples",
    name: "item 0",
    parameters: [0, 1],
    points: [
      [0, 0, 0],
      [2, 4, 0],
    ],
    du: [
      [2, 4, 0],
      [2, 4, 0],
    ],
  });
  expect([surface.parameters[2], surface.points[2], surface.dv[2]]).toEqual([
    [1, 0],
    [2, 0, 1],
    [0, 3, 0],
  ]);
  const npy = await bytesOf(writeSamples(MIXED, { count: 2, format: "npy", withParameters: true }));
  expect(npy.toString("latin1", 0, 128)).toBe(
    `\x93NUMPY\x01\0v\0${"{'descr': '<f8', 'fortran_order': False, 'shape': (6, 6), }".padEnd(117)}\n`,
  );
  expect(range(12, (i) => npy.readDoubleLE(128 + 8 * (6 + i)))).toEqual([0, 1, NaN, 2, 4, 0, 1, 0, 0, 0, 0, 1]);
});

test("samples by spacing and by tolerance, across many blocks", async () => {
  const pointsBy = async (options) =>
    JSON.parse(await textOf(writeSamples(itemsOf(circle()), { ...options, format: "json" })))[0].points;
  expectClose(
    await pointsBy({ spacing: 1e-3 }),
    range(6285, (i) => Math.min(i / 1000, 2 * Math.PI)).map((angle) => [Math.cos(angle), Math.sin(angle)]),
    1e-8,
  );
  const fine = await pointsBy({ tolerance: 1e-7 });
  expect(Math.min(...fine.slice(1).map((point, i) => dot(point, fine[i])))).toBeGreaterThanOrEqual(
    Math.cos(2 * Math.acos(1 - 1e-7)),
  );
});

test.each([{ grid: 65 }, { tolerance: 1e-3 }])(
  "meshes by %j enclose the sphere's volume in every format",
  async (options) => {
    const meshes = meshItems([{ name: "ball", layer: "toys", geometry: sphere() }], options);
    const obj = parseObj(await textOf(writeMeshes(meshes, { weld: true })));
    expectClose(enclosedVolume(obj), (4 * Math.PI) / 3, 0.02);
    expect(new Set(obj.v.map(String)).size).toBe(obj.v.length);

    const stl = await bytesOf(writeMeshes(meshes[Symbol.iterator](), { format: "stl" }));
    const facets = range(stl.readUInt32LE(80), (i) =>
      rows(
        range(12, (k) => stl.readFloatLE(84 + 50 * i + 4 * k)),
        3,
      ),
    );
    expect(stl).toHaveLength(84 + 50 * facets.length);
    expectClose(
      facets.map(([normal]) => normal),
      facets.map(([, a, b, c]) => unit(cross(minus(b, a), minus(c, a)))),
      1e-6,
    );
    expectClose(
      facets.reduce((sum, [, a, b, c]) => sum + dot(a, cross(b, c)) / 6, 0),
      (4 * Math.PI) / 3,
      0.02,
    );

    const {
      nodes,
      accessors,
      meshes: [{ primitives }],
    } = await validGlb(await bytesOf(writeMeshes(meshes, { format: "glb" })));
    expect(nodes.map(({ name }) => name).sort()).toEqual(["ball", "toys"]);
    expect(accessors[primitives[0].attributes.POSITION].max).toEqual([1, 1, 1]);
  },
);
