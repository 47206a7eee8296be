// The outlines that an SVG draws, in the user units of its root.

import type { Curve } from "../../../../bindings/spline/curve.js";
import { blaming, FormatError, quoted } from "../../error.js";
import type { Model } from "../../model.js";
import { compose, placed, type Affine } from "../affine.js";
import type { Collector } from "../collector.js";
import { checkExpansion } from "../expansion.js";
import {
  enterViewport,
  IDENTITY,
  LENGTH_UNITS,
  lengthOf,
  numbersOf,
  parseTransform,
  translation,
  viewBoxOf,
  type Viewport,
} from "./coordinates.js";
import { readShape, SHAPES } from "./shapes.js";
import { StyleSheet, type Style } from "./style.js";
import { parseXml, type XmlElement } from "./xml.js";

const GROUPS = ["svg", "g", "a", "switch", "symbol", "use"];
/** These draw nothing where they stand. Nor does an element of another namespace. */
const NOT_DRAWN =
  /^(defs|symbol|style|script|title|desc|metadata|clipPath|mask|marker|pattern|filter|view|font|\w+Gradient)$|:/;
const LENGTHS = /^([cr]?[xy][12]?|r|width|height)$/;
/** What a browser gives a drawing that names no size. */
const DEFAULT_VIEWPORT = [300, 150];

/** What an element inherits. */
interface Context {
  map: Affine;
  viewport: Viewport;
  layer: string | undefined;
  hidden: boolean;
  /** The reference that leads straight to it. */
  use?: XmlElement;
}

function nameOf({ attributes }: XmlElement): string | undefined {
  return attributes["data-name"] ?? attributes["inkscape:label"] ?? attributes.id;
}

/** The root's width and height, where they do not depend on the page around it. */
function sizeOf(root: XmlElement): (number | undefined)[] {
  return ["width", "height"].map((key) =>
    /%|v(w|h|min|max)/i.test(root.attributes[key] ?? "") ? undefined : lengthOf(root, key, DEFAULT_VIEWPORT),
  );
}

/** The unit of length that one user unit is, if it is a usual one. */
function unitsOf(root: XmlElement): string | undefined {
  const box = viewBoxOf(root);
  if (!box) return undefined;
  const [width, height] = sizeOf(root);
  if (!width) return undefined;
  const { map } = enterViewport(root, [width, height ?? (width * box[3]) / box[2]]);
  return ["mm", "cm", "in", "pt"].find((unit) =>
    [map[0], map[3]].every((scale) => Math.abs(scale / (LENGTH_UNITS.get(unit) ?? 1) - 1) < 1e-5),
  );
}

/** What changes how a browser draws an element, and is not followed here. */
function warnOfUnapplied({ name, attributes }: XmlElement, style: Style, collector: Collector): void {
  const isSet = (...values: (string | undefined)[]): boolean => values.some((value) => value && value !== "none");
  if (isSet(style["clip-path"], style.mask)) collector.warn("clipping and masks are not applied");
  if (isSet(style.marker, style["marker-start"], style["marker-mid"], style["marker-end"]))
    collector.warn("markers, such as arrowheads, are left out");
  if (style.setsGeometry && SHAPES.includes(name)) collector.warn("sizes and positions that CSS sets are not applied");
  if (Object.entries(attributes).some(([key, value = ""]) => LENGTHS.test(key) && /\de[mx]\s*$/.test(value)))
    collector.warn("an em is taken as 16 pixels and an ex as 8, whatever the font");
}

/** The element's own transform, about its origin. */
function transformOf(style: Style, viewport: Viewport, collector: Collector): Affine {
  if (!style.transform) return IDENTITY;
  if (style["transform-box"]?.match(/fill|stroke|content|border/)) collector.warn("transform-box is not applied");
  const words = (style["transform-origin"] ?? "0 0").split(/\s+/);
  const [first, second = "center"] =
    /top|bottom/.test(words[0]) || /left|right/.test(words.at(1) ?? "") ? [words.at(1) ?? "center", words[0]] : words;
  const [x = 0, y = 0] = [first, second].flatMap((word, c) => {
    const text = word
      .replace(/left|top/, "0")
      .replace("center", "50%")
      .replace(/right|bottom/, "100%");
    return numbersOf("transform-origin", text, new Map([...LENGTH_UNITS, ["%", viewport[c] / 100]]));
  });
  return compose(compose(translation(x, y), parseTransform(style.transform)), translation(-x, -y));
}

class Drawing {
  readonly #root: XmlElement;
  readonly #collector: Collector;
  readonly #ids = new Map<string, XmlElement>();
  readonly #sheet = new StyleSheet();
  /** A shape is read once, however often it is used in one viewport. */
  readonly #shapes = new Map<XmlElement, { viewport: Viewport; curves: Curve[] | undefined }>();
  #units: string | undefined;
  #yDown: true | undefined = true;
  #count = 0;

  constructor(root: XmlElement, collector: Collector) {
    this.#root = root;
    this.#collector = collector;
    const index = (element: XmlElement): void => {
      const { id } = element.attributes;
      if (id !== undefined && !this.#ids.has(id)) this.#ids.set(id, element);
      if (element.name === "style") this.#sheet.add(element.text);
      element.children.forEach(index);
    };
    index(root);
  }

  /** The elements that this one draws. A reference to another file leads to none. */
  #childrenOf({ name, attributes, children }: XmlElement): XmlElement[] {
    if (name === "use") {
      const href = (
        attributes.href ??
        Object.entries(attributes).find(([key]) => key.endsWith(":href"))?.[1] ??
        ""
      ).trim();
      const target = href.startsWith("#") ? this.#ids.get(href.slice(1)) : undefined;
      return target ? [target] : [];
    }
    const drawn = GROUPS.includes(name) ? children.filter((child) => !NOT_DRAWN.test(child.name)) : [];
    return name === "switch"
      ? drawn.filter((child) => child.attributes.requiredExtensions === undefined).slice(0, 1)
      : drawn;
  }

  /** The context of an element's content. */
  #enter(element: XmlElement, style: Style, outer: Context): Context {
    const { name, attributes } = element;
    let { viewport } = outer;
    let map = compose(outer.map, transformOf(style, viewport, this.#collector));
    // knotwork turns a drawing whose y points up over for display, and reads it back as it was.
    if (attributes["data-knotwork"] === "y-up" && style.transform === "scale(1 -1)" && this.#root.children.length === 1)
      [map, this.#yDown] = [outer.map, undefined];
    const length = (owner: XmlElement | undefined, key: string): number | undefined =>
      owner && lengthOf(owner, key, outer.viewport);
    if (name === "use" || name === "svg" || name === "symbol")
      map = compose(map, translation(length(element, "x") ?? 0, length(element, "y") ?? 0));
    if (name === "svg" || name === "symbol") {
      const inner = enterViewport(
        element,
        ["width", "height"].map((key, c) => length(outer.use, key) ?? length(element, key) ?? outer.viewport[c]),
      );
      [map, viewport] = [compose(map, inner.map), inner.viewport];
    }
    // Inkscape marks its layers. Illustrator's are the outermost groups with a name.
    const isLayer = name === "g" && (attributes["inkscape:groupmode"] === "layer" || outer.layer === undefined);
    const hidden = style.visibility && style.visibility !== "inherit" ? style.visibility !== "visible" : outer.hidden;
    return {
      map,
      viewport,
      hidden,
      layer: isLayer ? (nameOf(element) ?? outer.layer) : outer.layer,
      use: name === "use" ? element : undefined,
    };
  }

  #visit(element: XmlElement, outer: Context): void {
    const { name, line } = element;
    const collector = this.#collector;
    const tag = `<${name.slice(0, 40)}>`;
    if (!GROUPS.includes(name) && !SHAPES.includes(name)) return void collector.skip(tag);
    const style = this.#sheet.styleOf(element);
    if (style.display === "none") return void collector.skip(`hidden ${tag}`);
    warnOfUnapplied(element, style, collector);
    const context = collector.attempt(tag, line, () => this.#enter(element, style, outer));
    if (!context) return;
    if (GROUPS.includes(name)) {
      const children = this.#childrenOf(element);
      if (name === "use" && children.length === 0) collector.skip("<use> of nothing in this file");
      for (const child of children) this.#visit(child, context);
      return;
    }
    if (context.hidden) return void collector.skip(`hidden ${tag}`);
    const { viewport, map, layer } = context;
    if (this.#shapes.get(element)?.viewport.join() !== viewport.join()) {
      this.#shapes.set(element, { viewport, curves: collector.attempt(tag, line, () => readShape(element, viewport)) });
    }
    const { curves } = this.#shapes.get(element) ?? {};
    if (curves?.length === 0) collector.skip(`${tag} without extent`);
    const label = (outer.use && nameOf(outer.use)) ?? nameOf(element) ?? `${name} ${this.#count + 1}`;
    this.#count++;
    for (const curve of curves ?? []) {
      const geometry = collector.attempt(tag, line, () => placed(curve, map));
      if (geometry) collector.add({ name: label, geometry, layer, units: this.#units, yDown: this.#yDown });
    }
  }

  read(): void {
    const root = this.#root;
    checkExpansion(root, (element) => ({
      name: `<${element.name}>${element.attributes.id === undefined ? "" : ` ${quoted(element.attributes.id)}`}`,
      line: element.line,
      characters: Object.values(element.attributes).reduce((sum, value) => sum + (value?.length ?? 0), 0),
      children: this.#childrenOf(element).map((child) => [child, 1]),
    }));
    if (this.#sheet.incomplete)
      this.#collector.warn("style rules are applied only where they select one tag, class or id");
    const context = blaming("<svg>", root.line, (): Context => {
      this.#units = unitsOf(root);
      const viewport = viewBoxOf(root)?.slice(2) ?? sizeOf(root).map((length, c) => length ?? DEFAULT_VIEWPORT[c]);
      return { map: IDENTITY, viewport, layer: undefined, hidden: false };
    });
    if (this.#sheet.styleOf(root).transform)
      this.#collector.warn("the transform of the outermost <svg> is not applied");
    for (const child of this.#childrenOf(root)) this.#visit(child, context);
  }
}

export function readSvg(text: string, collector: Collector): Model {
  const root = parseXml(text);
  if (root.name !== "svg")
    throw new FormatError(`expected the outermost element to be svg, but got ${quoted(root.name)}`, root.line);
  new Drawing(root, collector).read();
  return collector.finish("svg");
}
