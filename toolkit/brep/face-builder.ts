// Makes one face of a body from what a file says of it: it mends the loops, turns them so that the face
// lies to their left, and fits the surface's spline to them.

import { curveLayout } from "../../bindings/spline/layout.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { clamp } from "../edit/knots.js";
import { reverse } from "../edit/reparameterise.js";
import { Face } from "../face/face.js";
import { lazy } from "../math/cached.js";
import { wholeSpline } from "./basis-curve.js";
import { fitSurface } from "./fit-surface.js";
import type { GivenFace, GivenLoop, Repairs } from "./given-face.js";
import type { LinkedFace } from "./indexing.js";
import type { Spend } from "./limits.js";
import { chainByDistance, chainByVertices, isConnected } from "./mend.js";
import { orientLoops, senseByPcurves, senseOfPcurves, type UnorientedLoop } from "./orient-loops.js";
import { edgesOfPcurves } from "./pcurves.js";
import { curveFrom, sizeOf } from "./splines.js";
import { coedgeOf, reversedLoop, type Coedge, type Loop } from "./topology.js";
import { borderLoop, planarCurves } from "./uv-loops.js";

/** The four sides of a surface in order round it, less those that are poles. */
function sidesOf(surface: Surface): Coedge[] {
  const { axes, points, weights } = clamp(clamp(surface), { axis: 1 }).shape.net;
  const [rows, columns] = axes.map(({ count }) => count);
  return [0, (rows - 1) * columns, columns - 1, 0].flatMap((first, side) => {
    const { count, degree, knots } = axes[side & 1];
    const indices = Array.from({ length: count }, (_, i) => first + i * (side & 1 ? 1 : columns));
    const row = indices.flatMap((i) => Array.from(points.subarray(3 * i, 3 * i + 3)));
    const curve = curveFrom(curveLayout(count, degree, knots), row, weights && indices.map((i) => weights[i]));
    return sizeOf(curve) > 1e-9 * sizeOf(surface) ? [coedgeOf(wholeSpline(side < 2 ? curve : reverse(curve)))] : [];
  });
}

/** What a face is built with. */
interface Context {
  resolution: number;
  spend: Spend;
  repairs: Repairs;
}

function chained({ surface }: GivenFace, coedges: Loop, context: Context): ReturnType<typeof chainByDistance> {
  return chainByDistance(coedges, context.resolution, surface.basis.kind !== "plane", context.spend);
}

function pcurveLoopsOf({ pcurves }: GivenLoop, spend: Spend): Loop[] {
  return chainByDistance(pcurves?.().map(coedgeOf) ?? [], 0, false, spend).loops;
}

/** The `loops` that a given one was mended into, with what the file tells of their direction. */
function unoriented({ surface }: GivenFace, given: GivenLoop, loops: Loop[], spend: Spend): UnorientedLoop[] {
  const { basis, spline, pointAt } = surface;
  // A spline has no closed form to invert points by, so its pcurves are the cheaper way to the sense.
  const sense = (): number | undefined => {
    const pcurves = loops.length === 1 && (spline ?? basis.kind === "spline") ? pcurveLoopsOf(given, spend) : [];
    return pcurves.length === 1 && pointAt ? senseByPcurves(loops[0], pcurves[0], pointAt) : undefined;
  };
  return loops.map((loop) => ({ loop, isOuter: given.isOuter === true, sense }));
}

function mendSharedLoop(face: GivenFace, coedges: Loop, context: Context): Loop[] {
  if (isConnected(coedges)) return coedges.length > 0 ? [coedges] : [];
  const { reordered, bridged } = context.repairs;
  const loop = chainByVertices(coedges);
  if (loop) reordered?.();
  if (loop || !bridged) return [loop ?? coedges];
  // Closing a gap moves vertices, so this loop gets copies of the edges. They are sewn to the originals in the end.
  const copies = coedges.map(({ edge, reversed }) => ({ edge: { ...edge }, reversed }));
  const { loops, wideGap } = chained(face, copies, context);
  if (wideGap > 0) bridged(wideGap);
  return loops;
}

/** The face trimmed by the file's pcurves alone. Undefined if they are too faulty for that. */
function trimmedByPcurves({ loops, hasBorder }: GivenFace, whole: Surface, spend: Spend): Face | undefined {
  const pcurves = loops.flatMap((loop) => pcurveLoopsOf(loop, spend));
  if (hasBorder) pcurves.unshift(borderLoop(whole.domain.flat()));
  try {
    const face = new Face(whole, pcurves.map(planarCurves));
    return face.loops.length > 0 ? face : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/**
 * The loops of a face that has curves of its own. Those in space are preferred to pcurves, since they meet the
 * neighbours' curves. Where a spline must do with its pcurves, it returns the face that those trim.
 */
function mendLooseLoops(face: GivenFace, whole: () => Surface, context: Context): UnorientedLoop[] | Face {
  const { surface, loops, hasBorder } = face;
  const { basis, pointAt, hasSplineParameters } = surface;
  const { spend, repairs } = context;
  const chains = loops.map(({ coedges }) => chained(face, coedges, context));
  const needsPcurves = loops.map(
    ({ pcurves }, k) => pcurves && (chains[k].loops.length === 0 || (hasSplineParameters && chains[k].wideGap > 0)),
  );
  const isTrimmable = hasSplineParameters && needsPcurves.some(Boolean) && loops.every(({ pcurves }) => pcurves);
  const trimmed = isTrimmable ? trimmedByPcurves(face, whole(), spend) : undefined;
  if (trimmed) return trimmed;
  const mended = loops.flatMap((given, k): UnorientedLoop[] => {
    if (needsPcurves[k] && pointAt) {
      return pcurveLoopsOf(given, spend).flatMap((pcurves) => {
        const inSpace = chained(face, edgesOfPcurves(pcurves, pointAt, spend), context).loops;
        const sense = inSpace.length === 1 ? (): number => senseOfPcurves(pcurves) : undefined;
        return inSpace.map((loop) => ({ loop, isOuter: given.isOuter === true, sense }));
      });
    }
    if (chains[k].wideGap > 0) repairs.bridged?.(chains[k].wideGap);
    if (given.coedges.length > 0) return unoriented(face, given, chains[k].loops, spend);
    throw new RangeError("its boundary is only in (u, v), which its plane does not have");
  });
  if (loops.some(({ isOuter }) => isOuter) && !mended.some(({ isOuter }) => isOuter) && !("minor" in basis))
    throw new RangeError("its outer boundary has no length");
  const border = hasBorder && mended.length > 0 ? chained(face, sidesOf(whole()), context).loops : [];
  return [...border.map((loop) => ({ loop, isOuter: true, sense: () => 1 })), ...mended];
}

/** A face that is broken is a RangeError. */
export function buildFace(face: GivenFace, context: Context): LinkedFace {
  const { surface, entity, vertices = [], reversed } = face;
  const { spend } = context;
  // All of the surface as a spline. It throws if the surface is unbounded.
  const whole = lazy(() => fitSurface(surface, { loops: [], vertices: [] }, spend).spline);
  const isTrusted = face.loops.every(({ isOuter }) => isOuter === undefined);
  const mended = face.sharesEdges ? [] : mendLooseLoops(face, whole, context);
  const trimmed = mended instanceof Face ? mended : undefined;
  const given = mended instanceof Face ? [] : mended;
  for (const loop of face.sharesEdges ? face.loops : [])
    for (const part of unoriented(face, loop, mendSharedLoop(face, loop.coedges, context), spend)) given.push(part);
  const oriented = isTrusted ? given.map(({ loop }) => loop) : orientLoops(surface, whole, given);
  const loops = reversed ? oriented.map(reversedLoop) : oriented;
  const directed = reversed
    ? { ...surface, reversed: !surface.reversed, spline: surface.spline && reverse(surface.spline) }
    : surface;
  const fitted = fitSurface(directed, { loops, vertices }, spend);
  const spline = trimmed?.surface ?? fitted.spline;
  spend(spline.shape.net.size);
  return { basis: fitted.basis, reversed: fitted.reversed, spline, loops, trimmed, entity };
}
