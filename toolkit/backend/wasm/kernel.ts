// The instance of the second module, compiled when a job first needs it.

import { Kernel, OutOfRoom } from "../../../bindings/backend/wasm/kernel.js";
import { decode, kernelModule, kernelStatus, MAX_PAGES } from "../../../bindings/backend/wasm/load.js";
import { readBackend } from "../../../bindings/spline/options.js";
import { KERNEL_HEX } from "./embedded.js";

/** Linear memory never shrinks, so an instance that a job has grown past this is let go. */
const KEPT_BYTES = 1 << 27;

/** What the first module was when `module` was chosen. `useKernelModule` may change it at any time. */
let core: WebAssembly.Module | undefined;
let module: WebAssembly.Module | undefined;
let kernel: Kernel | undefined;

function geometryModule(): WebAssembly.Module | undefined {
  const current = kernelModule();
  if (current === core) return module;
  core = current;
  kernel = undefined;
  // A host that forbids compiling bytes has passed knotwork.wasm, which holds both.
  const whole = current && WebAssembly.Module.exports(current).some(({ name }) => name === "flattenCurves");
  return (module = whole ? current : current && new WebAssembly.Module(decode(KERNEL_HEX)));
}

/**
 * Runs a job on the kernel. Undefined means that the twin must: because the user asks for it,
 * because wasm cannot run here, or because the job is too large for linear memory.
 */
export function onKernel<T>(backend: unknown, job: (kernel: Kernel) => T): T | undefined {
  const choice = readBackend(backend);
  if (choice === "ts") return undefined;
  const compiled = geometryModule();
  if (!compiled) {
    if (choice === "auto") return undefined;
    throw new Error(`backend is "wasm", but WebAssembly cannot run here: ${kernelStatus().reason ?? ""}`);
  }
  const own = (kernel ??= new Kernel(compiled, new WebAssembly.Memory({ initial: 4, maximum: MAX_PAGES })));
  try {
    own.exports.releaseScratch();
    return job(own);
  } catch (error) {
    if (choice === "wasm" || !(error instanceof OutOfRoom)) throw error;
    return undefined;
  } finally {
    if (8 * own.f64.length > KEPT_BYTES) kernel = undefined;
  }
}

/** The kernel's exports, as the job that calls them declares them. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters
export function exportsOf<Exports>({ exports }: Kernel): Exports {
  return exports as Exports;
}
