// Points, directions and placements, in the unit of the model.

import { frameAt, matrixFrom, normalised, type Frame } from "../../math/frame.js";
import { dot, norm3, times, type Vector } from "../../math/vector.js";
import type { Entity } from "./entity.js";

export class Space {
  /** From the file's lengths to the model's. */
  readonly scale: number;
  /** From the file's angles to radians. */
  readonly angle: number;

  constructor(scale: number, angle: number) {
    this.scale = scale;
    this.angle = angle;
  }

  /** The point `id`, which `holder` refers to. */
  point(holder: Entity, id: number): number[] {
    return holder.triple(id, "CARTESIAN_POINT", this.scale);
  }

  /** The direction in attribute k, if it is given. It is not normalised. */
  direction(holder: Entity, k: number): Vector | undefined {
    return holder.has(k) ? holder.triple(holder.reference(k), "DIRECTION") : undefined;
  }

  vector(holder: Entity, k: number): Vector {
    const vector = holder.child(k, "VECTOR");
    // Some writers give a line's vector a magnitude of 0, which is taken as 1.
    return times(normalised(vector.triple(vector.reference(1), "DIRECTION")), (vector.number(2) || 1) * this.scale);
  }

  /** The placement that attribute k refers to. */
  frame(holder: Entity, k: number): Frame {
    const placement = holder.child(k);
    const isPlanar = placement.is("AXIS2_PLACEMENT_2D");
    if (!isPlanar && !placement.is("AXIS2_PLACEMENT_3D") && !placement.is("AXIS1_PLACEMENT"))
      throw holder.error(`refers to #${placement.id} (${placement.type}) in place of a placement`);
    const origin = this.point(placement, placement.reference(1));
    const axis = isPlanar ? undefined : this.direction(placement, 2);
    if (axis && !(norm3(axis) > 0)) throw placement.error("has an axis of no length");
    return frameAt(origin, axis, this.direction(placement, isPlanar ? 2 : 3));
  }

  /** From the placement or transformation operator of attribute k into the coordinates around it. */
  matrix(holder: Entity, k: number): number[] {
    const operator = holder.child(k);
    if (!operator.is(/^CARTESIAN_TRANSFORMATION_OPERATOR/)) return matrixFrom(this.frame(holder, k));
    // Writers disagree on how many names come first. In the plane there is no third axis at the end.
    const isPlanar = operator.is(/_2D$/);
    const third = operator.values.length - +!isPlanar;
    const origin = this.point(operator, operator.reference(third - 2));
    const { x, y, z } = operator.blame(() =>
      frameAt(origin, this.direction(operator, third), this.direction(operator, third - 4)),
    );
    const size = operator.has(third - 1) ? operator.positive(third - 1) : 1;
    // In space, the second axis defaults to (0, 1, 0) whatever the others are, so it may make a mirror.
    const second = this.direction(operator, third - 3) ?? (isPlanar ? y : [0, 1, 0]);
    const hand = dot(second, y) < -1e-9 * norm3(second) ? -1 : 1;
    return matrixFrom({ origin, x: times(x, size), y: times(y, hand * size), z: times(z, size) });
  }
}
