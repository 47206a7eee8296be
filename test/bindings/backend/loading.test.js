import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { rollup } from "rollup";
import { expect, test, vi } from "vitest";
import { compileHex } from "../../../bindings/backend/wasm/load.ts";
import { expectClose } from "../../support/close.js";
import { EMBEDDED, kernelsIn } from "../../support/kernels.js";
import { inNode, ROOT } from "../../support/process.js";

test("without WebAssembly, the fallback meets the exact vectors and says why it runs", () => {
  const { status, faults, refusal } = inNode(
    `import * as knotwork from "knotwork";
    import { readFileSync } from "node:fs";
    import { faultsIn } from "./test/support/exact.js";
    // The interpreter is slow, so it gets the vectors of low degree.
    const vectors = JSON.parse(readFileSync("test/exact.json")).filter(({ name }) => /^degree (2,|2x1x3|1x2)/.test(name));
    let refusal;
    try {
      knotwork.bezier([[0], [1]]).sample(9, { backend: "wasm" });
    } catch (error) {
      refusal = error.message;
    }
    report({ status: knotwork.kernelStatus(), faults: vectors.map((vector) => faultsIn(knotwork, vector, "auto")), refusal });`,
    ["--jitless"],
  );
  expect(status).toEqual({ backend: "ts", reason: "this host has no WebAssembly" });
  expect(faults.length).toBeGreaterThan(8);
  expect(faults.flat()).toEqual([]);
  expect(refusal).toMatch(/backend is "wasm", but WebAssembly cannot run here/);
});

test("a host that forbids compiling bytes gets the fallback, or takes a compiled module", () => {
  const results = inNode(
    `import { bezier, kernelStatus, useKernelModule } from "knotwork";
    import { readFileSync } from "node:fs";
    const module = new WebAssembly.Module(readFileSync(new URL(import.meta.resolve("knotwork/knotwork.wasm"))));
    WebAssembly.Module = new Proxy(WebAssembly.Module, { construct() { throw new Error("forbidden"); } });
    const run = (backend) => [kernelStatus(), ...bezier([[0], [4]]).sample(3, { backend })];
    const before = run("auto");
    useKernelModule(module);
    report([before, run("wasm")]);`,
  );
  expect(results).toEqual([
    [{ backend: "ts", reason: "Error: forbidden" }, 0, 2, 4],
    [{ backend: "wasm" }, 0, 2, 4],
  ]);
});

test.each(Object.keys(EMBEDDED))("the %s module decodes to what the compiler wrote, also without a Buffer", (name) => {
  const written = readFileSync(join(ROOT, `build/${name}.wasm`));
  for (const buffer of [Buffer, undefined]) {
    vi.stubGlobal("WebAssembly", { Module: Uint8Array });
    vi.stubGlobal("Buffer", buffer);
    const bytes = compileHex(EMBEDDED[name]);
    vi.unstubAllGlobals();
    expect(written.equals(bytes)).toBe(true);
  }
});

async function bundle(names) {
  const source = `export { ${names} } from ${JSON.stringify(join(ROOT, "dist/index.js"))};`;
  const entry = { resolveId: (id) => (id === "entry" ? id : null), load: (id) => (id === "entry" ? source : null) };
  const { output } = await (await rollup({ input: "entry", plugins: [entry], onwarn() {} })).generate({});
  return output[0];
}

test("knotwork.wasm gives a host the toolkit's kernels too", () => {
  const results = inNode(
    `import { allocate, arcLength, line, useKernelModule } from "knotwork";
    import { readFileSync } from "node:fs";
    const module = new WebAssembly.Module(readFileSync(new URL(import.meta.resolve("knotwork/knotwork.wasm"))));
    WebAssembly.Module = new Proxy(WebAssembly.Module, { construct() { throw new Error("forbidden"); } });
    const segment = line([0, 0], [3, 4]);
    const before = arcLength(segment);
    useKernelModule(module);
    // An arena's first array starts right after the static data of all modules.
    const memory = new WebAssembly.Memory({ initial: 4, maximum: 4 });
    const { exports } = new WebAssembly.Instance(module, { env: { memory, outOfRoom() {} } });
    exports.clearCache(0);
    report([before, arcLength(segment, { backend: "wasm" }), exports.cacheEnd() <= allocate(Float64Array, 1).byteOffset]);`,
  );
  expectClose(results.slice(0, 2), [5, 5]);
  expect(results[2]).toBe(true);
});

test("a bundle of Curve and Surface is under 50 KB gzipped, even before it is minified", async () => {
  const { code, imports } = await bundle("Curve, Surface");
  expect(imports).toEqual([]);
  expect(kernelsIn(code)).toEqual(["core"]);
  expect(code).not.toMatch(/toStrip|readData|interpolat/);
  expect(gzipSync(code).length).toBeLessThan(50_000);
});

test("importing does nothing, so a bundle of nothing is empty", async () => {
  expect((await bundle("")).code.trim()).toBe("");
});
