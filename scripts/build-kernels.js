// Compiles the kernels, and writes them into modules, so that users need no loader and no bundler set-up.
// With arguments, only those of the steps below.

import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { promisify } from "node:util";

/** The targets of asconfig.json that are embedded, with their entry files. */
const ENTRIES = {
  core: "assembly/index.ts",
  geometry: "assembly/geometry/index.ts",
  mesher: "assembly/mesher/index.ts",
};

const asc = createRequire(import.meta.url).resolve("assemblyscript/bin/asc.js");

async function compile(target, entries) {
  const { stderr } = await promisify(execFile)(process.execPath, [asc, ...entries, "--target", target]);
  process.stderr.write(stderr);
}

/** Writes a constant for each target. A bundler drops those that are not used. */
async function embed(path, constants) {
  const lines = Object.entries(constants).map(async ([name, target]) => {
    await compile(target, [ENTRIES[target]]);
    // Hex is longer than base64, but gzips a fifth smaller: equal runs of bytes stay equal text.
    return `export const ${name}: string = "${readFileSync(`build/${target}.wasm`).toString("hex")}";\n`;
  });
  writeFileSync(path, `// Written by scripts/build-kernels.js.\n${(await Promise.all(lines)).join("")}`);
}

const STEPS = {
  core: () => embed("bindings/backend/wasm/embedded.ts", { KERNEL_HEX: "core" }),
  geometry: () => embed("toolkit/backend/wasm/embedded.ts", { GEOMETRY_HEX: "geometry", MESHER_HEX: "mesher" }),
  // knotwork/knotwork.wasm, which gives a host all three in one module.
  whole: () => compile("whole", Object.values(ENTRIES)),
};

try {
  await Promise.all(
    (process.argv.length > 2 ? process.argv.slice(2) : Object.keys(STEPS)).map((step) => STEPS[step]()),
  );
} catch (error) {
  console.error(error.stderr ?? error);
  process.exitCode = 1;
}
