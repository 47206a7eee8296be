// Tangents, curvature, torsion and Frenet frames, with their limits where a derivative vanishes.

import type { BackendChoice } from "../backend/dispatch.js";
import type { Net } from "../backend/net.js";
import { inSpace } from "../construct/sweeps.js";
import { evaluateList } from "../spline/batch.js";
import { checkOptions } from "../spline/check.js";
import type { Curve } from "../spline/curve.js";
import { checkOutputSize } from "../spline/options.js";
import { readSamples } from "../spline/samples.js";
import { netOf, type Numbers } from "../spline/spline.js";
import { cross, dot, norm, perpendicular, reject, times, unit, type Vector } from "../spline/vector.js";
import { localSeries, noiseIn } from "./local-series.js";
import { frameOf, inFrame } from "./pieces.js";

export interface BackendOption {
  backend?: BackendChoice;
}

/** Three unit vectors for each parameter, at right angles and right-handed. */
export interface Frames {
  tangents: Float64Array;
  normals: Float64Array;
  binormals: Float64Array;
}

interface Apparatus {
  tangent: Vector;
  normal: Vector;
  curvature: number;
  torsion: number;
}

/** A derivative this small, over a span and in a frame's units, has lost six digits. */
const TRUSTED = 1e-6;

/** What c t^exponent tends to as t falls to 0. */
function limitOf(c: number, exponent: number): number {
  return exponent > 0 ? 0 : exponent < 0 ? Math.sign(c) * Infinity : c;
}

/** A curve in its own frame, which knows what is rounding and what is shape. */
export class LocalCurve {
  readonly net: Net;
  readonly unit: number;
  readonly #noise: number;

  constructor(given: Net) {
    const frame = frameOf([given]);
    this.net = inFrame(given, frame);
    this.unit = frame.unit;
    this.#noise = noiseIn(frame);
  }

  /**
   * The limit on one span, from the right or (`way` -1) from the left. Near the point the curve is
   * (a t^k, b t^l, c t^m) in its own frame, and the three exponents decide everything.
   */
  #limitOn(first: number, u: number, way: number): Apparatus | undefined {
    const { degree, knots } = this.net.axes[0];
    const step = way * (knots[first + degree + 1] - knots[first + degree]);
    const termOf = localSeries(this.net, [{ first, u, step }], this.#noise);
    const terms = Array.from({ length: degree + 1 }, (_, order) => termOf(order));
    const series = terms.map(({ value }) => value);
    const leading = (parts: Vector[], after: number, spread: number): number =>
      parts.findIndex((part, i) => i > after && norm(part) > terms[i].noise + spread * norm(series[i]));
    const k = leading(series, 0, 0);
    if (k < 0) return undefined;
    const a = norm(series[k]);
    const tangent = times(unit(series[k]), way);
    const bends = series.map((term) => reject(term, tangent));
    // An error in the tangent's direction shows up as a bend in every later term.
    const doubt = Math.min(terms[k].noise / a, 0.01);
    const l = leading(bends, k, doubt);
    if (l < 0) return { tangent, normal: tangent.length > 1 ? perpendicular(tangent) : [0], curvature: 0, torsion: 0 };
    const b = norm(bends[l]);
    const normal = unit(reject(unit(bends[l]), tangent));
    const curvature = limitOf((2 * b) / (a * a), l - 2 * k);
    if (tangent.length !== 3) return { tangent, normal, curvature, torsion: 0 };
    const twists = series.map((term) => [way * dot(term, cross(tangent, normal))]);
    const m = leading(twists, l, doubt + Math.min((terms[l].noise + doubt * norm(series[l])) / b, 0.01));
    const torsion = m < 0 ? 0 : limitOf((twists[m][0] * m * (m - k) * (m - l)) / (a * b * k * l * (l - k)), m - k - l);
    return { tangent, normal, curvature, torsion };
  }

  /** Where the curve rests for a whole span, the limit is that of its next move, or else of its last. */
  limit(first: number, u: number, way: number): Apparatus {
    const { degree, knots, firstSpan, lastSpan } = this.net.axes[0];
    let found = this.#limitOn(first, u, way);
    for (const step of [way, -way]) {
      for (let span = first + step; !found && span >= firstSpan && span <= lastSpan; span += step) {
        const [lo, hi] = [knots[span + degree], knots[span + degree + 1]];
        if (lo < hi) found = this.#limitOn(span, step > 0 ? lo : hi, step);
      }
    }
    if (found) return found;
    throw new RangeError(
      "the curve has no tangent: it never moves; expected control points that differ, and a degree of at least 1",
    );
  }

  /** Visits each parameter. With a `depth` of 1 only the tangent is sure; 2 adds the curvature, and 3 the torsion. */
  each(
    us: Float64Array,
    depth: number,
    { backend }: BackendOption,
    visit: (apparatus: Apparatus, index: number) => void,
  ): void {
    const { dimension } = this.net;
    const [axis] = this.net.axes;
    const derivatives = [1, 2, 3]
      .slice(0, depth)
      .map((derivative) => evaluateList(this.net, us, { derivative, backend }));
    // Each derivative can multiply the rounding by the ratio of the weights.
    const evenness = Math.max(this.net.weightRatio, 0);
    const [leastSpeed, leastBend] = [1, 2].map((k) => Math.max(TRUSTED, (256 * this.#noise) / evenness ** k));
    const [velocity, bend, jerk] = [0, 1, 2].map(() => Array.from({ length: dimension }, () => 0.5));
    const vectors = [velocity, bend, jerk];
    for (let i = 0; i < us.length; i++) {
      const u = us[i];
      const first = axis.locate(u);
      const length = axis.knots[first + axis.degree + 1] - axis.knots[first + axis.degree];
      for (let k = 0, scale = length; k < depth; k++, scale *= length) {
        for (let c = 0; c < dimension; c++) vectors[k][c] = derivatives[k][i * dimension + c] * scale;
      }
      const speed = Math.sqrt(dot(velocity, velocity));
      const tangent = times(velocity, 1 / speed);
      // What is left of the acceleration without its part along the tangent.
      const along = dot(bend, tangent);
      if (depth > 1) for (let c = 0; c < dimension; c++) bend[c] -= along * tangent[c];
      const size = depth > 1 ? Math.sqrt(dot(bend, bend)) : 1;
      // An error in the tangent's direction passes for a bend.
      if (speed > leastSpeed && (depth === 1 || size > leastBend * (1 + Math.abs(along) / speed))) {
        const normal = depth > 1 ? times(bend, 1 / size) : tangent;
        const torsion = depth > 2 ? dot(cross(tangent, normal), jerk) / (speed * size) : 0;
        visit({ tangent, normal, curvature: size / (speed * speed), torsion }, i);
      } else visit(this.limit(first, u, u === axis.hi ? -1 : 1), i);
    }
  }
}

/** Checks a list of parameters, or makes a count of evenly spaced ones. */
export function readParameters(
  net: Net,
  us: Numbers | number,
  options: BackendOption,
  others: readonly string[] = [],
): Float64Array {
  checkOptions(options, ["backend", ...(others as never[])]);
  const samples = readSamples("us", us, net.axes[0], Infinity, "throw");
  checkOutputSize(samples.count * net.dimension);
  return new Float64Array(samples.count).map((_, i) => samples.at(i));
}

/** A typed array's `set` is a call into the runtime, which costs more than three numbers do. */
function store(vector: Vector, out: Float64Array, index: number): void {
  for (let c = 0; c < vector.length; c++) out[index * vector.length + c] = vector[c];
}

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
  local.each(parameters, depth, options, (apparatus, i) => void store(pick(apparatus, local.unit), out, i));
  return out;
}

/** Unit tangents, end to end. `us` is a list of parameters, or a count of evenly spaced ones. */
export function tangents(curve: Curve, us: Numbers | number, options: BackendOption = {}): Float64Array {
  return measureEach(curve, us, options, 1, netOf("curve", curve, [1]).dimension, ({ tangent }) => tangent);
}

/** In the plane it has a sign: positive where the curve turns left. At a cusp it is infinite. */
export function curvatures(curve: Curve, us: Numbers | number, options: BackendOption = {}): Float64Array {
  const planar = netOf("curve", curve, [1]).dimension === 2;
  return measureEach(curve, us, options, 2, 1, ({ tangent, normal, curvature }, unit) => [
    (planar && tangent[0] * normal[1] < tangent[1] * normal[0] ? 0 - curvature : curvature) / unit,
  ]);
}

/** Positive for a right-handed helix, and 0 where the curve is straight or planar. */
export function torsions(curve: Curve, us: Numbers | number, options: BackendOption = {}): Float64Array {
  return measureEach(inSpace("curve", curve), us, options, 3, 1, ({ torsion }, unit) => [torsion / unit]);
}

export function emptyFrames(count: number): Frames {
  return {
    tangents: new Float64Array(3 * count),
    normals: new Float64Array(3 * count),
    binormals: new Float64Array(3 * count),
  };
}

export function setFrame(frames: Frames, index: number, tangent: Vector, normal: Vector): void {
  store(tangent, frames.tangents, index);
  store(normal, frames.normals, index);
  store(cross(tangent, normal), frames.binormals, index);
}

/** Frames whose normal points to the centre of curvature. They flip at an inflection. */
export function frenetFrames(curve: Curve, us: Numbers | number, options: BackendOption = {}): Frames {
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
