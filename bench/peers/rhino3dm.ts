import rhino3dm from "rhino3dm";
import { homogeneousList, type Model } from "../models.js";
import type { Peer } from "./peer.js";

// Its own declarations leave out the constructors and setters that are used here.
interface Knots {
  set(index: number, knot: number): void;
}
interface RhinoCurve {
  points(): { set(index: number, point: number[]): void };
  knots(): Knots;
  pointAt(u: number): number[];
}
interface RhinoSurface {
  points(): { set(i: number, j: number, point: number[]): void };
  knotsU(): Knots;
  knotsV(): Knots;
  pointAt(u: number, v: number): number[];
  normalAt(u: number, v: number): number[];
}
interface Rhino {
  NurbsCurve: new (dimension: number, rational: boolean, order: number, count: number) => RhinoCurve;
  NurbsSurface: { create(dimension: number, rational: boolean, ...ordersAndCounts: number[]): RhinoSurface };
}

const rhino = await (rhino3dm as unknown as () => Promise<Rhino>)();

function setKnots(target: Knots, knots: number[]): void {
  knots.slice(1, -1).forEach((knot, i) => {
    target.set(i, knot);
  });
}

function toCurve(model: Model): RhinoCurve {
  const curve = new rhino.NurbsCurve(3, model.weights !== undefined, model.degree + 1, model.size[0]);
  homogeneousList(model).forEach((point, i) => {
    curve.points().set(i, point);
  });
  setKnots(curve.knots(), model.knots[0]);
  return curve;
}

function toSurface(model: Model): RhinoSurface {
  const [nu, nv] = model.size;
  const surface = rhino.NurbsSurface.create(3, model.weights !== undefined, model.degree + 1, model.degree + 1, nu, nv);
  homogeneousList(model).forEach((point, i) => {
    surface.points().set(Math.floor(i / nv), i % nv, point);
  });
  setKnots(surface.knotsU(), model.knots[0]);
  setKnots(surface.knotsV(), model.knots[1]);
  return surface;
}

export const peer: Peer = {
  evaluator(model, derivative) {
    const rank = model.size.length;
    if (derivative || rank > 2 || model.dimension !== 3) return undefined;
    const spline = rank === 1 ? toCurve(model) : toSurface(model);
    return (parameters, out) => {
      for (let i = 0, at = 0; i < parameters.length; i += rank) {
        const point =
          rank === 1 ? (spline as RhinoCurve).pointAt(parameters[i]) : spline.pointAt(parameters[i], parameters[i + 1]);
        for (let c = 0; c < 3; c++) out[at++] = point[c];
      }
    };
  },

  mesher(model) {
    const surface = toSurface(model);
    return (parameters, positions, normals) => {
      for (let i = 0, at = 0; i < parameters.length; i += 2, at += 3) {
        positions.set(surface.pointAt(parameters[i], parameters[i + 1]), at);
        normals.set(surface.normalAt(parameters[i], parameters[i + 1]), at);
      }
    };
  },
};
