// Each drop-in beside its original, through the same calls.

import theirInterpolate from "b-spline";
import ourInterpolate from "knotwork/b-spline";
import * as ours from "knotwork/three";
import { TubeGeometry, Vector3, type BufferGeometry, type Curve, type Vector4 } from "three";
import { NURBSCurve } from "three/addons/curves/NURBSCurve.js";
import { NURBSSurface } from "three/addons/curves/NURBSSurface.js";
import { NURBSVolume } from "three/addons/curves/NURBSVolume.js";
import { ParametricGeometry } from "three/addons/geometries/ParametricGeometry.js";
import { pointList, randomModel, randomNumbers } from "./models.js";
import { controlPoints } from "./peers/three.js";
import type { Workload } from "./race.js";

const theirs = { NURBSCurve, NURBSSurface, NURBSVolume };
type Library = typeof ours | typeof theirs;

/** Calls in a run, where one is too short to time. */
const CALLS = 1000;
const ts = randomNumbers(3 * CALLS);

/** Each run leaves a few numbers of its result in `out`, for the two to be compared. */
type Run = (out: number[]) => void;

function duel(calls: number, make: (library: Library) => Run, tolerance?: number): Workload {
  const contenders = [ours, theirs].map((library) => {
    const [run, out] = [make(library), [0.5, 0.5, 0.5]];
    return { name: library === ours ? "wasm" : "three", run: () => void run(out), results: [out], tolerance };
  });
  return { points: calls, contenders };
}

function curveMaker(library: Library): () => NURBSCurve | ours.NURBSCurve {
  const model = randomModel([64]);
  const points = controlPoints(model) as Vector4[];
  return () => new library.NURBSCurve(3, model.knots[0], points);
}

function eachT(call: (curve: Curve<Vector3>, t: number, target: Vector3) => unknown): Workload {
  return duel(CALLS, (library) => {
    const [curve, target] = [curveMaker(library)(), new Vector3()];
    return (out) => {
      for (let i = 0; i < CALLS; i++) call(curve, ts[i], target);
      target.toArray(out);
    };
  });
}

function onCurve(call: (curve: Curve<Vector3>) => Vector3, tolerance?: number): Workload {
  return duel(
    1,
    (library) => {
      const curve = curveMaker(library)();
      return (out) => void call(curve).toArray(out);
    },
    tolerance,
  );
}

const surfaceModel = randomModel([32, 32]);
const surfacePoints = controlPoints(surfaceModel) as Vector4[][];
const surfaceOf = (library: Library): NURBSSurface | ours.NURBSSurface =>
  new library.NURBSSurface(3, 3, surfaceModel.knots[0], surfaceModel.knots[1], surfacePoints);

/** The middle vertex has the same index whichever axis is fastest. */
function middleOf(geometry: BufferGeometry): Vector3 {
  const positions = geometry.getAttribute("position");
  return new Vector3().fromBufferAttribute(positions, positions.count >> 1);
}

function geometry(reuse: boolean): Workload {
  const make = (library: Library): Run => {
    const surface = surfaceOf(library);
    const kept = new ours.SurfaceGeometry(surface, 256, 256);
    const build = (): BufferGeometry => {
      if (library === theirs)
        return new ParametricGeometry((u, v, target) => void surface.getPoint(u, v, target), 256, 256);
      return reuse ? kept.update() : new ours.SurfaceGeometry(surface, 256, 256);
    };
    return (out) => void middleOf(build()).toArray(out);
  };
  return duel(1, make, 1e-4);
}

function bSpline(count: number, given: boolean): Workload {
  const model = randomModel([count]);
  const points = pointList(model);
  const [knots, weights] = given ? [model.knots[0], model.weights] : [];
  return duel(CALLS, (library) => {
    const interpolate = library === ours ? ourInterpolate : theirInterpolate;
    return (out) => {
      for (let i = 0; i < CALLS; i++) interpolate(ts[i], 3, points, knots, weights, out);
    };
  });
}

export const dropIns: Record<string, () => Workload> = {
  "new NURBSCurve": () =>
    duel(1, (library) => {
      const make = curveMaker(library);
      return (out) => void (out[0] = make().controlPoints[7].x);
    }),
  getPoint: () => eachT((curve, t, target) => curve.getPoint(t, target)),
  getPointAt: () => eachT((curve, t, target) => curve.getPointAt(t, target)),
  getTangent: () => eachT((curve, t, target) => curve.getTangent(t, target)),
  "getPoints(5)": () => onCurve((curve) => curve.getPoints(5)[2]),
  "getPoints(200)": () => onCurve((curve) => curve.getPoints(200)[7]),
  "getPoints(10_000)": () => onCurve((curve) => curve.getPoints(10_000)[7]),
  "getSpacedPoints(1000)": () => onCurve((curve) => curve.getSpacedPoints(1000)[7]),
  updateArcLengths: () => onCurve((curve) => (curve.updateArcLengths(), new Vector3(curve.getLength()))),
  "computeFrenetFrames(1000)": () => onCurve((curve) => curve.computeFrenetFrames(1000).normals[7], 1e-9),
  "new TubeGeometry": () => onCurve((curve) => middleOf(new TubeGeometry(curve, 256)), 1e-6),
  "new NURBSSurface": () =>
    duel(1, (library) => {
      const target = new Vector3();
      return (out) => {
        surfaceOf(library).getPoint(0.3, 0.6, target);
        target.toArray(out);
      };
    }),
  "surface.getPoint": () =>
    duel(CALLS, (library) => {
      const [surface, target] = [surfaceOf(library), new Vector3()];
      return (out) => {
        for (let i = 0; i < 2 * CALLS; i += 2) surface.getPoint(ts[i], ts[i + 1], target);
        target.toArray(out);
      };
    }),
  "volume.getPoint": () =>
    duel(CALLS, (library) => {
      const model = randomModel([12, 12, 12]);
      const [us, vs, ws] = model.knots;
      const volume = new library.NURBSVolume(3, 3, 3, us, vs, ws, controlPoints(model) as Vector4[][][]);
      const target = new Vector3();
      return (out) => {
        for (let i = 0; i < 3 * CALLS; i += 3) volume.getPoint(ts[i], ts[i + 1], ts[i + 2], target);
        target.toArray(out);
      };
    }),
  "new SurfaceGeometry": () => geometry(false),
  "geometry.update": () => geometry(true),
  "b-spline, 4 points": () => bSpline(4, false),
  "b-spline, 64 with knots and weights": () => bSpline(64, true),
};
