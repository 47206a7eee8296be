// Finds the rare numbers that the bindings must look at one by one.

import { Net } from "./net";
import { f64At, setI32, splat, sub } from "./simd";

/**
 * Lists the indices of the parameters that are not strictly inside their domain, and returns how
 * many there are. NaN fails every comparison, so it is listed too.
 */
export function listOutsideDomain(net: Net, parameters: usize, length: i32, list: usize): i32 {
  const axes = net.axisCount;
  let found = 0;
  for (let i = 0, a = 0; i < length; i++, a = a + 1 == axes ? 0 : a + 1) {
    const u = f64At(parameters, i);
    if (!(u > net.axis(a).lo && u < net.axis(a).hi)) setI32(list, found++, i);
  }
  return found;
}

/** x - x is zero for a finite x, and NaN for any other. */
export function allFinite(values: usize, length: i32, single: bool): bool {
  const end = values + <usize>length * (single ? 4 : 8);
  let faults = i64x2.splat(0);
  let at = values;
  for (; at + 16 <= end; at += 16) {
    const x = v128.load(at);
    faults = v128.or(faults, single ? f32x4.sub(x, x) : sub(x, x));
  }
  for (; at < end; at += single ? 4 : 8) {
    if (!isFinite(single ? <f64>load<f32>(at) : load<f64>(at))) return false;
  }
  return !v128.any_true(faults);
}

/** Whether no double is NaN, or larger in size than `limit`. */
export function allWithin(values: usize, length: i32, limit: f64): bool {
  const end = values + <usize>length * 8;
  const limits = splat(limit);
  let within = i64x2.splat(-1);
  let at = values;
  for (; at + 32 <= end; at += 32) {
    const low = f64x2.le(f64x2.abs(v128.load(at)), limits);
    within = v128.and(within, v128.and(low, f64x2.le(f64x2.abs(v128.load(at, 16)), limits)));
  }
  for (; at < end; at += 8) if (!(abs(load<f64>(at)) <= limit)) return false;
  return i64x2.all_true(within);
}
