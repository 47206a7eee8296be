import type { Axis } from "./axis.js";

/**
 * Up to this ratio between the weights, the shortcuts that trade on even weights stay accurate:
 * their rounding errors are relative to the largest weight, and the result is divided by one that
 * may be as small as the least.
 */
const EVEN_WEIGHTS = 4;

/** Where the wasm backend holds a copy of something, for as long as its cache is not emptied. */
export interface Resident {
  cacheId: number;
  address: number;
}

/** A validated spline of one to three axes, as the backends see it. Never changed once made. */
export class Net implements Resident {
  readonly axes: readonly Axis[];
  readonly dimension: number;
  /** Cartesian, with the last axis fastest. */
  readonly points: Float64Array;
  readonly weights: Float64Array | undefined;
  /** The largest absolute coordinate. */
  readonly magnitude: number;
  /**
   * A signed power of two that brings the largest weight into (1/2, 1]. It changes no digit, and
   * keeps weights such as 1e300 from overflowing in products.
   */
  readonly weightScale: number;
  /** The least weight over the greatest: 1 without weights, and 0 or less if w can vanish. */
  readonly weightRatio: number;
  cacheId = 0;
  address = 0;

  constructor(axes: readonly Axis[], dimension: number, points: Float64Array, weights: Float64Array | undefined) {
    let magnitude = 0;
    for (let i = 0; i < points.length; i++) {
      const size = Math.abs(points[i]);
      if (size > magnitude) magnitude = size;
    }
    let least = 1;
    let most = 1;
    let scale = 1;
    if (weights) {
      least = most = weights[0];
      for (let i = 1; i < weights.length; i++) {
        if (weights[i] < least) least = weights[i];
        if (weights[i] > most) most = weights[i];
      }
      if (-least > most) [least, most, scale] = [most, least, -1];
      while (most * scale > 1) scale /= 2;
      while (most * scale <= 0.5 && Math.abs(scale) < 1e300) scale *= 2;
    }
    this.axes = axes;
    this.dimension = dimension;
    this.points = points;
    this.weights = weights;
    this.magnitude = magnitude;
    this.weightScale = scale;
    this.weightRatio = least / most;
  }

  get size(): number {
    return this.points.length / this.dimension;
  }

  /**
   * Whether the power form and single precision will do. Beside even weights, they need sizes
   * whose squares fit a float, and spans whose sixth powers fit a double.
   */
  get wellScaled(): boolean {
    if (this.weightRatio < 1 / EVEN_WEIGHTS || this.magnitude < 1e-12 || this.magnitude > 1e12) return false;
    return this.axes.every((axis) => axis.shortestSpan >= 1e-30 && axis.hi - axis.lo <= 1e30);
  }

  /** Whether every position inside the domain is sure to come out finite, in floats too. */
  get tame(): boolean {
    if (this.weightRatio < 1e-100 || this.magnitude > 1e37) return false;
    return this.axes.every((axis) => axis.shortestSpan >= 1e-100);
  }

  /**
   * If every parameter is a clamped end, writes that corner's control point over the computed
   * one. (x w) / w need not be x, and pieces that share a corner must meet bit for bit.
   * Returns whether it did.
   */
  pinCorner(parameters: ArrayLike<number>, from: number, out: Record<number, number>, at: number): boolean {
    const { axes, dimension } = this;
    let corner = 0;
    for (let a = 0; a < axes.length; a++) {
      const index = axes[a].clampedPoint(parameters[from + a]);
      if (index < 0) return false;
      corner = corner * axes[a].count + index;
    }
    for (let c = 0; c < dimension; c++) out[at + c] = this.points[corner * dimension + c];
    return true;
  }
}
