import { Vector3, Vector4 } from "three";
import { NURBSCurve } from "three/addons/curves/NURBSCurve.js";
import { NURBSSurface } from "three/addons/curves/NURBSSurface.js";
import { NURBSVolume } from "three/addons/curves/NURBSVolume.js";
import { nested, pointList, type Model } from "../models.js";
import type { Peer } from "./peer.js";

export function controlPoints(model: Model): unknown[] {
  const list = pointList(model).map(([x, y, z = 0], i) => new Vector4(x, y, z, model.weights?.[i] ?? 1));
  return nested(list, model.size);
}

function toSurface(model: Model): NURBSSurface {
  const { degree, knots } = model;
  return new NURBSSurface(degree, degree, knots[0], knots[1], controlPoints(model) as Vector4[][]);
}

/** The step of ParametricGeometry, which finds its normals by differences. */
const STEP = 1e-5;

export const peer: Peer = {
  evaluator(model, derivative) {
    // It offers unit tangents only.
    if (derivative) return undefined;
    const { degree, knots, dimension } = model;
    const rank = model.size.length;
    const curve = rank === 1 && new NURBSCurve(degree, knots[0], controlPoints(model) as Vector4[]);
    const surface = rank === 2 && toSurface(model);
    const volume =
      rank === 3 &&
      new NURBSVolume(degree, degree, degree, knots[0], knots[1], knots[2], controlPoints(model) as Vector4[][][]);
    const point = new Vector3();
    return (parameters, out) => {
      for (let i = 0, at = 0; i < parameters.length; i += rank, at += dimension) {
        if (curve) curve.getPoint(parameters[i], point);
        else if (surface) surface.getPoint(parameters[i], parameters[i + 1], point);
        else if (volume) volume.getPoint(parameters[i], parameters[i + 1], parameters[i + 2], point);
        out[at] = point.x;
        out[at + 1] = point.y;
        if (dimension > 2) out[at + 2] = point.z;
      }
    };
  },

  mesher(model) {
    const surface = toSurface(model);
    const [point, su, sv] = [new Vector3(), new Vector3(), new Vector3()];
    return (parameters, positions, normals) => {
      for (let i = 0, at = 0; i < parameters.length; i += 2, at += 3) {
        const u = parameters[i];
        const v = parameters[i + 1];
        const du = u < 0.5 ? STEP : -STEP;
        const dv = v < 0.5 ? STEP : -STEP;
        surface.getPoint(u, v, point);
        surface.getPoint(u + du, v, su);
        surface.getPoint(u, v + dv, sv);
        point.toArray(positions, at);
        su.sub(point)
          .cross(sv.sub(point))
          .multiplyScalar(du * dv)
          .normalize()
          .toArray(normals, at);
      }
    };
  },
};
