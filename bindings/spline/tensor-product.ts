import type { FloatArray } from "../backend/backend.js";
import { evaluateList } from "./batch.js";
import { writeDefinition } from "./definition.js";
import type { BatchOptions } from "./options.js";
import { Spline, type Numbers, type Stamp } from "./spline.js";

/** One value for each axis, or one that stands for all. */
export type PerAxis<T> = T | readonly (T | undefined)[];

/** The options of a curve, for each axis. */
export interface TensorDefinition<Kind> extends Stamp<Kind> {
  dimension?: number;
  /** Control points along each axis, for flat points. */
  size?: Numbers;
  degree?: PerAxis<number>;
  knots?: PerAxis<Numbers>;
  periodic?: PerAxis<boolean>;
}

export interface TensorJSON<Kind> {
  version: number;
  kind: Kind;
  degree: number[];
  dimension: number;
  size: number[];
  periodic?: boolean[];
  knots: number[][];
  points: number[];
  weights?: number[];
}

/** What surfaces and volumes share. Each property has one entry for each axis. */
export abstract class TensorProduct<Kind, Points, Weights> extends Spline<Points, Weights> {
  /** The degree along each axis. */
  get degree(): number[] {
    return this.shape.net.axes.map(({ degree }) => degree);
  }

  /** The first parameter and the last, along each axis. */
  get domain(): [number, number][] {
    return this.shape.net.axes.map(({ lo, hi }) => [lo, hi]);
  }

  /** The full knot vectors; only the breakpoints for a periodic axis. */
  get knots(): readonly (readonly number[])[] {
    return this.knotVectors;
  }

  /** Whether each axis is a loop, on which parameters wrap. */
  get periodic(): boolean[] {
    return this.shape.net.axes.map(({ periodic }) => periodic);
  }

  /** The number of control points. */
  get size(): number[] {
    return [...this.shape.size];
  }

  /** The points at a flat list of parameters: u0 v0 u1 v1 ... for a surface. */
  evaluate<Out extends FloatArray = Float64Array>(
    parameters: Numbers,
    options: BatchOptions<Numbers, Out> = {},
  ): NoInfer<Out> {
    return evaluateList(this.shape.net, parameters, options) as Out;
  }

  /** Plain data from which the constructor makes exactly this spline. */
  toJSON(): TensorJSON<Kind> {
    return writeDefinition(this.shape) as TensorJSON<Kind>;
  }
}
