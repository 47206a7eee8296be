// A face whose edges are given in space, as a `Face`: its loops in (u, v), closed along seams and poles.

import { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { Face } from "../face/face.js";
import { frameOf } from "../spline/model-frame.js";
import { Chart } from "./chart.js";
import { connectedSides } from "./connected-side.js";
import { Mesher, type FaceInSpace } from "./mesher.js";
import { NO_POINT } from "./points.js";
import { jobFor } from "./tessellate.js";
import { nextOf, NONE } from "./triangulation.js";
import { INSIDE, type UvTriangulation } from "./uv-triangulation.js";

/** The loops are polygons, within this share of the face's size of its edges. */
const SHARE = 1e-5;
/** This is enough to tell the sides of a loop apart. */
const COARSE_SHARE = 1e-3;

/** The borders of the region that is inside, each as a closed list of (u, v). */
function bordersOf({ cdt: { starts, twins, regions }, uvs }: UvTriangulation): number[][][] {
  const isInside = (edge: number): boolean => edge !== NONE && regions[(edge / 3) | 0] === INSIDE;
  const done = new Set<number>();
  const borders: number[][][] = [];
  for (let first = 0; first < starts.length; first++) {
    if (!isInside(first) || isInside(twins[first]) || done.has(first)) continue;
    const border: number[][] = [];
    for (let edge = first; !done.has(edge);) {
      done.add(edge);
      border.push([uvs[2 * starts[edge]], uvs[2 * starts[edge] + 1]]);
      for (edge = nextOf(edge); isInside(twins[edge]);) edge = nextOf(twins[edge]);
    }
    borders.push([...border, border[0]]);
  }
  return borders;
}

export function faceOf(face: FaceInSpace): Face {
  const edges = face.loops.flat().map(({ edge }) => edge.curve.shape.net);
  const layout = new Mesher(jobFor(frameOf(edges), SHARE), [face], { seams: false }).layoutOf(0);
  const borders = layout ? bordersOf(layout) : [];
  if (borders.length === 0) throw new RangeError("its loops enclose no area");
  return new Face(
    face.surface,
    borders.map((points) => new Curve({ degree: 1, points })),
  );
}

/**
 * For each loop of a face on a surface without a border, whether it must be turned round to have the face on its left.
 * Undefined if the surface has a border, or the loops leave it in doubt.
 */
export function loopsToTurn(face: FaceInSpace): boolean[] | undefined {
  const { net } = face.surface.shape;
  const job = jobFor(frameOf([net]), COARSE_SHARE);
  const { closed, poles } = new Chart(job, net);
  if (!poles.every((pole, side) => pole !== NO_POINT || closed[side >> 1])) return undefined;
  const layout = new Mesher(job, [face], { seams: false, onBroken: () => undefined }).layoutOf(0);
  return layout && connectedSides(layout)?.map((side) => side < 0);
}

/** The (u, v) of points on or near a surface, end to end, as the mesher will find them. */
export function parametersOn({ shape: { net } }: Surface, points: readonly number[][]): number[] {
  const job = jobFor(frameOf([net]), SHARE);
  const chart = new Chart(job, net);
  let uv: number[] | undefined;
  return points.flatMap((point) => {
    const near = uv;
    chart.project(job.points.add(point), near, (uv = [NaN, NaN]), 0);
    return uv;
  });
}
