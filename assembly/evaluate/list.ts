// Points at listed parameters.

import { tabulateBasis, tabulateCubicBasis } from "../algorithms/cox-de-boor";
import { findSpans } from "../algorithms/find-span";
import { Method, Plan } from "../core/plan";
import { outputStride, runPlan } from "./run-plan";

/**
 * `parameters` holds one for each axis of each point. Returns whether all lie strictly inside
 * their domains. If not, the points are extrapolated or NaN, and the bindings take a closer look.
 */
export function evaluate(plan: Plan, parameters: usize, count: i32, out: usize): bool {
  const axes = plan.net.axisCount;
  let inside = true;
  for (let done = 0; done < count; done += plan.block) {
    const size = min(plan.block, count - done);
    for (let a = 0; a < axes; a++) {
      const table = plan.axisTable(a);
      if (!findSpans(table, parameters + <usize>(done * axes + a) * 8, <usize>axes * 8, size)) inside = false;
      if (plan.method != Method.Basis) continue;
      if (table.axis.degree == 3 && table.highest == 0) tabulateCubicBasis(table, size);
      else tabulateBasis(table, size);
    }
    runPlan(plan, size, out + <usize>done * outputStride(plan));
  }
  return inside;
}
