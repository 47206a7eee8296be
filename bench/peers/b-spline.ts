import interpolate from "b-spline";
import { pointList } from "../models.js";
import type { Peer } from "./peer.js";

export const peer: Peer = {
  evaluator(model, derivative) {
    if (derivative || model.size.length > 1) return undefined;
    const points = pointList(model);
    const point = [0.5, 0.5, 0.5];
    return (parameters, out) => {
      for (let i = 0, at = 0; i < parameters.length; i++) {
        interpolate(parameters[i], model.degree, points, model.knots[0], model.weights, point);
        for (let c = 0; c < model.dimension; c++) out[at++] = point[c];
      }
    };
  },
};
