import type { Backend } from "../backend.js";
import { evaluate, sample } from "./evaluate.js";
import { grid } from "./grid.js";
import type { Kernel } from "./kernel.js";
import { mainKernel } from "./load.js";
import { apply } from "./matrix.js";
import { mesh } from "./mesh.js";

function withKernel(operation: (kernel: Kernel) => boolean): boolean {
  const kernel = mainKernel();
  return kernel !== undefined && operation(kernel);
}

export const wasmBackend: Backend = {
  evaluate: (net, parameters, request, out) => withKernel((kernel) => evaluate(kernel, net, parameters, request, out)),
  sample: (net, count, rows, request, out) => withKernel((kernel) => sample(kernel, net, count, rows, request, out)),
  grid: (net, samples, rows, request, out) => withKernel((kernel) => grid(kernel, net, samples, rows, request, out)),
  mesh: (net, samples, rows, out) => withKernel((kernel) => mesh(kernel, net, samples, rows, out)),
  apply: (matrix, polygons, out) => withKernel((kernel) => apply(kernel, matrix, polygons, out)),
};
