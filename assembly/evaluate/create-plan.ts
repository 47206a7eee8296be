// Plans one call from the bindings: what must be cached for it, its block size and its scratch memory.

import { prepareBuckets } from "../algorithms/find-span";
import { createAxisTable, MAX_BLOCK } from "../core/axis-table";
import { allocate, allocateStruct } from "../core/memory";
import { Net, POINT } from "../core/net";
import { Output } from "../core/output";
import { Method, Plan } from "../core/plan";
import { setI32 } from "../core/simd";
import { preparePatches } from "../polynomial/patch-polynomial";
import { preparePolynomials, QUOTIENT } from "../polynomial/span-polynomial";

/** High degrees and orders shrink the block until its tables fit in this many bytes. */
const TABLE_BUDGET = 1 << 18;

/** Plans a call that takes at most `count` samples at a time along any axis. */
export function createPlan(
  net: Net,
  method: Method,
  order0: i32,
  order1: i32,
  order2: i32,
  single: bool,
  count: i32,
): Plan {
  const allOrders = net.rational || method == Method.Mesh;
  // What outlives the call comes first, since the cache must lie below the scratch.
  const polynomial = method == Method.Polynomials || method == Method.Runs;
  const quotient = polynomial && net.rational && order0 == 1;
  if (quotient) preparePolynomials(net, QUOTIENT);
  else if (polynomial) {
    const last = min(order0, net.axis(0).degree);
    for (let order = allOrders ? 0 : order0; order <= last; order++) preparePolynomials(net, order);
  }
  if (method == Method.Patches) preparePatches(net);
  if (method != Method.Runs && method != Method.Matrix) {
    for (let a = 0; a < net.axisCount; a++) prepareBuckets(net.axis(a));
  }

  const plan = allocateStruct<Plan>();
  plan.net = net;
  plan.method = method;
  plan.single = single;
  plan.polygons = 1;
  plan.output = allocateStruct<Output>();
  plan.planeCount = net.rational && !quotient ? (order0 + 1) * (order1 + 1) * (order2 + 1) : 1;
  let windowSize = 1;
  let sampleBytes = plan.planeCount * POINT;
  for (let a = 0; a < net.axisCount; a++) {
    const terms = plan.degree(a) + 1;
    windowSize *= terms;
    sampleBytes += 8 * terms * (allOrders ? min(pick(a, order0, order1, order2) + 1, terms) : 1);
  }
  plan.block = max(1, min(min(count, MAX_BLOCK), TABLE_BUDGET / sampleBytes));
  plan.planeBytes = plan.block * POINT;
  plan.planes = plan.planeCount > 1 ? allocate(plan.planeCount, plan.planeBytes) : 0;
  plan.window = allocate(windowSize, POINT);
  plan.axisTables = allocate(3, 4);
  for (let a = 0; a < net.axisCount; a++) {
    const order = pick(a, order0, order1, order2);
    const table = createAxisTable(net.axis(a), allOrders ? 0 : order, order, plan.block);
    setI32(plan.axisTables, a, changetype<i32>(table));
  }
  if (method == Method.Grid || method == Method.Mesh) {
    const mostColumns = plan.block * (plan.last.axis.degree + 1);
    plan.columns = allocate(mostColumns, 4);
    plan.row = allocate(2 * mostColumns, POINT);
  }
  return plan;
}

@inline
function pick(index: i32, first: i32, second: i32, third: i32): i32 {
  return index == 0 ? first : index == 1 ? second : third;
}

export function blockOf(plan: Plan): i32 {
  return plan.block;
}
