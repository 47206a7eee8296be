// Where two curves meet, or one meets itself.

import type { Net } from "../../bindings/backend/net.js";
import { checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import { frameOf, noiseIn } from "../spline/model-frame.js";
import { readTolerance, type ToleranceOption } from "../spline/tolerance.js";
import { mergeContacts } from "./curve-contacts.js";
import { CurveSearch } from "./curve-search.js";

export type IntersectCurvesOptions = ToleranceOption;
export type SelfIntersectionsOptions = ToleranceOption;

export interface CurveIntersections {
  /** Flat, in the order of the first curve. */
  points: Float64Array;
  /** Two for each point: on the first curve, and on the second. */
  parameters: Float64Array;
  /** Four for each stretch that coincides: from and to on the first curve, then the matching two on the second. */
  overlaps: Float64Array;
}

let search: CurveSearch | undefined;

function intersect(a: Curve, b: Curve, nets: Net[], options: ToleranceOption): CurveIntersections {
  const { dimension } = nets[0];
  const frame = frameOf(nets);
  const { center, unit } = frame;
  const noise = noiseIn(frame);
  const given = checkOptions(options, ["tolerance"]).tolerance;
  const tolerance = readTolerance(given, 1e-9 * frame.diagonal, 2 * noise * unit) / unit;
  const contacts = (search ??= new CurveSearch()).run(nets[0], nets.at(1), frame, tolerance, noise);
  const found = mergeContacts({ a, b, self: nets.length === 1, unit, tolerance, noise }, contacts);

  const points = new Float64Array(dimension * found.points.length);
  const parameters = new Float64Array(2 * found.points.length);
  for (let i = 0; i < found.points.length; i++) {
    const { s, t, point } = found.points[i];
    parameters[2 * i] = s;
    parameters[2 * i + 1] = t;
    for (let c = 0; c < dimension; c++) points[dimension * i + c] = center[c] + unit * point[c];
  }
  const overlaps = new Float64Array(4 * found.overlaps.length);
  found.overlaps.forEach(([from, to], i) => void overlaps.set([from.s, to.s, from.t, to.t], 4 * i));
  return { points, parameters, overlaps };
}

function readCurve(name: string, curve: Curve): Net {
  const net = netOf(name, curve, [1]);
  if (net.dimension !== 2 && net.dimension !== 3) throw wrongValue(`${name}.dimension`, "2 or 3", net.dimension);
  return net;
}

/**
 * Every place where two curves come within `tolerance` of each other, once: crossings, tangencies
 * and ends as points, and stretches that coincide as overlaps. The tolerance is by default 1e-9 of their size.
 */
export function intersectCurves(a: Curve, b: Curve, options: IntersectCurvesOptions = {}): CurveIntersections {
  const nets = [readCurve("a", a), readCurve("b", b)];
  if (a.dimension !== b.dimension) throw wrongValue("b.dimension", `${a.dimension}, as in a`, b.dimension);
  return intersect(a, b, nets, options);
}

/** Where a curve meets itself, with the lesser parameter first. A cusp does not count, and nor does the seam of a loop. */
export function selfIntersections(curve: Curve, options: SelfIntersectionsOptions = {}): CurveIntersections {
  return intersect(curve, curve, [readCurve("curve", curve)], options);
}
