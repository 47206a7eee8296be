// Tangents, curvature, torsion and Frenet frames at a list of parameters.

import type { Curve } from "../../bindings/spline/curve.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import { readParameters } from "../common/arguments.js";
import { inSpace } from "../common/dimension.js";
import type { BackendOption } from "../common/tolerance.js";
import type { Vector } from "../common/vector.js";
import { emptyFrames, setFrame, storeVector, type Frames } from "./frames.js";
import { LocalCurve, type Apparatus } from "./local-curve.js";

function measureEach(
  curve: Curve,
  us: Numbers | number,
  options: BackendOption,
  depth: number,
  width: number,
  pick: (apparatus: Apparatus, unit: number) => Vector,
): Float64Array {
  const { net } = curve.shape;
  const parameters = readParameters(net, us, options);
  const local = new LocalCurve(net);
  const out = new Float64Array(parameters.length * width);
  local.each(parameters, depth, options, (apparatus, i) => void storeVector(pick(apparatus, local.unit), out, i));
  return out;
}

export type TangentsOptions = BackendOption;

/** Unit tangents, end to end. `us` is a list of parameters, or a count of evenly spaced ones. */
export function tangents(curve: Curve, us: Numbers | number, options: TangentsOptions = {}): Float64Array {
  const net = netOf("curve", curve, [1]);
  const parameters = readParameters(net, us, options);
  return new LocalCurve(net).tangents(parameters, options, new Float64Array(parameters.length * net.dimension));
}

export type CurvaturesOptions = BackendOption;

/** In the plane it has a sign: positive where the curve turns left. At a cusp it is infinite. */
export function curvatures(curve: Curve, us: Numbers | number, options: CurvaturesOptions = {}): Float64Array {
  const planar = netOf("curve", curve, [1]).dimension === 2;
  return measureEach(curve, us, options, 2, 1, ({ tangent, normal, curvature }, unit) => [
    (planar && tangent[0] * normal[1] < tangent[1] * normal[0] ? 0 - curvature : curvature) / unit,
  ]);
}

export type TorsionsOptions = BackendOption;

/** Positive for a right-handed helix, and 0 where the curve is straight or planar. */
export function torsions(curve: Curve, us: Numbers | number, options: TorsionsOptions = {}): Float64Array {
  return measureEach(inSpace("curve", curve), us, options, 3, 1, ({ torsion }, unit) => [torsion / unit]);
}

export type FrenetFramesOptions = BackendOption;

/** Frames whose normal points to the centre of curvature. They flip at an inflection. */
export function frenetFrames(curve: Curve, us: Numbers | number, options: FrenetFramesOptions = {}): Frames {
  const { net } = inSpace("curve", curve).shape;
  const parameters = readParameters(net, us, options);
  const frames = emptyFrames(parameters.length);
  new LocalCurve(net).each(
    parameters,
    2,
    options,
    ({ tangent, normal }, i) => void setFrame(frames, i, tangent, normal),
  );
  return frames;
}
