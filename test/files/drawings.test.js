import { closestPoints } from "knotwork";
import { meshItems, read, writeMeshes, writeSplines } from "knotwork/formats";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { launch } from "../support/browser.js";
import { expectClose, largest, rows } from "../support/close.js";
import { bytesOf, geometriesOf, validGlb } from "../support/formats.js";
import { sharedFiles, sharedPath } from "../support/shared.js";
import { expectLikeChromium } from "../support/svg-oracle.js";
import { norm } from "../support/vectors.js";

const bytes = (name) => readFileSync(sharedPath(name));
const splinesIn = (input) =>
  read(input)
    .items.filter(({ name }) => name.includes("SPLINE"))
    .map(({ geometry }) => geometry);
const BROKEN = "obj/blender-nurbs_manual.obj";

test.each(Object.entries(JSON.parse(bytes("dxf-points.json"))))(
  "the splines of %s pass through ezdxf's points",
  (name, expected) => {
    const curves = splinesIn(bytes(`dxf/${name}`));
    expect(curves).toHaveLength(expected.length);
    expected.forEach((points, k) => expect(largest(closestPoints(curves[k], points).distances)).toBeLessThan(2e-9));
  },
);

test.each(["Spline_R2000", "qcad-entities"])(
  "from the fit points of %s alone comes the curve that its writer stored",
  (name) => {
    const text = bytes(`dxf/${name}.dxf`).toString();
    const stripped = text.replace(/AcDbSpline\n[^]*?(?=\n {2}0\n)/g, (groups) =>
      /\n 11\n/.test(groups) ? groups.replace(/\n (?:10|20|30|40|73)\n.*/g, "") : groups,
    );
    expect(stripped.length).toBeLessThan(text.length);
    const stored = splinesIn(text);
    splinesIn(stripped).forEach((curve, k) => expectClose(curve.sample(50), stored[k].sample(50), 1e-6));
  },
);

test.each([
  ["dxf/squircle2.dxf", (point) => norm(point) / 0.756, 1e-9],
  ["geomdl/surface.json", ([x, y]) => Math.hypot(x, y), 1e-5],
  ["obj/nomospline-cylinder.obj", ([x, y]) => Math.hypot(x, y), 1e-5],
  ["obj/tinynurbs-hemisphere.obj", norm, 1e-5],
])("%s is round", (name, radius, tolerance) => {
  const [spline] = geometriesOf(bytes(name));
  expectClose(rows(spline.sample?.(400) ?? spline.grid(20, 20), 3).map(radius), Array(400).fill(1), tolerance);
});

test.each(["dxf/rational_spline.dxf", "obj/blender-rhino_curve_uniform_cyclic_deg7.obj"])(
  "%s is a smooth loop",
  (name) => {
    const [loop] = geometriesOf(bytes(name));
    for (const order of [0, 1, 2]) expectClose(...loop.domain.map((u) => loop.derivative(u, order)), 1e-9);
  },
);

test("wrong knot counts are named by their lines", () => {
  expect(() => read(bytes(BROKEN))).toThrow(/line 19: "Curve_Uniform_Parm".*6 knots/);
  const { items, warnings } = read(bytes(BROKEN), { skipBroken: true });
  expect(items.map(({ name, geometry }) => [name, geometry.domain])).toEqual([
    ["Curve_NonUniform_Parm", [0.2, 0.5]],
    ["Curve_Cyclic", [0.3, 0.7]],
  ]);
  expect(warnings.at(-1)).toBe("skipped 2 broken");
});

test.each(["geomdl/hammer.json", "obj/spec-two-trims-with-holes.obj"])(
  "%s is meshed within its trims",
  async (name) => {
    const { items, warnings } = read(bytes(name));
    expect(warnings).toEqual([]);
    const meshes = [...meshItems(items)];
    expect(meshes.filter(({ mesh }) => mesh.indices.length > 0)).toHaveLength(items.length);
    for (const format of ["json", "obj"]) {
      const again = read(await bytesOf(writeSplines(items, { format }))).items;
      expect(again.map(({ face }) => face.toJSON())).toEqual(items.map(({ face }) => face.toJSON()));
    }
  },
);

test.each(sharedFiles("bpt", "dxf", "geomdl", "newell", "obj", "svg").filter((name) => name !== BROKEN))(
  "%s is read, and its results are valid",
  async (name) => {
    const { items } = read(bytes(name));
    const options = { ignoreTrims: true, onWarning() {} };
    const curves = "sample" in items[0].geometry;
    for (const format of ["json", "obj", ...(curves ? ["dxf"] : [])]) {
      const again = read(await bytesOf(writeSplines(items, { format, ...options }))).items;
      expect(again.map(({ name, layer }) => [name, layer])).toEqual(
        items.map(({ name, layer }) => [name, layer ?? (format === "dxf" ? "0" : undefined)]),
      );
    }
    if (curves) return;
    for (const density of [{}, { grid: 9 }]) {
      const { meshes } = await validGlb(
        await bytesOf(writeMeshes(meshItems(items, { ...density, ...options }), { format: "glb" })),
      );
      expect(meshes).toHaveLength(items.length);
    }
  },
);

test("the SVG files are read as Chromium draws them", async () => {
  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  for (const name of sharedFiles("svg")) await expectLikeChromium(page, bytes(name).toString());
});
