// Makes one face of a body from what a file says of it: it mends the loops, turns them so that the face
// lies to their left, and fits the surface's spline to them.

import { curveLayout } from "../../bindings/spline/layout.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { clamp } from "../edit/knots.js";
import { reverse } from "../edit/reparameterise.js";
import { Face } from "../face/face.js";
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

export class FaceBuilder {
  readonly #given: GivenFace;
  readonly #resolution: number;
  readonly #spend: Spend;
  readonly #repairs: Repairs;
  #whole: Surface | undefined;

  constructor(given: GivenFace, resolution: number, spend: Spend, repairs: Repairs) {
    this.#given = given;
    this.#resolution = resolution;
    this.#spend = spend;
    this.#repairs = repairs;
  }

  /** All of the surface as a spline. It throws if the surface is unbounded. */
  #wholeSurface(): Surface {
    return (this.#whole ??= fitSurface(this.#given.surface, { loops: [], vertices: [] }, this.#spend).spline);
  }

  #chain(coedges: Loop): ReturnType<typeof chainByDistance> {
    return chainByDistance(coedges, this.#resolution, this.#given.surface.basis.kind !== "plane", this.#spend);
  }

  #pcurveLoops({ pcurves }: GivenLoop): Loop[] {
    return chainByDistance(pcurves?.().map(coedgeOf) ?? [], 0, false, this.#spend).loops;
  }

  /** Adds the loops that a given one was mended into. */
  #addLoops(given: GivenLoop, loops: Loop[], out: UnorientedLoop[]): void {
    const { basis, spline, pointAt } = this.#given.surface;
    // A spline has no closed form to invert points by, so its pcurves are the cheaper way to the sense.
    const sense = (): number | undefined => {
      const pcurves = loops.length === 1 && (spline ?? basis.kind === "spline") ? this.#pcurveLoops(given) : [];
      return pcurves.length === 1 && pointAt ? senseByPcurves(loops[0], pcurves[0], pointAt) : undefined;
    };
    for (const loop of loops) out.push({ loop, isOuter: given.isOuter === true, sense });
  }

  #mendSharedLoop(coedges: Loop): Loop[] {
    if (isConnected(coedges)) return coedges.length > 0 ? [coedges] : [];
    const { reordered, bridged } = this.#repairs;
    const loop = chainByVertices(coedges);
    if (loop) reordered?.();
    if (loop ?? !bridged) return [loop ?? coedges];
    // Closing a gap moves vertices, so this loop gets copies of the edges. They are sewn to the originals in the end.
    const { loops, wideGap } = this.#chain(coedges.map(({ edge, reversed }) => ({ edge: { ...edge }, reversed })));
    if (wideGap > 0) bridged?.(wideGap);
    return loops;
  }

  /** The face trimmed by the file's pcurves alone. Undefined if they are too faulty for that. */
  #trimmedByPcurves(): Face | undefined {
    const { loops, hasBorder } = this.#given;
    const whole = this.#wholeSurface();
    const pcurves = loops.flatMap((loop) => this.#pcurveLoops(loop));
    try {
      const face = new Face(
        whole,
        (hasBorder ? [borderLoop(whole.domain.flat()), ...pcurves] : pcurves).map(planarCurves),
      );
      return face.loops.length > 0 ? face : undefined;
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  /**
   * Adds the loops of a face that has curves of its own. Those in space are preferred to pcurves, since they meet the
   * neighbours' curves. Where a spline must do with its pcurves, it adds none, and returns the face that those trim.
   */
  #addLooseLoops(out: UnorientedLoop[]): Face | undefined {
    const { surface, loops, hasBorder } = this.#given;
    const { basis, pointAt, hasSplineParameters } = surface;
    const chains = loops.map(({ coedges }) => this.#chain(coedges));
    const needsPcurves = loops.map(
      ({ pcurves }, k) => pcurves && (chains[k].loops.length === 0 || (hasSplineParameters && chains[k].wideGap > 0)),
    );
    const isTrimmable = hasSplineParameters && needsPcurves.some(Boolean) && loops.every(({ pcurves }) => pcurves);
    const trimmed = isTrimmable ? this.#trimmedByPcurves() : undefined;
    if (trimmed) return trimmed;
    loops.forEach((given, k) => {
      if (needsPcurves[k] && pointAt) {
        for (const pcurves of this.#pcurveLoops(given)) {
          const inSpace = this.#chain(edgesOfPcurves(pcurves, pointAt, this.#spend)).loops;
          const sense = inSpace.length === 1 ? (): number => senseOfPcurves(pcurves) : undefined;
          for (const loop of inSpace) out.push({ loop, isOuter: given.isOuter === true, sense });
        }
        return;
      }
      if (chains[k].wideGap > 0) this.#repairs.bridged?.(chains[k].wideGap);
      if (given.coedges.length === 0)
        throw new RangeError("its boundary is only in (u, v), which its plane does not have");
      this.#addLoops(given, chains[k].loops, out);
    });
    if (loops.some(({ isOuter }) => isOuter) && !out.some(({ isOuter }) => isOuter) && !("minor" in basis))
      throw new RangeError("its outer boundary has no length");
    if (hasBorder && out.length > 0)
      out.unshift(
        ...this.#chain(sidesOf(this.#wholeSurface())).loops.map((loop) => ({ loop, isOuter: true, sense: () => 1 })),
      );
    return undefined;
  }

  /** A face that is broken is a RangeError. */
  build(): LinkedFace {
    const { surface, entity, sharesEdges, loops: givenLoops, vertices = [], reversed } = this.#given;
    const mended: UnorientedLoop[] = [];
    const trimmed = sharesEdges ? undefined : this.#addLooseLoops(mended);
    if (sharesEdges) for (const loop of givenLoops) this.#addLoops(loop, this.#mendSharedLoop(loop.coedges), mended);
    const isTrusted = givenLoops.every(({ isOuter }) => isOuter === undefined);
    const oriented = isTrusted
      ? mended.map(({ loop }) => loop)
      : orientLoops(surface, () => this.#wholeSurface(), mended);
    const loops = reversed ? oriented.map(reversedLoop) : oriented;
    const directed = reversed
      ? { ...surface, reversed: !surface.reversed, spline: surface.spline && reverse(surface.spline) }
      : surface;
    const fitted = fitSurface(directed, { loops, vertices }, this.#spend);
    const spline = trimmed?.surface ?? fitted.spline;
    this.#spend(spline.shape.net.size);
    return { basis: fitted.basis, reversed: fitted.reversed, spline, loops, trimmed, entity };
  }
}
