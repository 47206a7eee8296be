import { line, plane, sphere } from "knotwork";
import { meshItems, read, writeMeshes, writeSamples, writeSplines } from "knotwork/formats";
import { Box3 } from "three";
import { GLTFLoader } from "three/examples/jsm/loaders/GLTFLoader.js";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../support/close.js";
import { bytesOf, textOf, validGlb } from "../../support/formats.js";
import { enclosedVolume, parseObj } from "../../support/obj.js";
import { range } from "../../support/vectors.js";

const refuse = (message) => expect.fail(message);
const ruler = (labels, length = 9) => ({ points: [[0], [length]], ...labels });
const lengthIn = (units, entry) => read(JSON.stringify(entry), { units }).items[0].geometry.points[1][0];
/** Its box is 100 by 200 by 50. */
const panel = (labels) => ({ name: "panel", geometry: plane([0, 0, 0], [100, 0, 0], [0, 200, 50]), ...labels });
const meshFile = (items, options, how = { grid: 2 }) =>
  bytesOf(writeMeshes(meshItems(items, how), { onWarning: refuse, ...options }));

async function warningsOf(write) {
  const warnings = [];
  await bytesOf(write((message) => warnings.push(message)));
  return warnings;
}

/** As three.js places it. */
async function sceneOf(bytes) {
  await validGlb(bytes);
  return (await new GLTFLoader().parseAsync(new Uint8Array(bytes).buffer, "")).scene;
}

function boxOf(object) {
  object.updateWorldMatrix(true, true);
  const { min, max } = new Box3().setFromObject(object, true);
  return [...min, ...max];
}

describe("converting on reading", () => {
  test.each([
    ["mm", 9, "m", 0.009],
    ["ft", 9, "in", 108],
    ["inches", 108, "Feet", 9],
    ["Millimeters", 254, "inch", 10],
    ["metre", 9, "MM", 9000],
    ["\u00b5m", 9000, "millimetre", 9],
    ["pt", 144, "in", 2],
    ["miles", 1, "yards", 1760],
    ["US survey feet", 3, "us-in", 36],
  ])("in %s, %d is in %s exactly %d", (from, length, to, expected) => {
    expect(lengthIn(to, ruler({ units: from }, length))).toBe(expected);
  });

  test("a survey foot is 1200 / 3937 m", () => {
    expectClose(lengthIn("m", ruler({ units: "us-ft" }, 3937)), 1200, 1e-12);
  });

  test("each item is converted from its own unit and scale, and keeps its weights and parameters", () => {
    const ball = { ...sphere({ radius: 8 }).toJSON(), units: "cm", unitScale: 0.25, layer: "toys" };
    const { items } = read(JSON.stringify([ball, ruler({ units: "m" })]), { units: "millimeter" });
    expect(items.map(({ geometry, ...labels }) => [labels, geometry.points.length])).toStrictEqual([
      [{ name: "surface 1", layer: "toys", units: "mm" }, ball.size[0]],
      [{ name: "curve 2", units: "mm" }, 2],
    ]);
    expectClose(items[0].geometry.grid(7, 7), sphere({ radius: 20 }).grid(7, 7));
    expect(items[1].geometry.point(1)).toEqual([9000]);
  });

  test.each([
    ["mm", ruler(), "the file names no unit"],
    ["mm", [ruler({ units: "m" }), ruler()], '"curve 2" names no unit'],
    ["mm", ruler({ units: "constructor" }), 'the unit "constructor" of "curve 1" is not one'],
    ["mm", ruler({ units: "pc" }, 1e300), "finite"],
    ["ms", ruler({ units: "m" }), "units must be one of mm, cm"],
    [1, ruler({ units: "m" }), "units must be a string"],
  ])("refusal %#", (units, entry, message) => {
    expect(() => lengthIn(units, entry)).toThrow(message);
  });
});

describe("a scale", () => {
  const items = [{ name: "a", geometry: line([0, 0], [4, 0]), units: "mm", unitScale: 0.25 }];

  test("is kept by JSON, where a reader that ignores it finds no unit", async () => {
    const text = await textOf(writeSplines(items, { onWarning: refuse }));
    expect(read(text)).toMatchObject({ items: [{ units: "mm", unitScale: 0.25 }], warnings: [] });
    const samples = await textOf(writeSamples(items, { format: "json", onWarning: refuse }));
    for (const [entry] of [JSON.parse(text), JSON.parse(samples)])
      expect([entry.units, entry.unitScale]).toEqual([undefined, { factor: 0.25, units: "mm" }]);
  });

  const meshes = meshItems([panel({ units: "mm", unitScale: 0.25 })]);
  test.each([
    ["OBJ", (onWarning) => writeSplines(items, { format: "obj", onWarning })],
    ["CSV", (onWarning) => writeSamples(items, { onWarning })],
    ["NPY", (onWarning) => writeSamples(items, { format: "npy", onWarning })],
    ["OBJ", (onWarning) => writeMeshes(meshes, { onWarning })],
    ["STL", (onWarning) => writeMeshes(meshes, { format: "stl", onWarning })],
  ])("gets one warning in %s", async (format, write) => {
    expect(await warningsOf(write)).toEqual([expect.stringContaining(`0.25 mm, which ${format} cannot state`)]);
  });

  test("and so do two units at once, but not two spellings of one", async () => {
    const write = (units) => (onWarning) => writeSamples([panel({ units: "in" }), panel({ units })], { onWarning });
    expect(await warningsOf(write("mm"))).toEqual([expect.stringContaining('such as "in" and "mm"')]);
    expect(await warningsOf(write("inch"))).toEqual([]);
  });
});

describe("a GLB", () => {
  test.each([
    [{ units: "mm" }, 0.001],
    [{ units: "inch", unitScale: 2, layer: "hull" }, 0.0508],
    [{ units: "m" }, 1],
    [{}, 1],
  ])("of a model with %j is in metres", async (labels, metres) => {
    const scene = await sceneOf(await meshFile([panel(labels)], { format: "glb" }));
    expectClose(boxOf(scene), [0, 0, 0, 100 * metres, 200 * metres, 50 * metres]);
  });

  test("scales each mesh by its own unit, and says which it does not know", async () => {
    const items = ["mm", "ft", "mm"].map((units, k) => panel({ name: `p${k}`, layer: "hull", units }));
    const scene = await sceneOf(await meshFile(items, { format: "glb" }));
    expect(scene.children).toHaveLength(2);
    expectClose(
      range(3, (k) => boxOf(scene.getObjectByName(`p${k}`))[3]),
      [0.1, 30.48, 0.1],
    );
    const meshes = meshItems([panel({ units: "cubit" })]);
    expect(await warningsOf((onWarning) => writeMeshes(meshes, { format: "glb", onWarning }))).toEqual([
      expect.stringContaining('"cubit"'),
    ]);
  });

  test("is valid without meshes, without triangles, and with names of any length", async () => {
    expect((await validGlb(await bytesOf(writeMeshes([], { format: "glb" })))).nodes).toBeUndefined();
    const thread = { name: "thread", geometry: plane([0, 0, 0], [1, 0, 0], [0, 0, 0]) };
    expect((await validGlb(await meshFile([thread], { format: "glb" }, {}))).nodes).toEqual([{ name: "thread" }]);
    for (const name of range(4, (k) => `表"${"x".repeat(k)}`))
      expect((await validGlb(await meshFile([panel({ name })], { format: "glb" }))).nodes[0].name).toBe(name);
  });
});

test("z up is turned to y up in every format, and the meshes given are left as they were", async () => {
  const meshes = [...meshItems([panel()], { grid: 2 })];
  const write = (format) => bytesOf(writeMeshes(meshes, { format, up: "z" }));
  expectClose(boxOf(await sceneOf(await write("glb"))), [0, 0, -200, 100, 50, 0], 1e-12);
  const normal = [0, 4 / Math.sqrt(17), 1 / Math.sqrt(17)];
  const { v, vn } = parseObj(String(await write("obj")));
  expect(v[3]).toEqual([100, 50, -200]);
  expectClose(vn[3], normal, 1e-6);
  const stl = await write("stl");
  expectClose(
    range(3, (c) => stl.readFloatLE(84 + 4 * c)),
    normal,
    1e-6,
  );
  expect([...meshes[0].mesh.positions.subarray(9)]).toEqual([100, 200, 50]);
  expect(() => writeMeshes(meshes, { up: "x" })).toThrow('up must be one of "y", "z"');
});

describe("a model in survey coordinates", () => {
  const center = [500_000.25, 5_400_000.5, -12];
  const items = [{ name: "dome", geometry: sphere({ center }), units: "m" }];

  test.each([{}, { tolerance: 1e-3 }])("is refused at %j, by naming the option", (options) => {
    expect(() => meshItems(items, options)).toThrow(expect.objectContaining({ option: "recenter" }));
  });

  test.each([{}, { grid: 65 }])("keeps its shape at %j once it is moved", async (options) => {
    const meshes = [...meshItems(items, { ...options, recenter: true, onWarning: refuse })];
    expect(meshes[0].origin).toEqual(center);
    const obj = parseObj((await textOf(writeMeshes(meshes))).replace(/^#.*\n/, ""));
    expect(Math.max(...obj.v.map((point) => Math.abs(Math.hypot(...point) - 1)))).toBeLessThan(1e-6);
    expectClose(enclosedVolume(obj), (4 * Math.PI) / 3, 0.02);
  });

  test("has its origin in each file, in the axes of that file's vertices", async () => {
    const write = (format, up) => meshFile(items, { format, up }, { grid: 3, origin: center });
    expect(String(await write("obj", "z"))).toMatch(/^# origin 500000.25 -12 -5400000.5\n/);
    expect((await write("stl")).toString("latin1", 0, 80).trim()).toBe("knotwork origin 500000.25 5400000.5 -12");
    expect((await sceneOf(await write("glb", "z"))).children[0].userData.origin).toEqual(center);
  });

  test("is moved as one, or not at all", () => {
    expect(() => meshItems([...items, panel({ units: "mm" })], { recenter: true })).toThrow("differ in their units");
    expect(() => meshItems(items, { recenter: true, origin: center })).toThrow("only one of");
    expect(() => meshItems(items, { origin: [1, 2] })).toThrow("origin.length must be 3");
  });
});
