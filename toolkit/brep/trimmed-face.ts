// A face of a body as its spline with loops in (u, v), which is how the toolkit measures and queries it.

import type { Surface } from "../../bindings/spline/surface.js";
import { SurfaceInverter } from "../bezier/surface-inversion.js";
import { Face } from "../face/face.js";
import { withoutCrossings } from "../face/split-loop.js";
import { linkedLoops } from "./indexing.js";
import { boxOf } from "./mend.js";
import { hasEdges, splineOf, type BrepFace } from "./model.js";
import { fitPcurve } from "./pcurves.js";
import { reversedLoop, type Edge, type Loop } from "./topology.js";
import { closeInDomain, planarCurves } from "./uv-loops.js";

/** Pcurves follow their edges to within this fraction of the face's size. */
const PCURVE_TOLERANCE = 1e-5;

/**
 * The loops less each edge that they run along once in each direction: a seam edge, or a slit that joins a hole to the
 * outer loop. The face lies on both its sides, so it bounds nothing. Coedges are given by their index in `loops.flat()`.
 */
function withoutSeamEdges(loops: readonly Loop[]): number[][] {
  const coedges = loops.flat();
  const [next, previous]: number[][] = [[], []];
  for (const { length } of loops) {
    for (let k = 0, first = next.length; k < length; k++) {
      next.push(first + ((k + 1) % length));
      previous.push(first + ((k + length - 1) % length));
    }
  }
  const unpaired = new Map<Edge, number>();
  const isDone = new Uint8Array(coedges.length);
  coedges.forEach(({ edge, reversed }, k) => {
    const other = unpaired.get(edge);
    if (other === undefined || coedges[other].reversed === reversed) return void unpaired.set(edge, k);
    unpaired.delete(edge);
    isDone[k] = isDone[other] = 1;
    // What led up to each of the two goes on with what followed the other.
    const [before, after, otherBefore, otherAfter] = [previous[k], next[k], previous[other], next[other]];
    [next[before], previous[otherAfter]] = [otherAfter, before];
    [next[otherBefore], previous[after]] = [after, otherBefore];
  });
  return coedges.flatMap((_, first) => {
    const loop: number[] = [];
    for (let k = first; !isDone[k]; k = next[k]) {
      isDone[k] = 1;
      loop.push(k);
    }
    return loop.length > 0 ? [loop] : [];
  });
}

/**
 * The loops in (u, v) of a face, to within a fraction of its size. The pcurves of its coedges are kept in `pcurves`,
 * from the index `first` on.
 */
export function uvLoopsOf(
  spline: Surface,
  loops: readonly Loop[],
  fraction: number,
  pcurves: (Loop | undefined)[] = [],
  first = 0,
): Loop[] {
  const coedges = loops.flat();
  const inverter = new SurfaceInverter(spline.shape.net, fraction * boxOf(coedges).diagonal);
  const pcurveAt = (k: number): Loop => {
    const forward = fitPcurve(inverter, coedges[k].edge.spline);
    return coedges[k].reversed ? reversedLoop(forward) : forward;
  };
  const inParameters = withoutSeamEdges(loops).map((loop) => loop.flatMap((k) => (pcurves[first + k] ??= pcurveAt(k))));
  return closeInDomain(inverter, inParameters);
}

/** Undefined if the face is its whole spline. */
export function trimmedFaceOf(given: BrepFace): Face | undefined {
  const { brep, face } = given;
  const { trimmed, loopStarts } = brep.faces;
  if (trimmed[face] || !hasEdges(given)) return trimmed[face];
  const first = brep.loops.coedgeStarts[loopStarts[face]];
  const loops = uvLoopsOf(splineOf(given), linkedLoops(given), PCURVE_TOLERANCE, brep.coedges.pcurves, first);
  if (loops.length === 0) throw new RangeError("its loops enclose no area");
  return (trimmed[face] = new Face(splineOf(given), loops.map(planarCurves).flatMap(withoutCrossings)));
}
