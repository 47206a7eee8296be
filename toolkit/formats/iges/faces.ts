// Surfaces with their trims (141 to 144, and planes with boundaries), translated for the builder. A file
// may give each trim in space, in (u, v), or both ways.

import type { Curve } from "../../../bindings/spline/curve.js";
import type { GivenFace, GivenLoop } from "../../brep/given-face.js";
import { edgesOfPcurves } from "../../brep/pcurves.js";
import { coedgeOf, reversedLoop, type Coedge } from "../../brep/topology.js";
import { IDENTITY } from "../../math/matrix.js";
import { FormatError } from "../error.js";
import { curvesOf } from "./curves.js";
import type { Entity, IgesFile, Matrix } from "./file.js";
import { boundaryCurvesOf } from "./kinds.js";
import { surfaceOf, type IgesSurface } from "./surfaces.js";

export type IgesFace = GivenFace & { surface: IgesSurface };

const coedgesOf = (entity: Entity, matrix: Matrix): Coedge[] => curvesOf(entity, matrix).map(coedgeOf);

/** What reads the curves in (u, v) with these pointers. */
export function pcurvesAt(file: IgesFile, pointers: readonly number[]): GivenLoop["pcurves"] {
  if (pointers.length === 0) return undefined;
  return () => pointers.flatMap((pointer) => curvesOf(file.entity(pointer), IDENTITY));
}

/** A curve on a surface (142), a boundary (141), or a plain curve. */
function loopOf(entity: Entity, outer: Matrix, isOuter: boolean): GivenLoop {
  const { file, type } = entity;
  if (type !== 141 && type !== 142) return { coedges: coedgesOf(entity, outer), isOuter };
  return file.within(entity, () => {
    const matrix = entity.placedIn(outer);
    const entries =
      type === 141
        ? boundaryCurvesOf(entity)
        : [{ model: entity.at(4, 0), reversed: false, parameters: [entity.at(3)].filter(Boolean) }];
    const coedges = entries.flatMap(({ model, reversed }) => {
      const forward = model === 0 ? [] : coedgesOf(file.entity(model), matrix);
      return reversed ? reversedLoop(forward) : forward;
    });
    // Some writers point to the curve in space in place of a pcurve.
    const pointers = entries.flatMap(({ model, parameters }) => parameters.filter((pointer) => pointer !== model));
    if (coedges.length + pointers.length === 0) throw new FormatError("it has no curve");
    return { coedges, pcurves: pcurvesAt(file, pointers), isOuter };
  });
}

/** The entity of the surface that a face lies on, which is the face itself if that is not trimmed. */
export function surfaceEntityOf(entity: Entity): Entity {
  const index = { 143: 2, 144: 1, 402: 3, 510: 1 }[entity.type];
  return index ? entity.child(index) : entity;
}

/** Any surface, whole or trimmed, that is no face of a shell. */
export function looseFaceOf(entity: Entity, outer: Matrix): IgesFace {
  const { file, type } = entity;
  const isTrimmed = type === 143 || type === 144 || type === 402;
  const matrix = isTrimmed ? entity.placedIn(outer) : outer;
  const surface = surfaceEntityOf(entity);
  const loops: GivenLoop[] = [];
  const add = (pointer: number, isOuter: boolean, placed = matrix): void =>
    void loops.push(loopOf(file.entity(pointer), placed, isOuter));
  const addBoundaryOf = (plane: Entity, isOuter: boolean): void =>
    void add(plane.at(5), isOuter, plane.placedIn(matrix));
  if (type === 143) entity.slice(4, entity.count(3)).forEach((pointer, k) => void add(pointer, k === 0));
  if (type === 144 && entity.at(4, 0) !== 0) add(entity.at(4), true);
  if (loops.length === 0 && surface.type === 108 && surface.at(5, 0) !== 0) addBoundaryOf(surface, true);
  const hasBorder = loops.length === 0;
  if (type === 144 && entity.count(3) > 0) for (const pointer of entity.slice(5, entity.count(3))) add(pointer, false);
  if (type === 402)
    for (const pointer of entity.slice(4, entity.count(2))) addBoundaryOf(file.entity(pointer, 108), false);
  const given = surfaceOf(surface, matrix, !hasBorder);
  return { entity: entity.number, surface: given, loops, sharesEdges: false, hasBorder };
}

/** A curve that bounds no face. One on a surface (142) may be given only in (u, v). */
export function freeCurvesOf(entity: Entity, outer: Matrix): Curve[] {
  if (entity.type !== 142 || entity.at(4, 0) !== 0) return curvesOf(entity, outer).map(({ spline }) => spline);
  const { pointAt } = surfaceOf(entity.child(2), entity.placedIn(outer), true);
  if (!pointAt) throw new FormatError("it is only in (u, v), which its plane does not have");
  const coedges = edgesOfPcurves(coedgesOf(entity.child(3), IDENTITY), pointAt, entity.file.spend);
  return coedges.map(({ edge }) => edge.spline);
}
