import { Curve, Vector3, Vector4, type CurveJSON } from "three";
import { MAX_DEGREE } from "../../../bindings/spline/limits.js";
import { length3 } from "../../math/vector.js";
import { controlBoxOf } from "../../spline/model-frame.js";
import { copyRow, toVectors, type ControlPoint } from "./control-points.js";
import { parameterAt, pointAt, tangentAt, toCurve } from "./live-curve.js";

export interface NURBSCurveJSON extends CurveJSON {
  degree: number;
  knots: number[];
  controlPoints: number[][];
  startKnot: number;
  endKnot: number;
}

/** Copying the curve for the kernel costs about as much as this many points, and one for each knot. */
const SET_UP_POINTS = 64;

/** The NURBSCurve add-on of three.js. Its fields may be changed in place at any time. */
export class NURBSCurve extends Curve<Vector3> {
  degree: number;
  knots: number[];
  controlPoints: Vector4[];
  /** t = 0 is the knot of this index, and t = 1 that of `endKnot`. */
  startKnot: number;
  endKnot: number;
  /** @internal three's types leave out these two fields of its Curve. */
  declare needsUpdate: boolean;
  /** @internal */
  declare cacheArcLengths: number[] | null;

  /** Without arguments it is an empty curve, for `copy` or `fromJSON` to fill. */
  constructor(
    degree?: number,
    knots?: number[],
    controlPoints?: readonly ControlPoint[],
    startKnot?: number,
    endKnot?: number,
  ) {
    super();
    this.degree = degree ?? 0;
    this.knots = knots ?? [];
    this.controlPoints = copyRow(controlPoints ?? []);
    this.startKnot = startKnot || 0;
    this.endKnot = endKnot || (knots ? knots.length - 1 : 0);
  }

  /** The point at t, from 0 to 1. */
  override getPoint(t: number, target = new Vector3()): Vector3 {
    return pointAt(this, t, target);
  }

  /** The unit tangent at t. */
  override getTangent(t: number, target = new Vector3()): Vector3 {
    return tangentAt(this, t, target);
  }

  /** `divisions` + 1 points, evenly spaced in t. */
  override getPoints(divisions = 5): Vector3[] {
    if (suitsKernel(this, divisions))
      return toVectors(toCurve(this).evaluate(evenParameters(this, divisions), { outside: "extend" }));
    if (!(Number.isInteger(divisions) && divisions > 0)) return super.getPoints(divisions);
    // Growing the list, as three does, would cost a few points a fifth of their time.
    const points = new Array<Vector3>(divisions + 1);
    for (let i = 0; i <= divisions; i++) points[i] = this.getPoint(i / divisions);
    return points;
  }

  /** `divisions` + 1 points, evenly spaced along the curve. */
  override getSpacedPoints(divisions = 5): Vector3[] {
    if (!suitsKernel(this, divisions) || this.getPointAt !== super.getPointAt) return super.getSpacedPoints(divisions);
    return toVectors(toCurve(this).evaluate(spacedParameters(this, divisions), { outside: "extend" }));
  }

  /** Sums of chords, which three keeps until `needsUpdate` is set or `updateArcLengths` is called. */
  override getLengths(divisions = this.arcLengthDivisions): number[] {
    if (this.cacheArcLengths?.length === divisions + 1 && !this.needsUpdate) return this.cacheArcLengths;
    if (!suitsKernel(this, divisions)) return super.getLengths(divisions);
    const points = toCurve(this).evaluate(evenParameters(this, divisions), { outside: "extend" });
    const lengths = [0];
    for (let at = 3, length = 0; at < points.length; at += 3) {
      length += length3(points[at] - points[at - 3], points[at + 1] - points[at - 2], points[at + 2] - points[at - 1]);
      lengths.push(length);
    }
    this.needsUpdate = false;
    return (this.cacheArcLengths = lengths);
  }

  /** The frames of three's `Curve`, for `TubeGeometry` and `ExtrudeGeometry`. */
  override computeFrenetFrames(segments: number, closed?: boolean): ReturnType<Curve<Vector3>["computeFrenetFrames"]> {
    const plain = this.getTangent === NURBSCurve.prototype.getTangent && this.getTangentAt === super.getTangentAt;
    if (!plain || !suitsKernel(this, segments)) return super.computeFrenetFrames(segments, closed);
    const curve = toCurve(this);
    const derivatives = curve.evaluate(spacedParameters(this, segments), { derivative: 1, outside: "extend" });
    // Below this speed a derivative may be rounding, and `getTangent` has to look closer.
    const { net } = curve.shape;
    const least = (1e-6 * (controlBoxOf([net]).diagonal + net.magnitude)) / net.axes[0].shortestSpan;
    const way = this.knots[this.startKnot] > this.knots[this.endKnot] ? -1 : 1;
    // three's own method turns tangents into frames, so it is given the kernel's.
    const source = Object.create(this) as NURBSCurve;
    source.getTangentAt = (fraction, target = new Vector3()) => {
      const speed = target.fromArray(derivatives, 3 * Math.round(fraction * segments)).length();
      return speed > least ? target.multiplyScalar(way / speed) : this.getTangentAt(fraction, target);
    };
    return super.computeFrenetFrames.call(source, segments, closed);
  }

  /** Takes a copy of the fields of `source`. */
  override copy(source: NURBSCurve): this {
    super.copy(source);
    return Object.assign(this, plainFields(source), { controlPoints: copyRow(source.controlPoints) });
  }

  /** What three's add-on writes. */
  override toJSON(): NURBSCurveJSON {
    const controlPoints = this.controlPoints.map((point) => point.toArray());
    const { degree, knots, startKnot, endKnot } = plainFields(this);
    return { ...super.toJSON(), degree, knots, controlPoints, startKnot, endKnot };
  }

  /** Takes the fields from what `toJSON` wrote. */
  override fromJSON(json: NURBSCurveJSON): this {
    super.fromJSON(json);
    const controlPoints = json.controlPoints.map((point) => new Vector4(...point));
    return Object.assign(this, plainFields(json), { controlPoints });
  }
}

type PlainFields = Pick<NURBSCurve, "degree" | "knots" | "startKnot" | "endKnot">;

function plainFields({ degree, knots, startKnot, endKnot }: PlainFields): PlainFields {
  return { degree, knots: [...knots], startKnot, endKnot };
}

/** three's batch methods call `getPoint`, so one that a subclass has replaced must still be called. */
function suitsKernel(curve: NURBSCurve, divisions: number): boolean {
  return (
    divisions > SET_UP_POINTS + curve.knots.length &&
    Number.isInteger(divisions) &&
    curve.degree <= MAX_DEGREE &&
    curve.getPoint === NURBSCurve.prototype.getPoint
  );
}

function evenParameters(curve: NURBSCurve, divisions: number): Float64Array {
  const [from, to] = [parameterAt(curve, 0), parameterAt(curve, 1)];
  const us = new Float64Array(divisions + 1);
  for (let i = 0; i < divisions; i++) us[i] = from + (i / divisions) * (to - from);
  us[divisions] = to;
  return us;
}

function spacedParameters(curve: NURBSCurve, divisions: number): Float64Array {
  const us = new Float64Array(divisions + 1);
  for (let i = 0; i <= divisions; i++) us[i] = parameterAt(curve, curve.getUtoTmapping(i / divisions, 0));
  return us;
}
