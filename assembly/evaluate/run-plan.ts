// Runs a plan on one block of samples: picks the loop for its method, once for each slice, and
// projects the result if it is rational.

import { isocurve } from "../algorithms/isocurve";
import { projectDerivatives } from "../algorithms/rational";
import { evaluateTriangles } from "../algorithms/tensor-product";
import { sumCurve, sumTensor } from "../algorithms/weighted-sum";
import { POINT } from "../core/net";
import { emitPoint, Format, Shape } from "../core/output";
import { Method, Plan } from "../core/plan";
import { splat } from "../core/simd";
import { samplePolynomials } from "../polynomial/even-runs";
import { evaluatePolynomials } from "../polynomial/horner";
import { evaluatePatches } from "../polynomial/patch-polynomial";
import { polynomialsOf, QUOTIENT } from "../polynomial/span-polynomial";

/** Bytes in one point of the output. */
@inline
export function outputStride(plan: Plan): usize {
  return <usize>plan.net.dimension * (plan.single ? 4 : 8);
}

export function runPlan(plan: Plan, count: i32, out: usize): void {
  const net = plan.net;
  const output = plan.output;
  for (let slice = 0; slice < net.slices; slice++) {
    const projects = plan.planeCount > 1;
    const lanes = min(3, net.dimension - 3 * slice);
    if (projects) fillPlanes(plan, slice, count);
    output.at = out + <usize>slice * (plan.single ? 12 : 24);
    output.stride = outputStride(plan);
    output.format = plan.single ? lanes + 4 : lanes;
    output.shape = net.rational ? Shape.Rational : lanes == 3 ? Shape.Spatial : Shape.Planar;
    if (projects) projectDerivatives(plan, count);
    else evaluateSlice(plan, slice, count);
  }
}

function fillPlanes(plan: Plan, slice: i32, count: i32): void {
  const output = plan.output;
  output.shape = Shape.Spatial;
  output.stride = POINT;
  output.format = Format.Xyzw;
  for (let plane = 0; plane < plan.planeCount; plane++) {
    for (let a = plan.net.axisCount - 1, rest = plane; a >= 0; a--) {
      const table = plan.axisTable(a);
      table.order = rest % (table.highest + 1);
      rest /= table.highest + 1;
    }
    output.at = plan.planes + <usize>(plane * plan.planeBytes);
    evaluateSlice(plan, slice, count);
  }
}

/** Sends to the output the derivative that each table's `order` names. */
function evaluateSlice(plan: Plan, slice: i32, count: i32): void {
  const net = plan.net;
  const output = plan.output;
  for (let a = 0; a < net.axisCount; a++) {
    if (plan.axisTable(a).order <= plan.degree(a)) continue;
    for (let i = 0; i < count * plan.polygons; i++) emitPoint(output, i, splat(0), splat(0));
    return;
  }
  const method = plan.method;
  const last = plan.last;
  const points = net.slice(slice);
  if (method == Method.Runs || method == Method.Polynomials) {
    const quotient = net.rational && last.highest == 1;
    const polynomials = polynomialsOf(net, quotient ? QUOTIENT : last.order);
    const records = polynomials.records + <usize>(slice * last.axis.spans * polynomials.recordBytes);
    if (method == Method.Runs) samplePolynomials(plan, polynomials, records, count);
    else evaluatePolynomials(last, polynomials, records, output, count);
  } else if (method == Method.Patches) evaluatePatches(plan, slice, count);
  else if (method == Method.Grid) {
    isocurve(plan, points, plan.row);
    sumCurve(plan, plan.row, POINT, 0, count);
  } else if (method == Method.Matrix) {
    // Without weights, the polygons are read where they lie.
    if (net.rational)
      sumCurve(plan, points + <usize>(plan.firstPolygon * last.axis.count * POINT), POINT, plan.position, count);
    else sumCurve(plan, net.points + <usize>slice * 24, <usize>net.dimension * 8, plan.position, count);
  } else if (method != Method.Basis) {
    evaluateTriangles(plan, points, method == Method.DeCasteljau, count);
  } else if (net.axisCount > 1) sumTensor(plan, points, count);
  else sumCurve(plan, points, POINT, 0, count);
}
