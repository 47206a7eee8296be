// STEP (ISO 10303-21, with the shapes of AP203, AP214 and AP242). The products are read from the top
// down, so annotations and construction geometry, which no product's shape holds, are never parsed.

import { MAX_MESH_COORDINATE } from "../../brep/limits.js";
import { transform } from "../../edit/transform.js";
import { cached } from "../../math/cached.js";
import { IDENTITY, product } from "../../math/matrix.js";
import { tidy } from "../convert-units.js";
import { counted } from "../counted.js";
import { FormatError, quoted } from "../error.js";
import { MAX_ITEMS } from "../limits.js";
import type { Color, Item, Model, Part } from "../model.js";
import type { Collector } from "../read/collector.js";
import { MILLIMETRES } from "../units.js";
import { Contexts, unitOfSize } from "./context.js";
import type { Entity } from "./entity.js";
import { ExchangeFile } from "./exchange-file.js";
import { Geometry } from "./geometry.js";
import { warnOfOtherFiles, warnOfUnusedShapes } from "./left-out.js";
import { ProductStructure } from "./product-structure.js";
import { Products, type Product, type Occurrence } from "./products.js";
import { Shapes, type Holdings } from "./shapes.js";
import { Styles, type Override } from "./styles.js";

/** In millimetres, for a file that states no uncertainty. */
const DEFAULT_RESOLUTION = 1e-6;

/** `head` is the start of a file, as text or as one character for each byte. */
export function isStep(head: string): boolean {
  let at = /^(\ufeff|\xef\xbb\xbf)?\s*/.exec(head)?.[0].length ?? 0;
  while (head.startsWith("/*", at) && (at = head.indexOf("*/", at + 2) + 2) > 1) while (head[at] <= " ") at++;
  return head.slice(at, at + 12).toUpperCase() === "ISO-10303-21";
}

/** What an occurrence inherits from the assemblies above it. */
interface Inherited {
  /** From its coordinates into the model's. */
  matrix: readonly number[];
  /** The colour of an occurrence, which overrides the colours of bodies. */
  color?: Color;
  /** The colour of an assembly's representation, for what has no other. */
  defaultColor?: Color;
  layer?: string;
}

class StepReader {
  readonly #file: ExchangeFile;
  readonly #contexts = new Contexts();
  readonly #styles: Styles;
  readonly shapes: Shapes;
  readonly #geometries = new Map<string, Geometry>();
  readonly #holdings = new Map<Product, Holdings[]>();
  readonly #matrices = new Map<Occurrence, readonly number[] | undefined>();
  /** The file's main unit of length in millimetres, and the model's. */
  readonly mainUnit: number | undefined;
  readonly #target: number;
  readonly #units: string | undefined;
  /** The entities that place the current occurrence and all those above it. */
  readonly #path = new Set<number>();
  #placements = 0;
  /** How many occurrences of parts, bodies and curves were left out since the file hides them. */
  hidden = 0;

  constructor(file: ExchangeFile, styles: Styles, roots: readonly Product[], units: string | undefined) {
    this.#file = file;
    this.#styles = styles;
    this.shapes = new Shapes(file, styles);
    this.mainUnit = this.#findMainUnit(roots);
    this.#units = units ?? (this.mainUnit === undefined ? undefined : (unitOfSize(this.mainUnit) ?? "mm"));
    this.#target = MILLIMETRES.get(this.#units ?? "") ?? 1;
  }

  /** The unit of length of the product nearest the top that has one. */
  #findMainUnit(roots: readonly Product[]): number | undefined {
    const products = new Set(roots);
    for (const { name, representations, occurrences } of products) {
      for (const representation of representations) {
        const length = this.#file.attempt(`part ${quoted(name)}`, () => this.#contexts.of(representation).length);
        if (length !== undefined) return length;
      }
      for (const { product } of occurrences) products.add(product);
    }
    return undefined;
  }

  #geometryOf(representation: Entity): Geometry {
    const { length = this.mainUnit ?? this.#target, angle } = this.#contexts.of(representation);
    return cached(this.#geometries, `${length} ${angle}`, () => new Geometry(tidy(length / this.#target), angle));
  }

  #holdingsOf(product: Product): Holdings[] {
    const { name, items } = product;
    return cached(this.#holdings, product, () =>
      items
        .flatMap(({ id, representation, within, isAspect }) => {
          const setting = this.#file.attempt(`part ${quoted(name)}`, () => {
            const resolution = (this.#contexts.of(representation).uncertainty ?? DEFAULT_RESOLUTION) / this.#target;
            return { geometry: this.#geometryOf(representation), resolution, units: this.#units, name, isAspect };
          });
          return setting ? [this.shapes.of(representation, id, setting, within)] : [];
        })
        .filter(({ solids, curves }) => solids.length + curves.length > 0),
    );
  }

  #matrixOf(occurrence: Occurrence): readonly number[] | undefined {
    return cached(this.#matrices, occurrence, () =>
      this.#file.attempt(`the place of ${quoted(occurrence.product.name)}`, () => {
        const matrix = occurrence.matrix((representation) => this.#geometryOf(representation));
        if (!matrix.every((x) => Math.abs(x) <= MAX_MESH_COORDINATE))
          throw new FormatError(`#${occurrence.through[0]} puts it at no finite place`);
        return matrix.every((x, at) => x === IDENTITY[at]) ? IDENTITY : matrix.map((x) => x + 0);
      }),
    );
  }

  /** Whether an occurrence is a duplicate: another puts the same product in the same position. */
  #repeats({ mayRepeat = [] }: Occurrence, matrix: readonly number[]): boolean {
    this.#file.spend(mayRepeat.length);
    return mayRepeat.some((other) =>
      this.#matrixOf(other)?.every((x, at) => Math.abs(x - matrix[at]) <= 1e-9 * (1 + Math.abs(x))),
    );
  }

  /** The overrides whose context lies on `#path`, longest context first, since that singles out the fewest. */
  #applying(overrides: readonly Override[]): Override[] {
    this.#file.spend(overrides.length);
    return overrides
      .filter(({ context }) => context.every((id) => this.#path.has(id)))
      .sort((a, b) => b.context.length - a.context.length);
  }

  /** Places the bodies and curves of one occurrence. */
  #placeShapes(placed: Product, part: Part, styles: Override[], { matrix, layer, ...inherited }: Inherited): void {
    const onLayer = (item: Item): Item => (item.layer === undefined && layer !== undefined ? { ...item, layer } : item);
    /** Undefined if it is hidden here. */
    const appearanceOf = (ids: readonly number[], hasColor: boolean): { color?: Color } | undefined => {
      this.#file.spend(styles.length);
      const given = styles.filter(({ item }) => ids.includes(item) || this.#path.has(item));
      if (given.some(({ isHidden }) => isHidden)) return void this.hidden++;
      const color = given.at(0)?.color ?? inherited.color ?? (hasColor ? undefined : inherited.defaultColor);
      return color ? { color } : {};
    };
    for (const { solids, curves } of this.#holdingsOf(placed)) {
      for (const { body, ids, faces } of solids) {
        if (++this.#placements > MAX_ITEMS)
          throw new FormatError(`the assembly expands past the limit of ${MAX_ITEMS} bodies`);
        const appearance = appearanceOf(ids, body.color !== undefined);
        if (appearance && body.placements.push({ part, matrix, ...appearance }) === 1)
          for (const { item, face } of faces) this.#file.collector.add(onLayer(item), face);
      }
      for (const { item, ids } of curves) {
        const appearance = appearanceOf(ids, false);
        if (!appearance) continue;
        const geometry = matrix === IDENTITY ? item.geometry : transform(item.geometry, matrix);
        this.#file.collector.add({ ...onLayer(item), geometry, part, color: item.color ?? appearance.color });
      }
    }
  }

  /** Places one occurrence of a product, and all below it. */
  place(placed: Product, part: Part, overrides: readonly Override[], inherited: Inherited): void {
    this.#placeShapes(placed, part, this.#applying(overrides), inherited);
    for (const occurrence of placed.occurrences) {
      const inner = this.#matrixOf(occurrence);
      if (!inner || this.#repeats(occurrence, inner)) continue;
      const { through, within, product: child } = occurrence;
      const below = [...overrides, ...through.flatMap((id) => this.#styles.overrides.get(id) ?? []).reverse()];
      for (const id of through) this.#path.add(id);
      // A style on the component's representation, or on what places it, applies to all that is in it.
      const onWhole = this.#applying(below).filter(
        ({ item }) => through.includes(item) || child.representations.some(({ id }) => id === item),
      );
      if (this.#styles.hides([...through, ...within]) || onWhole.some(({ isHidden }) => isHidden)) this.hidden++;
      else {
        const first = onWhole.at(0);
        const isSingledOut = first?.context.some((id) => !through.includes(id));
        const color =
          (isSingledOut ? first?.color : inherited.color) ?? first?.color ?? this.#styles.color("surface", through);
        this.place(child, { name: child.name, parent: part, matrix: inner }, below, {
          matrix: product(inherited.matrix, inner),
          color,
          defaultColor: this.#styles.color("surface", within) ?? inherited.defaultColor,
          layer: this.#styles.layer([...through, ...within]) ?? inherited.layer,
        });
      }
      for (const id of through) this.#path.delete(id);
    }
  }
}

/** `encoding` is only asked for if a name lies outside ASCII. */
export function readStep(
  bytes: Uint8Array,
  collector: Collector,
  encoding: () => string,
  units: string | undefined,
): Model {
  const file = new ExchangeFile(bytes, encoding, collector);
  const structure = new ProductStructure(file);
  const products = new Products(file, structure);
  const roots = products.roots();
  const styles = new Styles(file, (context) => structure.pathOf(context));
  const reader = new StepReader(file, styles, roots, units);
  for (const root of roots) reader.place(root, { name: root.name, matrix: IDENTITY }, [], { matrix: IDENTITY });
  if (units !== undefined && reader.mainUnit === undefined && collector.count > 0)
    throw new FormatError(`the file names no unit, so it cannot be converted to ${units}`);
  const hidden = reader.hidden + reader.shapes.hidden;
  if (hidden > 0) collector.advise(`left out ${counted(hidden, "hidden item")} (see the option hidden)`);
  const { all } = products;
  for (const { items } of all) for (const { id } of items) reader.shapes.met.add(id);
  warnOfUnusedShapes(file, reader.shapes.met);
  warnOfOtherFiles(file, all);
  return collector.finish("step");
}
