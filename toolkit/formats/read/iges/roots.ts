// Which entities stand for themselves. Their status should say, but writers call the parts of a face
// independent, and whole shells dependent. So it is those that nothing else is made of.

import { FormatError } from "../../error.js";
import type { Entity, IgesFile } from "./file.js";
import { holdsMembers, partsOf } from "./kinds.js";

/** `constituents` are the parts of curves, faces and solids. A group may list them too. */
export function rootsOf(file: IgesFile): { roots: Entity[]; constituents: Set<Entity> } {
  const { entities } = file;
  const parts = entities.map((entity) => {
    try {
      return partsOf(entity).flatMap((pointer) => file.find(pointer) ?? []);
    } catch (error) {
      // It is reported when the entity is read.
      if (error instanceof FormatError) return [];
      throw error;
    }
  });
  const used = new Set(parts.flat());
  const roots = entities.filter((entity) => !used.has(entity));
  const constituents = new Set(parts.filter((_, k) => !holdsMembers(entities[k])).flat());
  const reached = new Set<Entity>();
  const reach = (stack: Entity[]): void => {
    for (let entity = stack.pop(); entity; entity = stack.pop()) {
      if (reached.has(entity)) continue;
      reached.add(entity);
      for (const part of parts[entity.number >> 1]) stack.push(part);
    }
  };
  reach([...roots]);
  // What is left hangs on a circle of references. It is read, to get its error.
  entities.forEach((entity, k) => {
    if (reached.has(entity) || parts[k].length === 0) return;
    roots.push(entity);
    reach([entity]);
  });
  return { roots, constituents };
}
