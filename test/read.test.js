import { Curve, Surface } from "knotwork";
import { FormatError, read } from "knotwork/formats";
import { describe, expect, test } from "vitest";
import { expectClose } from "./support/close.js";
import { A, ball } from "./support/splines.js";
import { range } from "./support/vectors.js";

const sheet = range(16, (k) => [k >> 2, k & 3, 0.5]);
const NEWELL = `1\n${range(16, (k) => k + 1)}\n16\n${sheet.join("\n")}\n`;
const BPT = `1\n3 3\n${sheet.map((point) => point.join(" ")).join("\n")}\n`;
const JSON_SHEET = JSON.stringify({ points: range(4, (i) => sheet.slice(4 * i, 4 * i + 4)) }, null, 1);
const utf16 = (text) => Buffer.from(text, "utf16le");

describe.each(Object.entries({ NEWELL, BPT, JSON_SHEET }))("%s", (_, text) => {
  test.each(
    Object.entries({
      "as text": text,
      "in an ArrayBuffer": new TextEncoder().encode(text).buffer,
      "with a byte-order mark": Buffer.from(`\ufeff${text}`),
      "in UTF-16": utf16(`\ufeff${text}`),
      "in big-endian UTF-16 without a mark": utf16(text).swap16(),
      "with CRLF and blank lines": text.replaceAll("\n", "\r\n\r\n"),
      "with CR and tabs": text.replaceAll("\n", "\t\r"),
    }),
  )("%s", (_, input) => {
    const { items, warnings } = read(input);
    expect([items.length, warnings]).toEqual([1, []]);
    expectClose(items[0].geometry.point(0.5, 1), [1.5, 3, 0.5]);
  });
});

test("a .bpt header may give orders, or unequal degrees", () => {
  expect(read(`# orders\n${BPT.replace("3 3", "4 4")}`).items[0].geometry.degree).toEqual([3, 3]);
  expect(read(BPT.replace("3 3", "1 7")).items[0].geometry.degree).toEqual([1, 7]);
});

test("JSON holds one definition or a list, with or without names", () => {
  const { items } = read(JSON.stringify([new Curve(A), { ...ball().toJSON(), name: "ball" }]));
  expect(items.map(({ name, geometry }) => [name, geometry.constructor])).toEqual([
    ["curve 1", Curve],
    ["ball", Surface],
  ]);
  expect(items[1].geometry.toJSON()).toEqual(ball().toJSON());
});

test("format version 1 opens", () => {
  const saved = `{"version":1,"kind":"curve","degree":1,"dimension":2,"periodic":true,"knots":[0,1,3],"points":[0,0,4,2],"weights":[1,3]}`;
  expectClose(read(saved).items[0].geometry.point(2), [3, 1.5]);
});

test.each([
  ["", "f: the file is empty"],
  ["hello", "f: the format is not one that knotwork reads"],
  [NEWELL.replace(",16\n", ",17\n"), 'f, line 2: a vertex number must be an integer from 1 to 16, but got "17"'],
  [NEWELL.replace("3,3,0.5\n", ""), "f: the file ends where vertex 16 of 16 should be"],
  [NEWELL.replace("1\n", "999999999\n"), "f, line 1: the number of patches must be an integer from 0 to 1000000"],
  [`${NEWELL}1,2,3`, "f, line 20: expected the file to end"],
  [BPT.replace("1 1 0.5", "1 x 0.5"), 'f, line 8: expected a finite number, but got "x"'],
  [BPT.replace("1 1 0.5\n", ""), "f, line 2: patch 1 must have 16 points"],
  [BPT.replace("1\n", "2\n"), "f: the file ends after 1 of its 2 patches"],
  ['{\n"points" 1}', "f, line 2: not valid JSON"],
  ['{"version":2}', "f: spline 1: its format version is 2"],
  ['[{"points":[[0],[1]]},{"points":[[0],[null]]}]', "f: spline 2: points[1][0] must be a finite number, but got null"],
])("a broken file: $1", (text, message) => {
  expect(() => read(text, { name: "f" })).toThrow(FormatError);
  expect(() => read(text, { name: "f" })).toThrow(message);
});
