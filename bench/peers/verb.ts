// Only its ES build loads in Node.
import verb from "verb-nurbs/build/js/verb.es.js";
import { homogeneousList, nested, type Model } from "../models.js";
import { storeUnitCross, type Peer } from "./peer.js";

const { Eval } = verb.eval;

export function toVerb(model: Model): object {
  const { degree, knots } = model;
  const controlPoints = nested(homogeneousList(model), model.size);
  return model.size.length === 1
    ? { degree, knots: knots[0], controlPoints }
    : { degreeU: degree, degreeV: degree, knotsU: knots[0], knotsV: knots[1], controlPoints };
}

export const peer: Peer = {
  evaluator(model, derivative) {
    const rank = model.size.length;
    if (rank > 2) return undefined;
    const spline = toVerb(model);
    return (parameters, out) => {
      for (let i = 0, at = 0; i < parameters.length; i += rank) {
        const u = parameters[i];
        let point: number[];
        if (rank === 1) point = derivative ? Eval.rationalCurveTangent(spline, u) : Eval.rationalCurvePoint(spline, u);
        else if (derivative) point = Eval.rationalSurfaceDerivatives(spline, u, parameters[i + 1], 1)[1][0];
        else point = Eval.rationalSurfacePoint(spline, u, parameters[i + 1]);
        for (let c = 0; c < model.dimension; c++) out[at++] = point[c];
      }
    };
  },

  mesher(model) {
    const surface = toVerb(model);
    return (parameters, positions, normals) => {
      for (let i = 0, at = 0; i < parameters.length; i += 2, at += 3) {
        const derivatives = Eval.rationalSurfaceDerivatives(surface, parameters[i], parameters[i + 1], 1);
        for (let c = 0; c < 3; c++) positions[at + c] = derivatives[0][0][c];
        storeUnitCross(derivatives[1][0], derivatives[0][1], normals, at);
      }
    };
  },
};
