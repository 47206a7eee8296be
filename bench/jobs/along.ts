// Moving along a curve, beside three's NURBSCurve with its default table of 200 chords.

import { arcLength, parametersAtLengths, rotationMinimizingFrames, sampleEvenly } from "knotwork";
import { Vector4 } from "three";
import { NURBSCurve } from "three/addons/curves/NURBSCurve.js";
import { pointList, randomModel, toCurve } from "../models.js";
import type { Workload } from "../race.js";
import { checkAccuracy, contender, type Job } from "./job.js";

const COUNT = 10_000;
const model = randomModel([64]);

const makeTheirs = (): NURBSCurve =>
  new NURBSCurve(
    3,
    model.knots[0],
    pointList(model).map(([x, y, z], i) => new Vector4(x, y, z, model.weights?.[i])),
  );

/** How far from a third of the length each one's answer lies. */
function checkThirds(): void {
  const curve = toCurve(model);
  const third = arcLength(curve, { tolerance: 1e-12, backend: "ts" }) / 3;
  const miss = (to: number): number => Math.abs(arcLength(curve, { to, tolerance: 1e-12, backend: "ts" }) - third);
  checkAccuracy(miss(parametersAtLengths(curve, [third])[0]), miss(makeTheirs().getUtoTmapping(1 / 3, 0)));
}

/** Each run gets new curves, so that both pay for their tables. */
function fromNew(ours: () => unknown, theirs: (curve: NURBSCurve) => unknown): Workload {
  checkThirds();
  return { points: COUNT, contenders: [contender("wasm", ours), contender("three", () => theirs(makeTheirs()))] };
}

function camera(): Workload {
  checkThirds();
  const [curve, theirs] = [toCurve(model), makeTheirs()];
  const step = arcLength(curve) / COUNT;
  const ours = (): number => {
    let sum = 0;
    for (let i = 0; i < COUNT; i++) sum += parametersAtLengths(curve, [i * step])[0];
    return sum;
  };
  const byThree = (): number => {
    let sum = 0;
    for (let i = 0; i < COUNT; i++) sum += theirs.getUtoTmapping(i / COUNT, 0);
    return sum;
  };
  return { points: COUNT, contenders: [contender("wasm", ours), contender("three", byThree)] };
}

export const jobs: Record<string, Job> = {
  "sampleEvenly, 10,000: a point": () =>
    fromNew(
      () => sampleEvenly(toCurve(model), { count: COUNT }),
      (curve) => curve.getSpacedPoints(COUNT - 1),
    ),
  "parametersAtLengths, one length: a call": camera,
  "rotationMinimizingFrames, 10,000: a frame": () =>
    fromNew(
      () => rotationMinimizingFrames(toCurve(model), COUNT),
      (curve) => curve.computeFrenetFrames(COUNT - 1),
    ),
};
