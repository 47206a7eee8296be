// Chooses the backend for a call.

import type { Backend } from "./backend.js";
import { tsBackend } from "./ts/index.js";
import { wasmBackend } from "./wasm/index.js";
import { OutOfMemory } from "./wasm/kernel.js";
import { kernelStatus, mainKernel } from "./wasm/load.js";

export type BackendChoice = "auto" | "wasm" | "ts";

/**
 * The kernel works on its own copy of the control points, and copying this many costs what the
 * fallback takes for one point. A few points of a huge spline therefore go to the fallback, which reads
 * only the spans that they touch.
 */
const COPIES_PER_POINT = 64;
/** Copying this many takes microseconds, and the copy is cached for the next call. */
const FREE_COPIES = 4096;

/** Runs `operation`, which yields `points` points from `controlPoints` control points. */
export function dispatch(
  choice: BackendChoice,
  points: number,
  controlPoints: number,
  operation: (backend: Backend) => boolean,
): void {
  const sparse = controlPoints > FREE_COPIES + points * COPIES_PER_POINT;
  if (choice === "wasm" || (choice === "auto" && !sparse)) {
    if (mainKernel()) {
      try {
        if (operation(wasmBackend)) return;
      } catch (error) {
        if (choice === "wasm" || !(error instanceof OutOfMemory)) throw error;
      }
    } else if (choice === "wasm") {
      throw new Error(`backend is "wasm", but WebAssembly cannot run here: ${kernelStatus().reason ?? ""}`);
    }
  }
  operation(tsBackend);
}
