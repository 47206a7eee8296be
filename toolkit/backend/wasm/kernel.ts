// The instances of the toolkit's two modules, each compiled when a job first needs it.

import { Kernel, OutOfMemory } from "../../../bindings/backend/wasm/kernel.js";
import { compileHex, kernelModule, kernelStatus, MAX_PAGES } from "../../../bindings/backend/wasm/load.js";
import { readBackend } from "../../../bindings/spline/options.js";
import { GEOMETRY, MESHER } from "./embedded.js";
import type { GeometryKernel, MesherKernel } from "./exports.js";

/** Linear memory never shrinks, so an instance that a job has grown past this is dropped. */
const KEPT_BYTES = 1 << 27;

/** An embedded module, with its compiled form and its instance once they exist. */
interface Embedded<K extends Kernel> {
  readonly hex: string;
  /** One of its exports, which tells whether a module that the host has passed includes it. */
  readonly exportName: string;
  /** What the core module was when `module` was chosen. `useKernelModule` may change it at any time. */
  core?: WebAssembly.Module;
  module?: WebAssembly.Module;
  kernel?: K;
}

const geometry: Embedded<GeometryKernel> = { hex: GEOMETRY, exportName: "flattenCurves" };
const mesher: Embedded<MesherKernel> = { hex: MESHER, exportName: "subdivide" };

function moduleOf(embedded: Embedded<Kernel>): WebAssembly.Module | undefined {
  const current = kernelModule();
  if (current === embedded.core) return embedded.module;
  embedded.core = current;
  embedded.kernel = undefined;
  // A host that forbids compiling bytes has passed knotwork.wasm, which holds all three.
  const whole = current && WebAssembly.Module.exports(current).some(({ name }) => name === embedded.exportName);
  return (embedded.module = whole ? current : current && compileHex(embedded.hex));
}

function runOn<K extends Kernel, T>(embedded: Embedded<K>, backend: unknown, job: (kernel: K) => T): T | undefined {
  const choice = backend === undefined ? "auto" : readBackend(backend);
  if (choice === "ts") return undefined;
  const compiled = moduleOf(embedded);
  if (!compiled) {
    if (choice === "auto") return undefined;
    throw new Error(`backend is "wasm", but WebAssembly cannot run here: ${kernelStatus().reason ?? ""}`);
  }
  embedded.kernel ??= new Kernel(compiled, new WebAssembly.Memory({ initial: 4, maximum: MAX_PAGES })) as K;
  const { kernel } = embedded;
  try {
    kernel.exports.releaseScratch();
    return job(kernel);
  } catch (error) {
    if (choice === "wasm" || !(error instanceof OutOfMemory)) throw error;
    return undefined;
  } finally {
    if (8 * kernel.f64.length > KEPT_BYTES) embedded.kernel = undefined;
  }
}

/**
 * Runs a job on the kernel of assembly/geometry/. Undefined means that the fallback must: because the user
 * asks for it, because wasm cannot run here, or because the job is too large for linear memory.
 */
export function onKernel<T>(backend: unknown, job: (kernel: GeometryKernel) => T): T | undefined {
  return runOn(geometry, backend, job);
}

/** The same for assembly/mesher/. */
export function onMesherKernel<T>(backend: unknown, job: (kernel: MesherKernel) => T): T | undefined {
  return runOn(mesher, backend, job);
}
