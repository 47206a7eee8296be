// Compiles the kernels, and writes them into modules, so that users need no loader and no bundler set-up.
// With arguments, only those targets of asconfig.json.

import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { promisify } from "node:util";

const [CORE, GEOMETRY] = ["assembly/index.ts", "assembly/geometry/index.ts"];
const TARGETS = {
  core: { entries: [CORE], embed: "bindings/backend/wasm/embedded.ts" },
  geometry: { entries: [GEOMETRY], embed: "toolkit/backend/wasm/embedded.ts" },
  // knotwork/knotwork.wasm, which gives a host both in one module.
  whole: { entries: [CORE, GEOMETRY] },
};

const asc = createRequire(import.meta.url).resolve("assemblyscript/bin/asc.js");

async function build(target) {
  const { entries, embed } = TARGETS[target];
  const { stderr } = await promisify(execFile)(process.execPath, [asc, ...entries, "--target", target]);
  process.stderr.write(stderr);
  if (!embed) return;
  // Hex is longer than base64, but gzips a fifth smaller: equal runs of bytes stay equal text.
  const hex = readFileSync(`build/${target}.wasm`).toString("hex");
  writeFileSync(embed, `// Written by scripts/build-kernels.js.\nexport const KERNEL_HEX: string = "${hex}";\n`);
}

try {
  await Promise.all((process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TARGETS)).map(build));
} catch (error) {
  console.error(error.stderr ?? error);
  process.exitCode = 1;
}
