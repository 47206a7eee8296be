// Builds the boundary representation of one body from what a file says of it. A reader only translates
// its entities into `GivenFace`s. Here their loops are mended and oriented, each face gets its spline,
// voids are made to face inward, and free edges that coincide are sewn.

import type { Curve } from "../../bindings/spline/curve.js";
import { curveLayout } from "../../bindings/spline/layout.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { clamp } from "../edit/knots.js";
import { reverse } from "../edit/reparameterise.js";
import { Face } from "../face/face.js";
import { Box } from "../math/box.js";
import type { Vector } from "../math/vector.js";
import { curveOnSurface } from "./approximate.js";
import { wholeSpline, type TrimmedCurve } from "./basis-curve.js";
import type { GivenSurface } from "./basis-surface.js";
import { fitSurface } from "./fit-surface.js";
import { indexShells, type Shell } from "./indexing.js";
import type { Spend } from "./limits.js";
import { chainByDistance, chainByVertices, isConnected } from "./mend.js";
import type { IndexedBrep } from "./model.js";
import { orientLoops, senseByPcurves, senseOfPcurves, type UnorientedLoop } from "./orient-loops.js";
import { sew } from "./sew.js";
import { curveFrom, sampleParameters, sizeOf } from "./splines.js";
import { coedgeOf, reversedLoop, type Coedge, type Loop, type Vertex } from "./topology.js";
import { reversedFace } from "./transform-body.js";
import { borderLoop, faceWithin } from "./uv-loops.js";
import { signedVolume } from "./volume.js";

export interface GivenLoop {
  /** In space. There may be none, if there are pcurves. */
  coedges: Loop;
  /** The same loop in the file's (u, v), in the plane z = 0. They are read only if needed. */
  pcurves?: () => readonly TrimmedCurve[];
  /** Whether it is the outer loop or a hole. Left out where its direction can be trusted. */
  isOuter?: boolean;
}

export interface GivenFace {
  entity: number;
  surface: GivenSurface & {
    /** From the file's (u, v) into space, if the file gives the surface parameters. */
    pointAt?: (u: number, v: number) => Vector;
    /** The basis is a spline, and those are its own parameters. */
    hasSplineParameters?: boolean;
  };
  loops: readonly GivenLoop[];
  /** The loops use the edges and vertices of other faces. Otherwise each has curves of its own, which need not quite meet. */
  sharesEdges: boolean;
  /** Loops that are single vertices. */
  vertices?: readonly Vertex[];
  /** The surface's own border is the outer loop. */
  hasBorder?: boolean;
  /** The face points against its surface, and lies to the right of the loops as given. */
  reversed?: boolean;
}

/** What a reader may want to warn of. */
export interface Repairs {
  /** The coedges of a loop were repeated or out of order. */
  reordered?: () => void;
  /** A gap that is wide for its loop was bridged. Without this, a loop of shared edges keeps its gaps. */
  bridged?: (gap: number) => void;
}

/** Edges this close are sewn whatever the file's resolution, and none farther apart than that. Both are fractions of the body's size. */
const LEAST_SEWING_TOLERANCE = 1e-7;
const MOST_SEWING_TOLERANCE = 5e-5;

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

/** The curves in space that some pcurves stand for, one for each span. Along a pole there is none. */
export function curvesOnSurface(pcurves: Loop, pointAt: (u: number, v: number) => Vector, spend: Spend): Coedge[] {
  return pcurves.flatMap(({ edge: { spline }, reversed }) => {
    const breaks = sampleParameters(spline, 1);
    const coedges = breaks
      .slice(1)
      .map((to, span): Curve => curveOnSurface(spline, pointAt, (points) => void spend(8 * points), [breaks[span], to]))
      .filter((curve) => sizeOf(curve) > 1e-12 * curve.shape.net.magnitude)
      .map((curve) => coedgeOf(wholeSpline(curve)));
    return reversed ? reversedLoop(coedges) : coedges;
  });
}

export class BrepBuilder {
  readonly #resolution: number;
  readonly #spend: Spend;
  readonly #shells: Shell[] = [];
  #faceCount = 0;

  /** `resolution` is the distance within which the file counts two points as one. */
  constructor(resolution: number, spend: Spend) {
    this.#resolution = resolution;
    this.#spend = spend;
  }

  /** The faces that are added from here on make another shell. */
  startShell(isVoid: boolean): void {
    this.#shells.push({ faces: [], isVoid });
  }

  #chained(coedges: Loop, hasSeams: boolean, { bridged }: Repairs): Loop[] {
    const { loops, wideGap } = chainByDistance(coedges, this.#resolution, hasSeams, this.#spend);
    if (wideGap > 0) bridged?.(wideGap);
    return loops;
  }

  #pcurveLoops({ pcurves }: GivenLoop): Loop[] {
    return chainByDistance(pcurves?.().map(coedgeOf) ?? [], 0, false, this.#spend).loops;
  }

  /** `loops` are those that a given loop was mended into. */
  #unoriented({ surface: { basis, spline, pointAt } }: GivenFace, given: GivenLoop, loops: Loop[]): UnorientedLoop[] {
    // A spline has no closed form to invert points by, so its pcurves are the cheaper way to the sense.
    const sense = (): number | undefined => {
      const pcurves = loops.length === 1 && (spline ?? basis.kind === "spline") ? this.#pcurveLoops(given) : [];
      return pcurves.length === 1 && pointAt ? senseByPcurves(loops[0], pcurves[0], pointAt) : undefined;
    };
    return loops.map((loop) => ({ loop, isOuter: given.isOuter === true, sense }));
  }

  #mendShared(coedges: Loop, repairs: Repairs): Loop[] {
    if (isConnected(coedges)) return coedges.length > 0 ? [coedges] : [];
    const reordered = chainByVertices(coedges);
    if (reordered) repairs.reordered?.();
    if (reordered ?? !repairs.bridged) return [reordered ?? coedges];
    // Closing a gap moves vertices, so this loop gets copies of the edges. They are sewn to the originals in the end.
    const copies = coedges.map(({ edge, reversed }) => ({ edge: { ...edge }, reversed }));
    return this.#chained(copies, true, repairs);
  }

  /** A face with no edges, trimmed by the file's pcurves alone. Undefined if they are too faulty for that. */
  #trimmedByPcurves({ loops, hasBorder }: GivenFace, whole: Surface): Face | undefined {
    const pcurves = loops.flatMap((loop) => this.#pcurveLoops(loop));
    try {
      const face = faceWithin(whole, hasBorder ? [borderLoop(whole.domain.flat()), ...pcurves] : pcurves);
      return face.loops.length > 0 ? face : undefined;
    } catch (error) {
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }

  /** Curves in space are preferred to pcurves, since they meet those of the neighbours. */
  #mendLoose(face: GivenFace, whole: () => Surface, repairs: Repairs): UnorientedLoop[] | Face {
    const { basis, pointAt, hasSplineParameters } = face.surface;
    const chains = face.loops.map(({ coedges }) =>
      chainByDistance(coedges, this.#resolution, basis.kind !== "plane", this.#spend),
    );
    const needsPcurves = face.loops.map(
      ({ pcurves }, k) => pcurves && (chains[k].loops.length === 0 || (hasSplineParameters && chains[k].wideGap > 0)),
    );
    if (hasSplineParameters && needsPcurves.some(Boolean) && face.loops.every(({ pcurves }) => pcurves)) {
      const trimmed = this.#trimmedByPcurves(face, whole());
      if (trimmed) return trimmed;
    }
    const loops = face.loops.flatMap((given, k): UnorientedLoop[] => {
      if (needsPcurves[k] && pointAt) {
        return this.#pcurveLoops(given).flatMap((pcurves) => {
          const lifted = this.#chained(curvesOnSurface(pcurves, pointAt, this.#spend), true, {});
          const sense = lifted.length === 1 ? (): number => senseOfPcurves(pcurves) : undefined;
          return lifted.map((loop) => ({ loop, isOuter: given.isOuter === true, sense }));
        });
      }
      if (chains[k].wideGap > 0) repairs.bridged?.(chains[k].wideGap);
      if (given.coedges.length === 0)
        throw new RangeError("its boundary is only in (u, v), which its plane does not have");
      return this.#unoriented(face, given, chains[k].loops);
    });
    if (face.loops.some(({ isOuter }) => isOuter) && !loops.some(({ isOuter }) => isOuter) && !("minor" in basis))
      throw new RangeError("its outer boundary has no length");
    if (!face.hasBorder || loops.length === 0) return loops;
    const border = this.#chained(sidesOf(whole()), true, {});
    return [...border.map((loop) => ({ loop, isOuter: true, sense: () => 1 })), ...loops];
  }

  /** Adds a face to the last shell, and returns its number in the body. A face that is broken is a RangeError, and is not added. */
  addFace(given: GivenFace, repairs: Repairs = {}): number {
    const { surface, entity, vertices = [], reversed = false } = given;
    let wholeSurface: Surface | undefined;
    const whole = (): Surface =>
      (wholeSurface ??= fitSurface(surface, { loops: [], vertices: [] }, this.#spend).spline);
    const mended = given.sharesEdges
      ? given.loops.flatMap((loop) => this.#unoriented(given, loop, this.#mendShared(loop.coedges, repairs)))
      : this.#mendLoose(given, whole, repairs);
    const trimmed = mended instanceof Face ? mended : undefined;
    let loops: Loop[] = [];
    if (!(mended instanceof Face)) {
      const isTrusted = given.loops.every(({ isOuter }) => isOuter === undefined);
      loops = isTrusted ? mended.map(({ loop }) => loop) : orientLoops(surface, whole, mended);
    }
    if (reversed) loops = loops.map(reversedLoop);
    const directed = reversed
      ? { ...surface, reversed: !surface.reversed, spline: surface.spline && reverse(surface.spline) }
      : surface;
    const fitted = fitSurface(directed, { loops, vertices }, this.#spend);
    const { basis } = fitted;
    const spline = trimmed?.surface ?? fitted.spline;
    this.#spend(spline.shape.net.size);
    const shell = this.#shells[this.#shells.length - 1];
    // Finding a void's volume takes a pass over each edge for each face that uses it.
    if (shell.isVoid) for (const { edge } of loops.flat()) this.#spend(16 * edge.spline.shape.net.size);
    shell.faces.push({ basis, reversed: fitted.reversed, spline, loops, trimmed, entity });
    return this.#faceCount++;
  }

  /** A file says which way a void's shell runs with flags that writers read in opposite ways, so the sign of its volume decides. */
  #orientVoid(shell: Shell): void {
    try {
      if (signedVolume(shell.faces) > 0) shell.faces = shell.faces.map(reversedFace);
    } catch (error) {
      // A face that cannot be measured cannot be meshed either, which is reported then.
      if (!(error instanceof RangeError)) throw error;
    }
  }

  #sew(): void {
    const [coedges, faces]: [Coedge[], number[]] = [[], []];
    const box = new Box();
    this.#shells
      .flatMap((shell) => shell.faces)
      .forEach(({ loops }, face) => {
        for (const loop of loops) {
          for (const coedge of loop) {
            coedges.push(coedge);
            faces.push(face);
            box.add(coedge.edge.start);
          }
        }
      });
    const size = box.diagonal;
    const tolerance = Math.max(LEAST_SEWING_TOLERANCE * size, Math.min(this.#resolution, MOST_SEWING_TOLERANCE * size));
    sew(coedges, tolerance, faces);
  }

  finish(): IndexedBrep {
    for (const shell of this.#shells) if (shell.isVoid) this.#orientVoid(shell);
    this.#sew();
    return indexShells(this.#shells, this.#resolution);
  }
}
