import type { Axis } from "../../../bindings/backend/axis.js";
import type { Address } from "../../../bindings/backend/wasm/exports.js";
import type { Kernel } from "../../../bindings/backend/wasm/kernel.js";
import { closeLoop, tooWild, undetermined, unknownsOf, type Solver } from "../../math/least-squares.js";
import { exportsOf } from "./kernel.js";

interface SystemExports {
  startSystem(
    degree: number,
    knots: Address,
    points: number,
    count: number,
    border: number,
    origin: Address,
    width: number,
  ): Address;
  addEquation(
    system: Address,
    first: number,
    coefficients: Address,
    values: Address,
    weight: number,
    derivative: number,
  ): void;
  addPoints(system: Address, sites: Address, points: Address, count: number, weight: number): void;
  solveSystem(system: Address): number;
}

/** As in assembly/core/axis-table.ts and assembly/geometry/least-squares.ts. */
const MAX_BLOCK = 512;
const TOO_WILD = -2;

/** Lives in the kernel's scratch memory, and so only for one job. */
export class LeastSquaresOnKernel implements Solver {
  readonly #kernel: Kernel;
  readonly #exports: SystemExports;
  readonly #axis: Axis;
  readonly #width: number;
  readonly #system: Address;

  constructor(kernel: Kernel, axis: Axis, origin: Float64Array) {
    const { count, border } = unknownsOf(axis);
    const [knots, originAt] = [kernel.copyIn(axis.knots), kernel.copyIn(origin)];
    this.#kernel = kernel;
    this.#exports = exportsOf<SystemExports>(kernel);
    this.#axis = axis;
    this.#width = origin.length;
    this.#system = this.#exports.startSystem(axis.degree, knots, axis.count, count, border, originAt, origin.length);
  }

  get residual(): number {
    return this.#kernel.f64[this.#system / 8];
  }

  addDerivative(first: number, coefficients: Float64Array, value: ArrayLike<number>, weight: number): void {
    const kernel = this.#kernel;
    this.#exports.addEquation(this.#system, first, kernel.copyIn(coefficients), kernel.copyIn(value), weight, 1);
  }

  addPoints(sites: Float64Array, points: Float64Array, weight: number): void {
    const [kernel, width] = [this.#kernel, this.#width];
    const block = Math.min(MAX_BLOCK, sites.length);
    const sitesAt = kernel.exports.allocate(block, 8);
    const pointsAt = kernel.exports.allocate(block, 8 * width);
    for (let from = 0; from < sites.length; from += block) {
      const to = Math.min(from + block, sites.length);
      kernel.f64.set(sites.subarray(from, to), sitesAt / 8);
      kernel.f64.set(points.subarray(from * width, to * width), pointsAt / 8);
      this.#exports.addPoints(this.#system, sitesAt, pointsAt, to - from, weight);
    }
  }

  solve(): Float64Array {
    const axis = this.#axis;
    const outcome = this.#exports.solveSystem(this.#system);
    if (outcome >= 0) throw undetermined(axis, outcome);
    if (outcome === TOO_WILD) throw tooWild();
    const { f64, words } = this.#kernel;
    const at = words[this.#system / 4 + 2] / 8;
    const length = unknownsOf(axis).count * this.#width;
    const points = new Float64Array(axis.count * this.#width);
    points.set(f64.subarray(at, at + length));
    return closeLoop(points, length);
  }
}
