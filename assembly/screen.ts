// Finds, at vector speed, the rare numbers that the bindings must look at one by one.

import { Net } from "./net";
import { f64At, setI32, splat, sub } from "./simd";

/**
 * Lists the indices of the parameters that are not strictly inside their domain, and returns how
 * many there are. NaN fails every comparison, so it is listed too.
 */
export function screenParameters(net: Net, parameters: usize, length: i32, list: usize): i32 {
  const axes = net.axisCount;
  // With one or two axes, each lane always meets the same axis. A volume goes one by one.
  const lo = f64x2(net.axis(0).lo, net.axis(axes - 1).lo);
  const hi = f64x2(net.axis(0).hi, net.axis(axes - 1).hi);
  const vectorEnd = axes < 3 ? length - 3 : 0;
  let found = 0;
  let i = 0;
  while (i < length) {
    for (; i < vectorEnd; i += 4) {
      const a = v128.load(parameters + <usize>i * 8);
      const b = v128.load(parameters + <usize>i * 8, 16);
      const above = v128.and(f64x2.gt(a, lo), f64x2.gt(b, lo));
      const below = v128.and(f64x2.lt(a, hi), f64x2.lt(b, hi));
      if (i64x2.bitmask(v128.and(above, below)) != 3) break;
    }
    for (const end = min(i + 4, length); i < end; i++) {
      const axis = net.axis(i % axes);
      const u = f64At(parameters, i);
      if (!(u > axis.lo && u < axis.hi)) setI32(list, found++, i);
    }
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
