// Points at listed or evenly spaced parameters.

import { tabulateBasis, tabulateCubicBasis } from "./basis";
import { Batch, Method } from "./batch";
import { evaluateBlock, outputStride } from "./block";
import { locate } from "./locate";
import { evenParameters } from "./runs";
import { splat } from "./simd";

/**
 * `parameters` holds one for each axis of each point. Returns whether all lie strictly inside
 * their domains. If not, the points are extrapolated or NaN, and the bindings take a closer look.
 */
export function evaluate(batch: Batch, parameters: usize, count: i32, out: usize): bool {
  const axes = batch.net.axisCount;
  let inside = true;
  for (let done = 0; done < count; done += batch.block) {
    const size = min(batch.block, count - done);
    for (let a = 0; a < axes; a++) {
      const lookup = batch.lookup(a);
      if (!locate(lookup, parameters + <usize>(done * axes + a) * 8, <usize>axes * 8, size)) inside = false;
      if (batch.method != Method.Basis) continue;
      if (lookup.axis.degree == 3 && lookup.highest == 0) tabulateCubicBasis(lookup, size);
      else tabulateBasis(lookup, size);
    }
    evaluateBlock(batch, size, out + <usize>done * outputStride(batch));
  }
  return inside;
}

/** Evaluates `count` samples from index `first` on, of a curve that is cut into `steps` steps. */
export function sample(batch: Batch, steps: f64, first: i32, count: i32, out: usize): void {
  const lookup = batch.last;
  const lo = splat(lookup.axis.lo);
  const length = splat(lookup.axis.hi - lookup.axis.lo);
  batch.steps = steps;
  for (let done = 0; done < count; done += batch.block) {
    const size = min(batch.block, count - done);
    const start = first + done;
    const to = out + <usize>done * outputStride(batch);
    if (batch.method == Method.Runs) {
      batch.position = start;
      evaluateBlock(batch, size, to);
    } else {
      for (let i = 0; i < size; i += 2) {
        const u = evenParameters(lo, length, splat(steps), f64x2(start + i, start + i + 1));
        v128.store(lookup.parameters + <usize>i * 8, u);
      }
      evaluate(batch, lookup.parameters, size, to);
    }
  }
}
