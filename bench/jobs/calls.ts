// Single calls and their fixed costs, on the curve and the surface of the main table.

import nurbs from "nurbs";
import { CubicBezierCurve, Vector2 } from "three";
import {
  gridParameters,
  nested,
  pointList,
  randomModel,
  randomNumbers,
  toCurve,
  toSurface,
  type Model,
} from "../models.js";
import { peer } from "../peers/nurbs.js";
import type { Contender, Workload } from "../race.js";
import { contender, withBaseline, type Job, type Knotwork } from "./job.js";

const COUNT = 10_000;
const curveModel = randomModel([64]);
const surfaceModel = randomModel([32, 32]);
const us = gridParameters([COUNT]);
const uvs = randomNumbers(2 * COUNT);
const target = [0.5, 0.5, 0.5];

function store(point: ArrayLike<number>, out: Float64Array, index: number): void {
  out[3 * index] = point[0];
  out[3 * index + 1] = point[1];
  out[3 * index + 2] = point[2];
}

/** Both fill an array with COUNT points, and the race compares the two. */
function filling(ours: (out: Float64Array) => void, theirs: (out: Float64Array) => void): Workload {
  const entry = (name: string, fill: (out: Float64Array) => void): Contender => {
    const out = new Float64Array(3 * COUNT);
    return { name, run: fill.bind(undefined, out), results: [out] };
  };
  return { points: COUNT, contenders: [entry("wasm", ours), entry("nurbs", theirs)] };
}

function byNurbs(model: Model, derivative: boolean, parameters: Float64Array): (out: Float64Array) => void {
  const evaluate = peer.evaluator(model, derivative);
  return (out) => evaluate?.(parameters, out);
}

function curveDerivative(): Workload {
  const curve = toCurve(curveModel);
  return filling(
    (out) => {
      for (let i = 0; i < COUNT; i++) store(curve.derivative(us[i], 1, target), out, i);
    },
    byNurbs(curveModel, true, us),
  );
}

function surfacePoint(): Workload {
  const surface = toSurface(surfaceModel);
  return filling(
    (out) => {
      for (let i = 0; i < COUNT; i++) store(surface.point(uvs[2 * i], uvs[2 * i + 1], target), out, i);
    },
    byNurbs(surfaceModel, false, uvs),
  );
}

function surfaceDerivative(): Workload {
  const surface = toSurface(surfaceModel);
  const orders = [1, 0];
  return filling(
    (out) => {
      for (let i = 0; i < COUNT; i++) store(surface.derivative(uvs[2 * i], uvs[2 * i + 1], orders, target), out, i);
    },
    byNurbs(surfaceModel, true, uvs),
  );
}

/** The peer only finds its two derivatives. Its d/dv is wrong on a rational surface, so nothing is compared. */
function surfaceNormal(): Workload {
  const surface = toSurface(surfaceModel);
  const { size, degree, knots, weights = [] } = surfaceModel;
  const spline = nurbs({
    points: nested(pointList(surfaceModel), size),
    degree,
    knots,
    weights: nested(weights, size),
  });
  const [alongU, alongV] = [spline.evaluator([1, 0]), spline.evaluator([0, 1])];
  const ours = (): void => {
    for (let i = 0; i < 2 * COUNT; i += 2) surface.normal(uvs[i], uvs[i + 1], target);
  };
  const theirs = (): void => {
    for (let i = 0; i < 2 * COUNT; i += 2) {
      alongU(target, uvs[i], uvs[i + 1]);
      alongV(target, uvs[i], uvs[i + 1]);
    }
  };
  return { points: COUNT, contenders: [contender("wasm", ours), contender("nurbs", theirs)] };
}

const polygons = nested(pointList(randomModel([4000], 3, 2, false)), [1000, 4]) as number[][][];

/** three's curve checks nothing, and is four vectors. */
async function making(make: (knotwork: Knotwork) => (points: number[][]) => unknown): Promise<Workload> {
  const vector = (point: number[]): Vector2 => new Vector2(point[0], point[1]);
  const ours = await withBaseline("index", (knotwork) => {
    const one = make(knotwork);
    return () => polygons.map(one);
  });
  const theirs = (): unknown =>
    polygons.map(
      (points) => new CubicBezierCurve(vector(points[0]), vector(points[1]), vector(points[2]), vector(points[3])),
    );
  return { points: polygons.length, contenders: [...ours, contender("three", theirs)] };
}

async function batchOfOne(): Promise<Workload> {
  const out = new Float64Array(3 * COUNT);
  const ours = await withBaseline("index", ({ Curve }) => {
    const curve = new Curve({ ...curveModel, knots: curveModel.knots[0] });
    const [one, options] = [[0.5], { out }];
    return () => {
      for (let i = 0; i < COUNT; i++) {
        one[0] = us[i];
        curve.evaluate(one, options);
      }
    };
  });
  return {
    points: COUNT,
    contenders: [...ours, contender("nurbs", byNurbs(curveModel, false, us).bind(undefined, out))],
  };
}

export const jobs: Record<string, Job> = {
  "curve.derivative(u)": curveDerivative,
  "surface.point(u, v)": surfacePoint,
  "surface.derivative(u, v, [1, 0])": surfaceDerivative,
  "surface.normal(u, v)": surfaceNormal,
  "bezier(points), a planar cubic": () =>
    making(
      ({ bezier }) =>
        (points) =>
          bezier(points),
    ),
  "new Curve, the same": () =>
    making(
      ({ Curve }) =>
        (points) =>
          new Curve({ points }),
    ),
  "curve.evaluate, a batch of one": batchOfOne,
};
