import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "vite";
import { expect, test } from "vitest";
import { ROOT, scratchFolder } from "../support/process.js";

test("a browser bundle of read and meshItems, with its wasm, is under 150 KB gzipped", async () => {
  const input = join(scratchFolder(), "page.js");
  const formats = JSON.stringify(join(ROOT, "dist/formats.js"));
  writeFileSync(
    input,
    `import { meshItems, read } from ${formats}; globalThis.open = (b) => meshItems(read(b).items);`,
  );
  const { output } = await build({
    configFile: false,
    logLevel: "error",
    build: { write: false, rolldownOptions: { input } },
  });
  expect(output).toHaveLength(1);
  expect(output[0].code.match(/0061736d/g)).toHaveLength(2);
  expect(gzipSync(output[0].code).length).toBeLessThan(150_000);
});
