// Turns the user's degree, knots and periodic flag for one axis into a full knot vector.

import { Axis } from "../backend/axis.js";
import { checkBoolean, checkInteger, checkList, readNumbers, wrongValue } from "./check.js";
import { MAX_CONTROL_POINTS, MAX_DEGREE, MAX_KNOT } from "./limits.js";

/** One axis's options, unchecked. */
export interface AxisOptions {
  degree: unknown;
  knots: unknown;
  periodic: unknown;
}

/** `suffix` follows the options' names in errors, as in `knots[1]`. */
export function readAxis(options: AxisOptions, count: number, suffix = ""): Axis {
  const name = `knots${suffix}`;
  const periodic = checkBoolean(`periodic${suffix}`, options.periodic);
  const given = options.knots === undefined ? undefined : readKnots(name, options.knots);
  const degree = readDegree(options.degree, count, periodic ? undefined : given, periodic, suffix);
  let knots: Float64Array;
  if (periodic) {
    if (given && given.length !== count + 1) {
      throw wrongValue(`${name}.length`, `${count + 1} (count + 1) for ${count} periodic control points`, given.length);
    }
    knots = periodicKnots(given ?? uniformKnots(count, 0), degree);
  } else knots = given ? fullKnots(name, given, count, degree) : uniformKnots(count, degree);
  const axis = new Axis(degree, knots, periodic);
  if (axis.spans === 0) {
    throw new RangeError(`${name} must give a domain that is not empty, but got [${axis.lo}, ${axis.hi}]`);
  }
  return axis;
}

export function readKnots(name: string, value: unknown): Float64Array {
  const most = MAX_CONTROL_POINTS + MAX_DEGREE + 1;
  const { length } = checkList(name, value);
  if (length > most) throw wrongValue(`${name}.length`, `at most ${most}`, length);
  const knots = readNumbers(name, value);
  for (let i = 0; i < knots.length; i++) {
    if (Math.abs(knots[i]) > MAX_KNOT) throw wrongValue(`${name}[${i}]`, `at most ${MAX_KNOT} in size`, knots[i]);
    if (i > 0 && knots[i] < knots[i - 1]) {
      throw wrongValue(
        `${name}[${i}]`,
        `at least ${name}[${i - 1}] = ${knots[i - 1]}, since knots never decrease`,
        knots[i],
      );
    }
  }
  return knots;
}

function readDegree(
  value: unknown,
  count: number,
  knots: Float64Array | undefined,
  periodic: boolean,
  suffix: string,
): number {
  if (value === undefined) {
    const implied = knots ? knots.length - count - 1 : -1;
    value = implied >= 0 && implied < count ? implied : Math.min(3, count - 1);
  }
  const degree = checkInteger(`degree${suffix}`, value, 0, MAX_DEGREE);
  if (degree >= count && !periodic) {
    throw wrongValue(`degree${suffix}`, `at most ${count - 1} for ${count} control points`, degree);
  }
  return degree;
}

/** Clamped and uniform over [0, 1]. */
export function uniformKnots(count: number, degree: number): Float64Array {
  const knots = new Float64Array(count + degree + 1);
  for (let i = degree + 1; i < count; i++) knots[i] = (i - degree) / (count - degree);
  return knots.fill(1, count);
}

function fullKnots(name: string, knots: Float64Array, count: number, degree: number): Float64Array {
  const length = count + degree + 1;
  if (knots.length === length) return knots;
  if (knots.length !== length - 2 || degree === 0) {
    const short = degree > 0 ? `, or ${length - 2} without the outer two,` : "";
    throw wrongValue(
      `${name}.length`,
      `${length} (count + degree + 1)${short} for ${count} control points of degree ${degree}`,
      knots.length,
    );
  }
  // The outermost knots never act inside the domain, which is why Rhino and Maya leave them out.
  const full = new Float64Array(length);
  full.set(knots, 1);
  full[0] = full[1];
  full[length - 1] = full[length - 2];
  return full;
}

/** Continues the breakpoints' spacing round the loop, for `degree` knots on each side. */
function periodicKnots(breaks: Float64Array, degree: number): Float64Array {
  const count = breaks.length - 1;
  const knots = new Float64Array(count + 2 * degree + 1);
  const lo = breaks[0];
  const hi = breaks[count];
  knots.set(breaks, degree);
  for (let k = 1; k <= degree; k++) {
    knots[degree - k] = lo - (hi - knots[degree + count - k]);
    knots[degree + count + k] = hi + (knots[degree + k] - lo);
  }
  return knots;
}
