// The tree of products. A product has its shape in representations, and STEP has two ways to place
// one inside another: a relationship of the two representations with a transformation, or a mapped item.

import { IDENTITY, product } from "../../body/placement.js";
import { quoted } from "../../error.js";
import { matrixInto } from "../cad/frame.js";
import type { Collector } from "../collector.js";
import { checkExpansion } from "../expansion.js";
import type { Entity } from "./entity.js";
import type { ExchangeFile } from "./exchange-file.js";
import type { Space } from "./space.js";

/** A product, or a representation that is placed without being one. */
export interface Product {
  id: number;
  name: string;
  /** What it holds itself, each with the representation that gives its units. */
  items: { id: number; representation: Entity }[];
  representations: readonly Entity[];
  uses: Use[];
}

export interface Use {
  product: Product;
  /** The entities that place it, by which a style may single it out. */
  through: number[];
  /** Worked out once the model's unit is known. */
  matrix: (spaceOf: (representation: Entity) => Space) => readonly number[];
}

/** Adds a value to the list under a key. */
export function addTo<T>(lists: Map<number, T[]>, key: number, value: T): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

/** An entity's name, unless it is what writers put for none. */
export function nameIn(entity: Entity, k = 0): string | undefined {
  const name = entity.text(k).trim();
  return /^(none|#\d+)?$/i.test(name) ? undefined : name;
}

const TRANSFORMED = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

/** From the first representation of a relationship into the second, or the other way if `swapped`. */
function matrixAcross(relation: Entity, swapped: boolean): Use["matrix"] {
  return (spaceOf) => {
    if (!relation.is(TRANSFORMED)) return IDENTITY;
    const sides = [relation.child(2), relation.child(3)];
    const [inner, outer] = swapped ? [1, 0] : [0, 1];
    const transformation = relation.child(4);
    if (!transformation.is("ITEM_DEFINED_TRANSFORMATION")) return spaceOf(sides[outer]).matrix(relation, 4);
    // Each placement belongs to the representation on its side, but some writers cross them.
    const holds = (side: number, k: number): boolean => sides[side].references(1).includes(transformation.reference(k));
    const small = sides[0].list(1).length <= sides[1].list(1).length ? 0 : 1;
    const crossed = !holds(small, 2 + small) && holds(small, 3 - small) && holds(1 - small, 2 + small);
    const [from, to] = [inner, outer].map((side) => 2 + (crossed ? 1 - side : side));
    return product(
      spaceOf(sides[outer]).matrix(transformation, to),
      matrixInto(spaceOf(sides[inner]).frame(transformation, from)),
    );
  };
}

export class Products {
  readonly #file: ExchangeFile;
  readonly #collector: Collector;
  /** From a product definition, or one's use in another, to the representations of its shape. */
  readonly #shapes = new Map<number, Entity[]>();
  /** The other way, for product definitions. */
  readonly #owners = new Map<number, Entity>();
  /** From a representation to those that add to it. */
  readonly #links = new Map<number, Entity[]>();
  /** From a representation to the relationships that place another in it, without a use of a product. */
  readonly #placed = new Map<number, Entity[]>();
  /** From a product definition to its uses of others. */
  readonly #usages = new Map<number, Entity[]>();
  /** From a use to what places it. */
  readonly #placings = new Map<number, { id: number; relation: Entity }>();
  readonly #definitions: Entity[] = [];
  readonly #products = new Map<number, Product>();
  /** Products whose contents are still to be read. */
  readonly #pending: Product[] = [];

  constructor(file: ExchangeFile, collector: Collector) {
    this.#file = file;
    this.#collector = collector;
    const placing = new Set<number>();
    this.#each(/^SHAPE_DEFINITION_REPRESENTATION$/, (entity) => {
      const shape = entity.child(0);
      // The rest describe a feature or a datum, with geometry that is the product's already, or none of it.
      if (!shape.is("PRODUCT_DEFINITION_SHAPE") || !entity.has(1)) return;
      const [definition, representation] = [shape.child(2), entity.child(1)];
      addTo(this.#shapes, definition.id, representation);
      if (!definition.is(/^PRODUCT_DEFINITION(_WITH_\w+)?$/)) return;
      this.#definitions.push(definition);
      if (!this.#owners.has(representation.id)) this.#owners.set(representation.id, definition);
    });
    this.#each(/^CONTEXT_DEPENDENT_SHAPE_REPRESENTATION$/, (entity) => {
      placing.add(entity.reference(0));
      this.#placings.set(entity.child(1).reference(2), { id: entity.id, relation: entity.child(0) });
    });
    this.#each(/^(SHAPE_)?REPRESENTATION_RELATIONSHIP$/, (relation) => {
      if (placing.has(relation.id) || !relation.is(/^SHAPE_|TRANSFORMATION$/) || !relation.has(2) || !relation.has(3))
        return;
      if (relation.is(TRANSFORMED)) addTo(this.#placed, relation.reference(3), relation);
      else for (const k of [2, 3]) addTo(this.#links, relation.reference(k), relation.child(5 - k));
    });
    this.#each(/^(NEXT_ASSEMBLY_USAGE_OCCURRENCE|(QUANTIFIED_)?ASSEMBLY_COMPONENT_USAGE)$/, (usage) => {
      this.#definitions.push(usage.child(3));
      addTo(this.#usages, usage.reference(3), usage);
    });
  }

  #each(pattern: RegExp, read: (entity: Entity) => void): void {
    for (const id of this.#file.idsOf(pattern)) {
      this.#collector.attempt("the product structure", undefined, () => {
        const entity = this.#file.entity(id);
        if (entity) read(entity);
      });
    }
  }

  #product(id: number, name: () => string | undefined, representations: Entity[]): Product {
    let known = this.#products.get(id);
    if (!known) {
      this.#products.set(id, (known = { id, name: name() ?? `part #${id}`, items: [], representations, uses: [] }));
      this.#pending.push(known);
    }
    return known;
  }

  #ofDefinition(definition: Entity): Product {
    const name = (): string | undefined => {
      const entity = definition.has(2) ? definition.child(2).child(2) : undefined;
      return entity && (nameIn(entity, 1) ?? nameIn(entity, 0));
    };
    return this.#product(definition.id, name, this.#shapes.get(definition.id) ?? []);
  }

  /** The product whose shape this is, unless that is `user` itself. */
  #ofRepresentation(representation: Entity, user?: Product): Product {
    const linked = [representation, ...(this.#links.get(representation.id) ?? [])];
    const owner = linked.map(({ id }) => this.#owners.get(id)).find((own) => own && own.id !== user?.id);
    return owner
      ? this.#ofDefinition(owner)
      : this.#product(representation.id, () => nameIn(representation), [representation]);
  }

  /** The representations, with those that add to them and are no other product's. */
  #withLinked(own: readonly Entity[]): Map<number, Entity> {
    const all = new Map(own.map((representation) => [representation.id, representation]));
    for (const id of all.keys())
      for (const other of this.#links.get(id) ?? []) if (!this.#owners.has(other.id)) all.set(other.id, other);
    return all;
  }

  #mapped(item: Entity, representation: Entity, user: Product): Use {
    const map = item.child(1, "REPRESENTATION_MAP");
    const source = map.child(1);
    return {
      product: this.#ofRepresentation(source, user),
      through: [item.id],
      matrix: (spaceOf) => product(spaceOf(representation).matrix(item, 2), matrixInto(spaceOf(source).frame(map, 0))),
    };
  }

  #fill(own: Product): void {
    const attempt = (read: () => void): void =>
      void this.#collector.attempt(`part ${quoted(own.name)}`, undefined, read);
    const all = this.#withLinked(own.representations);
    own.representations = [...all.values()];
    const seen = new Set<number>();
    const mapped: Use[] = [];
    const readItems = (representation: Entity, takesAll: boolean): void => {
      for (const id of representation.references(1)) {
        if (seen.has(id)) continue;
        attempt(() => {
          const item = representation.follow(id);
          if (item.is("MAPPED_ITEM")) mapped.push(this.#mapped(item, representation, own));
          else if (takesAll && !item.is(/_PLACEMENT/)) own.items.push({ id, representation });
          seen.add(id);
        });
      }
    };
    for (const representation of all.values()) {
      attempt(() => void readItems(representation, true));
      for (const relation of this.#placed.get(representation.id) ?? [])
        attempt(() =>
          own.uses.push({
            product: this.#ofRepresentation(relation.child(2), own),
            through: [relation.id],
            matrix: matrixAcross(relation, false),
          }),
        );
    }
    const related = new Set<Product>();
    const unplaced: Use[] = [];
    for (const usage of this.#usages.get(own.id) ?? []) {
      attempt(() => {
        const product = this.#ofDefinition(usage.child(4));
        const shapes = this.#shapes.get(usage.id) ?? [];
        const through = [usage.id, ...shapes.map(({ id }) => id)];
        const placing = this.#placings.get(usage.id);
        if (!placing) {
          for (const shape of shapes) readItems(shape, false);
          unplaced.push({ product, through, matrix: () => IDENTITY });
          return;
        }
        // The part's representation should come first, but some writers put the assembly's there.
        const { id, relation } = placing;
        const swapped = all.has(relation.reference(2)) && !all.has(relation.reference(3));
        own.uses.push({ product, through: [...through, id, relation.id], matrix: matrixAcross(relation, swapped) });
        related.add(product);
      });
    }
    // A file may place a part in both ways at once, and a use of a part may leave the placing to a mapped item.
    const placed = new Set(mapped.map(({ product }) => product));
    const waiting = new Set(unplaced.map(({ product }) => product));
    for (const use of mapped) if (!related.has(use.product) || waiting.has(use.product)) own.uses.push(use);
    for (const use of unplaced) if (!placed.has(use.product)) own.uses.push(use);
  }

  #fillPending(): void {
    for (const product of this.#pending) this.#fill(product);
    this.#pending.length = 0;
  }

  /** The products that no other uses, once it is sure that the tree below them is within the limits. */
  roots(): Product[] {
    for (const definition of this.#definitions)
      this.#collector.attempt("the product structure", undefined, () => this.#ofDefinition(definition));
    this.#fillPending();
    // A file may have shapes without any product.
    if (![...this.#products.values()].some(({ items }) => items.length > 0)) {
      const taken = new Set<number>();
      this.#each(/SHAPE_REPRESENTATION$/, (entity) => {
        if (entity.is(/^CONTEXT_DEP/) || taken.has(entity.id) || this.#owners.has(entity.id)) return;
        for (const id of this.#withLinked([entity]).keys()) taken.add(id);
        this.#ofRepresentation(entity);
      });
      this.#fillPending();
    }
    const products = [...this.#products.values()];
    const used = new Set(products.flatMap(({ uses }) => uses.map(({ product }) => product)));
    // Products that contain each other are all used, so the check starts from every one.
    checkExpansion<Product | undefined>(undefined, (node) => ({
      name: node ? `part ${quoted(node.name)} (#${node.id})` : "the assembly",
      characters: 0,
      children: node
        ? node.uses.map(({ product }) => [product, 1])
        : products.map((product) => [product, used.has(product) ? 0 : 1]),
    }));
    return products.filter((product) => !used.has(product));
  }
}
