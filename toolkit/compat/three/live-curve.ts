// The evaluation behind NURBSCurve, from its fields as they are at the moment of the call.

import type { Vector3 } from "three";
import { Scratch } from "../../../bindings/backend/scratch.js";
import { coxDeBoor } from "../../../bindings/backend/ts/cox-de-boor.js";
import { checkInteger, checkList } from "../../../bindings/spline/check.js";
import { Curve } from "../../../bindings/spline/curve.js";
import { readKnots } from "../../../bindings/spline/knots.js";
import { tangents } from "../../measure/frenet.js";
import { controlBoxOf } from "../../spline/model-frame.js";
import { checkParameters, LiveSpan, toKnotUnits } from "../live-span.js";
import { countOf, snapshot, type Row } from "./control-points.js";
import { pin, WeightedSum } from "./weighted-sum.js";

export interface CurveFields {
  degree: number;
  knots: ArrayLike<number>;
  controlPoints: Row;
  startKnot: number;
  endKnot: number;
}

/** A derivative this much smaller than its terms has lost half its digits. */
const TRUSTED = 1e-8;

const span = /* @__PURE__ */ new LiveSpan("knots");
const sum = /* @__PURE__ */ new WeightedSum();
const knotScratch = /* @__PURE__ */ new Scratch();
const slopeScratch = /* @__PURE__ */ new Scratch();

/** t runs from knot `startKnot` to knot `endKnot`. */
export function parameterAt(curve: CurveFields, t: number): number {
  const { knots, startKnot, endKnot } = curve;
  const u = toKnotUnits(t, knots[startKnot], knots[endKnot]);
  if (!Number.isFinite(u)) {
    checkParameters({ t });
    checkInteger("startKnot", startKnot, 0, checkList("knots", knots).length - 1);
    checkInteger("endKnot", endKnot, 0, readKnots("knots", knots).length - 1);
  }
  return u;
}

export function toCurve({ degree, knots, controlPoints }: CurveFields): Curve {
  return new Curve({ degree, knots, ...snapshot(controlPoints, [countOf(degree, knots)]) });
}

export function pointAt(curve: CurveFields, t: number, target: Vector3): Vector3 {
  const { degree, knots, controlPoints } = curve;
  span.moveTo(degree, knots, parameterAt(curve, t));
  sum.clear();
  sum.addRow(controlPoints, span, 1);
  if (!sum.project(target)) throw sum.refusal(controlPoints, [countOf(degree, knots)], [span]);
  const { sole } = span;
  if (sole >= 0) pin(controlPoints[sole], target);
  return target;
}

/** C' = Σ Nᵢ' wᵢ (Pᵢ - C) / w. Taken about C, it keeps its digits on a curve far from the origin. */
export function tangentAt(curve: CurveFields, t: number, target: Vector3): Vector3 {
  const { controlPoints, knots, startKnot, endKnot } = curve;
  const { x: cx, y: cy, z: cz } = pointAt(curve, t, target);
  const { first, degree, u } = span;
  const denominator = sum.w;
  const slopes = slopeScratch.take(degree + 1);
  const local = knotScratch.take(2 * degree + 1);
  for (let i = 0; i <= 2 * degree; i++) local[i] = knots[first + i];
  coxDeBoor({ degree, knots: local }, 0, u, 1, slopes, 0);
  // C itself is rounded, so even a difference of 0 is uncertain.
  const floor = 1e-4 * (Math.abs(cx) + Math.abs(cy) + Math.abs(cz));
  let [x, y, z, terms] = [0, 0, 0, 0];
  for (let i = 0; i <= degree; i++) {
    const point = controlPoints[first + i];
    const coefficient = (slopes[i] * (point.w ?? 1)) / denominator;
    const dx = coefficient * (point.x - cx);
    const dy = coefficient * (point.y - cy);
    const dz = coefficient * ((point.z ?? 0) - cz);
    x += dx;
    y += dy;
    z += dz;
    terms += Math.abs(dx) + Math.abs(dy) + Math.abs(dz) + Math.abs(coefficient) * floor;
  }
  target.set(x, y, z);
  if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) > TRUSTED * terms)) limitAt(toCurve(curve), u, target);
  return knots[startKnot] > knots[endKnot] ? target.normalize().negate() : target.normalize();
}

/** Where the derivative vanishes, as at a doubled control point, the tangent is its limit. */
function limitAt(curve: Curve, u: number, target: Vector3): void {
  const [lo, hi] = curve.domain;
  if (curve.degree === 0 || controlBoxOf([curve.shape.net]).diagonal === 0) target.set(0, 0, 0);
  else if (u >= lo && u <= hi) target.fromArray(tangents(curve, [u]));
}
