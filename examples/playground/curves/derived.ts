// What is computed from the curve: its offset, and where it meets itself and a line.

import { intersectCurves, line, selfIntersections, type Curve } from "knotwork";
import { toPoints, type Plot, type Point } from "../plot.js";

export function drawIntersections(plot: Plot, curve: Curve, ends: readonly Point[]): void {
  plot.lines("cutter", [ends]);
  for (const { points, overlaps } of [intersectCurves(curve, line(ends[0], ends[1])), selfIntersections(curve)]) {
    const dots = toPoints(points, 2).map((point) => [point]);
    const stretches = toPoints(overlaps, 4).map(([from, to]) =>
      Array.from({ length: 65 }, (_, i) => curve.point(Math.min(from + ((to - from) * i) / 64, Math.max(from, to)))),
    );
    plot.lines("meetings", [...dots, ...stretches]);
  }
}
