// A surface with its trims. A file may give each trim in space, in (u, v), or both ways. Space is
// preferred, since there the trims of neighbours meet.

import type { Curve } from "../../../bindings/spline/curve.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { sidesOf } from "../../brep/basis-surface.js";
import { fitSurface } from "../../brep/fit-surface.js";
import { chained, useOf } from "../../brep/mend.js";
import { areaIn, areaOfTwin, directed, periodsOf, senseByTwin, type Trim } from "../../brep/orient-loops.js";
import { reversedLoop, type Loop, type Coedge } from "../../brep/topology.js";
import type { Face } from "../../face/face.js";
import { IDENTITY } from "../../math/matrix.js";
import type { FaceInSpace } from "../../mesh/mesher.js";
import { loopsToTurn } from "../../mesh/project-face.js";
import { FormatError } from "../error.js";
import { curvesOf } from "./curves.js";
import type { Entity, IgesFile, Matrix } from "./file.js";
import { boundaryCurvesOf } from "./kinds.js";
import { faceWithin, lifted } from "./parameter-loops.js";
import { baseOf, type Base } from "./surfaces.js";

export interface Context {
  file: IgesFile;
  /** In the unit of the result. */
  resolution: number;
  warn: (entity: Entity, message: string) => void;
}

/** One trim as the file gives it. */
export interface GivenTrim {
  inSpace: Loop;
  /** The pointers to its curves in (u, v). */
  twins: number[];
  isOuter: boolean;
}

/** An edge for each piece of a curve, added to `uses`. */
function usesOf(entity: Entity, matrix: Matrix, uses: Coedge[] = []): Coedge[] {
  for (const curve of curvesOf(entity, matrix)) uses.push(useOf(curve));
  return uses;
}

/** A curve on a surface (142), a boundary (141), or a plain curve. */
function trimOf(entity: Entity, outer: Matrix, isOuter: boolean): GivenTrim {
  const { file, type } = entity;
  if (type !== 141 && type !== 142) return { inSpace: usesOf(entity, outer), twins: [], isOuter };
  return file.within(entity, () => {
    const matrix = entity.placedIn(outer);
    const entries =
      type === 141
        ? boundaryCurvesOf(entity)
        : [{ model: entity.at(4, 0), reversed: false, parameters: [entity.at(3)].filter(Boolean) }];
    const inSpace = entries.flatMap(({ model, reversed }) => {
      const uses = model === 0 ? [] : usesOf(file.entity(model), matrix);
      return reversed ? reversedLoop(uses) : uses;
    });
    // Some writers point to the curve in space twice.
    const twins = entries.flatMap(({ model, parameters }) => parameters.filter((pointer) => pointer !== model));
    if (inSpace.length + twins.length === 0) throw new FormatError("it has no curve");
    return { inSpace, twins, isOuter };
  });
}

function twinLoops(file: IgesFile, { twins }: GivenTrim): Loop[] {
  const uses: Coedge[] = [];
  for (const pointer of twins) usesOf(file.entity(pointer), IDENTITY, uses);
  return chained(file, uses, 0).loops;
}

/** The loops with the face on their left, as far as the mesher or the fitting of the surface depends on that. */
export function withFaceOnLeft(file: IgesFile, base: Base, trims: readonly (Trim & { given?: GivenTrim })[]): Loop[] {
  const { carrier, pointAt, isMirrored = false } = base;
  const loops = trims.map(({ loop }) => loop);
  const isBounded = carrier.kind === "spline" || carrier.kind === "torus";
  if (loops.length < (isBounded ? 1 : 2)) return loops;
  if (carrier.kind === "plane") {
    const runsLeft = (loop: Loop): boolean => areaIn(carrier.frame, loop) > 0 !== isMirrored;
    return trims.map(({ loop, isOuter }) => (runsLeft(loop) === isOuter ? loop : reversedLoop(loop)));
  }
  const surface = fitSurface(carrier, isBounded ? [] : loops, isMirrored);
  const periods = periodsOf(surface);
  if (loops.length === 1 && !periods.some(Boolean)) return loops;
  // Writers call any loop the outer one where the surface is closed, and a bounded surface (143) names none.
  const turns = loops.length > 1 && isBounded && periods.some(Boolean) ? loopsToTurn({ surface, loops }) : undefined;
  if (turns) return loops.map((loop, k) => (turns[k] ? reversedLoop(loop) : loop));
  const senseOf = ({ loop, sense, given }: (typeof trims)[number]): number | undefined => {
    const twins = sense === undefined && given && carrier.kind === "spline" ? twinLoops(file, given) : [];
    return twins.length === 1 && pointAt ? senseByTwin(loop, twins[0], pointAt) : sense;
  };
  const known = trims.map((trim) => ({ ...trim, sense: senseOf(trim) }));
  return directed(surface, periods, known);
}

/** `hasBorder` says that the surface's own border is the outer loop. */
function trimmed(
  context: Context,
  face: Entity,
  base: Base,
  given: GivenTrim[],
  hasBorder: boolean,
): FaceInSpace | Face {
  const { file, resolution } = context;
  const { carrier, pointAt, isMirrored = false } = base;
  if (base.caveat) context.warn(face, base.caveat);
  const whole = (): Surface => fitSurface(carrier, [], isMirrored);
  const chains = given.map(({ inSpace }) => chained(file, inSpace, resolution, carrier.kind !== "plane"));
  const needsTwin = given.map(
    ({ twins }, k) =>
      pointAt && twins.length > 0 && (chains[k].loops.length === 0 || (base.isExact && chains[k].wideGap > 0)),
  );
  if (base.isExact && needsTwin.some(Boolean) && given.every(({ twins }) => twins.length > 0)) {
    const loops = given.flatMap((trim) => twinLoops(file, trim));
    const own = faceWithin(whole(), loops, hasBorder);
    if (own?.loops.length) return own;
  }
  const trims = given.flatMap((trim, k): (Trim & { given?: GivenTrim })[] => {
    const { isOuter } = trim;
    if (needsTwin[k] && pointAt) {
      return twinLoops(file, trim).flatMap((twin) => {
        const { loops } = chained(file, lifted(file, twin, pointAt), resolution, true);
        return loops.map((loop) => ({ loop, isOuter, sense: loops.length === 1 ? areaOfTwin(twin) : undefined }));
      });
    }
    const { loops, wideGap } = chains[k];
    if (wideGap > 0) context.warn(face, `a gap of ${Number(wideGap.toPrecision(3))} in its boundary was bridged`);
    if (trim.inSpace.length === 0)
      throw new FormatError("its boundary is only in (u, v), which its plane does not have");
    return loops.map((loop) => ({ loop, isOuter, given: loops.length === 1 ? trim : undefined }));
  });
  if (given.some(({ isOuter }) => isOuter) && !trims.some(({ isOuter }) => isOuter) && carrier.kind !== "torus")
    throw new FormatError("its outer boundary has no length");
  if (hasBorder && trims.length > 0) {
    const { loops } = chained(file, sidesOf(whole()).map(useOf), resolution, true);
    trims.unshift(...loops.map((loop) => ({ loop, isOuter: true, sense: 1 })));
  }
  const loops = withFaceOnLeft(file, base, trims);
  return { surface: fitSurface(carrier, loops, isMirrored), loops };
}

/** The surface that a face lies on, or the entity itself if it is not trimmed. */
export function surfaceOf(entity: Entity): Entity {
  const index = { 143: 2, 144: 1, 402: 3, 510: 1 }[entity.type];
  return index ? entity.child(index) : entity;
}

/** Any surface, whole or trimmed, that is no face of a shell. */
export function faceOf(context: Context, entity: Entity, outer: Matrix): FaceInSpace | Face {
  const { file, type } = entity;
  const isTrimmed = type === 143 || type === 144 || type === 402;
  const matrix = isTrimmed ? entity.placedIn(outer) : outer;
  const surface = surfaceOf(entity);
  const trims: GivenTrim[] = [];
  const add = (pointer: number, isOuter: boolean, placed = matrix): void =>
    void trims.push(trimOf(file.entity(pointer), placed, isOuter));
  const addBoundaryOf = (plane: Entity, isOuter: boolean): void =>
    void add(plane.at(5), isOuter, plane.placedIn(matrix));
  if (type === 143) entity.slice(4, entity.count(3)).forEach((pointer, k) => void add(pointer, k === 0));
  if (type === 144 && entity.at(4, 0) !== 0) add(entity.at(4), true);
  if (trims.length === 0 && surface.type === 108 && surface.at(5, 0) !== 0) addBoundaryOf(surface, true);
  const hasBorder = trims.length === 0;
  if (type === 144 && entity.count(3) > 0) for (const pointer of entity.slice(5, entity.count(3))) add(pointer, false);
  if (type === 402)
    for (const pointer of entity.slice(4, entity.count(2))) addBoundaryOf(file.entity(pointer, 108), false);
  return trimmed(context, entity, baseOf(surface, matrix, !hasBorder), trims, hasBorder);
}

/** A curve that bounds no face. One on a surface (142) may be given only in (u, v). */
export function freeCurvesOf(entity: Entity, outer: Matrix): Curve[] {
  if (entity.type !== 142 || entity.at(4, 0) !== 0) return curvesOf(entity, outer);
  const { pointAt } = baseOf(entity.child(2), entity.placedIn(outer), true);
  if (!pointAt) throw new FormatError("it is only in (u, v), which its plane does not have");
  return lifted(entity.file, usesOf(entity.child(3), IDENTITY), pointAt).map(({ edge }) => edge.curve);
}
