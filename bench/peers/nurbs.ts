import nurbs from "nurbs";
import { homogeneousList, nested, pointList } from "../models.js";
import { storeUnitCross, type Peer } from "./peer.js";

export const peer: Peer = {
  evaluator(model, derivative) {
    const { size, degree, knots, weights, dimension } = model;
    const spline = nurbs({
      points: nested(pointList(model), size),
      degree,
      knots,
      weights: weights && nested(weights, size),
    });
    const evaluate = derivative ? spline.evaluator(size.map((_, a) => (a === 0 ? 1 : 0))) : spline.evaluate;
    const rank = size.length;
    const point = [0.5, 0.5, 0.5];
    return (parameters, out) => {
      for (let i = 0, at = 0; i < parameters.length; i += rank, at += dimension) {
        if (rank === 1) evaluate(point, parameters[i]);
        else if (rank === 2) evaluate(point, parameters[i], parameters[i + 1]);
        else evaluate(point, parameters[i], parameters[i + 1], parameters[i + 2]);
        out[at] = point[0];
        out[at + 1] = point[1];
        if (dimension > 2) out[at + 2] = point[2];
      }
    };
  },

  // Its d/dv is wrong on rational surfaces, so it gets homogeneous points, and we project.
  mesher(model) {
    const spline = nurbs({
      points: nested(homogeneousList(model), model.size),
      degree: model.degree,
      knots: model.knots,
    });
    const { evaluate } = spline;
    const alongU = spline.evaluator([1, 0]);
    const alongV = spline.evaluator([0, 1]);
    const [point, su, sv] = [0, 1, 2].map(() => [0.5, 0.5, 0.5, 0.5]);
    return (parameters, positions, normals) => {
      for (let i = 0, at = 0; i < parameters.length; i += 2, at += 3) {
        evaluate(point, parameters[i], parameters[i + 1]);
        alongU(su, parameters[i], parameters[i + 1]);
        alongV(sv, parameters[i], parameters[i + 1]);
        const reciprocal = 1 / point[3];
        for (let c = 0; c < 3; c++) {
          const x = point[c] * reciprocal;
          positions[at + c] = x;
          su[c] -= su[3] * x;
          sv[c] -= sv[3] * x;
        }
        storeUnitCross(su, sv, normals, at);
      }
    };
  },
};
