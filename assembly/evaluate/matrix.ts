// Applies basis values that the bindings computed once to many control polygons.

import { allocate, allocateStruct } from "../core/memory";
import { Axis, createNet, loadPoints, Net, POINT } from "../core/net";
import { Plan } from "../core/plan";
import { setI32 } from "../core/simd";
import { outputStride, runPlan } from "./run-plan";

/** A net in scratch memory, which `applyMatrix` fills with up to `polygons` polygons at a time. */
export function createPolygons(degree: i32, count: i32, dimension: i32, rational: bool, polygons: i32): Net {
  const net = createNet(dimension, rational, false);
  const axis = allocateStruct<Axis>();
  axis.degree = degree;
  axis.count = count;
  setI32(net.axes, net.axisCount++, changetype<i32>(axis));
  net.size = count * polygons;
  if (rational) net.points = allocate(net.size * net.slices, POINT);
  return net;
}

/** `values` holds the values of each order that the plan needs, `rows` rows to a table. */
export function useMatrix(plan: Plan, offsets: usize, values: usize, rows: i32): void {
  const table = plan.last;
  table.offsets = offsets;
  table.values = values;
  table.valueBytes = rows * (table.axis.degree + 1) * 8;
}

/**
 * Writes `rows` points, from row `first` on, for each polygon. A call that does not start at row 0
 * continues the one before it.
 */
export function applyMatrix(
  plan: Plan,
  points: usize,
  weights: usize,
  sharedWeights: bool,
  polygons: i32,
  first: i32,
  rows: i32,
  out: usize,
): void {
  const count = plan.last.axis.count;
  const stride = outputStride(plan);
  if (!weights) plan.net.points = points;
  else if (first == 0)
    loadPoints(plan.net, points, polygons * count, weights, sharedWeights ? count : polygons * count, 1);
  // Only planes limit a block. Without them one loop takes all the polygons, which for short
  // curves halves the time.
  const block = plan.planes ? plan.block : rows;
  plan.polygons = plan.planes ? 1 : polygons;
  for (let polygon = 0; polygon < polygons; polygon += plan.polygons) {
    plan.firstPolygon = polygon;
    for (let done = 0; done < rows; done += block) {
      plan.position = first + done;
      runPlan(plan, min(block, rows - done), out + <usize>(polygon * rows + done) * stride);
    }
  }
}
