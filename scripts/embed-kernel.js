// Writes the compiled kernel into a module, so that users need no loader and no bundler set-up.

import { readFileSync, writeFileSync } from "node:fs";

// Hex is longer than base64, but gzips a fifth smaller: equal runs of bytes stay equal text.
const hex = readFileSync("build/knotwork.wasm").toString("hex");
writeFileSync(
  "bindings/backend/wasm/embedded.ts",
  `// Written by scripts/embed-kernel.js.\nexport const KERNEL_HEX: string = "${hex}";\n`,
);
