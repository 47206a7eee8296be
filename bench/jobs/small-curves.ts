// The many small curves of a font or a drawing: 5,000 planar cubics, each in the unit square.

import adaptiveBezier from "adaptive-bezier-curve";
import { Bezier } from "bezier-js";
import { arcLength, bezier, boundingBox, closestPoints, flatten, piecewiseBezier, sampleCurves } from "knotwork";
import paper from "paper";
import { CubicBezierCurve, Vector2 } from "three";
import { randomNumbers } from "../models.js";
import type { Contender, Workload } from "../race.js";
import { checkAccuracy, contender, type Job } from "./job.js";

const COUNT = 5000;
const TOLERANCE = 1e-3;

type Cubic = [number[], number[], number[], number[]];

/** Each starts where the one before ends, so that they also make one piecewise curve. */
const numbers = randomNumbers(6 * COUNT + 2);
const chain = Array.from({ length: 3 * COUNT + 1 }, (_, i) => [numbers[2 * i], numbers[2 * i + 1]]);
const cubics = Array.from({ length: COUNT }, (_, i) => chain.slice(3 * i, 3 * i + 4) as Cubic);
const curves = cubics.map((points) => bezier(points));

const each = (work: (points: Cubic) => unknown) => (): unknown => {
  let last: unknown;
  for (const points of cubics) last = work(points);
  return last;
};

/** The furthest that a curve lies from its polyline, among the first few hundred. */
function worstSag(polylineOf: (points: Cubic) => number[][]): number {
  return cubics.slice(0, 400).reduce((worst, points) => {
    const line = piecewiseBezier(polylineOf(points), { degree: 1 });
    return Math.max(worst, ...closestPoints(line, bezier(points).sample(400)).distances);
  }, 0);
}

function flattening(ours: () => unknown): Workload {
  const theirs = (points: Cubic): number[][] => adaptiveBezier(...points, 1 / TOLERANCE);
  const ownSag = worstSag((points) => {
    const flat = flatten(bezier(points), { tolerance: TOLERANCE }).points;
    return Array.from({ length: flat.length / 2 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);
  });
  checkAccuracy(ownSag, worstSag(theirs));
  return { points: COUNT, contenders: [contender("wasm", ours), contender("adaptive-bezier-curve", each(theirs))] };
}

function lengths(ours: (options: { tolerance: number }) => unknown): Workload {
  const options = { tolerance: 1e-7 };
  const values = cubics.map((points) => points.flat());
  const getLength = (paper.Curve as unknown as { getLength: (values: number[]) => number }).getLength;
  const exact = arcLength(curves, { tolerance: 1e-13, backend: "ts" });
  const worst = (found: ArrayLike<number>): number =>
    exact.reduce((most, x, i) => Math.max(most, Math.abs(x - found[i])), 0);
  checkAccuracy(worst(arcLength(curves, options)), worst(values.map((own) => getLength(own))));
  const byPaper = contender("paper", () => values.reduce((sum, own) => sum + getLength(own), 0));
  return { points: COUNT, contenders: [contender("wasm", () => ours(options)), byPaper] };
}

function sampling(): Workload {
  const samples = 16;
  const [out, theirOut] = [0, 1].map(() => new Float64Array(2 * samples * COUNT));
  const theirs = cubics.map(
    (points) => new CubicBezierCurve(...(points.map(([x, y]) => new Vector2(x, y)) as [Vector2])),
  );
  const target = new Vector2();
  const run = (): void => {
    let at = 0;
    for (const curve of theirs) {
      for (let i = 0; i < samples; i++) {
        curve.getPoint(i / (samples - 1), target);
        theirOut[at++] = target.x;
        theirOut[at++] = target.y;
      }
    }
  };
  const contenders: Contender[] = [
    { name: "wasm", run: () => void sampleCurves(curves, samples, { out }), results: [out] },
    { name: "three", run, results: [theirOut] },
  ];
  return { points: samples * COUNT, contenders };
}

function boxes(): Workload {
  const theirs = cubics.map((points) => new Bezier(points.flat()));
  const run = (): number => theirs.reduce((most, curve) => Math.max(most, curve.bbox().x.max), 0);
  checkAccuracy(Math.abs(boundingBox(curves).max[0] - run()), 2e-9);
  return { points: COUNT, contenders: [contender("wasm", () => boundingBox(curves)), contender("bezier-js", run)] };
}

const piecewise = piecewiseBezier(chain);

export const jobs: Record<string, Job> = {
  "flatten, a list: a curve": () => flattening(() => flatten(curves, { tolerance: TOLERANCE })),
  "flatten, piecewise: a segment": () => flattening(() => flatten(piecewise, { tolerance: TOLERANCE })),
  "flatten(bezier(points)): a call": () =>
    flattening(each((points) => flatten(bezier(points), { tolerance: TOLERANCE }))),
  "arcLength, a list: a curve": () => lengths((options) => arcLength(curves, options)),
  // In a list of one, so that no kept table answers.
  "arcLength, piecewise: a segment": () =>
    lengths(({ tolerance }) => arcLength([piecewise], { tolerance: tolerance * COUNT })),
  "arcLength(bezier(points)): a call": () =>
    lengths((options) => each((points) => arcLength(bezier(points), options))()),
  "sampleCurves, 16 each: a point": sampling,
  "boundingBox, a list: a curve": boxes,
};
