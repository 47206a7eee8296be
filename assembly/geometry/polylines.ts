// The vertices of polylines, in arrays that grow.

import { allocate, allocateStruct } from "../core/memory";

/** The bindings read the first three fields. */
@unmanaged
export class Polylines {
  points: usize;
  parameters: usize;
  count: i32;
  dimension: i32;
  capacity: i32;
  most: i32;

  @inline
  get full(): bool {
    return this.count > this.most;
  }

  @inline
  pointAt(index: i32): usize {
    return this.points + <usize>(index * this.dimension) * 8;
  }

  @inline
  reserve(more: i32): void {
    if (this.count + more > this.capacity) grow(this, 2 * (this.count + more));
  }

  /** Writes three coordinates whatever the dimension. The next vertex covers those too many. */
  @inline
  add(xy: v128, z: v128, u: f64): void {
    const at = this.pointAt(this.count);
    v128.store(at, xy);
    v128.store64_lane(at, z, 0, 16);
    store<f64>(this.parameters + <usize>this.count * 8, u);
    this.count++;
  }

  @inline
  replaceLast(xy: v128, z: v128, u: f64): void {
    this.count--;
    this.add(xy, z, u);
  }
}

function grow(lines: Polylines, capacity: i32): void {
  const points = allocate(capacity + 2, lines.dimension * 8);
  const parameters = allocate(capacity, 8);
  memory.copy(points, lines.points, <usize>(lines.count * lines.dimension) * 8);
  memory.copy(parameters, lines.parameters, <usize>lines.count * 8);
  lines.points = points;
  lines.parameters = parameters;
  lines.capacity = capacity;
}

/** Pages cost nothing until they are touched, and a copy does. */
const FIRST_CAPACITY = 1 << 18;

export function createPolylines(dimension: i32, most: i32): Polylines {
  const lines = allocateStruct<Polylines>();
  lines.dimension = dimension;
  lines.most = most;
  lines.points = lines.parameters = 0;
  lines.count = 0;
  grow(lines, FIRST_CAPACITY);
  return lines;
}
