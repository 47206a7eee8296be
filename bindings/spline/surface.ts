import type { FloatArray, Mesh } from "../backend/backend.js";
import { evaluateNormal } from "../backend/ts/normal.js";
import { evaluateGrid } from "./batch.js";
import { readDefinition } from "./definition.js";
import { checkHasNormals, meshSurface, type MeshOptions } from "./mesh.js";
import { readGivenOrders, type BatchOptions } from "./options.js";
import { admitOne } from "./parameter.js";
import { evaluateOne, readPointOut, type Numbers, type PointOut } from "./spline.js";
import { TensorProduct, type TensorDefinition } from "./tensor-product.js";

export interface SurfaceDefinition extends TensorDefinition<"surface"> {
  /** `points[i][j]` with i along u, or flat with v fastest together with `size` and `dimension`. */
  points: ArrayLike<ArrayLike<Numbers>> | Numbers;
  /** `weights[i][j]`, or flat. */
  weights?: ArrayLike<Numbers> | Numbers;
}

type Rows<T> = readonly (readonly T[])[];

const POSITION = [0, 0];

/** A tensor-product Bézier, B-spline or NURBS surface in any dimension. */
export class Surface extends TensorProduct<"surface", Rows<readonly number[]>, Rows<number>> {
  /** Checks the definition, and copies its data. */
  constructor(definition: SurfaceDefinition) {
    super(definition, 2);
  }

  /** The point at (u, v), in a new array or in `out`. */
  point<Out extends PointOut = number[]>(u: number, v: number, out?: Out): NoInfer<Out> {
    return evaluateOne(this.shape.net, u, v, 0, POSITION, out) as Out;
  }

  /** `orders` is the order along u, then along v. */
  derivative<Out extends PointOut = number[]>(u: number, v: number, orders: Numbers, out?: Out): NoInfer<Out> {
    const { net } = this.shape;
    return evaluateOne(net, u, v, 0, readGivenOrders(orders, net), out) as Out;
  }

  /** The unit vector along Su x Sv or, where that vanishes, its limit from inside. */
  normal<Out extends PointOut = number[]>(u: number, v: number, out?: Out): NoInfer<Out> {
    const { net } = this.shape;
    checkHasNormals(net);
    const target = readPointOut(out, 3);
    evaluateNormal(net, admitOne("u", net.axes[0], u, 1), admitOne("v", net.axes[1], v, 1), target, 0);
    return target as Out;
  }

  /** Every pair of parameters, v fastest. Each axis is a list, or a count of evenly spaced ones. */
  grid<Out extends FloatArray = Float64Array>(
    us: Numbers | number,
    vs: Numbers | number,
    options: BatchOptions<Numbers, Out> = {},
  ): NoInfer<Out> {
    return evaluateGrid(this.shape.net, [us, vs], options) as Out;
  }

  /** `nu` by `nv` evenly spaced vertices, v fastest, and two triangles for each cell. */
  mesh(nu: number, nv: number, options: MeshOptions = {}): Mesh {
    return meshSurface(this.shape.net, nu, nv, options);
  }

  /** A copy with some of the definition replaced. */
  with(changes: Partial<SurfaceDefinition>): Surface {
    return new Surface(readDefinition(changes, 2, this.shape) as never);
  }
}
