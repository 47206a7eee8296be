// An index of the entities that tie products to their shapes and to each other. Each of them points at what it ties,
// so the way back, from a product to its shape or its parts, has to be looked up.

import type { Entity } from "./entity.js";
import type { ExchangeFile } from "./exchange-file.js";

const DEFINITION = /^PRODUCT_DEFINITION(_WITH_\w+)?$/;
const USAGE = /^(NEXT_ASSEMBLY_USAGE_OCCURRENCE|(QUANTIFIED_)?ASSEMBLY_COMPONENT_USAGE)$/;
/** These count as occurrences only if something places them. */
const OTHER_USAGE = /^(PROMISSORY_USAGE_OCCURRENCE|PRODUCT_DEFINITION_(RELATIONSHIP|USAGE))$/;
const HIGHER_USAGE = "SPECIFIED_HIGHER_USAGE_OCCURRENCE";

export const TRANSFORMED = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/** Adds a value to the list under a key. */
export function addTo<T>(lists: Map<number, T[]>, key: number, value: T): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

/**
 * The occurrences that lead to a nested one, from the top down. A higher usage names an upper usage, which may be a
 * higher usage too, and then the next occurrence within that.
 */
function occurrencePathOf(nested: Entity): number[] {
  const usages = nested.chain((usage) => (usage.is(HIGHER_USAGE) ? 6 : undefined));
  return usages.map((usage) => (usage.is(HIGHER_USAGE) ? usage.reference(7) : usage.id)).reverse();
}

export class ProductStructure {
  readonly #file: ExchangeFile;
  /** From a product definition, or an occurrence of one, to the representations of its shape. */
  readonly shapes = new Map<number, Entity[]>();
  /** From a representation to the product definition whose shape it is. */
  readonly owners = new Map<number, Entity>();
  /** From a product definition to the representations of its shape aspects, which are portions of its shape. */
  readonly aspects = new Map<number, Entity[]>();
  /** From a higher usage, or a representation of its shape, to the occurrences that lead there from the top. */
  readonly #nested = new Map<number, number[]>();
  /** From a representation to those related to it without a transformation, in either direction. */
  readonly links = new Map<number, Entity[]>();
  /** From a representation to the relationships that place another in it, and belong to no occurrence. */
  readonly placedIn = new Map<number, Entity[]>();
  /** From an assembly's product definition to the usage entities that are its occurrences of other products. */
  readonly usages = new Map<number, Entity[]>();
  /** From an occurrence to each context-dependent shape representation that places it, with its relationship. */
  readonly placements = new Map<number, { id: number; relation: Entity }[]>();
  /** The product definitions that have a shape, or are assemblies. */
  readonly definitions: Entity[] = [];

  constructor(file: ExchangeFile) {
    this.#file = file;
    const each = (ids: readonly number[] | RegExp, read: (entity: Entity) => unknown): void =>
      void file.each(ids, "the product structure", read);
    const placingRelations = new Set<number>();
    each(/^SPECIFIED_HIGHER_USAGE_OCCURRENCE$/, (usage) => this.#nested.set(usage.id, occurrencePathOf(usage)));
    each(/^SHAPE_DEFINITION_REPRESENTATION$/, (entity) => void this.#addShape(entity));
    each(/^CONTEXT_DEPENDENT_SHAPE_REPRESENTATION$/, (entity) => {
      const usage = entity.child(1).reference(2);
      // If its occurrence is missing from the file, the relationship still places one representation in the other.
      if (!file.typeOf(usage)) return;
      placingRelations.add(entity.reference(0));
      addTo(this.placements, usage, { id: entity.id, relation: entity.child(0) });
    });
    each(/^(SHAPE_)?REPRESENTATION_RELATIONSHIP$/, (relation) => {
      if (placingRelations.has(relation.id) || !relation.is(/^SHAPE_|TRANSFORMATION$/)) return;
      if (!relation.has(2) || !relation.has(3)) return;
      if (relation.is(TRANSFORMED)) addTo(this.placedIn, relation.reference(3), relation);
      else for (const k of [2, 3]) addTo(this.links, relation.reference(k), relation.child(5 - k));
    });
    const addUsage = (usage: Entity): void => {
      this.definitions.push(usage.child(3));
      addTo(this.usages, usage.reference(3), usage);
    };
    each(USAGE, addUsage);
    const placed = file.idsOf(OTHER_USAGE).filter((id) => this.placements.has(id));
    each(placed, addUsage);
  }

  #addShape(link: Entity): void {
    const shape = link.child(0);
    if (!link.has(1) || !shape.is(/^(PRODUCT_DEFINITION_SHAPE|PROPERTY_DEFINITION)$/)) return;
    const isShape = shape.is("PRODUCT_DEFINITION_SHAPE");
    if (!isShape && !shape.has(2)) return;
    if (this.#file.typeOf(shape.reference(2)) === "SHAPE_ASPECT") {
      const whole = shape.child(2).has(2) ? shape.child(2).child(2) : undefined;
      if (whole?.has(2)) addTo(this.aspects, whole.reference(2), link.child(1));
      return;
    }
    if (!isShape) return;
    const [definition, representation] = [shape.child(2), link.child(1)];
    addTo(this.shapes, definition.id, representation);
    const path = this.#nested.get(definition.id);
    if (path) this.#nested.set(representation.id, path);
    if (!definition.is(DEFINITION)) return;
    this.definitions.push(definition);
    if (!this.owners.has(representation.id)) this.owners.set(representation.id, definition);
  }

  /** The entities that an occurrence is placed through, from the one that a style names as its context. */
  pathOf(context: number): number[] {
    const isShape = this.#file.typeOf(context) === "PRODUCT_DEFINITION_SHAPE";
    const id = (isShape ? this.#file.entity(context)?.reference(2) : undefined) ?? context;
    return this.#nested.get(id) ?? [id];
  }
}
