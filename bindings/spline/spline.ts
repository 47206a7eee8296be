import type { FloatArray } from "../backend/backend.js";
import type { Net } from "../backend/net.js";
import { evaluatePoint } from "../backend/ts/point.js";
import { isFloatArray, wrongType, wrongValue } from "./check.js";
import { nest } from "./control-points.js";
import { givenKnots, readDefinition, Shape, type Definition } from "./definition.js";
import { admitOne } from "./parameter.js";

export type Numbers = ArrayLike<number>;

/** A point or a vector: a list of coordinates, or an object such as a `Vector3` of three.js. */
export type Coordinates = Numbers | { readonly x: number; readonly y: number; readonly z?: number };

/** Where a single point can be written. A plain array grows to fit. */
export type PointOut = number[] | FloatArray;

/** What `toJSON` adds to a definition, and the constructors accept. */
export interface Stamp<Kind> {
  version?: number;
  kind?: Kind;
}

const PARAMETER_NAMES = ["u", "v", "w"];
const parameters = [0.5, 0.5, 0.5];

export function readPointOut(out: unknown, dimension: number): PointOut {
  if (out === undefined) return [];
  if (Array.isArray(out)) return out as number[];
  if (!isFloatArray(out)) throw wrongType("out", "an array, a Float64Array or a Float32Array", out);
  if (out.length < dimension) throw wrongValue("out.length", `at least ${dimension}`, out.length);
  return out;
}

/** One point or derivative of any spline. Parameters past the number of axes are ignored. */
export function evaluateOne(
  net: Net,
  u: unknown,
  v: unknown,
  w: unknown,
  orders: readonly number[],
  out: unknown,
): PointOut {
  const target = readPointOut(out, net.dimension);
  let positions = true;
  for (let a = 0; a < net.axes.length; a++) {
    parameters[a] = admitOne(PARAMETER_NAMES[a], net.axes[a], a === 0 ? u : a === 1 ? v : w, orders[a]);
    positions &&= orders[a] === 0;
  }
  evaluatePoint(net, parameters, orders, "auto", target, 0);
  if (positions) net.pinCorner(parameters, 0, target, 0);
  return target;
}

/** What curves, surfaces and volumes share. Each is immutable, and owns a copy of its data. */
export abstract class Spline<Points, Weights> {
  readonly #shape: Shape;
  #points: Points | undefined;
  #weights: Weights | undefined;
  #knots: readonly (readonly number[])[] | undefined;

  /** @internal */
  protected constructor(definition: Definition | Shape, rank: number) {
    this.#shape = definition instanceof Shape ? definition : readDefinition(definition, rank);
  }

  /** @internal */
  get shape(): Shape {
    return this.#shape;
  }

  /**
   * Vue's mark for an object that it must not wrap. Private fields cannot be read through a proxy,
   * and there is no change to observe.
   * @internal
   */
  get __v_skip(): boolean {
    return true;
  }

  /** Coordinates in a point. */
  get dimension(): number {
    return this.#shape.net.dimension;
  }

  /** The control points, nested and frozen. */
  get points(): Points {
    const shape = this.#shape;
    return (this.#points ??= nest(shape.unwrap(shape.net.points), [...shape.size, this.dimension]) as Points);
  }

  /** The weights, shaped like the points, or undefined if the spline is not rational. */
  get weights(): Weights | undefined {
    const shape = this.#shape;
    const { weights } = shape.net;
    return weights && (this.#weights ??= nest(shape.unwrap(weights), shape.size) as Weights);
  }

  /** @internal */
  protected get knotVectors(): readonly (readonly number[])[] {
    return (this.#knots ??= Object.freeze(
      this.#shape.net.axes.map((axis) => Object.freeze(Array.from(givenKnots(axis)))),
    ));
  }
}

const CLASS_NAMES = ["Curve", "Surface", "Volume"];

/**
 * The net of an argument that must be a spline with one of these numbers of axes.
 * @internal
 */
export function netOf(name: string, value: unknown, ranks: readonly number[] = [1, 2, 3]): Net {
  const net = value instanceof Spline ? value.shape.net : undefined;
  if (net && ranks.includes(net.axes.length)) return net;
  const expected = ranks.map((rank) => `a ${CLASS_NAMES[rank - 1]}`).join(" or ");
  if ((value as { surface?: unknown } | undefined)?.surface instanceof Spline)
    throw new TypeError(`${name} must be ${expected}, but got a Face; face.surface is its surface without the trims`);
  throw net
    ? new TypeError(`${name} must be ${expected}, but got a ${CLASS_NAMES[net.axes.length - 1]}`)
    : wrongType(name, expected, value);
}
