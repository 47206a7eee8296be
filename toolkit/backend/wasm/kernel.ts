// The instances of the toolkit's two modules, each compiled when a job first needs it.

import { Kernel, OutOfMemory } from "../../../bindings/backend/wasm/kernel.js";
import { kernelModule, kernelStatus, MAX_PAGES } from "../../../bindings/backend/wasm/load.js";
import { compilePacked, type Packed } from "../../../bindings/backend/wasm/unpack.js";
import { readBackend } from "../../../bindings/spline/options.js";
import { GEOMETRY, MESHER } from "./embedded.js";

/** Linear memory never shrinks, so an instance that a job has grown past this is let go. */
const KEPT_BYTES = 1 << 27;

/** An embedded module, and what has been made of it so far. */
interface Embedded {
  readonly packed: Packed;
  /** One of its exports, to look for in a module of the host's. */
  readonly mark: string;
  /** What the first module was when `module` was chosen. `useKernelModule` may change it at any time. */
  core?: WebAssembly.Module;
  module?: WebAssembly.Module;
  kernel?: Kernel;
}

const geometry: Embedded = { packed: GEOMETRY, mark: "flattenCurves" };
const mesher: Embedded = { packed: MESHER, mark: "subdivide" };

function moduleOf(embedded: Embedded): WebAssembly.Module | undefined {
  const current = kernelModule();
  if (current === embedded.core) return embedded.module;
  embedded.core = current;
  embedded.kernel = undefined;
  // A host that forbids compiling bytes has passed knotwork.wasm, which holds all three.
  const whole = current && WebAssembly.Module.exports(current).some(({ name }) => name === embedded.mark);
  return (embedded.module = whole ? current : current && compilePacked(embedded.packed));
}

function runOn<T>(embedded: Embedded, backend: unknown, job: (kernel: Kernel) => T): T | undefined {
  const choice = backend === undefined ? "auto" : readBackend(backend);
  if (choice === "ts") return undefined;
  const compiled = moduleOf(embedded);
  if (!compiled) {
    if (choice === "auto") return undefined;
    throw new Error(`backend is "wasm", but WebAssembly cannot run here: ${kernelStatus().reason ?? ""}`);
  }
  const kernel = (embedded.kernel ??= new Kernel(compiled, new WebAssembly.Memory({ initial: 4, maximum: MAX_PAGES })));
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
 * Runs a job on the kernel of assembly/geometry/. Undefined means that the twin must: because the user
 * asks for it, because wasm cannot run here, or because the job is too large for linear memory.
 */
export function onKernel<T>(backend: unknown, job: (kernel: Kernel) => T): T | undefined {
  return runOn(geometry, backend, job);
}

/** The same for assembly/mesher/. */
export function onMesherKernel<T>(backend: unknown, job: (kernel: Kernel) => T): T | undefined {
  return runOn(mesher, backend, job);
}

/** The kernel's exports, as the job that calls them declares them. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters
export function exportsOf<Exports>({ exports }: Kernel): Exports {
  return exports as Exports;
}
