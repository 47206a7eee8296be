// A curve at evenly spaced parameters.

import { Method, Plan } from "../core/plan";
import { splat } from "../core/simd";
import { evenParameters } from "../polynomial/even-runs";
import { evaluate } from "./list";
import { outputStride, runPlan } from "./run-plan";

/** Evaluates `count` samples from index `first` on, of a curve that is cut into `steps` steps. */
export function sample(plan: Plan, steps: f64, first: i32, count: i32, out: usize): void {
  const table = plan.last;
  const lo = splat(table.axis.lo);
  const length = splat(table.axis.hi - table.axis.lo);
  plan.steps = steps;
  for (let done = 0; done < count; done += plan.block) {
    const size = min(plan.block, count - done);
    const start = first + done;
    const to = out + <usize>done * outputStride(plan);
    if (plan.method == Method.Runs) {
      plan.position = start;
      runPlan(plan, size, to);
    } else {
      for (let i = 0; i < size; i += 2) {
        const u = evenParameters(lo, length, splat(steps), f64x2(start + i, start + i + 1));
        v128.store(table.parameters + <usize>i * 8, u);
      }
      evaluate(plan, table.parameters, size, to);
    }
  }
}
