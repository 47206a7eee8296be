import type { FloatArray } from "../backend/backend.js";
import { evaluateGrid } from "./batch.js";
import { readDefinition } from "./definition.js";
import { readGivenOrders, type BatchOptions } from "./options.js";
import { evaluateOne, type Coordinates, type Numbers, type PointOut } from "./spline.js";
import { TensorProduct, type TensorDefinition } from "./tensor-product.js";

export interface VolumeDefinition extends TensorDefinition<"volume"> {
  /** `points[i][j][k]`, or flat with w fastest together with `size` and `dimension`. */
  points: ArrayLike<ArrayLike<ArrayLike<Coordinates>>> | Numbers;
  /** `weights[i][j][k]`, or flat. */
  weights?: ArrayLike<ArrayLike<Numbers>> | Numbers;
}

type Layers<T> = readonly (readonly (readonly T[])[])[];

const POSITION = [0, 0, 0];

/** A trivariate spline, such as a free-form deformation or a smooth field. */
export class Volume extends TensorProduct<"volume", Layers<readonly number[]>, Layers<number>> {
  /** Checks the definition, and copies its data. */
  constructor(definition: VolumeDefinition) {
    super(definition, 3);
  }

  /** The point at (u, v, w), in a new array or in `out`. */
  point<Out extends PointOut = number[]>(u: number, v: number, w: number, out?: Out): NoInfer<Out> {
    return evaluateOne(this.shape.net, u, v, w, POSITION, out) as Out;
  }

  /** `orders` is the order along u, v and w. */
  derivative<Out extends PointOut = number[]>(
    u: number,
    v: number,
    w: number,
    orders: Numbers,
    out?: Out,
  ): NoInfer<Out> {
    const { net } = this.shape;
    return evaluateOne(net, u, v, w, readGivenOrders(orders, net), out) as Out;
  }

  /** Every triple of parameters, w fastest. Each axis is a list, or a count of evenly spaced ones. */
  grid<Out extends FloatArray = Float64Array>(
    us: Numbers | number,
    vs: Numbers | number,
    ws: Numbers | number,
    options: BatchOptions<Numbers, Out> = {},
  ): NoInfer<Out> {
    return evaluateGrid(this.shape.net, [us, vs, ws], options) as Out;
  }

  /** A copy with some of the definition replaced. */
  with(changes: Partial<VolumeDefinition>): Volume {
    return new Volume(readDefinition(changes, 3, this.shape) as never);
  }
}
