// What is computed from the curve: its offset, and where it meets itself and a line.

import { intersectCurves, line, offset, selfIntersections, type Curve } from "knotwork";
import { outline, toPoints, type Plot, type Point } from "../plot.js";

export function drawOffset(plot: Plot, curve: Curve, distance: number): void {
  plot.lines(
    "offset",
    offset(curve, distance, { tolerance: 1e-3 }).flatMap((part) => outline(part, 1e-3)),
  );
}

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
