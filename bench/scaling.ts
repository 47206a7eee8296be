// How the cost changes with the number of samples and of control points.

import { gridParameters, randomModel, randomNumbers, toCurve } from "./models.js";
import { median, type Times, type Workload } from "./race.js";
import { against, random, type Peers } from "./workloads.js";

export function bySamples(peers: Peers, count: number): Workload {
  const model = randomModel([64]);
  const curve = toCurve(model);
  const us = count > 1 ? gridParameters([count]) : new Float64Array(1);
  return against(peers, model, us, (options) => curve.sample(count, options));
}

/** 100,000 random parameters. */
export function byControlPoints(peers: Peers, count: number): Workload {
  return random(peers, randomModel([count]));
}

/** Microseconds to make a curve, and for its first ten points. */
export function firstCall(count: number): Times {
  const model = randomModel([count]);
  const us = randomNumbers(10);
  const made: number[] = [];
  const evaluated: number[] = [];
  for (let round = 0; round < Math.max(30, 1e5 / count); round++) {
    const start = performance.now();
    const curve = toCurve(model);
    const middle = performance.now();
    curve.evaluate(us);
    evaluated.push(performance.now() - middle);
    made.push(middle - start);
  }
  return { "new Curve": 1000 * median(made), "first call": 1000 * median(evaluated) };
}
