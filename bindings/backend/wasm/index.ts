import type { Backend, FloatArray, Matrix, Polygons } from "../backend.js";
import { kernelHolding } from "./arena.js";
import { evaluate, sample } from "./evaluate.js";
import { grid } from "./grid.js";
import { OutOfMemory, type Kernel } from "./kernel.js";
import { mainKernel } from "./load.js";
import { apply } from "./matrix.js";
import { mesh } from "./mesh.js";

/** Runs on the kernel that can write the output in place, or else read the input in place. */
function run(output: unknown, input: unknown, operation: (kernel: Kernel) => boolean): boolean {
  const arena = kernelHolding(output) ?? kernelHolding(input);
  try {
    if (arena) return operation(arena);
  } catch (error) {
    if (!(error instanceof OutOfMemory)) throw error;
  }
  const kernel = mainKernel();
  return kernel !== undefined && operation(kernel);
}

export const wasmBackend: Backend = {
  evaluate: (net, parameters, request, out) =>
    run(out, parameters, (kernel) => evaluate(kernel, net, parameters, request, out)),
  sample: (net, count, rows, request, out) =>
    run(out, undefined, (kernel) => sample(kernel, net, count, rows, request, out)),
  grid: (net, samples, rows, request, out) =>
    run(out, undefined, (kernel) => grid(kernel, net, samples, rows, request, out)),
  mesh: (net, samples, rows, out) => run(out.positions, out.normals, (kernel) => mesh(kernel, net, samples, rows, out)),
};

export function applyOnKernel(matrix: Matrix, polygons: Polygons, out: FloatArray): boolean {
  return run(out, polygons.points, (kernel) => apply(kernel, matrix, polygons, out));
}
