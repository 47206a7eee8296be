// Colours, layers, and what is hidden. A styled item ties a tree of styles to a solid, a shell, a face or a curve.

import { clampTo } from "../../math/interval.js";
import type { Vector } from "../../math/vector.js";
import { FormatError } from "../error.js";
import { MAX_NESTING } from "../limits.js";
import type { Color } from "../model.js";
import type { Collector } from "../read/collector.js";
import { Memo, type Entity } from "./entity.js";
import type { ExchangeFile } from "./exchange-file.js";
import { addTo } from "./product-structure.js";
import { Reference, type Value } from "./scanner.js";

interface Appearance {
  surface?: Vector;
  curve?: Vector;
  opacity?: number;
  /** The appearance of the side against the normal. */
  back?: Appearance;
}

/** A style for only some occurrences of an item: a colour, or that it is hidden there. */
export interface Override {
  item: number;
  /** The entities that the occurrence is placed through, from the top down. */
  context: number[];
  color?: Color;
  isHidden: boolean;
}

/** Bits 0, 1 and 2 of a colour's index are its red, green and blue. */
const NAMED = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
/** The style entities that lead to a colour. The rest, such as boundaries and parameter lines, do not colour a face. */
const COLOR_HOLDERS =
  /^(PRESENTATION_STYLE_|SURFACE_SIDE_STYLE|SURFACE_STYLE_(USAGE|FILL_AREA|RENDERING)|FILL_AREA_STYLE|CURVE_STYLE$)/;

const NO_APPEARANCE: Appearance = {};

function overlay(first: Appearance, second: Appearance = NO_APPEARANCE): Appearance {
  return first === NO_APPEARANCE ? second : second === NO_APPEARANCE ? first : { ...second, ...first };
}

function colorOf(appearance: Appearance | undefined, kind: "surface" | "curve"): Color | undefined {
  const rgb = kind === "surface" ? appearance?.surface : (appearance?.curve ?? appearance?.surface);
  return rgb && [rgb[0], rgb[1], rgb[2], appearance?.opacity ?? 1];
}

/** The length of the chain of styles that an overriding style overrides. Styles are applied in that order. */
function depthOf(styled: Entity): number {
  let depth = 0;
  for (let below = styled; below.is(/OVER_RIDING/) && below.has(3) && depth < MAX_NESTING; depth++) {
    const next = styled.file.entity(below.reference(3));
    if (!next) return depth + 1;
    below = next;
  }
  return depth;
}

export class Styles {
  readonly #styles = new Memo<Appearance>();
  readonly #appearances = new Map<number, Appearance>();
  readonly #layers = new Map<number, string>();
  /** What the file lists as invisible, and whatever is styled by a styled item in that list. */
  readonly #hidden = new Set<number>();
  readonly #onHiddenLayers = new Set<number>();
  /** From a styled item to what it styles. */
  readonly #items = new Map<number, number>();
  /** By the first entity of their context. Of two that apply, the later counts. */
  readonly overrides = new Map<number, Override[]>();

  /** `pathOf` gives the entities that an occurrence is placed through, from one that stands for it. */
  constructor(file: ExchangeFile, pathOf: (context: number) => number[]) {
    const { collector } = file;
    // A broken style or layer costs no geometry, so it is only a warning.
    const attempt = (what: string, read: () => void): void => {
      try {
        read();
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        collector.warn(`${what} is left out: ${error.reason}`);
      }
    };
    const each = (pattern: RegExp, what: string, read: (entity: Entity) => void): void => {
      for (const id of file.idsOf(pattern)) attempt(what, () => void read(file.entity(id) as Entity));
    };
    each(/^INVISIBILITY$/, "a list of hidden items", (list) => {
      for (const id of collector.readsHidden ? [] : list.references(0)) this.#hidden.add(id);
    });
    const layers: [name: string, members: number[]][] = [];
    each(/^PRESENTATION_LAYER_ASSIGNMENT$/, "a layer", (layer) => {
      const members = layer.references(2);
      layers.push([layer.text(0).trim() || layer.text(1).trim(), members]);
      for (const id of this.#hidden.has(layer.id) ? members : []) this.#onHiddenLayers.add(id);
    });
    const styled: [number, Entity][] = [];
    each(/^((CONTEXT_DEPENDENT_)?OVER_RIDING_)?STYLED_ITEM$/, "a colour", (entity) => {
      if (!entity.has(2)) return;
      if (entity.is("STYLED_ITEM")) this.#add(entity, pathOf, collector);
      else styled.push([depthOf(entity), entity]);
    });
    for (const [, entity] of styled.sort(([a], [b]) => a - b))
      attempt("a colour", () => void this.#add(entity, pathOf, collector));
    // An item on several layers has the first that has a name.
    for (const [name, members] of layers.reverse())
      for (const id of name === "" ? [] : members) this.#layers.set(this.#items.get(id) ?? id, name);
  }

  #add(styled: Entity, pathOf: (context: number) => number[], collector: Collector): void {
    const item = styled.reference(2);
    this.#items.set(styled.id, item);
    const styles = styled.children(1);
    for (const style of styles.length > 0 ? styles : [undefined]) {
      const appearance = style ? this.#appearance(styled, style.id) : NO_APPEARANCE;
      const byContext = !styled.has(4) && style?.is("PRESENTATION_STYLE_BY_CONTEXT") ? [style.reference(1)] : [];
      const context = (styled.has(4) ? styled.references(4) : byContext).flatMap(pathOf);
      const color = colorOf(appearance, "surface");
      const isHidden = this.hides([styled.id], context.length > 0);
      if (context.length === 0) {
        const below = this.#appearances.get(item);
        // A colour that overrides another does not keep that one's transparency.
        const kept = appearance.surface && styled.has(3) ? { ...below, opacity: undefined } : below;
        this.#appearances.set(item, overlay(appearance, kept));
        if (isHidden) this.#hidden.add(item);
        if (this.#onHiddenLayers.has(styled.id)) this.#onHiddenLayers.add(item);
      } else if (!color && !isHidden) continue;
      else if (styled.child(2).is(/_FACE$|^FACE_SURFACE$/))
        collector.warn(
          isHidden
            ? `face #${item} is hidden in one occurrence, but is shown: only a body can be hidden there`
            : `face #${item} has a colour for one occurrence, which is left out: only a body can have one`,
        );
      else {
        // A style on the placement of an occurrence is for all of that occurrence.
        const target = styled.child(2).is(/_PLACEMENT/) ? context[context.length - 1] : item;
        addTo(this.overrides, context[0], { item: target, context, color, isHidden });
      }
    }
  }

  /** Merges the styles in a value or a list. For each property, the first style that sets it counts. */
  #appearanceIn(holder: Entity, value: Value): Appearance {
    if (value instanceof Reference) return this.#appearance(holder, value.id);
    let appearance = NO_APPEARANCE;
    if (Array.isArray(value))
      for (const member of value) appearance = overlay(appearance, this.#appearanceIn(holder, member));
    return appearance;
  }

  #appearance(holder: Entity, id: number): Appearance {
    return this.#styles.of(holder, id, (style): Appearance => {
      if (style.is("COLOUR_RGB")) return { surface: [1, 2, 3].map((k) => clampTo(style.number(k), 0, 1)) };
      if (style.is("SURFACE_STYLE_TRANSPARENT")) return { opacity: 1 - clampTo(style.number(0), 0, 1) };
      if (style.is("DRAUGHTING_PRE_DEFINED_COLOUR")) {
        const bits = NAMED.indexOf(style.text(0).toLowerCase());
        return bits < 0 ? NO_APPEARANCE : { surface: [bits & 1, (bits >> 1) & 1, bits >> 2] };
      }
      if (!style.is(COLOR_HOLDERS)) return NO_APPEARANCE;
      const members = style.is("PRESENTATION_STYLE_BY_CONTEXT") ? style.list(0) : style.values;
      const appearance = this.#appearanceIn(style, members);
      if (style.is("SURFACE_STYLE_USAGE") && style.values[0] === "NEGATIVE") return { back: appearance };
      if (!style.is("CURVE_STYLE")) return appearance;
      return appearance.surface ? { curve: appearance.surface } : NO_APPEARANCE;
    });
  }

  /** The colour of the first of these entities that has one. If none has, and `orBack`, a back side's stands in. */
  color(kind: "surface" | "curve", ids: readonly number[], orBack = true): Color | undefined {
    let back: Color | undefined;
    for (const id of ids) {
      const appearance = this.#appearances.get(id);
      const color = colorOf(appearance, kind);
      if (color) return color;
      back ??= colorOf(appearance?.back, kind);
    }
    return orBack ? back : undefined;
  }

  /** The layer of the first of these entities that has one. */
  layer(ids: readonly number[]): string | undefined {
    for (const id of ids) if (this.#layers.has(id)) return this.#layers.get(id);
    return undefined;
  }

  /** Whether an entity has a style or a layer, or is hidden. */
  isStyled(id: number): boolean {
    return this.#appearances.has(id) || this.#layers.has(id) || this.hides([id]);
  }

  /** Whether any of these entities is hidden: itself, or with `byLayer` also through a layer that it is on. */
  hides(ids: readonly number[], byLayer = true): boolean {
    return ids.some((id) => this.#hidden.has(id) || (byLayer && this.#onHiddenLayers.has(id)));
  }
}
