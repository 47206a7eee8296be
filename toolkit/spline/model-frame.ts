// The model frame: the shifted and scaled coordinates in which the toolkit computes.

import { Net } from "../../bindings/backend/net.js";
import type { Bounds } from "../math/box.js";

/** The box around the control points of nets of one dimension. With weights of one sign, it holds the splines. */
export function controlBoxOf(nets: readonly Net[]): Bounds & { diagonal: number } {
  const { dimension } = nets[0];
  const [min, max]: number[][] = [[], []];
  let widest = 0;
  for (let c = 0; c < dimension; c++) {
    let [least, most] = [Infinity, -Infinity];
    for (let k = 0; k < nets.length; k++) {
      const { points } = nets[k];
      for (let at = c; at < points.length; at += dimension) {
        if (points[at] < least) least = points[at];
        if (points[at] > most) most = points[at];
      }
    }
    min.push(least);
    max.push(most);
    widest = Math.max(widest, most - least);
  }
  if (widest === 0 || widest === Infinity) return { min, max, diagonal: widest };
  let square = 0;
  for (let c = 0; c < dimension; c++) square += ((max[c] - min[c]) / widest) * ((max[c] - min[c]) / widest);
  return { min, max, diagonal: widest * Math.sqrt(square) };
}

/** The largest coordinate of any control point. */
export function magnitudeOf(nets: readonly Net[]): number {
  return nets.reduce((most, { magnitude }) => (magnitude > most ? magnitude : most), 0);
}

/** Coordinates about a model's centre, in a power of two near its size: far or tiny models then lose no digits. */
export interface ModelFrame {
  readonly center: readonly number[];
  readonly unit: number;
  /** The control points' extent, in the user's units. */
  readonly diagonal: number;
  /** Their largest coordinate, which sets what rounding has done to them. */
  readonly magnitude: number;
}

export function frameOf(nets: readonly Net[]): ModelFrame {
  const { min, max, diagonal } = controlBoxOf(nets);
  if (diagonal === Infinity) throw new RangeError("the control points must lie less than 1e308 apart to be measured");
  return {
    center: min.map((x, c) => x / 2 + max[c] / 2),
    unit: diagonal > 0 ? 2 ** Math.floor(Math.log2(diagonal)) : 1,
    diagonal,
    magnitude: magnitudeOf(nets),
  };
}

/** The same spline in a frame's coordinates. */
export function inFrame(net: Net, { center, unit }: ModelFrame): Net {
  const { axes, dimension, points, weights } = net;
  const moved = points.map((x, i) => (x - center[i % dimension]) / unit);
  return new Net(axes, dimension, moved, weights);
}

/** How uncertain a control point is, in a frame's units. */
export function noiseIn({ magnitude, diagonal, unit }: ModelFrame): number {
  return (16 * Number.EPSILON * (magnitude + diagonal)) / unit;
}
