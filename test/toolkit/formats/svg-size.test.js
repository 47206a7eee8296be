import { arcLength, bezier } from "knotwork";
import { read, writeSplines } from "knotwork/formats";
import { expect, test } from "vitest";
import { expectClose } from "../../support/close.js";
import { svg, textOf } from "../../support/formats.js";

const BOX = 'viewBox="0 0 100 100"';

test.each([
  [`width="200mm" height="100mm" ${BOX}`, "mm", undefined],
  [`width="10000cm" ${BOX}`, "m", undefined],
  [`width="100mm" height="10mm" ${BOX}`, "mm", 0.1],
  [`width="50mm" height="10mm" preserveAspectRatio="xMinYMin slice" ${BOX}`, "mm", 0.5],
  [`height="2in" ${BOX}`, "in", 0.02],
  [`width="100%" height="5cm" ${BOX}`, "cm", 0.05],
  [`width="1pc" ${BOX}`, "pt", 0.12],
  [`width="100Q" ${BOX}`, "mm", 0.25],
  [`width="9" style="width: 30mm" ${BOX}`, "mm", 0.3],
  ['width="100mm" height="50mm"', "mm", 25.4 / 96],
  [`width="1.5rem" ${BOX}`, undefined, undefined],
  [`width="50vw" height="50vh" ${BOX}`, undefined, undefined],
  ['width="100px"', undefined, undefined],
])("with %s, a user unit is in %s, times %s", (root, units, unitScale) => {
  const [item] = read(svg('<line x2="3" y2="4"/>', root)).items;
  expect([item.units, item.geometry.points[1]]).toEqual([units, [3, 4]]);
  expect(item.unitScale).toEqual(unitScale && expect.closeTo(unitScale, 14));
});

test("without a viewBox, a shape's own unit gives the size", () => {
  const [{ geometry, units, unitScale }] = read(svg('<line x2="2in"/>')).items;
  expect(units).toBe("in");
  expectClose(arcLength(geometry) * unitScale, 2);
});

test("user units that are not square keep the size of both sides", () => {
  const { items, warnings } = read(
    svg('<line x2="100" y2="100"/>', `width="50mm" height="20mm" preserveAspectRatio="none" ${BOX}`),
  );
  expectClose(
    items[0].geometry.points[1].map((x) => x * items[0].unitScale),
    [50, 20],
  );
  expect(warnings).toEqual([expect.stringContaining("y is multiplied by 0.4")]);
});

/** The length on paper of each path, a line along x from 0, by the file's own numbers. */
async function millimetresWritten(items, onWarning = expect.unreachable) {
  const text = await textOf(writeSplines(items, { format: "svg", onWarning }));
  const [, width, unit, box] = /width="([\d.]+)(\w+)".*viewBox="(.*?)"/.exec(text);
  const scale = (width * { mm: 1, in: 25.4 }[unit]) / box.split(" ")[2];
  return [...text.matchAll(/d="M0 0L([\d.]+)/g)].map(([, x]) => x * scale);
}

const stroke = (scale) => ({
  name: "a",
  geometry: bezier([
    [0, 0],
    [2, 0],
  ]),
  ...scale,
});

test.each([
  [[{ units: "m" }], [2000]],
  [[{ units: "ft" }], [609.6]],
  [[{ units: "px" }], [25.4 / 48]],
  [[{ units: "in", unitScale: 0.25 }], [12.7]],
  [
    [{ units: "in" }, { units: "m" }, { units: "mm", unitScale: 3 }],
    [50.8, 2000, 6],
  ],
])("lines in %j are written %j mm long", async (scales, expected) => {
  expectClose(await millimetresWritten(scales.map(stroke)), expected, 1e-12);
});

test("a curve without units takes those of the others, with a warning", async () => {
  const warnings = [];
  expectClose(await millimetresWritten([{}, { units: "m" }].map(stroke), (text) => warnings.push(text)), [2000, 2000]);
  expect(warnings).toEqual(['took 1 curve without units to be in those of "a"']);
});

test("a drawing that counts in pixels keeps its size from SVG to SVG", async () => {
  const text = svg('<path d="M0 0H377.95275"/>', 'width="100mm" height="50mm" viewBox="0 0 377.95275 188.97638"');
  expectClose(await millimetresWritten(read(text).items), [100], 1e-12);
});
