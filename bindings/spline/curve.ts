import type { FloatArray } from "../backend/backend.js";
import type { Net } from "../backend/net.js";
import { privateArray } from "../backend/scratch.js";
import { isLowOrder, PatchSums } from "../backend/ts/patch-sums.js";
import { SpanPolynomials } from "../backend/ts/span-polynomial.js";
import { SpanSlopes } from "../backend/ts/span-slopes.js";
import { evaluateList, sampleCurve } from "./batch.js";
import { checkObject, readNumbers, wrongValue } from "./check.js";
import { readPoints, readWeights } from "./control-points.js";
import { checkSpelling, readDefinition, shapeOf, writeDefinition } from "./definition.js";
import { curveLayout, type Layout } from "./layout.js";
import { MAX_DEGREE } from "./limits.js";
import { readOrders, type BatchOptions } from "./options.js";
import { isInside } from "./parameter.js";
import {
  evaluateOne,
  readPointOut,
  Spline,
  type Coordinates,
  type Numbers,
  type PointOut,
  type Stamp,
} from "./spline.js";

export interface CurveDefinition extends Stamp<"curve"> {
  /** One list of coordinates for each control point, or one flat list together with `dimension`. */
  points: ArrayLike<Coordinates> | Numbers;
  dimension?: number;
  /** By default what a full knot vector implies, else min(3, count - 1). */
  degree?: number;
  /** One for each control point. The points are never premultiplied. */
  weights?: Numbers;
  /** count + degree + 1 of them, or two fewer. By default clamped and uniform over [0, 1]. */
  knots?: Numbers;
  /** Wraps the points into a loop. `knots` is then count + 1 breakpoints. */
  periodic?: boolean;
}

export interface CurveJSON extends CurveDefinition {
  version: number;
  kind: "curve";
  degree: number;
  dimension: number;
  knots: number[];
  points: number[];
  weights?: number[];
}

const POSITION = [0];

/** A Bézier, B-spline or NURBS curve in any dimension. */
export class Curve extends Spline<readonly (readonly number[])[], readonly number[]> {
  readonly #net: Net;
  readonly #lo: number;
  readonly #hi: number;
  /** Null where positions need the checks of the general path. */
  #polynomials: SpanPolynomials | null | undefined;
  /** The same for first derivatives, and for the others. */
  #slopes: SpanSlopes | null | undefined;
  #sums: PatchSums | null | undefined;

  /** Checks the definition, and copies its data. */
  constructor(definition: CurveDefinition) {
    super(definition, 1);
    this.#net = this.shape.net;
    this.#lo = this.#net.axes[0].lo;
    this.#hi = this.#net.axes[0].hi;
  }

  /** The degree of each span's polynomial. */
  get degree(): number {
    return this.#net.axes[0].degree;
  }

  /** The first parameter and the last. */
  get domain(): [number, number] {
    return [this.#lo, this.#hi];
  }

  /** The full knot vector, or the breakpoints of a periodic curve. */
  get knots(): readonly number[] {
    return this.knotVectors[0];
  }

  /** Whether the curve is a loop, on which parameters wrap. */
  get periodic(): boolean {
    return this.#net.axes[0].periodic;
  }

  /** The point at u, in a new array or in `out`. */
  point<Out extends PointOut = number[]>(u: number, out?: Out): NoInfer<Out> {
    const net = this.#net;
    if (this.#polynomials === undefined) this.#polynomials = net.tame ? new SpanPolynomials(net) : null;
    if (this.#polynomials === null || typeof u !== "number" || !(u > this.#lo && u < this.#hi)) {
      return evaluateOne(net, u, 0, 0, POSITION, out) as Out;
    }
    const target = readPointOut(out, net.dimension);
    this.#polynomials.evaluate(u, target, 0);
    return target as Out;
  }

  /** The derivative of the given order at u. At a knot, it is the limit from the right. */
  derivative<Out extends PointOut = number[]>(u: number, order = 1, out?: Out): NoInfer<Out> {
    if (order === 0) return this.point(u, out);
    const net = this.#net;
    if (this.#slopes === undefined) this.#slopes = SpanSlopes.of(net);
    if (this.#slopes !== null && order === 1 && typeof u === "number" && u > this.#lo && u < this.#hi) {
      const target = readPointOut(out, net.dimension);
      this.#slopes.evaluate(u, target);
      return target as Out;
    }
    return this.#otherDerivative(u, order, out) as Out;
  }

  #otherDerivative(u: number, order: number, out: unknown): PointOut {
    const net = this.#net;
    if (isLowOrder(order) && isInside(net.axes[0], u)) {
      if (this.#sums === undefined) this.#sums = PatchSums.of(net);
      const target = readPointOut(out, net.dimension);
      if (this.#sums?.derivative(0, u, 0, order, target)) return target;
    }
    return evaluateOne(net, u, 0, 0, readOrders("order", order, net), out);
  }

  /** The points at the given parameters, end to end: x0 y0 z0 x1 y1 z1 ... */
  evaluate<Out extends FloatArray = Float64Array>(us: Numbers, options: BatchOptions<number, Out> = {}): NoInfer<Out> {
    return evaluateList(this.#net, us, options) as Out;
  }

  /** The points at `n` evenly spaced parameters, both ends included. */
  sample<Out extends FloatArray = Float64Array>(n: number, options: BatchOptions<number, Out> = {}): NoInfer<Out> {
    return sampleCurve(this.#net, n, options) as Out;
  }

  /** A copy with some of the definition replaced. */
  with(changes: Partial<CurveDefinition>): Curve {
    return new Curve(readDefinition(changes, 1, this.shape) as never);
  }

  /** Plain data from which the constructor makes exactly this curve. */
  toJSON(): CurveJSON {
    return writeDefinition(this.shape) as CurveJSON;
  }
}

export interface BezierOptions {
  weights?: Numbers;
  /** By default [0, 1]. */
  domain?: Numbers;
  /** For flat points. */
  dimension?: number;
}

export function readDomain(name: string, value: unknown): [number, number] {
  const domain = readNumbers(name, value);
  if (domain.length !== 2) throw wrongValue(name, "two numbers, [lo, hi]", value);
  if (!(domain[0] < domain[1])) throw wrongValue(`${name}[1]`, `greater than ${name}[0] = ${domain[0]}`, domain[1]);
  return [domain[0], domain[1]];
}

function bezierLayout(count: number, [lo, hi]: [number, number]): Layout {
  return curveLayout(
    count,
    undefined,
    privateArray(2 * count)
      .fill(lo)
      .fill(hi, count),
  );
}

/** Those over [0, 1], by their count of points. */
const unitLayouts: (Layout | undefined)[] = [];

/** The curve of one span whose degree is one less than its number of control points. */
export function bezier(points: CurveDefinition["points"], options: BezierOptions = {}): Curve {
  const { weights, domain, dimension } = checkObject("options", options);
  checkSpelling(options);
  const read = readPoints(points, 1, dimension ?? undefined, undefined);
  const count = read.size[0];
  if (count > MAX_DEGREE + 1)
    throw wrongValue("the number of points", `at most ${MAX_DEGREE + 1} in a Bézier curve`, count);
  const layout =
    domain === undefined
      ? (unitLayouts[count] ??= bezierLayout(count, [0, 1]))
      : bezierLayout(count, readDomain("domain", domain));
  return new Curve(shapeOf(layout, read.dimension, read.points, readWeights(weights, layout.size)) as never);
}
