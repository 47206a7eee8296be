// The coordinates in which the toolkit computes.

import { controlBox, Net } from "../../bindings/backend/net.js";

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
  const boxes = nets.map(controlBox);
  const { min, max, diagonal } =
    nets.length === 1
      ? boxes[0]
      : controlBox({
          points: Float64Array.from(boxes.flatMap((box) => [...box.min, ...box.max])),
          dimension: nets[0].dimension,
        });
  if (diagonal === Infinity) throw new RangeError("the control points must lie less than 1e308 apart to be measured");
  return {
    center: min.map((x, c) => x / 2 + max[c] / 2),
    unit: diagonal > 0 ? 2 ** Math.floor(Math.log2(diagonal)) : 1,
    diagonal,
    magnitude: nets.reduce((most, { magnitude }) => Math.max(most, magnitude), 0),
  };
}

/** The same spline in a frame's coordinates. */
export function inFrame(net: Net, { center, unit }: ModelFrame): Net {
  const { axes, dimension, points, weights } = net;
  return new Net(
    axes,
    dimension,
    points.map((x, i) => (x - center[i % dimension]) / unit),
    weights,
  );
}

/** How uncertain a control point is, in a frame's units. */
export function noiseIn({ magnitude, diagonal, unit }: ModelFrame): number {
  return (16 * Number.EPSILON * (magnitude + diagonal)) / unit;
}
