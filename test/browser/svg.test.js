import { read, writeSplines } from "knotwork/formats";
import { onTestFinished, test } from "vitest";
import { launch } from "../support/browser.js";
import { DRAWING, textOf } from "../support/formats.js";
import { expectLikeChromium } from "../support/svg-oracle.js";

test("every command, shape and transform is read, and written, as Chromium draws it", async () => {
  const browser = await launch();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await expectLikeChromium(page, DRAWING);
  await expectLikeChromium(page, await textOf(writeSplines(read(DRAWING).items, { format: "svg" })));
});
