import { bezier } from "knotwork";
import { read, writeSplines } from "knotwork/formats";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launch } from "../support/browser.js";
import { DRAWING, textOf } from "../support/formats.js";
import { CASES } from "../support/svg-cases.js";
import { expectLikeChromium, inkUnlikeChromium } from "../support/svg-oracle.js";

let browser, page;
beforeAll(async () => {
  browser = await launch();
  page = await browser.newPage({ locale: "en-US" });
}, 120_000);
afterAll(() => browser.close());

test("every command, shape and transform is read, and written, as Chromium draws it", async () => {
  await expectLikeChromium(page, DRAWING);
  await expectLikeChromium(page, await textOf(writeSplines(read(DRAWING).items, { format: "svg" })));
});

test("styles, conditions and mistakes leave the same ink as in Chromium", async () => {
  const unlike = [];
  for (const text of CASES) {
    const { missed, invented } = await inkUnlikeChromium(page, text);
    if (missed + invented > 0) unlike.push(`${missed} pixels missed and ${invented} invented in ${text}`);
  }
  expect(unlike).toEqual([]);
});

test.each([
  [{ units: "m" }, 1000],
  [{ units: "ft" }, 304.8],
  [{ units: "in", unitScale: 0.5 }, 12.7],
])("a coordinate in %o is written %d mm long", async (scale, millimetres) => {
  const geometry = bezier([
    [0, 0],
    [9, 9],
  ]);
  await page.setContent(await textOf(writeSplines([{ name: "a", geometry, ...scale }], { format: "svg" })));
  const pixels = await page.$eval("path", (path) => path.getScreenCTM().a);
  // Chromium lays a page out in 64ths of a pixel.
  expect((pixels * 25.4) / 96 / millimetres).toBeCloseTo(1, 3);
});
