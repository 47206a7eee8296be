// test/browser/svg.test.js compares the reader with Chromium.

import { arcLength } from "knotwork";
import { read } from "knotwork/formats";
import { expect, test } from "vitest";
import { expectClose, rows } from "../../support/close.js";
import { geometriesOf, svg } from "../../support/formats.js";
import { range } from "../../support/vectors.js";

const curves = (...parts) => geometriesOf(svg(...parts));

test("arcs are exact, beside cubics too", () => {
  for (const flags of ["0 0", "0 1", "1 0", "1 1"]) {
    const [curve] = curves(`<path d="M4 0A4 2 0 ${flags} 0 2C0 3 1 3 1 4"/>`);
    const [cx, cy] = flags[0] === flags[2] ? [4, 2] : [0, 0];
    const end = curve.domain[1] - 1;
    expect(end).toBe(flags[0] === "1" ? 3 : 1);
    expectClose(
      rows(curve.evaluate(range(50, (i) => (end * i) / 49)), 2).map(([x, y]) => Math.hypot((x - cx) / 4, (y - cy) / 2)),
      Array(50).fill(1),
    );
  }
  expectClose(arcLength(curves('<path d="M0 0a.1 .1 0 000 6z"/>')[0]), 3 * Math.PI + 6, 1e-12);
  expectClose(arcLength(curves('<rect width="10" height="4" rx="2"/>')[0]), 12 + 4 * Math.PI, 1e-12);
});

test("each subpath is a curve, and rounding leaves no sliver at its close", () => {
  const [triangle, after] = curves('<path d="m.1 .1 .2 0 -.1 .3 -.1 -.3z l1 1 M5 5"/>');
  expect([triangle.points.length, triangle.point(3), after.points]).toEqual([
    4,
    [0.1, 0.1],
    [
      [0.1, 0.1],
      [1.1, 1.1],
    ],
  ]);
});

test("use places a shape or a symbol", () => {
  const found =
    curves(`<defs><line id="a" x2="1"/></defs><symbol id="s" viewBox="0 0 2 2"><use href="#a" y="1"/></symbol>
    <use xlink:href="#a" x="3" transform="scale(2)"/><use href="#s" x="1" width="8" height="8"/>`);
  expectClose(
    found.map(({ points }) => points),
    [6, 0, 8, 0, 1, 4, 5, 4],
  );
});

test("names, layers and units are kept, and what is skipped is counted", () => {
  const { items, warnings } = read(
    `<!DOCTYPE svg [<!ENTITY a "cut"><!ENTITY b "&a; &#38; fold">]>` +
      svg(
        `<style>.x{display:none}</style><g inkscape:groupmode="layer" inkscape:label="&b;"><g id="g1"><line id="edge" x2="1"/></g></g>
        <text>a</text><g class="x"><circle r="1"/></g><circle r="0"/><use href="other.svg#a"/><g visibility="hidden"><circle r="1"/></g>`,
        'width="20cm" viewBox="0 0 200 100"',
      ),
  );
  expect(items).toMatchObject([{ name: "edge", layer: "cut & fold", units: "mm", yDown: true }]);
  expect(warnings).toEqual([
    "skipped 1 <text>, 1 hidden <g>, 1 <circle> without extent, 1 <use> of nothing in this file, 1 hidden <circle>",
  ]);
});

const laughs = range(12, (k) => `<!ENTITY e${k + 1} "${`&e${k};`.repeat(10)}">`).join("");
const uses = range(12, (k) => `<g id="g${k + 1}">${`<use href="#g${k}"/>`.repeat(10)}</g>`).join("");

test.each([
  [svg('\n<path\nd="M0 0L1"/>'), "line 2: <path>: its path data is broken"],
  [svg('<path d="L1 1"/>'), "must start with M"],
  [svg('<g transform="spin(3)"/>'), '"spin(3)" is not a transform'],
  [svg('<circle r="big"/>'), 'expected a number in r, but got "big"'],
  [svg("\n\n<g>"), "line 3: not well-formed XML"],
  ["<html/>", 'expected the outermost element to be svg, but got "html"'],
  [`<!DOCTYPE svg [<!ENTITY e0 "ha">${laughs}]>${svg('<g id="&e12;"/>')}`, "its entities expand past the limit"],
  [`<!DOCTYPE svg [<!ENTITY e "&e;">]>${svg("&e;")}`, "its entities expand past the limit"],
  [`<!DOCTYPE svg [<!ENTITY e SYSTEM "neighbour.txt">]>${svg("&e;")}`, "undefined entity"],
  [svg(`<circle id="g0" r="1"/>${uses}`), "expands past the limit"],
  [svg('<g id="a"><use href="#a"/></g>'), "contains itself"],
  [svg("<g>".repeat(100_000)), "nested deeper than the limit"],
])("refused: $1", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("among classes the later rule wins, and any prefix may stand for SVG", () => {
  expect(curves('<style>.a{display:none}.b{display:inline}</style><circle class="b a" r="1"/>')).toHaveLength(1);
  expect(read('<svg xmlns:s="http://www.w3.org/2000/svg"><s:circle r="1"/></svg>').items).toHaveLength(1);
});

test.each([
  ['width="1.5rem"', undefined],
  ['width="50vw" height="50vh"', undefined],
  ['width="100mm" height="10mm"', undefined],
  ['width="200mm" height="100mm"', "mm"],
])("with %s, a viewBox of 100 is in %s", (size, units) => {
  expect(read(`<svg ${size} viewBox="0 0 100 100"><circle r="5"/></svg>`).items[0].units).toBe(units);
});

test.each([
  ['<circle r="1" style="r:5px"/>', /CSS/],
  ['<circle r="1em"/>', /an em/],
  ['<line x2="1" marker-end="url(#m)" style="stroke-width:2"/>', /markers/],
])("what is not followed in %s gets a warning", (shape, warning) => {
  expect(read(svg(shape)).warnings).toEqual([expect.stringMatching(warning)]);
});
