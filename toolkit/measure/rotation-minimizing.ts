// Rotation-minimising frames, by double reflection (Wang, Jüttler, Zheng and Liu).
//
// The frame is carried along stations of our own, so the result at a parameter does not depend on
// which others were asked for.

import { evaluateList } from "../../bindings/spline/batch.js";
import { checkBoolean } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import { readDirection, readParameters } from "../common/arguments.js";
import { inSpace } from "../common/dimension.js";
import { firstAbove } from "../common/knot-vector.js";
import { frameOf } from "../common/model-frame.js";
import type { BackendOption } from "../common/tolerance.js";
import {
  cross,
  dot,
  minus,
  norm,
  perpendicular,
  plusTimes,
  reject,
  times,
  unit,
  type Vector,
} from "../common/vector.js";
import { flatten } from "../mesh/flatten.js";
import { emptyFrames, setFrame, type Frames } from "./frames.js";
import { LocalCurve } from "./local-curve.js";

export interface RotationMinimizingFramesOptions extends BackendOption {
  /** The first frame's normal, or a vector that leans its way. */
  normal?: Numbers;
  /** Spreads a twist along the curve so that the last frame meets the first. By default, if its ends meet. */
  closed?: boolean;
}

interface Station {
  point: Vector;
  tangent: Vector;
}

/** The stations are the vertices of a polyline this close, relative to the curve's size. */
const CLOSENESS = 1e-5;
/** A chord shorter than this, in a frame's units, has no direction to speak of. */
const SHORT = 1e-7;

function reflect(vector: Vector, mirror: Vector): Vector {
  const square = dot(mirror, mirror);
  return square > 1e-20 ? plusTimes(vector, mirror, (-2 * dot(vector, mirror)) / square) : vector;
}

function carry(normal: Vector, from: Station, to: Station): Vector {
  const chord = minus(to.point, from.point);
  // At a corner, mirroring along the tangent makes the two reflections the least rotation. So it
  // does over a gap or a cusp, where the chord says nothing of the way between.
  const follows = dot(chord, from.tangent) > Math.max(0.9 * norm(chord), SHORT);
  const mirror = follows ? unit(chord) : from.tangent;
  return unit(reject(reflect(reflect(normal, mirror), minus(to.tangent, reflect(from.tangent, mirror))), to.tangent));
}

function stationsAt(local: LocalCurve, us: Float64Array, options: BackendOption): Station[] {
  const points = evaluateList(local.net, us, { backend: options.backend });
  const stations: Station[] = [];
  local.each(us, 1, options, ({ tangent }, i) =>
    stations.push({ point: [points[3 * i], points[3 * i + 1], points[3 * i + 2]], tangent }),
  );
  return stations;
}

/** Frames that turn no more than the tangent makes them: steady through inflections and straight runs. */
export function rotationMinimizingFrames(
  curve: Curve,
  us: Numbers | number,
  options: RotationMinimizingFramesOptions = {},
): Frames {
  const spatial = inSpace("curve", curve);
  const { net } = spatial.shape;
  const [axis] = net.axes;
  const parameters = readParameters(net, us, options, ["normal", "closed"]);
  const local = new LocalCurve(net);
  const { diagonal, magnitude } = frameOf([net]);
  const own = flatten(spatial, { tolerance: CLOSENESS * diagonal + 1e-13 * magnitude || undefined }).parameters;
  const stations = stationsAt(local, own, options);

  const start = stations[0].tangent;
  const wanted =
    options.normal === undefined ? perpendicular(start) : reject(readDirection("normal", options.normal), start);
  if (norm(wanted) < 1e-9) throw new RangeError("normal must not lie along the curve's first tangent, but it does");
  const normals: Vector[] = [unit(wanted)];
  const lengths = [0];
  for (let i = 1; i < stations.length; i++) {
    const [before, here] = [stations[i - 1], stations[i]];
    const span = axis.locate(own[i - 1]);
    const arrival =
      span === axis.locate(own[i]) || own[i] === own[i - 1]
        ? here
        : { ...here, tangent: local.limit(span, own[i], -1).tangent };
    normals.push(carry(carry(normals[i - 1], before, arrival), arrival, here));
    lengths.push(lengths[i - 1] + norm(minus(here.point, before.point)));
  }

  const last = stations.length - 1;
  const meets =
    norm(minus(stations[last].point, stations[0].point)) * local.unit <= 1e-9 * diagonal + 1e-14 * magnitude;
  const home = carry(normals[last], stations[last], { ...stations[0], point: stations[last].point });
  const closes = options.closed === undefined ? meets : checkBoolean("closed", options.closed);
  const twist = closes ? Math.atan2(dot(cross(home, normals[0]), start), dot(home, normals[0])) / lengths[last] : 0;

  const frames = emptyFrames(parameters.length);
  stationsAt(local, parameters, options).forEach((station, i) => {
    const k = firstAbove(own, parameters[i]) - 1;
    const normal = carry(normals[k], stations[k], station);
    const angle = twist * (lengths[k] + norm(minus(station.point, stations[k].point)));
    setFrame(
      frames,
      i,
      station.tangent,
      plusTimes(times(normal, Math.cos(angle)), cross(station.tangent, normal), Math.sin(angle)),
    );
  });
  return frames;
}
