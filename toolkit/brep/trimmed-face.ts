// A face of a body as its spline with loops in (u, v), which is how the toolkit measures and queries it.

import type { Surface } from "../../bindings/spline/surface.js";
import { SurfaceInverter } from "../bezier/surface-inversion.js";
import type { Face } from "../face/face.js";
import { Box } from "../math/box.js";
import { boxOf } from "./mend.js";
import { hasEdges, loopsOf, splineOf, type BrepFace } from "./model.js";
import { fitPcurve } from "./pcurves.js";
import { reversedLoop, type Loop } from "./topology.js";
import { closeInDomain, faceWithin } from "./uv-loops.js";

/** Pcurves follow their edges to within this fraction of the face's size. */
const PCURVE_TOLERANCE = 1e-5;

/**
 * Takes out each edge that the loops run along once in each direction: a seam edge, or a slit that joins a hole to
 * the outer loop. The face lies on both its sides, so it bounds nothing.
 */
function withoutSeamEdges<C>(loops: readonly (readonly C[])[], edgeOf: (coedge: C) => [unknown, boolean]): C[][] {
  const coedges = loops.flat();
  const [next, previous]: number[][] = [[], []];
  for (const { length } of loops) {
    const first = next.length;
    for (let k = 0; k < length; k++) {
      next.push(first + ((k + 1) % length));
      previous.push(first + ((k + length - 1) % length));
    }
  }
  const unpaired = new Map<unknown, number>();
  const isDone = new Uint8Array(coedges.length);
  const link = (from: number, to: number): void => void ([next[from], previous[to]] = [to, from]);
  coedges.forEach((coedge, k) => {
    const [edge, reversed] = edgeOf(coedge);
    const other = unpaired.get(edge);
    if (other === undefined || edgeOf(coedges[other])[1] === reversed) return void unpaired.set(edge, k);
    unpaired.delete(edge);
    isDone[k] = isDone[other] = 1;
    const [before, after, otherBefore, otherAfter] = [previous[k], next[k], previous[other], next[other]];
    if (before !== other) link(before, otherAfter);
    if (otherBefore !== k) link(otherBefore, after);
  });
  return coedges.flatMap((_, first) => {
    const loop: C[] = [];
    for (let k = first; !isDone[k]; k = next[k]) isDone[k] = +(loop.push(coedges[k]) > 0);
    return loop.length > 0 ? [loop] : [];
  });
}

/** For the builder: the loops in (u, v) of a face that is not yet in a body, to within a fraction of its size. */
export function uvLoopsWithin(spline: Surface, loops: readonly Loop[], fraction: number): Loop[] {
  const inverter = new SurfaceInverter(spline.shape.net, fraction * boxOf(loops.flat()).diagonal);
  const pcurves = withoutSeamEdges(loops, ({ edge, reversed }) => [edge, reversed]).map((loop) =>
    loop.flatMap(({ edge, reversed }) => {
      const pcurve = fitPcurve(inverter, edge.spline);
      return reversed ? reversedLoop(pcurve) : pcurve;
    }),
  );
  return closeInDomain(inverter, pcurves);
}

function uvLoopsOf(face: BrepFace): Loop[] {
  const { coedges, edges } = face.brep;
  const loops = loopsOf(face);
  const box = loops.flat().reduce((all, k) => all.add(edges.splines[coedges.edges[k]].shape.net.points), new Box());
  const inverter = new SurfaceInverter(splineOf(face).shape.net, PCURVE_TOLERANCE * box.diagonal);
  const pcurveOf = (coedge: number): Loop => {
    const pcurve = fitPcurve(inverter, edges.splines[coedges.edges[coedge]]);
    return coedges.reversed[coedge] ? reversedLoop(pcurve) : pcurve;
  };
  const pcurves = withoutSeamEdges(loops, (k) => [coedges.edges[k], coedges.reversed[k] === 1]).map((loop) =>
    loop.flatMap((k) => (coedges.pcurves[k] ??= pcurveOf(k))),
  );
  return closeInDomain(inverter, pcurves);
}

/** Undefined if the face is its whole spline. */
export function trimmedFaceOf(face: BrepFace): Face | undefined {
  const { trimmed } = face.brep.faces;
  if (trimmed[face.face] || !hasEdges(face)) return trimmed[face.face];
  const loops = uvLoopsOf(face);
  if (loops.length === 0) throw new RangeError("its loops enclose no area");
  return (trimmed[face.face] = faceWithin(splineOf(face), loops));
}
