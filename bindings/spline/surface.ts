import type { FloatArray, Mesh } from "../backend/backend.js";
import { evaluateNormal } from "../backend/ts/normal.js";
import { isLowOrder, PatchSums } from "../backend/ts/patch-sums.js";
import { evaluateGrid } from "./batch.js";
import { isList } from "./check.js";
import { readDefinition } from "./definition.js";
import { checkHasNormals, meshSurface, type MeshOptions } from "./mesh.js";
import { readGivenOrders, type BatchOptions } from "./options.js";
import { admitOne, isInside } from "./parameter.js";
import { evaluateOne, readPointOut, type Coordinates, type Numbers, type PointOut } from "./spline.js";
import { TensorProduct, type TensorDefinition } from "./tensor-product.js";

export interface SurfaceDefinition extends TensorDefinition<"surface"> {
  /** `points[i][j]` with i along u, or flat with v fastest together with `size` and `dimension`. */
  points: ArrayLike<ArrayLike<Coordinates>> | Numbers;
  /** `weights[i][j]`, or flat. */
  weights?: ArrayLike<Numbers> | Numbers;
}

type Rows<T> = readonly (readonly T[])[];

const POSITION = [0, 0];

/** A tensor-product Bézier, B-spline or NURBS surface in any dimension. */
export class Surface extends TensorProduct<"surface", Rows<readonly number[]>, Rows<number>> {
  /** Null where single points need the general path. */
  #sums: PatchSums | null | undefined;

  /** Checks the definition, and copies its data. */
  constructor(definition: SurfaceDefinition) {
    super(definition, 2);
  }

  /** The point at (u, v), in a new array or in `out`. */
  point<Out extends PointOut = number[]>(u: number, v: number, out?: Out): NoInfer<Out> {
    return (this.#inside(u, v, 0, 0, out) ?? evaluateOne(this.shape.net, u, v, 0, POSITION, out)) as Out;
  }

  /** `orders` is the order along u, then along v. */
  derivative<Out extends PointOut = number[]>(u: number, v: number, orders: Numbers, out?: Out): NoInfer<Out> {
    const { net } = this.shape;
    const low = isList(orders) && orders.length === 2 && isLowOrder(orders[0]) && isLowOrder(orders[1]);
    const found = low ? this.#inside(u, v, orders[0], orders[1], out) : undefined;
    return (found ?? evaluateOne(net, u, v, 0, readGivenOrders(orders, net), out)) as Out;
  }

  /** The quick way. The border is left to the general one, on which patches that share an edge agree to the bit. */
  #inside(u: number, v: number, orderU: number, orderV: number, out: unknown): PointOut | undefined {
    const { net } = this.shape;
    if (this.#sums === undefined) this.#sums = PatchSums.of(net);
    if (this.#sums === null || !isInside(net.axes[0], u) || !isInside(net.axes[1], v)) return undefined;
    const target = readPointOut(out, net.dimension);
    return this.#sums.derivative(u, v, orderU, orderV, target) ? target : undefined;
  }

  /** The unit vector along Su x Sv or, where that vanishes, its limit from inside. */
  normal<Out extends PointOut = number[]>(u: number, v: number, out?: Out): NoInfer<Out> {
    const { net } = this.shape;
    checkHasNormals(net);
    const target = readPointOut(out, 3);
    u = admitOne("u", net.axes[0], u, 1);
    v = admitOne("v", net.axes[1], v, 1);
    if (this.#sums === undefined) this.#sums = PatchSums.of(net);
    if (!this.#sums?.normal(u, v, target, 0)) evaluateNormal(net, u, v, target, 0);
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
