// Tangents, curvature, torsion and Frenet frames at a list of parameters.

import type { FloatArray } from "../../bindings/backend/backend.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { readOut } from "../../bindings/spline/options.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import { readParameters } from "../spline/arguments.js";
import { inSpace } from "../spline/dimension.js";
import { inDoubles, copyBack } from "../spline/out.js";
import type { BackendOption, OutOption } from "../spline/tolerance.js";
import { readFrames, setFrame, type Frames } from "./frames.js";
import { localCurveOf, type Apparatus } from "./local-curve.js";

function measureEach<Out extends FloatArray>(
  curve: Curve,
  us: Numbers | number,
  options: BackendOption & OutOption<Out>,
  order: number,
  pick: (apparatus: Apparatus, unit: number) => number,
): Out {
  const { net } = curve.shape;
  const parameters = readParameters(net, us, options, ["out"]);
  const local = localCurveOf(net);
  const out = readOut(options.out, parameters.length);
  local.each(parameters, order, options, (apparatus, i) => void (out[i] = pick(apparatus, local.frame.unit)));
  return out as Out;
}

export type TangentsOptions<Out extends FloatArray = FloatArray> = BackendOption & OutOption<Out>;

/** Unit tangents, end to end. `us` is a list of parameters, or a count of evenly spaced ones. */
export function tangents<Out extends FloatArray = Float64Array>(
  curve: Curve,
  us: Numbers | number,
  options: TangentsOptions<Out> = {},
): NoInfer<Out> {
  const net = netOf("curve", curve, [1]);
  const parameters = readParameters(net, us, options, ["out"]);
  const length = parameters.length * net.dimension;
  const out = readOut(options.out, length);
  copyBack(out, localCurveOf(net).tangents(parameters, options, inDoubles(out, length)));
  return out as Out;
}

export type CurvaturesOptions<Out extends FloatArray = FloatArray> = BackendOption & OutOption<Out>;

/** In the plane it has a sign: positive where the curve turns left. At a cusp it is infinite. */
export function curvatures<Out extends FloatArray = Float64Array>(
  curve: Curve,
  us: Numbers | number,
  options: CurvaturesOptions<Out> = {},
): NoInfer<Out> {
  const planar = netOf("curve", curve, [1]).dimension === 2;
  return measureEach(curve, us, options, 2, ({ tangent, normal, curvature }, unit) => {
    const turnsRight = planar && tangent[0] * normal[1] < tangent[1] * normal[0];
    return (turnsRight ? 0 - curvature : curvature) / unit;
  });
}

export type TorsionsOptions<Out extends FloatArray = FloatArray> = BackendOption & OutOption<Out>;

/** Positive for a right-handed helix, and 0 where the curve is straight or planar. */
export function torsions<Out extends FloatArray = Float64Array>(
  curve: Curve,
  us: Numbers | number,
  options: TorsionsOptions<Out> = {},
): NoInfer<Out> {
  return measureEach(inSpace("curve", curve), us, options, 3, ({ torsion }, unit) => torsion / unit);
}

export type FrenetFramesOptions<Out extends FloatArray = FloatArray> = BackendOption & OutOption<Frames<Out>>;

/** Frames whose normal points to the centre of curvature. They flip at an inflection. */
export function frenetFrames<Out extends FloatArray = Float64Array>(
  curve: Curve,
  us: Numbers | number,
  options: FrenetFramesOptions<Out> = {},
): Frames<NoInfer<Out>> {
  const { net } = inSpace("curve", curve).shape;
  const parameters = readParameters(net, us, options, ["out"]);
  const frames = readFrames(options.out, parameters.length);
  localCurveOf(net).each(parameters, 2, options, ({ tangent, normal }, i) => void setFrame(frames, i, tangent, normal));
  return frames as Frames<Out>;
}
