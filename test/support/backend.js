// Watches the calls that cross into wasm, so that a test can assert which backend did the work.

import { expect } from "vitest";

/** Exports that only keep house. Any other is a kernel. */
const CHORES = ["allocate", "cacheEnd", "clearCache", "keep", "releaseScratch", "allFinite", "allWithin"];
const seen = { calls: 0, gaveUp: false };
export const memories = [];

const { Instance } = WebAssembly;
WebAssembly.Instance = function (module, imports) {
  const exports = { ...new Instance(module, imports).exports };
  memories.push(new WeakRef(imports.env.memory));
  for (const [name, kernel] of Object.entries(exports)) {
    if (CHORES.includes(name) || typeof kernel !== "function") continue;
    exports[name] = (...args) => (seen.calls++, kernel(...args));
  }
  // After a NaN the fallback repeats the call, which would hide the kernel's fault.
  for (const name of ["allFinite", "allWithin"]) {
    const check = exports[name];
    exports[name] = (...args) => check(...args) || ((seen.gaveUp = true), 0);
  }
  return { exports };
};

export const BACKENDS = ["wasm", "ts"];

export const kernelCalls = () => seen.calls;

/** Returns what `work` does, having checked that this backend did it. */
export function on(backend, work) {
  Object.assign(seen, { calls: 0, gaveUp: false });
  const result = work({ backend });
  expect(seen.calls > 0 && !seen.gaveUp ? "wasm" : "ts").toBe(backend);
  return result;
}

/** The size of this thread's first linear memory. */
export const linearMemoryBytes = () => memories[0].deref().buffer.byteLength;
