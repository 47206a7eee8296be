import type { Axis } from "../backend/axis.js";
import { notFinite } from "../backend/not-finite.js";
import { coxDeBoor } from "../backend/ts/cox-de-boor.js";
import { BasisMatrix } from "./basis-matrix.js";
import { checkChoice, checkInteger, checkObject } from "./check.js";
import { readAxis } from "./knots.js";
import { MAX_CONTROL_POINTS } from "./limits.js";
import { admit, DOUBLE_SLACK, OUTSIDE, refusal, type Outside } from "./parameter.js";
import { readSamples } from "./samples.js";
import type { Numbers } from "./spline.js";

export interface BasisDefinition {
  /** The number of functions, and so of control points. */
  count: number;
  degree?: number;
  knots?: Numbers;
}

export interface BasisOptions {
  derivative?: number;
  outside?: Outside;
}

function readOptions(options: BasisOptions): { order: number; outside: Outside } {
  const { derivative = 0, outside } = checkObject("options", options);
  return { order: checkInteger("derivative", derivative, 0), outside: checkChoice("outside", outside, OUTSIDE) };
}

/** The B-spline basis functions over a knot vector. The defaults are those of `Curve`. */
export class Basis {
  readonly #axis: Axis;
  #knots: readonly number[] | undefined;

  /** Checks the definition, and copies its data. */
  constructor(definition: BasisDefinition) {
    const { count, degree, knots } = checkObject("definition", definition);
    this.#axis = readAxis({ degree, knots, periodic: false }, checkInteger("count", count, 1, MAX_CONTROL_POINTS));
  }

  /** @internal As in `Spline`. */
  get __v_skip(): boolean {
    return true;
  }

  /** The number of functions. */
  get count(): number {
    return this.#axis.count;
  }

  /** The degree of each span's polynomials. */
  get degree(): number {
    return this.#axis.degree;
  }

  /** The first parameter and the last. */
  get domain(): [number, number] {
    return [this.#axis.lo, this.#axis.hi];
  }

  /** The full knot vector. */
  get knots(): readonly number[] {
    return (this.#knots ??= Object.freeze(Array.from(this.#axis.knots)));
  }

  /** The degree + 1 functions that are not zero at u, from index `first` on. */
  values(u: number, options: BasisOptions = {}): { first: number; values: number[] } {
    const axis = this.#axis;
    const { order, outside } = readOptions(options);
    const parameter = admit(axis, u, order, outside, DOUBLE_SLACK);
    if (Number.isNaN(parameter)) throw refusal("u", axis, u);
    const first = axis.locate(parameter);
    const values = new Float64Array(axis.degree + 1);
    coxDeBoor(axis, first, parameter, order, values, 0);
    if (!values.every(Number.isFinite)) throw notFinite(1, [parameter], 1);
    return { first, values: Array.from(values) };
  }

  /** The values at a list of parameters, or at a count of evenly spaced ones, computed once. */
  matrix(us: Numbers | number, options: BasisOptions = {}): BasisMatrix {
    const { order, outside } = readOptions(options);
    return new BasisMatrix(this.#axis, readSamples("us", us, this.#axis, order, outside), order);
  }
}
