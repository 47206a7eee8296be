import { FormatError, read, readCad } from "knotwork/formats";
import { expect, test } from "vitest";
import { DRAWING, FREE_FORM, GEOMDL, PLAN } from "../../support/formats.js";
import { BRACKET } from "../../support/iges.js";
import { SAMPLER } from "../../support/step.js";

const summaryOf = ({ format, items, warnings }) => ({
  format,
  warnings,
  items: items.map(({ name, units, geometry }) => [name, units, geometry.toJSON()]),
});

test.each([
  ["step", SAMPLER],
  ["iges", BRACKET],
])("readCad reads %s as read does, from text and from bytes", (format, text) => {
  const options = { units: "in", skipBroken: true, hatches: true };
  const expected = summaryOf(read(text, options));
  expect(expected.format).toBe(format);
  for (const input of [text, Buffer.from(text), new TextEncoder().encode(text).buffer, Buffer.from(text, "utf16le")])
    expect(summaryOf(readCad(input, options))).toEqual(expected);
});

test("readCad refuses the other formats, and says what reads them", () => {
  for (const text of [DRAWING, FREE_FORM, GEOMDL, PLAN]) {
    expect(() => readCad(text)).toThrow(FormatError);
    expect(() => readCad(Buffer.from(text), { name: "part" })).toThrow(/part.*neither STEP nor IGES.*use read/);
  }
  expect(() => readCad("")).toThrow("the file is empty");
  expect(() => readCad(SAMPLER, { unit: "mm" })).toThrow(/unit/);
});
