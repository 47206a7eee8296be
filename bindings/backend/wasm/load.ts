// Compiles the embedded module on first use, and remembers why if that fails.

import { CORE } from "./embedded.js";
import { Kernel } from "./kernel.js";

export type KernelStatus = { backend: "wasm"; reason?: undefined } | { backend: "ts"; reason: string };

/** 2 GiB, so that every address is positive as the signed integer that JavaScript receives. */
export const MAX_PAGES = 32768;

let compiled: WebAssembly.Module | undefined;
let kernel: Kernel | undefined;
let failure: string | undefined;

/** The low four bits of "0" to "9" are their values, and those of "a" to "f" are nine short. */
const hexDigit = (code: number): number => (code & 15) + 9 * (code >> 6);

/** Compiles a module that scripts/build-kernels.js has embedded as lower-case hex. */
export function compileHex(hex: string): WebAssembly.Module {
  // Node's decoder saves the loop's 2 ms. A bare `Buffer` would make some bundlers add a polyfill.
  const { Buffer: nodeBuffer } = globalThis as { Buffer?: { from(text: string, encoding: "hex"): BufferSource } };
  if (nodeBuffer) return new WebAssembly.Module(nodeBuffer.from(hex, "hex"));
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++)
    bytes[i] = 16 * hexDigit(hex.charCodeAt(2 * i)) + hexDigit(hex.charCodeAt(2 * i + 1));
  return new WebAssembly.Module(bytes);
}

function start(module: WebAssembly.Module): void {
  kernel = new Kernel(module, new WebAssembly.Memory({ initial: 4, maximum: MAX_PAGES }));
  compiled = module;
  failure = undefined;
}

/** This thread's kernel, or undefined where wasm cannot run. */
export function mainKernel(): Kernel | undefined {
  if (kernel === undefined && failure === undefined) {
    try {
      if (typeof WebAssembly === "undefined") failure = "this host has no WebAssembly";
      else start(compileHex(CORE));
    } catch (error) {
      failure = String(error);
    }
  }
  return kernel;
}

export function kernelModule(): WebAssembly.Module | undefined {
  return mainKernel() && compiled;
}

/** Which backend `"auto"` runs on in this thread and, if it is the fallback, why. */
export function kernelStatus(): KernelStatus {
  return mainKernel() ? { backend: "wasm" } : { backend: "ts", reason: failure ?? "" };
}

/** Runs on a module compiled from `knotwork/knotwork.wasm`, for hosts that forbid compiling bytes. */
export function useKernelModule(module: WebAssembly.Module): void {
  const isKernel =
    typeof WebAssembly !== "undefined" &&
    module instanceof WebAssembly.Module &&
    WebAssembly.Module.exports(module).some(({ name }) => name === "createPlan");
  if (!isKernel) throw new TypeError("module must be a WebAssembly.Module compiled from knotwork/knotwork.wasm");
  start(module);
}
