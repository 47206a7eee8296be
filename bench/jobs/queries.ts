// Nearest points and rays. No package does these globally, so the rows have only a baseline to race.

import type { Curve, Surface } from "knotwork";
import { randomModel, seeded } from "../models.js";
import { withBaseline, type Job, type Knotwork } from "./job.js";

/** A model lies within `size` of the origin. */
interface Subject<T> {
  size: number;
  make: (knotwork: Knotwork) => T;
}

const [curveModel, surfaceModel] = [randomModel([64]), randomModel([32, 32])];

/** The same heights and weights over an even grid. */
const sheetModel = {
  ...surfaceModel,
  points: surfaceModel.points.map((x, at) => {
    const i = Math.floor(at / 3);
    return [((i >> 5) * 20) / 31 - 10, ((i & 31) * 20) / 31 - 10, x / 10][at % 3];
  }),
};

/** A pot of 32 bicubic patches with no weights, and a pole at each end. */
function pot({ Surface }: Knotwork): Surface[] {
  // prettier-ignore
  const profile = [
    [0, -1.5], [1, -1.5], [1.5, -1.45], [1.5, -1.35], [1.5, -1.25], [2, -1], [2, -0.6], [2, -0.1], [1.75, 0.4],
    [1.5, 0.9], [1.45, 1], [1.35, 1], [1.4, 0.9], [1.35, 0.9], [1.3, 0.9], [1.3, 0.9], [1.3, 1.05], [0.4, 1.05],
    [0.2, 1.2], [0, 1.35], [0.35, 1.45], [0.35, 1.55], [0.35, 1.65], [0.2, 1.65], [0, 1.65],
  ];
  // prettier-ignore
  const quarter = [[1, 0], [1, 0.56], [0.56, 1], [0, 1]];
  return Array.from({ length: 32 }, (_, k) => {
    const [cos, sin] = [[1, 0, -1, 0][k % 4], [0, 1, 0, -1][k % 4]];
    const rows = profile.slice(3 * (k >> 2), 3 * (k >> 2) + 4);
    const points = rows.map(([r, z]) => quarter.map(([x, y]) => [r * (cos * x - sin * y), r * (sin * x + cos * y), z]));
    return new Surface({ degree: 3, points });
  });
}

const curves: Record<string, Subject<Curve>> = {
  "a bumpy curve": { size: 10, make: ({ Curve }) => new Curve({ ...curveModel, knots: curveModel.knots[0] }) },
  "a circle": { size: 2, make: ({ circle }) => circle({ center: [0, 0, 0] }) },
};

const surfaces: Record<string, Subject<Surface>> = {
  "a bumpy sheet": { size: 10, make: ({ Surface }) => new Surface(sheetModel) },
  "a tangled surface": { size: 10, make: ({ Surface }) => new Surface(surfaceModel) },
  "a sphere": { size: 1.5, make: ({ sphere }) => sphere() },
  "a torus": { size: 2.5, make: ({ torus }) => torus({ radius: 2, tube: 0.5 }) },
};

const patches: Subject<Surface[]> = { size: 2.5, make: pot };

function cloud(count: number, size: number, seed: number): Float64Array {
  const random = seeded(seed);
  return Float64Array.from({ length: 3 * count }, () => size * (2 * random() - 1));
}

/** Makes the work for queries `from` up to `to`, of `count` in all. */
type Ask<T> = (knotwork: Knotwork, size: number, count: number, from: number, to: number) => (model: T) => unknown;

const nearest: Ask<Curve | Surface> = ({ closestPoints }, size, count, from, to) => {
  const queries = cloud(count, size, 987654321).slice(3 * from, 3 * to);
  return (model) => closestPoints(model, queries);
};

/** From all around, toward the model. */
const rays: Ask<Surface | Surface[]> = ({ intersectRays }, size, count, from, to) => {
  const origins = cloud(count, 3 * size, 987654321).slice(3 * from, 3 * to);
  const directions = cloud(count, 0.6 * size, 192837465)
    .slice(3 * from, 3 * to)
    .map((x, i) => x - origins[i]);
  return (model) => intersectRays(model, origins, directions);
};

/** A build from before the list forms, of which `sampleCurves` is one, has to ask each spline. */
const nearestInList: Ask<(Curve | Surface)[]> = (knotwork, size, count, from, to) => {
  const queries = cloud(count, size, 987654321).slice(3 * from, 3 * to);
  const { closestPoints } = knotwork;
  if ("sampleCurves" in (knotwork as object)) return (model) => closestPoints(model, queries);
  return (model) => model.map((spline) => closestPoints(spline, queries));
};

const COUNT = 200;

function rows<T>(name: string, { size, make }: Subject<T>, ask: Ask<T>): [string, Job][] {
  const job =
    (points: number, prepare: (knotwork: Knotwork) => () => unknown): Job =>
    async () => ({ points, contenders: await withBaseline("index", prepare) });
  const many = job(5 * COUNT, (knotwork) => {
    const [model, run] = [make(knotwork), ask(knotwork, size, 5 * COUNT, 0, 5 * COUNT)];
    return () => run(model);
  });
  const fromNew = job(COUNT, (knotwork) => {
    const run = ask(knotwork, size, COUNT, 0, COUNT);
    return () => run(make(knotwork));
  });
  const singly = job(COUNT, (knotwork) => {
    const model = make(knotwork);
    const runs = Array.from({ length: COUNT }, (_, i) => ask(knotwork, size, COUNT, i, i + 1));
    return () => runs.map((run) => run(model));
  });
  return [
    [`${name}, 1,000: a query`, many],
    [`${name}, 200, with the spline and its tree: a query`, fromNew],
    [`${name}, one: a call`, singly],
  ];
}

const firstQuery: Job = async () => ({
  points: 1,
  contenders: await withBaseline(
    "index",
    ({ closestPoints, Surface }) =>
      () =>
        closestPoints(new Surface(surfaceModel), [1, 2, 3]),
  ),
});

/** 10,000 cubics end to end, as a list or as one curve. The tree is built in each run. */
function segments(joined: boolean): Job {
  return async () => {
    const steps = cloud(30_001, 1, 192837465);
    const walk = [[0, 0, 0]];
    for (let i = 1; i <= 30_000; i++) walk.push(walk[i - 1].map((x, c) => x + steps[3 * i + c]));
    const queries = cloud(10_000, 1, 987654321).map((x, i) => x + walk[i - (i % 3)][i % 3]);
    const [ours] = await withBaseline("index", ({ bezier, closestPoints, piecewiseBezier }) => {
      if (joined) return () => closestPoints(piecewiseBezier(walk), queries);
      const rest = Array.from({ length: 9999 }, (_, i) => bezier(walk.slice(3 * i + 3, 3 * i + 7)));
      return () => closestPoints([bezier(walk.slice(0, 4)), ...rest], queries);
    });
    return { points: 10_000, contenders: [ours] };
  };
}

export const jobs: Record<string, Job> = Object.fromEntries([
  ...Object.entries({ ...curves, ...surfaces }).flatMap(([name, subject]) =>
    rows<Curve | Surface>(`closestPoints on ${name}`, subject, nearest),
  ),
  ...rows<Surface[]>("closestPoints on 32 patches", patches, nearestInList),
  ["closestPoints on a tangled surface, one, with the spline and its tree: a call", firstQuery],
  ["closestPoints on a list of 10,000 cubics, 10,000, with the tree: a query", segments(false)],
  ["closestPoints on the same as one curve: a query", segments(true)],
  ...Object.entries({ ...surfaces, "32 patches": patches }).flatMap(([name, subject]) =>
    rows<Surface | Surface[]>(`intersectRays on ${name}`, subject, rays),
  ),
]);
