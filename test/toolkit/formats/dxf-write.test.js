import { line } from "knotwork";
import { read, writeSplines } from "knotwork/formats";
import { expect, test } from "vitest";
import { bytesOf } from "../../support/formats.js";

async function written(...fields) {
  const items = fields.map((own, k) => ({ name: `c${k}`, geometry: line([0, 0], [3, 4]), ...own }));
  const warnings = [];
  const bytes = await bytesOf(writeSplines(items, { format: "dxf", onWarning: (text) => warnings.push(text) }));
  const text = bytes.toString("latin1");
  return { bytes, text, warnings, code: Number(/\$INSUNITS\n 70\n(\d+)/.exec(text)[1]) };
}

test.each([
  [[{}], 0],
  [[{ units: "us-ft" }], 21],
  [[{ units: "us-in" }], 22],
  [[{ units: "us-yd" }], 23],
  [[{ units: "us-mi" }], 24],
  [[{ units: "ft" }], 2],
  [[{ units: "cm", unitScale: 0.1 }, { units: "mm" }], 4],
  [[{ units: "px", unitScale: 96 }], 1],
])("%j is $INSUNITS %i", async (fields, code) => {
  expect(await written(...fields)).toMatchObject({ code, warnings: [] });
});

test.each([
  [[{ units: "mm", unitScale: 0.25 }], /stands for 0.25 mm.*option units, or --units/],
  [[{ units: "pt" }], /1 pt = 0.3527777778 mm.*--units/],
  [[{ units: "mm" }, { units: "in" }], /1 mm in "c0", and 1 in = 25.4 mm in "c1".*--units/],
  [[{}, { units: "mm" }], /no unit in "c0", and 1 mm in "c1"$/],
  [[{ units: "cubit" }], /"cubit"/],
])("%j has a size that DXF cannot state", async (fields, message) => {
  const { bytes, code, warnings } = await written(...fields);
  expect([code, warnings]).toEqual([0, [expect.stringMatching(message)]]);
  expect(read(bytes).items[0].geometry.points[1]).toEqual([3, 4, 0]);
});

test.each([
  ["Größe 50%", "Gr\xf6\xdfe 50%"],
  ["€–Ÿ m^2", "\x80\x96\x9f m^2"],
  ["Ã©", "\xc3\xa9"],
  ["表 ^J", "\\U+8868 \\U+005EJ"],
  ["a/b", "a_b"],
])("the layer %s is spelt in the declared code page", async (layer, spelling) => {
  const { bytes, text } = await written({ layer });
  for (const code of [2, 8]) expect(text).toContain(`\n  ${code}\n${spelling}\n`);
  for (const input of [bytes, bytes.toString()])
    expect(read(input)).toMatchObject({ items: [{ layer }], warnings: [] });
});

test("a curve that another program moves to another layer is read there", async () => {
  const { text } = await written({ layer: "a/b" });
  expect(read(text.replaceAll("a_b", "cut")).items[0].layer).toBe("cut");
});
