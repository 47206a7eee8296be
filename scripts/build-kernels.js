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

/**
 * Hex is ASCII, so no bundler or charset alters it. It gzips to 1.1 times what the bytes do, and base64, which
 * spells a repeated run of bytes in three ways, to 1.4 times. The type keeps the text out of the declarations.
 */
async function hexConstant(target) {
  await compile(target, [ENTRIES[target]]);
  return `export const ${target.toUpperCase()}: string = "${readFileSync(`build/${target}.wasm`, "hex")}";\n`;
}

/** A bundler drops the constants that are not used. */
async function embed(path, targets) {
  const constants = await Promise.all(targets.map(hexConstant));
  writeFileSync(path, `// Written by scripts/build-kernels.js.\n${constants.join("")}`);
}

const STEPS = {
  core: () => embed("bindings/backend/wasm/embedded.ts", ["core"]),
  geometry: () => embed("toolkit/backend/wasm/embedded.ts", ["geometry", "mesher"]),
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
