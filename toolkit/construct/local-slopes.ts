// Cubics through data that keep its shape, where a smooth interpolant would ring around a step.
// Each coordinate is a function of time on its own, whose slope at a key comes from the secants nearby.

import { checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import { clampTo } from "../math/interval.js";
import { countOfData, type Points } from "./data-points.js";
import { readKeys, readTimes, type LoopOptions } from "./hermite.js";
import { piecewiseBezier } from "./piecewise.js";

interface KeyOptions extends LoopOptions {
  /** By default evenly spaced over [0, 1]. A loop has one more, for the return to the first key. */
  times?: Numbers;
}

/** One coordinate between its keys. */
interface Secants {
  slopes: Float64Array;
  steps: Float64Array;
  /** How far rounding may have changed each slope. */
  noise: Float64Array;
  periodic: boolean;
}

/** `rule` gives the function from a key's index to the slope there. */
function fromSlopes(given: Points, options: KeyOptions, rule: (secants: Secants) => (key: number) => number): Curve {
  checkOptions(options, ["times", "periodic", "dimension"]);
  const [data, periodic] = readKeys(given, options);
  const { dimension } = data;
  const count = countOfData(data);
  if (count < 2) throw wrongValue("the number of points", "at least 2", count);
  const breaks = readTimes(options.times, count + +periodic);
  const steps = breaks.subarray(1).map((end, i) => end - breaks[i]);
  const points = new Float64Array((3 * steps.length + +!periodic) * dimension);
  for (let c = 0; c < dimension; c++) {
    const value = (key: number): number => data.points[(key % count) * dimension + c];
    const slopes = steps.map((step, i) => (value(i + 1) - value(i)) / step);
    const sizes = steps.map((step, i) => Math.abs(value(i)) + Math.abs(slopes[i]) * (Math.abs(breaks[i]) + step));
    const noise = sizes.map((size, i) => (4 * Number.EPSILON * size) / steps[i]);
    const slopeAt = steps.length > 1 ? rule({ slopes, steps, noise, periodic }) : () => slopes[0];
    for (let key = 0; key < breaks.length; key++) {
      const [at, third] = [3 * key * dimension + c, slopeAt(key % count) / 3];
      if (key < count) points[at] = value(key);
      if (key > 0) points[at - dimension] = value(key) - third * steps[key - 1];
      if (key < steps.length) points[at + dimension] = value(key) + third * steps[key];
    }
  }
  return piecewiseBezier(points, { breaks, periodic, dimension });
}

export type MonotoneOptions = KeyOptions;

/**
 * The C1 cubic through the points that never overshoots: between two of them, each coordinate only
 * rises or only falls. Also known as PCHIP.
 */
export function monotone(points: Points, options: MonotoneOptions = {}): Curve {
  return fromSlopes(points, options, ({ slopes, steps, periodic }) => (key) => {
    // A cubic is monotone if its end slopes are from 0 to 3 times its secant's (Fritsch and Carlson).
    const { length } = slopes;
    if (!periodic && (key === 0 || key === length)) {
      const [near, far] = key === 0 ? [0, 1] : [length - 1, length - 2];
      const parabola = slopes[near] + ((slopes[near] - slopes[far]) * steps[near]) / (steps[near] + steps[far]);
      return slopes[near] && slopes[near] * clampTo(parabola / slopes[near], 0, 3);
    }
    const before = (key + length - 1) % length;
    if (Math.sign(slopes[before]) * Math.sign(slopes[key]) <= 0) return 0;
    // A harmonic mean whose weights are at least a third stays in that range (Fritsch and Butland).
    const fraction = (1 + steps[key] / (steps[before] + steps[key])) / 3;
    return 1 / (fraction / slopes[before] + (1 - fraction) / slopes[key]);
  });
}

export type AkimaOptions = KeyOptions;

/** Akima's C1 cubic through the points. Straight runs stay straight, and an outlier acts only nearby. */
export function akima(points: Points, options: AkimaOptions = {}): Curve {
  return fromSlopes(points, options, ({ slopes, noise, periodic }) => {
    const last = slopes.length - 1;
    const nearest = (i: number): number => (periodic ? (i + last + 1) % (last + 1) : clampTo(i, 0, last));
    // Past an open end, the secants go on changing at the same rate.
    const secant = (i: number): number => {
      const inside = nearest(i);
      if (periodic || i === inside) return slopes[inside];
      return slopes[inside] + Math.abs(i - inside) * (slopes[inside] - slopes[i < 0 ? 1 : last - 1]);
    };
    // Where two straight runs meet, rounding alone must not choose between them.
    const bend = (i: number): number => {
      const change = Math.abs(secant(i + 1) - secant(i));
      return change > noise[nearest(i)] + noise[nearest(i + 1)] ? change : 0;
    };
    return (key) => {
      // The side that bends less has the greater say.
      const [before, after] = [bend(key - 2), bend(key)];
      const fraction = before + after > 0 ? before / (before + after) : 0.5;
      return secant(key - 1) + fraction * (secant(key) - secant(key - 1));
    };
  });
}
