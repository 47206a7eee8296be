// Warnings for what the model lacks: shapes that belong to no product, and other files that this one refers to.

import { counted } from "../counted.js";
import { FormatError, quoted } from "../error.js";
import type { Entity } from "./entity.js";
import type { ExchangeFile } from "./exchange-file.js";
import { GEOMETRY, isEmpty, componentsAmong, type Product } from "./products.js";
import { Reference } from "./scanner.js";
import { SOLID } from "./shapes.js";

const MOST_NAMES = 5;
const WIREFRAME = /^GEOMETRIC_(CURVE_)?SET$|_WIREFRAME_MODEL$/;
const SHEET = /^(ADVANCED_FACE|FACE_SURFACE|(RECTANGULAR_TRIMMED|CURVE_BOUNDED)_SURFACE)$|B_SPLINE_SURFACE/;

function listOf(names: readonly string[]): string {
  return names.slice(0, MOST_NAMES).map(quoted).join(", ") + (names.length > MOST_NAMES ? ", …" : "");
}

/** `held` has the numbers of the items and faces that are in some product's shape. */
export function warnOfUnusedShapes(file: ExchangeFile, held: Set<number>): void {
  file.each(/^CONSTRUCTIVE_GEOMETRY_REPRESENTATION$/, "construction geometry", (representation) => {
    for (const item of representation.references(1)) held.add(item);
  });
  const others = new Set<number>();
  /** Whether it is, or lists, a face or a bounded surface that no body has. */
  const hasUnusedFace = (id: number): boolean => {
    const members = /^GEOMETRIC_SET$|_SHELL$/.test(file.typeOf(id)) ? file.entity(id)?.values[1] : undefined;
    const ids = Array.isArray(members)
      ? members.flatMap((member) => (member instanceof Reference ? member.id : []))
      : [id];
    file.spend(ids.length);
    return ids.some((member) => !held.has(member) && SHEET.test(file.typeOf(member)));
  };
  for (const id of file.idsOf(/^(?!CONTEXT_DEP).*SHAPE_REPRESENTATION$/)) {
    try {
      const representation = file.entity(id);
      for (const item of representation?.references(1) ?? []) {
        if (held.has(item)) continue;
        // Curves in a plain representation are the centre lines and outlines of annotations.
        const isWireframe = representation?.is(GEOMETRY) && WIREFRAME.test(file.typeOf(item));
        if (isWireframe || hasUnusedFace(item)) others.add(item);
      }
    } catch (error) {
      // A broken representation of a product has been reported already, and any other would not have been read.
      if (!(error instanceof FormatError)) throw error;
    }
  }
  for (const [ids, what] of [
    [file.idsOf(SOLID), "solid"],
    [file.idsOf(/^(SHELL|FACE)_BASED_SURFACE_MODEL$/), "sheet"],
    [[...others], "other shape"],
  ] as const) {
    const unused = ids.filter((id) => !held.has(id));
    if (unused.length > 0)
      file.collector.advise(
        `left out ${counted(unused.length, what)} that no product's shape holds, such as #${unused[0]}`,
      );
  }
}

/**
 * A DOCUMENT_FILE is always a file. A plain DOCUMENT may be a drawing or a standard, so it counts only if it belongs to
 * a product that has no shape here. If no file is named, the warning lists the parts without a shape instead.
 */
export function warnOfOtherFiles(file: ExchangeFile, products: readonly Product[]): void {
  const empty = new Set(products.filter(isEmpty).map(({ id }) => id));
  const names = new Set<string>();
  const add = (document: Entity): void => void names.add(document.text(0) || document.text(1));
  const each = (ids: readonly number[] | RegExp, read: (entity: Entity) => void): void =>
    void file.each(ids, "a reference to a file", read);
  each(/^DOCUMENT_FILE$/, add);
  const withDocuments = file.idsOf(/^PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS$/).filter((id) => empty.has(id));
  each(withDocuments, (definition) => void definition.children(4).forEach(add));
  // A document may also be tied to a product's version, or to the product as such.
  each([...empty], (definition) => {
    const version = definition.is(/^PRODUCT_DEFINITION/) && definition.has(2) ? definition.child(2) : undefined;
    if (version) empty.add(version.id).add(version.reference(2));
  });
  each(empty.size > 0 ? /^APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT$/ : [], (assignment) => {
    if (assignment.references(3).some((id) => empty.has(id))) add(assignment);
  });
  each(empty.size > 0 ? /^(APPLIED_DOCUMENT|CC_DESIGN_SPECIFICATION)_REFERENCE$/ : [], (reference) => {
    if (reference.references(2).some((id) => empty.has(id))) add(reference.child(0));
  });
  if (names.size === 0) {
    const parts = [...componentsAmong(products)].filter(isEmpty).map(({ name }) => name);
    if (parts.length > 0)
      file.collector.advise(`it has no shape for ${counted(parts.length, "part")}: ${listOf(parts)}`);
    return;
  }
  file.collector.advise(
    `external references are not supported, so ${counted(names.size, "other file")} that it refers to ${names.size > 1 ? "are" : "is"} not opened: ${listOf([...names])}`,
  );
}
