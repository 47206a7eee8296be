import fc from "fast-check";
import { Curve, Surface } from "knotwork";
import { FormatError, read, readPoints } from "knotwork/formats";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../support/close.js";
import { DRAWING, FREE_FORM, GEOMDL, geometriesOf, PLAN } from "../../support/formats.js";
import { BRACKET } from "../../support/iges.js";
import { A, ball, forAll } from "../../support/splines.js";
import { SAMPLER as STEP } from "../../support/step.js";
import { range } from "../../support/vectors.js";

const sheet = range(16, (k) => [k >> 2, k & 3, 0.5]);
const NEWELL = `1\n${range(16, (k) => k + 1)}\n16\n${sheet.join("\n")}\n`;
const BPT = `1\n3 3\n${sheet.map((point) => point.join(" ")).join("\n")}\n`;
const JSON_SHEET = JSON.stringify({ points: range(4, (i) => sheet.slice(4 * i, 4 * i + 4)) }, null, 1);
const utf16 = (text) => Buffer.from(text, "utf16le");

describe.each(Object.entries({ NEWELL, BPT, JSON_SHEET, GEOMDL, FREE_FORM, PLAN, DRAWING, BRACKET }))(
  "%s",
  (_, text) => {
    test.each(
      Object.entries({
        "as text": text,
        "in an ArrayBuffer": new TextEncoder().encode(text).buffer,
        "with a byte-order mark": Buffer.from(`\ufeff${text}`),
        "in UTF-16": utf16(`\ufeff${text}`),
        "in big-endian UTF-16 without a mark": utf16(text).swap16(),
        "with CRLF and blank lines": text.replaceAll("\\\n", "").replaceAll("\n", "\r\n\r\n"),
        "with CR and tabs": text.replaceAll("\n", "\t\r"),
        "after a comment": `\n${{ "<": "<!-- saved -->", "{": "// saved", 0: "999\nsaved" }[text[0]] ?? "# saved"}\n${text}`,
      }),
    )("%s", (_, input) => {
      expect(JSON.stringify(read(input))).toBe(JSON.stringify(read(text)));
    });
  },
);

test.each([NEWELL, BPT, JSON_SHEET])("v runs along the rows of patch file %#", (text) => {
  expectClose(geometriesOf(text)[0].point(0.5, 1), [1.5, 3, 0.5]);
});

test("OBJ has u fastest, weights that are not premultiplied, and breakpoints for a Bézier", () => {
  const [sheet, wire] = geometriesOf(FREE_FORM);
  expectClose(
    [sheet.point(0.5, 0), sheet.point(0, 2), wire.point(1), wire.point(3)],
    [2 / 3, 0, 0, 0, 1, 0, 1, 1, 1, 1.25, 1.25, 1.25],
  );
  const [part] = geometriesOf("v 0 0 0\nv 4 0 0\ncstype bspline\ndeg 1\ncurv 0.75 0.25 1 2\nparm u 0 0 1 1");
  expectClose(part.sample(2), [3, 0, 0, 1, 0, 0]);
  const { items, warnings } = read(
    `${FREE_FORM.replace("end", "trim 0 1 1\nend")}f 1 2 3\ncstype taylor\ncurv 0 1 1 2`,
  );
  expect([items[0].trimmed, warnings]).toEqual([
    true,
    [`line 12: the trims of "sheet": "trim": the file has no "curv2"`, 'skipped 1 polygons, 1 curves of type "taylor"'],
  ]);
});

test("geomdl has v fastest, and in a volume w slowest", () => {
  expectClose(geometriesOf(GEOMDL)[0].point(0.5, 1), [3, 1, 0]);
  const axes = Object.fromEntries(
    [..."uvw"].flatMap((a) => [
      [`degree_${a}`, 1],
      [`size_${a}`, 2],
      [`knotvector_${a}`, [0, 0, 1, 1]],
    ]),
  );
  const data = [{ ...axes, control_points: { points: range(8, (k) => [(k >> 1) & 1, k & 1, k >> 2]) } }];
  expectClose(
    geometriesOf(JSON.stringify({ shape: { type: "volume", data } }))[0].point(0.1, 0.2, 0.3),
    [0.1, 0.2, 0.3],
  );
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
  const labels = { name: "n", layer: "l", units: "mm", yDown: true };
  expect(
    read(`[{"name":"n","layer":"l","units":"mm","yDown":true,"version":1,"points":[[0],[1]]}]`).items,
  ).toMatchObject([labels]);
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
  [FREE_FORM.replace("0 0 1 1", "0 0 0.5 1 1"), 'f, line 9: "sheet": it has 4 control points, but its 5 by 4 knots'],
  [FREE_FORM.replace("1 2 3 4", "1 2 3 9"), "a vertex number must be an integer from -5 to 5"],
  [GEOMDL.replace('"size_u":2', '"size_u":2e9'), "f: surface 1: the number of points must be 4000000000"],
  ['{"version":3}', "f, line 1: spline 1: its format version is 3"],
  ['[{"points":[[0],[1]]},{"points":[[0],[null]]}]', "f, line 1: spline 2: points[1][0] must be a finite number"],
  [
    '\n[{"name":"\\"],{","points":[[0],[1]]},\n/* [\n */ {\n"points":[\n[0],\n["x"]]}]',
    "f, line 7: spline 2: points[1][0]",
  ],
  ['{"points":[[0],[1]],\r\n"a":{"knots":1},\r\n"knots":[1,1,0,0]}', "f, line 3: spline 1: knots"],
  ['[{"points":[[0],[1]]},\n\n{"degree":1\n}]', 'f, line 3: spline 2: it has no "points"'],
  ['[{"points":[[0],[1]]},\n7,\n[]]', "f, line 2: spline 2: the entry must be an object"],
  ['{"points":[[0],[1]],"units":"mm",\n"unitScale":0}', "f, line 2: spline 1: unitScale must be greater than 0"],
  ['{"points":[[0],[1]],"unitScale":2}', "units must be a string where there is a unitScale"],
])("a broken file: $1", (text, message) => {
  expect(() => read(text, { name: "f" })).toThrow(FormatError);
  expect(() => read(text, { name: "f" })).toThrow(message);
});

describe("a mutated file gives a result or a FormatError", () => {
  const WORDS = [
    "",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "99999999999",
    "NaN",
    "x",
    "null",
    "[]",
    "\n",
    '"',
    "<",
    "\\",
    "__proto__",
    "1.5",
  ];
  const edits = fc.array(
    fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(...WORDS), fc.nat()), fc.constantFrom(0, 1, 1, 1, 1, 2, 9)),
    { minLength: 1, maxLength: 4 },
  );
  const CSV = 'Title\nname;x;y\n"a";1,5;2\nb;3;4,25\nc;1.000,5;6\n';

  test.each(Object.entries({ NEWELL, BPT, JSON_SHEET, GEOMDL, FREE_FORM, PLAN, DRAWING, BRACKET, STEP, CSV }))(
    "%s",
    (name, text) => {
      const outcomes = new Set();
      forAll(
        [edits],
        (changes) => {
          const tokens = text.match(/[\w.-]+|[^]/g);
          // Each swaps some tokens for a word, or for another token of the file.
          for (const [at, word, removed] of changes)
            tokens.splice(at % tokens.length, removed, typeof word === "number" ? tokens[word % tokens.length] : word);
          try {
            (name === "CSV" ? readPoints : read)(tokens.join(""));
            outcomes.add("result");
          } catch (error) {
            if (
              !(error instanceof FormatError) ||
              /Cannot read|not a function|not iterable|Invalid array/.test(error.message)
            )
              throw error;
            outcomes.add("error");
          }
        },
        1500,
      );
      expect(outcomes.size).toBe(2);
    },
  );
});

test("a key that JSON does not know gets a warning", () => {
  expect(read(JSON.stringify({ ...A, weigths: [1, 2, 2, 1] })).warnings).toEqual(['ignored the key "weigths"']);
});

test("the code page that a file names wins over the option", () => {
  const text = '<?xml version="1.0" encoding="windows-1251"?><svg><circle id="\xdf" r="1"/></svg>';
  expect(read(Buffer.from(text, "latin1"), { encoding: "windows-1252" }).items[0].name).toBe("Я");
});
