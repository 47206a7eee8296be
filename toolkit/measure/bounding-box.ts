import { checkOptions } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { formOf, positivePieces } from "../common/bezier-pieces.js";
import { Minimum } from "../common/branch-and-bound.js";
import { frameOf } from "../common/model-frame.js";
import { readTolerance, type ToleranceOption } from "../common/tolerance.js";

export type BoundingBoxOptions = ToleranceOption;

/** The box that holds the spline, and is at most `tolerance` too large: by default 1e-9 of its size. */
export function boundingBox(
  spline: Curve | Surface,
  options: BoundingBoxOptions = {},
): { min: number[]; max: number[] } {
  const net = netOf("spline", spline, [1, 2]);
  const frame = frameOf([net]);
  const floor = 4 * Number.EPSILON * (frame.magnitude + frame.diagonal);
  const slack =
    readTolerance(checkOptions(options, ["tolerance"]).tolerance, 1e-9 * frame.diagonal, floor) / frame.unit;
  const form = formOf(net);
  const pieces = positivePieces(net, frame);
  const side = (sign: number): number[] =>
    frame.center.map((center, c) => {
      const best = new Minimum({ ...form, width: 2 }, (value) => value - slack);
      for (const piece of pieces) {
        const points: number[] = [];
        for (let at = 0; at < piece.points.length; at += form.width)
          points.push(sign * piece.points[at + c], piece.points[at + net.dimension]);
        best.include({ ...piece, points });
      }
      return center + sign * Math.min(best.bound, best.value) * frame.unit;
    });
  return { min: side(1), max: side(-1) };
}
