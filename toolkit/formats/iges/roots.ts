// Finds the top-level entities. Their status should say which they are, but writers call the parts of a face
// independent, and whole shells dependent. So the roots are the entities that no other is made of.

import { FormatError } from "../error.js";
import type { Entity, IgesFile } from "./file.js";
import { holdsMembers, partsOf } from "./kinds.js";

function partsIn(file: IgesFile, entity: Entity): Entity[] {
  try {
    return partsOf(entity)
      .map((pointer) => file.find(pointer))
      .filter((part) => part !== undefined);
  } catch (error) {
    // It is reported when the entity is read.
    if (!(error instanceof FormatError)) throw error;
    return [];
  }
}

/** `constituents` are the parts of curves, faces and solids. A group may list them too. */
export function rootsOf(file: IgesFile): { roots: Entity[]; constituents: Set<Entity> } {
  const { entities } = file;
  const parts = entities.map((entity) => partsIn(file, entity));
  const constituents = new Set<Entity>();
  const used = new Uint8Array(entities.length);
  parts.forEach((children, k) => {
    for (let i = 0, isList = children.length > 0 && holdsMembers(entities[k]); i < children.length; i++) {
      used[children[i].number >> 1] = 1;
      if (!isList) constituents.add(children[i]);
    }
  });
  const roots = entities.filter((_, k) => !used[k]);
  const visited = new Uint8Array(entities.length);
  const visit = (queue: Entity[]): void => {
    for (let at = 0; at < queue.length; at++) {
      const k = queue[at].number >> 1;
      for (let i = 0; !visited[k] && i < parts[k].length; i++) queue.push(parts[k][i]);
      visited[k] = 1;
    }
  };
  visit(roots.slice());
  // What no root leads to is in or below a cycle of references. It is made a root, so that reading reports that.
  entities.forEach((entity, k) => {
    if (visited[k] || parts[k].length === 0) return;
    roots.push(entity);
    visit([entity]);
  });
  return { roots, constituents };
}
