// A curve of ours behind the interface of three's, which would otherwise measure it by 200 chords.

import { Curve as BaseCurve, Vector3, type CurveJSON as BaseJSON } from "three";
import { checkFinite, wrongValue } from "../../../bindings/spline/check.js";
import { Curve, type CurveJSON } from "../../../bindings/spline/curve.js";
import { netOf } from "../../../bindings/spline/spline.js";
import { between } from "../../math/interval.js";
import { sampleEvenly } from "../../measure/along.js";
import { tangents } from "../../measure/frenet.js";
import { lengthTableOf, type LengthTable } from "../../measure/length-table.js";
import { withDimension } from "../../spline/dimension.js";
import { toVectors } from "./control-points.js";

const [point, one] = [[0, 0, 0], /* @__PURE__ */ new Float64Array(1)];

class ExactCurve extends BaseCurve<Vector3> {
  /** Not private, so that the curve still works behind a proxy, such as Vue's. */
  spline: Curve;

  constructor(spline: Curve) {
    super();
    this.spline = spline;
  }

  get table(): LengthTable {
    return lengthTableOf(this.spline.shape.net, {});
  }

  /** An animation's clock runs past the end. A periodic curve then goes round again, and any other stops. */
  within(value: number, end: number): number {
    if (value >= 0 && value <= end) return value;
    if (this.spline.periodic && end > 0) return value - end * Math.floor(value / end);
    return value < 0 ? 0 : end;
  }

  parameterAt(t: number): number {
    const { lo, hi } = this.spline.shape.net.axes[0];
    return between(lo, hi, this.within(checkFinite("t", t), 1));
  }

  override getPoint(t: number, target = new Vector3()): Vector3 {
    return target.fromArray(this.spline.point(this.parameterAt(t), point));
  }

  override getTangent(t: number, target = new Vector3()): Vector3 {
    return target.fromArray(tangents(this.spline, [this.parameterAt(t)]));
  }

  override getLength(): number {
    return this.table.total;
  }

  override getLengths(divisions = this.arcLengthDivisions): number[] {
    const { table } = this;
    return Array.from({ length: divisions + 1 }, (_, i) => table.lengthAt(this.parameterAt(i / divisions || 0)));
  }

  /** As in three, a `distance` other than 0 stands in for the fraction. */
  override getUtoTmapping(fraction: number, distance?: number | null): number {
    const { table } = this;
    const { lo, hi } = this.spline.shape.net.axes[0];
    const length = distance ? checkFinite("distance", distance) : checkFinite("u", fraction) * table.total;
    one[0] = this.within(length, table.total);
    table.invert(one);
    return (one[0] - lo) / (hi - lo);
  }

  override getSpacedPoints(divisions = 5): Vector3[] {
    if (!(Number.isInteger(divisions) && divisions > 0)) return super.getSpacedPoints(divisions);
    return toVectors(sampleEvenly(this.spline, { count: divisions + 1 }).points);
  }

  override copy(source: ExactCurve): this {
    this.spline = source.spline;
    return super.copy(source);
  }

  override toJSON(): BaseJSON & { spline: CurveJSON } {
    return { ...super.toJSON(), spline: this.spline.toJSON() };
  }

  override fromJSON(json: BaseJSON & { spline: CurveJSON }): this {
    this.spline = new Curve(json.spline);
    return super.fromJSON(json);
  }
}

/** The curve as a `THREE.Curve` whose lengths, even spacing and tangents are exact. t runs from 0 to 1 over its domain. */
export function toThreeCurve(curve: Curve): BaseCurve<Vector3> {
  const { dimension } = netOf("curve", curve, [1]);
  if (dimension > 3) throw wrongValue("curve.dimension", "at most 3", dimension);
  return new ExactCurve(withDimension(curve, 3) as Curve);
}
