// What each type of entity is to a reader of geometry, and which others it is made of.

import { FormatError } from "../error.js";
import type { Entity } from "./file.js";

export const CURVES = [100, 102, 104, 106, 110, 112, 126, 130, 142];
export const FACES = [108, 114, 118, 120, 122, 128, 140, 143, 144, 190, 192, 194, 196, 198, 510];
export const SOLID = 186;
export const SHELL = 514;
export const DEFINITION = 308;
export const INSTANCE = 408;
export const EXTERNAL = 416;
export const SOLID_ASSEMBLY = 184;
export const SOLID_INSTANCE = 430;

/** The name of geometry that is not read. */
export function unsupportedName(entity: Entity): string | undefined {
  const { type } = entity;
  if (type === 130 && entity.at(2, 1) !== 1) return "an offset curve whose distance varies";
  if (type === EXTERNAL) return "a reference to another file";
  if (type === 412 || type === 414) return "an array of copies";
  if (type === 420) return "an instance of a network";
  if (type === 134 || type === 136) return "a part of a finite element mesh";
  return type >= 150 && type < SOLID_ASSEMBLY ? "a solid of constructive geometry" : undefined;
}

export function unsupported(entity: Entity, expected: string): FormatError {
  const name = unsupportedName(entity);
  return new FormatError(name ? `${name} is not supported` : `expected ${expected}`);
}

export const isGroup = (entity: Entity): boolean => entity.type === 402 && [1, 7, 14, 15].includes(entity.form);

/** The older form of a plane with holes: a single-parent associativity (402, form 9) of bounded planes (108). */
export const isPlaneWithHoles = (entity: Entity): boolean =>
  entity.type === 402 && entity.form === 9 && entity.file.find(entity.at(3, 0))?.type === 108;

const listAt = (entity: Entity, index: number): number[] => entity.slice(index + 1, entity.count(index));

export const holdsMembers = (entity: Entity): boolean =>
  entity.type === DEFINITION || entity.type === 320 || isGroup(entity);

/** The members of a group or of a subfigure's definition. */
export const membersOf = (entity: Entity): number[] => listAt(entity, entity.type === 402 ? 1 : 3);

/** Where the pointers are, for each type that has them at fixed places. */
const POINTERS: Record<number, number[] | undefined> = {
  108: [5],
  118: [1, 2],
  120: [1, 2],
  130: [1, 3],
  140: [5],
  142: [2, 3, 4],
};
/** The types whose first parameter is the only such pointer. */
const FIRST_POINTER = [122, 190, 192, 194, 196, 198, 408, 412, 414, 430];

/** The pointers to the curves, surfaces and faces that an entity is made of. */
export function partsOf(entity: Entity): number[] {
  const { type } = entity;
  if (type === 102 || type === SOLID_ASSEMBLY) return listAt(entity, 1);
  // A Boolean tree has its operands negated, between the codes of its operations.
  if (type === 180) return listAt(entity, 1).map((pointer) => -pointer);
  if (holdsMembers(entity)) return membersOf(entity);
  if (isPlaneWithHoles(entity)) return entity.slice(3, entity.count(2) + 1);
  if (type === 143) return [entity.at(2), ...listAt(entity, 3)];
  if (type === 144) return [entity.at(1), ...entity.slice(4, entity.count(3) + 1)];
  if (type === 510) return [entity.at(1), ...entity.slice(4, entity.count(2))];
  if (type === 141) return boundaryCurvesOf(entity).flatMap(({ model, parameters }) => [model, ...parameters]);
  if (type === 508) return loopEntriesOf(entity).flatMap(({ list, parameters }) => [list, ...parameters]);
  if (type === 504) return entity.slice(2, 5 * entity.count(1)).filter((_, k) => k % 5 === 0);
  if (type === SHELL) return entity.slice(2, 2 * entity.count(1)).filter((_, k) => k % 2 === 0);
  if (type === SOLID) return [entity.at(1), ...entity.slice(4, 2 * entity.count(3)).filter((_, k) => k % 2 === 0)];
  if (FIRST_POINTER.includes(type)) return [entity.at(1, 0)];
  return POINTERS[type]?.map((index) => entity.at(index, 0)) ?? [];
}

/** For each type that can have a name, how many parameters it has if that is fixed. */
const PARAMETER_COUNTS: Record<number, number | undefined> = {
  100: 7,
  104: 11,
  108: 9,
  110: 6,
  118: 4,
  120: 4,
  122: 4,
  130: 14,
  140: 5,
  142: 5,
  408: 5,
  430: 1,
};

/** How many parameters an entity has at least, before the pointers to its properties. */
export function parameterCount(entity: Entity): number {
  const { type, form } = entity;
  const [a, b, c, d] = [1, 2, 3, 4].map((index) => entity.at(index, 0));
  if (type === 102) return 1 + a;
  if (type === 106) return a === 1 ? 3 + 2 * b : 2 + (a === 2 ? 3 : 6) * b;
  if (type === 112) return 17 + 13 * d;
  if (type === 114) return 6 + c + d + 48 * (c * (d + 1) - 1);
  if (type === 126) return 14 + 5 * a + b;
  if (type === 128) return 17 + a + b + c + d + 4 * (a + 1) * (b + 1);
  if (type === 143) return 3 + c;
  if (type === 144) return 4 + c;
  if (type === SOLID) return 3 + 2 * c;
  if (type === SHELL || type === SOLID_ASSEMBLY) return 1 + 2 * a;
  if (type === 510 || type === 402) return 3 + b;
  if (type === 196) return 2 + 2 * form;
  if (type >= 190 && type <= 198) return (type === 190 ? 2 : type === 192 ? 3 : 4) + form;
  return PARAMETER_COUNTS[type] ?? 0;
}

/** The entries of a boundary (141). */
export function boundaryCurvesOf(entity: Entity): { model: number; reversed: boolean; parameters: number[] }[] {
  let at = 5;
  return Array.from({ length: entity.count(4) }, () => {
    const entry = { model: entity.at(at), reversed: entity.at(at + 1) === 2, parameters: listAt(entity, at + 2) };
    at += 3 + entry.parameters.length;
    return entry;
  });
}

interface LoopEntry {
  isVertex: boolean;
  list: number;
  /** From 1. */
  index: number;
  reversed: boolean;
  parameters: number[];
}

/** The entries of a loop (508). Each is a coedge with its pcurves, or a single vertex. */
export function loopEntriesOf(entity: Entity): LoopEntry[] {
  let at = 2;
  return Array.from({ length: entity.count(1) }, () => {
    const [kind, list, index, agrees] = entity.slice(at, 4);
    const parameters = entity.slice(at + 5, 2 * entity.count(at + 4)).filter((_, k) => k % 2 === 1);
    at += 5 + 2 * parameters.length;
    return { isVertex: kind === 1, list, index, reversed: agrees === 0, parameters };
  });
}

/**
 * Why an entity is left out of the model, as a plural for a warning such as "3 annotations"; "" if it needs no warning;
 * or undefined if it is read. `isListed` says that a group, a subfigure or an assembly names it.
 */
export function reasonToSkip(entity: Entity, isListed: boolean, readsBlanked: boolean): string | undefined {
  const { type, form, useFlag } = entity;
  const isCurve = CURVES.includes(type);
  // The pointers of annotations and views are not followed, so their parts arrive here as roots.
  const isPart = entity.isDependent && !isListed && (isCurve || type === 108 || type === 116 || useFlag === 1);
  if (isPart || useFlag === 5) return "";
  if ((type >= 200 && type < 300) || (type === 106 && form >= 20 && form <= 40)) return "annotations";
  if (type === 116 || (type === 106 && form < 10)) return "points";
  const isShape =
    isCurve ||
    [...FACES, SOLID, SHELL, INSTANCE, SOLID_ASSEMBLY, SOLID_INSTANCE].includes(type) ||
    isPlaneWithHoles(entity);
  if (type === DEFINITION) return entity.isDependent ? "" : "unused subfigures";
  if (!isShape && !unsupportedName(entity))
    return [0, 123, 124, 502].includes(type) || (type >= 300 && type <= 422) ? "" : `entities of type ${type}`;
  if (entity.isBlanked && !readsBlanked) return "blanked entities";
  if (useFlag === 1) return "annotations";
  if (useFlag === 6) return "construction entities";
  const isUnbounded = type === 108 ? entity.at(5, 0) === 0 : type === 110 ? form > 0 : type >= 190 && type <= 194;
  return isUnbounded ? "unbounded lines and surfaces" : undefined;
}
