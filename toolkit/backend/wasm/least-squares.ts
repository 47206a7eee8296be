import type { Axis } from "../../../bindings/backend/axis.js";
import { closeLoop, tooWild, undetermined, unknownsOf, type Solver } from "../../math/least-squares.js";
import { copyOut } from "./curve-list.js";
import type { GeometryKernel } from "./exports.js";

/** As in assembly/core/axis-table.ts and assembly/geometry/least-squares.ts. */
const MAX_BLOCK = 512;
const TOO_WILD = -2;

/** Lives in the kernel's scratch memory, and so only for one job. */
export function leastSquaresOnKernel(kernel: GeometryKernel, axis: Axis, origin: Float64Array): Solver {
  const { exports } = kernel;
  const { count, border } = unknownsOf(axis);
  const width = origin.length;
  const [knots, originAt] = [kernel.copyIn(axis.knots), kernel.copyIn(origin)];
  const system = exports.startSystem(axis.degree, knots, axis.count, count, border, originAt, width);
  const solver = {
    residual: 0,
    addDerivative(first: number, coefficients: Float64Array, value: ArrayLike<number>, weight: number): void {
      exports.addEquation(system, first, kernel.copyIn(coefficients), kernel.copyIn(value), weight, 1);
    },
    addPoints(sites: Float64Array, points: Float64Array, weight: number): void {
      const block = Math.min(MAX_BLOCK, sites.length);
      const sitesAt = exports.allocate(block, 8);
      const pointsAt = exports.allocate(block, 8 * width);
      for (let from = 0; from < sites.length; from += block) {
        const to = Math.min(from + block, sites.length);
        kernel.f64.set(sites.subarray(from, to), sitesAt / 8);
        kernel.f64.set(points.subarray(from * width, to * width), pointsAt / 8);
        exports.addPoints(system, sitesAt, pointsAt, to - from, weight);
      }
    },
    solve(): Float64Array {
      const outcome = exports.solveSystem(system);
      if (outcome >= 0) throw undetermined(axis, outcome);
      if (outcome === TOO_WILD) throw tooWild();
      solver.residual = kernel.f64[system / 8];
      const points = new Float64Array(axis.count * width);
      copyOut(kernel, kernel.words[system / 4 + 2], count * width, points, 0);
      return closeLoop(points, count * width);
    },
  };
  return solver;
}
