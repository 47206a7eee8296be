// Curves through and near a million points in space. No peer here solves a system of that size.

import { withBaseline, type Job, type Knotwork } from "./job.js";

const COUNT = 1_000_000;

function onHelix(work: (library: Knotwork, points: Float64Array) => unknown): Job {
  return async () => {
    const points = new Float64Array(3 * COUNT).map((_, at) => {
      const t = (100 * Math.floor(at / 3)) / COUNT;
      return [Math.cos(t), Math.sin(t), (t * t) / 500][at % 3];
    });
    return {
      points: COUNT,
      contenders: await withBaseline("index", (library: Knotwork) => () => work(library, points)),
    };
  };
}

const LOOP = { dimension: 3, periodic: true };

export const jobs: Record<string, Job> = {
  "interpolate, a million: a point": onHelix(({ interpolate }, points) => interpolate(points, { dimension: 3 })),
  "interpolate, a loop of a million: a point": onHelix(({ interpolate }, points) => interpolate(points, LOOP)),
  "fit, a loop of a million by 1,000: a point": onHelix(({ fit }, points) => fit(points, { ...LOOP, count: 1000 })),
  "fit, a million by 1,000: a point": onHelix(({ fit }, points) => fit(points, { dimension: 3, count: 1000 })),
};
