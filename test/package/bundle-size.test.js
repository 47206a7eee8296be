import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { expect, test } from "vitest";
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

test("a browser bundle of readCad and meshItems, with its wasm, is under 150 KB gzipped", async () => {
  const code = await viewerWith("readCad");
  expect(code.match(/0061736d/g)).toHaveLength(2);
  expect(gzipSync(code).length).toBeLessThan(150_000);
});

test("a bundle of read and meshItems holds only the core's wasm and the mesher's", async () => {
  expect((await viewerWith("read")).match(/0061736d/g)).toHaveLength(2);
});
