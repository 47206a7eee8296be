// The tree of products. A product has its shape in representations, and STEP has two ways to place
// one inside another: a relationship of the two representations with a transformation, or a mapped item.

import { cached } from "../../math/cached.js";
import { matrixInto } from "../../math/frame.js";
import { IDENTITY, product } from "../../math/matrix.js";
import { counted } from "../counted.js";
import { quoted } from "../error.js";
import { checkExpansion } from "../read/expansion.js";
import type { Entity } from "./entity.js";
import type { ExchangeFile } from "./exchange-file.js";
import { TRANSFORMED, type ProductStructure } from "./product-structure.js";
import type { Space } from "./space.js";

/** A product, or a representation that is placed without being one. */
export interface Product {
  id: number;
  name: string;
  /** Its items, each with the representation that gives its units, and those that it lies `within`, nearest first. */
  items: { id: number; representation: Entity; within: readonly number[]; isAspect: boolean }[];
  representations: readonly Entity[];
  occurrences: Occurrence[];
}

/** One product as a component of another, in one position. */
export interface Occurrence {
  product: Product;
  /** The entities that place it, by which a style may single it out. */
  through: number[];
  /** The representations of the assembly that hold it. */
  within: readonly number[];
  /** Other occurrences of the same product. If one of them has the same matrix, this is a duplicate. */
  mayRepeat?: readonly Occurrence[];
  /** Into the assembly's coordinates. It is a function because the model's unit is not yet known. */
  matrix: (spaceOf: (representation: Entity) => Space) => readonly number[];
}

export const isEmpty = ({ items, occurrences }: Product): boolean => items.length + occurrences.length === 0;

/** The products that are components of some assembly. */
export function componentsAmong(products: readonly Product[]): Set<Product> {
  return new Set(products.flatMap(({ occurrences }) => occurrences.map((occurrence) => occurrence.product)));
}

/** An entity's name, unless it is what writers put for none. */
export function nameIn(entity: Entity, k = 0): string | undefined {
  const name = entity.text(k).trim();
  return /^(none|#\d+)?$/i.test(name) ? undefined : name;
}

/** The types of representation that hold a product's geometry. Features and datums use plain shape representations. */
export const GEOMETRY = /(_BREP|_SURFACE|_WIREFRAME)_SHAPE_REPRESENTATION$/;
const BODY = /_BREP$|^BREP_WITH_VOIDS$|_BASED_SURFACE_MODEL$|^(OPEN|CLOSED)_SHELL$|^SOLID_REPLICA$/;

/** From the first representation of a relationship into the second, or the other way if `swapped`. */
function matrixAcross(relation: Entity, swapped: boolean): Occurrence["matrix"] {
  return (spaceOf) => {
    if (!relation.is(TRANSFORMED)) return IDENTITY;
    const sides = [relation.child(2), relation.child(3)];
    const [inner, outer] = swapped ? [1, 0] : [0, 1];
    const transformation = relation.child(4);
    if (!transformation.is("ITEM_DEFINED_TRANSFORMATION")) return spaceOf(sides[outer]).matrix(relation, 4);
    // The first placement and the second should belong to the representations in that order. Some writers swap them.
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

/** Which items of a representation a product takes. */
type Takes = "all" | "mapped" | "aspect";

export class Products {
  readonly #file: ExchangeFile;
  /** From a linked representation to the one that the product being read names as its shape. */
  readonly #roots = new Map<number, number>();
  readonly #structure: ProductStructure;
  readonly #products = new Map<number, Product>();
  readonly #filled = new Set<Product>();

  constructor(file: ExchangeFile, structure: ProductStructure) {
    this.#file = file;
    this.#structure = structure;
  }

  get all(): Product[] {
    return [...this.#products.values()];
  }

  #product(id: number, name: () => string | undefined, representations: Entity[]): Product {
    const make = (): Product => ({ id, name: name() ?? `part #${id}`, items: [], representations, occurrences: [] });
    return cached(this.#products, id, make);
  }

  #ofDefinition(definition: Entity): Product {
    // A product whose name cannot be read still has its shape.
    const name = (): string | undefined =>
      this.#file.attempt("the product structure", () => {
        const entity = definition.has(2) ? definition.child(2).child(2) : undefined;
        return entity && (nameIn(entity, 1) ?? nameIn(entity, 0));
      });
    return this.#product(definition.id, name, this.#structure.shapes.get(definition.id) ?? []);
  }

  /** The product whose shape this is. If there is none but `parent`, the representation becomes a product itself. */
  #ofRepresentation(representation: Entity, parent?: Product): Product {
    const linked = [representation, ...(this.#structure.links.get(representation.id) ?? [])];
    const owner = linked
      .map(({ id }) => this.#structure.owners.get(id))
      .find((definition) => definition && definition.id !== parent?.id);
    return owner
      ? this.#ofDefinition(owner)
      : this.#product(representation.id, () => nameIn(representation), [representation]);
  }

  /** The representations, and all that are linked to them and are not the shape of a product. */
  #withLinked(given: readonly Entity[]): Map<number, Entity> {
    const all = new Map(given.map((representation) => [representation.id, representation]));
    for (const id of all.keys()) {
      const others = this.#structure.links.get(id) ?? [];
      this.#file.spend(others.length);
      for (const other of others) {
        if (this.#structure.owners.has(other.id) || all.has(other.id)) continue;
        all.set(other.id, other);
        this.#roots.set(other.id, given.some((root) => root.id === id) ? id : (this.#roots.get(id) ?? id));
      }
    }
    return all;
  }

  /** A representation of the product being read, and the one from `#roots` that it is linked to. */
  #within(id: number): number[] {
    return [id, this.#roots.get(id) ?? id];
  }

  #mapped(item: Entity, representation: Entity, parent: Product): Occurrence {
    const map = item.child(1, "REPRESENTATION_MAP");
    const source = map.child(1);
    return {
      product: this.#ofRepresentation(source, parent),
      through: [item.id],
      within: this.#within(representation.id),
      matrix: (spaceOf) => product(spaceOf(representation).matrix(item, 2), matrixInto(spaceOf(source).frame(map, 0))),
    };
  }

  /** A replica of a solid, or of a replica, becomes an occurrence of a part that holds only that solid. */
  #replica(replica: Entity, representation: Entity, parent: Product): Occurrence {
    const chain = replica.chain((link) => (link.is("SOLID_REPLICA") ? 1 : undefined));
    const solid = chain.pop() as Entity;
    const part = this.#product(solid.id, () => nameIn(solid) ?? parent.name, []);
    part.items = [{ id: solid.id, representation, within: [], isAspect: false }];
    return {
      product: part,
      through: [replica.id],
      within: this.#within(representation.id),
      matrix: (spaceOf) =>
        chain.reduce((outer, link) => product(outer, spaceOf(representation).matrix(link, 2)), IDENTITY),
    };
  }

  #attempt({ name }: Product, read: () => unknown): void {
    this.#file.attempt(`part ${quoted(name)}`, read);
  }

  /**
   * Gives a product the items of a representation that are not among those `seen`, and returns the occurrences that its
   * mapped items make. Of a shape aspect, it takes only geometry.
   */
  #readItems(parent: Product, representation: Entity, seen: Set<number>, takes: Takes): Occurrence[] {
    const mapped: Occurrence[] = [];
    const isAspect = takes === "aspect";
    const [ids, within] = [representation.references(1), this.#within(representation.id)];
    this.#file.spend(ids.length);
    for (const id of ids) {
      if (seen.has(id) || (isAspect && !representation.is(GEOMETRY) && !BODY.test(this.#file.typeOf(id)))) continue;
      this.#attempt(parent, () => {
        const item = representation.follow(id);
        if (item.is("MAPPED_ITEM")) mapped.push(this.#mapped(item, representation, parent));
        else if (takes !== "mapped" && item.is("SOLID_REPLICA"))
          parent.occurrences.push(this.#replica(item, representation, parent));
        else if (takes !== "mapped" && !item.is(/_PLACEMENT/))
          parent.items.push({ id, representation, within, isAspect });
        seen.add(id);
      });
    }
    return mapped;
  }

  /** Adds the occurrences from usage entities, and the `mapped` ones, which its shape makes without naming a product. */
  #readUsages(parent: Product, all: ReadonlyMap<number, Entity>, seen: Set<number>, mapped: Occurrence[]): void {
    const related = new Map<Product, Occurrence[]>();
    const unplaced = new Map<Product, Occurrence[]>();
    for (const usage of this.#structure.usages.get(parent.id) ?? []) {
      this.#attempt(parent, () => {
        const product = this.#ofDefinition(usage.child(4));
        const shapes = this.#structure.shapes.get(usage.id) ?? [];
        const through = [usage.id, ...shapes.map(({ id }) => id)];
        const placements = this.#structure.placements.get(usage.id);
        if (!placements) {
          for (const shape of shapes)
            for (const occurrence of this.#readItems(parent, shape, seen, "mapped"))
              mapped.push({ ...occurrence, through: [...occurrence.through, ...through] });
          cached(unplaced, product, () => []).push({ product, through, within: [], matrix: () => IDENTITY });
          return;
        }
        const earlier: Occurrence[] = [];
        for (const { id, relation } of placements) {
          // The part's representation should come first, but some writers put the assembly's there.
          const swapped = all.has(relation.reference(2)) && !all.has(relation.reference(3));
          const within = this.#within(relation.reference(swapped ? 2 : 3));
          const matrix = matrixAcross(relation, swapped);
          const occurrence = { product, through: [...through, id, relation.id], within, matrix };
          // A part with several representations is placed once for each.
          this.#file.spend(earlier.length);
          parent.occurrences.push({ ...occurrence, mayRepeat: earlier.slice() });
          earlier.push(occurrence);
          cached(related, product, () => []).push(occurrence);
        }
      });
    }
    // A file may place a part both by a relationship and by a mapped item. A usage without a placement may leave that
    // to a mapped item.
    const counts = new Map<Product, number>();
    for (const occurrence of mapped) {
      counts.set(occurrence.product, (counts.get(occurrence.product) ?? 0) + 1);
      parent.occurrences.push({ ...occurrence, mayRepeat: related.get(occurrence.product) });
    }
    for (const [product, occurrences] of unplaced) {
      const missing = occurrences.length - (counts.get(product) ?? 0);
      if (missing === occurrences.length) for (const occurrence of occurrences) parent.occurrences.push(occurrence);
      else if (missing > 0)
        this.#file.collector.warn(
          `left out ${counted(missing, "use")} of ${quoted(product.name)} in ${quoted(parent.name)} that nothing places`,
        );
    }
  }

  #fill(parent: Product): void {
    this.#filled.add(parent);
    this.#roots.clear();
    const all = this.#withLinked(parent.representations);
    parent.representations = [...all.values()];
    const seen = new Set<number>();
    let mapped: Occurrence[] = [];
    const read = (representation: Entity, takes: Takes): void =>
      void this.#attempt(parent, () => (mapped = mapped.concat(this.#readItems(parent, representation, seen, takes))));
    for (const representation of all.values()) {
      read(representation, "all");
      for (const relation of this.#structure.placedIn.get(representation.id) ?? [])
        this.#attempt(parent, () =>
          mapped.push({
            product: this.#ofRepresentation(relation.child(2), parent),
            through: [relation.id],
            within: this.#within(representation.id),
            matrix: matrixAcross(relation, false),
          }),
        );
    }
    for (const representation of this.#withLinked(this.#structure.aspects.get(parent.id) ?? []).values())
      read(representation, "aspect");
    this.#readUsages(parent, all, seen, mapped);
  }

  /**
   * Gives a component that has no body the shape of a product that its representation is linked to. A link has no
   * direction, so it does not say whose shape it extends. But a component without a body must mean the other's shape,
   * unless the other contains that component.
   */
  #borrowShape(part: Product): void {
    const reached = new Set(part.representations.map(({ id }) => id));
    for (const id of reached) {
      const others = this.#structure.links.get(id) ?? [];
      this.#file.spend(others.length);
      for (const other of others) {
        const lender = this.#products.get(this.#structure.owners.get(other.id)?.id ?? NaN);
        if (!lender || reached.has(other.id)) continue;
        if (!this.#hasBody(lender) && (isEmpty(lender) || !isEmpty(part))) reached.add(other.id);
        else if (!this.#holds(lender, part)) {
          [part.items, part.occurrences] = [[...part.items, ...lender.items], lender.occurrences];
          return;
        }
      }
    }
  }

  #hasBody({ items, occurrences }: Product): boolean {
    return occurrences.length > 0 || items.some(({ id }) => BODY.test(this.#file.typeOf(id)));
  }

  #holds(assembly: Product, part: Product): boolean {
    const below = new Set([assembly]);
    for (const { occurrences } of below) {
      this.#file.spend(occurrences.length);
      for (const occurrence of occurrences) below.add(occurrence.product);
    }
    return below.has(part);
  }

  /** Filling a product may add others, which this loop then reaches too. */
  #fillAll(): void {
    for (const product of this.#products.values()) if (!this.#filled.has(product)) this.#fill(product);
  }

  /** The products that are components of no other. Throws if the tree below them expands past the limits. */
  roots(): Product[] {
    for (const definition of this.#structure.definitions)
      this.#file.attempt("the product structure", () => this.#ofDefinition(definition));
    this.#fillAll();
    // A file may have shapes without any product.
    if (!this.all.some(({ items }) => items.length > 0)) {
      const taken = new Set<number>();
      this.#file.each(/SHAPE_REPRESENTATION$/, "the product structure", (entity) => {
        if (entity.is(/^CONTEXT_DEP/) || taken.has(entity.id) || this.#structure.owners.has(entity.id)) return;
        for (const id of this.#withLinked([entity]).keys()) taken.add(id);
        this.#ofRepresentation(entity);
      });
      this.#fillAll();
    }
    const products = this.all;
    const components = componentsAmong(products);
    for (const part of components) if (!this.#hasBody(part)) this.#borrowShape(part);
    // Products that contain each other have no root above them, so the check for cycles starts from every product.
    checkExpansion<Product | undefined>(undefined, (node) => ({
      name: node ? `part ${quoted(node.name)} (#${node.id})` : "the assembly",
      characters: 0,
      children: node
        ? node.occurrences.map(({ product }) => [product, 1])
        : products.map((product) => [product, components.has(product) ? 0 : 1]),
    }));
    return products.filter((product) => !components.has(product));
  }
}
