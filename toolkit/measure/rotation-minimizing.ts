// Rotation-minimising frames.
//
// The frame is carried along samples that depend on the curve alone, so the result at a parameter does not depend on
// which others were asked for. Any other such frame is that one turned about its tangent by a fixed angle.

import type { FloatArray } from "../../bindings/backend/backend.js";
import type { Net } from "../../bindings/backend/net.js";
import { evaluateList } from "../../bindings/spline/batch.js";
import { checkBoolean } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import { cached } from "../math/cached.js";
import { cross, dot, perpendicular, vectorAt } from "../math/vector.js";
import { readDirection, readParameters } from "../spline/arguments.js";
import { inSpace } from "../spline/dimension.js";
import { firstAbove } from "../spline/knot-vector.js";
import { inDoubles, copyBack } from "../spline/out.js";
import type { BackendOption, OutOption } from "../spline/tolerance.js";
import { transport, LENGTH, NORMAL, POINT, SAMPLE, FrameSamples, TANGENT } from "./frame-samples.js";
import { readFrames, type Frames } from "./frames.js";
import { localCurveOf, type LocalCurve } from "./local-curve.js";

export interface RotationMinimizingFramesOptions<Out extends FloatArray = FloatArray>
  extends BackendOption, OutOption<Frames<Out>> {
  /** The first frame's normal, or a vector that leans its way. */
  normal?: Numbers;
  /** Spreads a twist along the curve so that the last frame meets the first. By default, if its ends meet. */
  closed?: boolean;
}

/** What depends on the curve alone. */
interface SampledFrames {
  local: LocalCurve;
  samples: FrameSamples;
  /** The turn about the tangent that would make the last frame the first. */
  mismatch: number;
}

function sampleFrames(net: Net, options: BackendOption): SampledFrames {
  const local = localCurveOf(net);
  const lo = Float64Array.of(net.axes[0].lo);
  const tangent = Array.from(local.tangents(lo, options, new Float64Array(3)));
  const normal = perpendicular(tangent);
  const start = Array.from(evaluateList(local.net, lo, { backend: options.backend }));
  const samples = new FrameSamples(net, local, [...start, ...tangent, ...normal, 0]);
  const closing = Float64Array.of(...vectorAt(samples.values, samples.last), ...tangent, 0, 0, 0, 0);
  transport(samples.values, samples.last, closing, 0);
  const arrived = vectorAt(closing, NORMAL);
  return { local, samples, mismatch: Math.atan2(dot(cross(arrived, normal), tangent), dot(arrived, normal)) };
}

/** The angle about the first tangent from the first sample's normal to the one that the user wants. */
function firstAngle({ values }: FrameSamples, wanted: unknown): number {
  if (wanted === undefined) return 0;
  const [tangent, normal] = [vectorAt(values, TANGENT), vectorAt(values, NORMAL)];
  const direction = readDirection("normal", wanted);
  const [x, y] = [dot(direction, normal), dot(direction, cross(tangent, normal))];
  if (Math.hypot(x, y) < 1e-9) throw new RangeError("normal must not lie along the curve's first tangent, but it does");
  return Math.atan2(y, x);
}

const kept = /* @__PURE__ */ new WeakMap<Net, SampledFrames>();
const here = /* @__PURE__ */ new Float64Array(SAMPLE);

/** Frames that turn no more than the tangent makes them: steady through inflections and straight runs. */
export function rotationMinimizingFrames<Out extends FloatArray = Float64Array>(
  curve: Curve,
  us: Numbers | number,
  options: RotationMinimizingFramesOptions<Out> = {},
): Frames<NoInfer<Out>> {
  const { net } = inSpace("curve", curve).shape;
  const parameters = readParameters(net, us, options, ["normal", "closed", "out"]);
  const { local, samples, mismatch } = cached(kept, net, () => sampleFrames(net, options));
  const { values, parameters: sampled } = samples;
  const closes = options.closed === undefined ? local.endsMeet : checkBoolean("closed", options.closed);
  const twist = closes ? mismatch / values[samples.last + LENGTH] || 0 : 0;
  const angle = firstAngle(samples, options.normal);

  const frames = readFrames(options.out, parameters.length);
  const tangents = inDoubles(frames.tangents, 3 * parameters.length);
  const normals = inDoubles(frames.normals, 3 * parameters.length);
  const { binormals } = frames;
  local.tangents(parameters, options, tangents);
  // The normals' array holds the points until each is replaced.
  evaluateList(local.net, parameters, { backend: options.backend, out: normals });
  let [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let i = 0, at = 0, k = 0; i < parameters.length; i++, at += 3) {
    if (!(sampled[k] <= parameters[i] && parameters[i] < sampled[k + 1])) k = firstAbove(sampled, parameters[i]) - 1;
    for (let c = 0; c < 3; c++) {
      here[POINT + c] = normals[at + c];
      here[TANGENT + c] = tangents[at + c];
    }
    transport(values, k * SAMPLE, here, 0);
    if (twist !== 0) {
      cos = Math.cos(angle + twist * here[LENGTH]);
      sin = Math.sin(angle + twist * here[LENGTH]);
    }
    for (let c = 0, d = 1, e = 2; c < 3; d = e, e = c++) {
      const binormal = here[TANGENT + d] * here[NORMAL + e] - here[TANGENT + e] * here[NORMAL + d];
      normals[at + c] = cos * here[NORMAL + c] + sin * binormal;
      binormals[at + c] = cos * binormal - sin * here[NORMAL + c];
    }
  }
  copyBack(frames.tangents, tangents);
  copyBack(frames.normals, normals);
  return frames as Frames<Out>;
}
