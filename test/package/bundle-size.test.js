import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { expect, test } from "vitest";
import { kernelsIn } from "../support/kernels.js";
import { ROOT, scratchFolder } from "../support/process.js";

async function viewerWith(reader) {
  const input = join(scratchFolder(), "page.js");
  const formats = JSON.stringify(join(ROOT, "dist/formats.js"));
  writeFileSync(
    input,
    `import { meshItems, ${reader} } from ${formats}; globalThis.open = (b) => meshItems(${reader}(b).items);`,
  );
  const { output } = await build({
    configFile: false,
    logLevel: "error",
    build: { write: false, rolldownOptions: { input } },
  });
  expect(output).toHaveLength(1);
  return output[0].code;
}

test("a browser bundle of readCad and meshItems, with its wasm, is under 250 KB gzipped", async () => {
  const code = await viewerWith("readCad");
  expect(kernelsIn(code)).toEqual(["core", "mesher"]);
  expect(gzipSync(code).length).toBeLessThan(250_000);
  // The XML tokenizer, papaparse and the writers.
  expect(code).not.toMatch(/stateInTagName|BAD_DELIMITERS|NUMPY|bufferViews:|AcDbSpline/);
});

test("one of read and meshItems holds the XML tokenizer, but no more kernels and no writer", async () => {
  const code = await viewerWith("read");
  expect(kernelsIn(code)).toEqual(["core", "mesher"]);
  expect(code).toMatch(/stateInTagName/);
  expect(code).not.toMatch(/BAD_DELIMITERS|NUMPY|bufferViews:/);
});

test.each(["fflate", "htmlparser2"])("%s is bundled with its licence", (name) => {
  const licence = readFileSync(join(ROOT, `node_modules/${name}/LICENSE`), "utf8");
  expect(readFileSync(join(ROOT, `dist/chunks/${name}.js`), "utf8")).toContain(licence);
});
