// Intersections with surfaces, beside verb-nurbs. Its error is measured first, and is our tolerance.

import * as knotwork from "knotwork";
import type { Curve, Surface } from "knotwork";
import verb from "verb-nurbs/build/js/verb.es.js";
import { seeded } from "../models.js";
import type { Workload } from "../race.js";
import { checkAccuracy, contender, type Job } from "./job.js";

const { closestPoints, cylinder, intersectCurveSurface, intersectSurfaces, plane, section, sphere, torus } = knotwork;
const { Eval, Intersect } = verb.eval;

function toVerb(spline: Curve | Surface): never {
  const { points, weights, knots, degree } = spline.toJSON();
  const homogeneous = Array.from({ length: points.length / 3 }, (_, i) =>
    [...points.slice(3 * i, 3 * i + 3), 1].map((x) => x * (weights?.[i] ?? 1)),
  );
  if (spline instanceof knotwork.Curve) return { degree, knots, controlPoints: homogeneous } as never;
  const [[rows, columns], [degreeU, degreeV], [knotsU, knotsV]] = [spline.size, degree, knots] as number[][];
  const controlPoints = Array.from({ length: rows }, (_, i) => homogeneous.slice(i * columns, (i + 1) * columns));
  return { degreeU, degreeV, knotsU, knotsV, controlPoints } as never;
}

function sheet(): Surface {
  const random = seeded(1);
  const steps = [0, 1, 2, 3, 4, 5];
  return new knotwork.Surface({ degree: 3, points: steps.map((x) => steps.map((y) => [x, y, 2 * random() - 1])) });
}

const strayFrom = (surfaces: Surface[], points: number[]): number =>
  Math.max(...surfaces.flatMap((surface) => [...closestPoints(surface, points).distances]));

function crossing(
  a: Surface,
  b: Surface,
  ours = (tolerance: number) => intersectSurfaces(a, b, { tolerance }),
): Workload {
  const [first, second] = [toVerb(a), toVerb(b)];
  const theirs = (): object[] => Intersect.surfaces(first, second, 1e-6);
  const samples = theirs().flatMap((curve) =>
    Array.from({ length: 201 }, (_, i) => Eval.rationalCurvePoint(curve, i / 200)).flat(),
  );
  const error = strayFrom([a, b], samples);
  const tolerance = Math.min(error, 1e-4);
  checkAccuracy(
    strayFrom(
      [a, b],
      ours(tolerance).flatMap((curve) => [...curve.sample(201)]),
    ),
    error,
  );
  return { points: 1, contenders: [contender("wasm", () => ours(tolerance)), contender("verb", theirs)] };
}

function piercing(): Workload {
  const surface = sheet();
  const curve = knotwork.interpolate(Array.from({ length: 8 }, (_, i) => [0.5 + i / 2, 2 + Math.sin(i), (-1) ** i]));
  const [path, target] = [toVerb(curve), toVerb(surface)];
  const theirs = (): { u: number }[] => Intersect.curveAndSurface(path, target, 1e-6);
  const ours = (): Float64Array => intersectCurveSurface(curve, surface).points;
  checkAccuracy(
    strayFrom([surface], [...ours()]),
    strayFrom(
      [surface],
      theirs().flatMap(({ u }) => [...curve.point(u)]),
    ),
  );
  return { points: 1, contenders: [contender("wasm", ours), contender("verb", theirs)] };
}

export const jobs: Record<string, Job> = {
  "intersectSurfaces, two pipes: a call": () =>
    crossing(
      cylinder({ center: [0, 0, -2], height: 4 }),
      cylinder({ center: [-2, 0.1, 0], direction: [1, 0, 0.2], radius: 0.6, height: 4 }),
    ),
  "intersectSurfaces, a sphere and a pipe: a call": () =>
    crossing(sphere(), cylinder({ center: [0.3, 0.2, -2], radius: 0.5, height: 4 })),
  "section, a torus aslant: a call": () => {
    const [ring, origin] = [torus({ radius: 2, tube: 0.7 }), [-4, -4, -0.7]];
    return crossing(ring, plane(origin, [8, 0, 1.6], [0, 8, 0]), (tolerance) =>
      section(ring, { origin, normal: [-0.2, 0, 1], tolerance }),
    );
  },
  "intersectCurveSurface, 7 crossings: a call": piercing,
};
