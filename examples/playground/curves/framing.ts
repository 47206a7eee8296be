// Which part of the plane the stage shows.

import { boundingBox, type Curve } from "knotwork";
import { clamp } from "../handles.js";
import { Plot, type Box, type Point } from "../plot.js";

export const HOME: Box = { min: [0, 0], max: [12, 6] };
/** In pixels: a point nearer to the edge than this is partly cut off. */
const EDGE = 8;
/** At a high degree, an interpolant's control points lie so far out that the curve would shrink to a dot. */
const FURTHEST = 4;

/** A view of the curve, its control points and the handles: the usual one or the last, where those will do. */
export function viewOf(stage: HTMLElement, curve: Curve, handles: readonly Point[], last: Box): Box {
  const { min, max } = boundingBox(curve);
  const near = curve.points.map((point) => point.map((x, c) => clamp(x, min[c] - FURTHEST, max[c] + FURTHEST)));
  const points = [[...min], [...max], ...near, ...handles];
  const sides = [stage.clientWidth, stage.clientHeight];
  for (const view of [HOME, last]) {
    const plot = new Plot(stage, view);
    if (points.every((point) => plot.toPixel(point).every((x, c) => x >= EDGE && x <= sides[c] - EDGE))) return view;
  }
  const along = (c: number): number[] => [HOME.min, HOME.max, ...points].map((point) => point[c]);
  return { min: [0, 1].map((c) => Math.min(...along(c))), max: [0, 1].map((c) => Math.max(...along(c))) };
}
