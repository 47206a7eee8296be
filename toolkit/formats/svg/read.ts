// The outlines that an SVG draws, in the user units of its root. Where the standards leave room, or
// a file is sloppy, the rule is what Chromium draws.

import type { Curve } from "../../../bindings/spline/curve.js";
import { IDENTITY, product, scaling, translation } from "../../math/matrix.js";
import { FormatError, quoted } from "../error.js";
import type { Item, Model } from "../model.js";
import type { Collector } from "../read/collector.js";
import { checkExpansion } from "../read/expansion.js";
import { placed } from "../read/placement.js";
import { branchesTried, unmetCondition } from "./conditions.js";
import { pageOf, physicalUnitOf } from "./page.js";
import { readShape, SHAPES } from "./shapes.js";
import { StyleSheet, type Style } from "./style.js";
import { hasTransform, transformOf, type Matrix } from "./transform.js";
import { fillBoxOf, type DrawnNode } from "./tree.js";
import { enterViewport, lengthOf, viewBoxOf, type Placement, type Viewport } from "./viewport.js";
import { parseXml, type XmlElement } from "./xml.js";

const GROUPS = ["svg", "g", "a", "switch", "symbol", "use"];
/** Elements that are not drawn at their place in the tree, and those of other namespaces. */
const NOT_DRAWN =
  /^(defs|symbol|style|script|title|desc|metadata|clipPath|mask|marker|pattern|filter|view|font|\w+Gradient)$|:/;
const LENGTHS = /^([cr]?[xy][12]?|r|width|height)$/;
const DISPLAYS = /^(none|inherit|contents|(inline|block|flow|flex|grid|table|list-item|ruby|math)[a-z -]*)$/;

/** What an element inherits. */
interface ElementContext {
  viewport: Viewport;
  hidden: boolean;
  /** Where selectors stop looking: the root, or what the nearest <use> around it refers to. */
  top: XmlElement;
  /** The <use> that refers to this very element, if there is one. */
  use?: Style;
}

function nameOf({ attributes }: XmlElement): string | undefined {
  return attributes["data-name"] ?? attributes["inkscape:label"] ?? attributes.id;
}

function tagOf({ name }: XmlElement): string {
  return `<${name.slice(0, 40)}>`;
}

/** Unlike `display`, `visibility` is inherited, and a child can turn it on again. */
function isHidden(style: Style, inherited: boolean): boolean {
  const visibility = style.keyword("visibility", /^(visible|hidden|collapse|inherit|initial|unset)$/) ?? "inherit";
  return /inherit|unset/.test(visibility) ? inherited : /hidden|collapse/.test(visibility);
}

/** Warns of properties that change what a browser draws, but are not applied here. */
function warnOfUnapplied(style: Style, collector: Collector): void {
  if (style.isSet("clip-path", "mask")) collector.warn("clipping and masks are not applied");
  if (style.isSet("marker", "marker-start", "marker-mid", "marker-end"))
    collector.warn("markers, such as arrowheads, are left out");
  const { attributes, children } = style.element;
  const hasAnimation = children.some(({ name }) => /^(animate|set$)/.test(name));
  if (style.isSet("animation", "animation-name", "offset", "offset-path") || hasAnimation)
    collector.warn("animations and motion paths are not applied");
  if (Object.entries(attributes).some(([key, value = ""]) => LENGTHS.test(key) && /\de[mx]\s*$/.test(value)))
    collector.warn("an em is taken as 16 pixels and an ex as 8, whatever the font");
}

class SvgReader {
  readonly #root: XmlElement;
  readonly #collector: Collector;
  readonly #ids = new Map<string, XmlElement>();
  readonly #sheet: StyleSheet;
  /** An element is styled once, however often it is used. */
  readonly #styles = new Map<XmlElement, { top: XmlElement; style: Style }>();
  /** A shape is read again only if its viewport, which percentages refer to, has changed. */
  readonly #shapes = new WeakMap<Style, { viewport: Viewport; curves: Curve[] }>();
  /** What all of its items share. */
  readonly #common: Pick<Item, "units" | "unitScale" | "yDown"> = { yDown: true };
  /** The first physical unit that a shape is measured in. */
  #contentUnit: string | undefined;
  #shapeCount = 0;

  constructor(root: XmlElement, collector: Collector) {
    this.#root = root;
    this.#collector = collector;
    this.#sheet = new StyleSheet(collector);
    this.#index(root);
  }

  #index(element: XmlElement): void {
    const { name, attributes, children } = element;
    if (attributes.id !== undefined && !this.#ids.has(attributes.id)) this.#ids.set(attributes.id, element);
    if (name === "style") this.#sheet.add(element);
    if (SHAPES.includes(name))
      for (const key in attributes) if (LENGTHS.test(key)) this.#contentUnit ??= physicalUnitOf(attributes[key] ?? "");
    for (const child of children) this.#index(child);
  }

  /** The elements that this one draws. A <use> of another file draws none. */
  #childrenOf(element: XmlElement): XmlElement[] {
    const { name, attributes, children } = element;
    if (name === "use") {
      const prefixed = Object.keys(attributes).find((key) => key.endsWith(":href")) ?? "href";
      const href = (attributes.href ?? attributes[prefixed] ?? "").trim();
      const target = href.startsWith("#") ? this.#ids.get(href.slice(1)) : undefined;
      return target ? [target] : [];
    }
    if (name === "switch") return branchesTried(element);
    return GROUPS.includes(name) ? children.filter((child) => !NOT_DRAWN.test(child.name)) : [];
  }

  /** Undefined for an element that is left out, with all that is in it. */
  #styleIfDrawn(element: XmlElement, top: XmlElement): Style | undefined {
    const [collector, tag, unmet] = [this.#collector, tagOf(element), unmetCondition(element)];
    if (element.name === "symbol" && element !== top) return void collector.skip(tag);
    if (!GROUPS.includes(element.name) && !SHAPES.includes(element.name)) return void collector.skip(tag);
    if (unmet) return void collector.skip(`${tag} ${unmet}`);
    const known = this.#styles.get(element);
    const style = known?.top === top ? known.style : this.#sheet.styleOf(element, top);
    this.#styles.set(element, { top, style });
    const display = style.keyword("display", DISPLAYS);
    if (display === "none" || (display === "contents" && SHAPES.includes(element.name)))
      return void collector.skip(`hidden ${tag}`);
    warnOfUnapplied(style, collector);
    return style;
  }

  #curvesOf(style: Style, viewport: Viewport): Curve[] {
    const { element } = style;
    const known = this.#shapes.get(style);
    if (known?.viewport.join() === viewport.join()) return known.curves;
    const curves = this.#collector.attempt(tagOf(element), element.line, () => readShape(style, viewport)) ?? [];
    this.#shapes.set(style, { viewport, curves });
    return curves;
  }

  /** The matrix and viewport that a <use>, <svg> or <symbol> gives its content, before its transform. */
  #placement(style: Style, outer: ElementContext): Placement {
    const { name } = style.element;
    if (name !== "use" && name !== "svg" && name !== "symbol") return { matrix: IDENTITY, viewport: outer.viewport };
    const length = (owner: Style | undefined, key: string): number | undefined =>
      owner && lengthOf(owner, key, outer.viewport);
    const shift = translation(length(style, "x") ?? 0, length(style, "y") ?? 0);
    if (name === "use") return { matrix: shift, viewport: outer.viewport };
    const size = ["width", "height"].map((key, c) => length(outer.use, key) ?? length(style, key) ?? outer.viewport[c]);
    const { matrix, viewport } = enterViewport(style, viewBoxOf(style), size);
    return { matrix: product(shift, size.includes(0) || viewport.includes(0) ? scaling(0) : matrix), viewport };
  }

  /** The transform of a node whose content is built. */
  #transform(style: Style, node: DrawnNode, viewport: Viewport): Matrix {
    const { attributes } = style.element;
    // knotwork's writer flips a drawing whose y points up. That is ignored, so the curves come back as they were.
    const isFlip = attributes["data-knotwork"] === "y-up" && attributes.transform === "scale(1 -1)";
    if (isFlip && this.#root.children.length === 1) {
      this.#common.yDown = undefined;
      return IDENTITY;
    }
    const box = style.keyword("transform-box", /^(view|fill|content|stroke|border)-box$/) ?? "view-box";
    if (box === "view-box") return transformOf(style, [0, 0, ...viewport]);
    if (/stroke|border/.test(box)) this.#collector.warn(`transform-box: ${box} is measured without the stroke`);
    return transformOf(style, fillBoxOf(node));
  }

  #build(element: XmlElement, outer: ElementContext): DrawnNode[] {
    const style = this.#styleIfDrawn(element, outer.top);
    if (!style) return [];
    const { name } = element;
    const hidden = isHidden(style, outer.hidden);
    const { matrix, viewport } = this.#placement(style, outer);
    const content = this.#childrenOf(element);
    if (name === "use" && content.length === 0) this.#collector.skip("<use> of nothing in this file");
    const inner =
      name === "use" ? { viewport, hidden, top: content[0], use: style } : { viewport, hidden, top: outer.top };
    const children = content.flatMap((child) => this.#build(child, inner));
    const curves = SHAPES.includes(name) ? this.#curvesOf(style, viewport) : [];
    const node = { element, matrix, hidden, children, curves };
    if (hasTransform(style)) node.matrix = product(this.#transform(style, node, outer.viewport), matrix);
    return [node];
  }

  #collect(node: DrawnNode, parent: XmlElement, outerMatrix: Matrix, outerLayer: string | undefined): void {
    const { element, curves } = node;
    const [collector, tag, matrix] = [this.#collector, tagOf(element), product(outerMatrix, node.matrix)];
    // A browser draws nothing through a transform that has no inverse.
    if (node.matrix[0] * node.matrix[5] === node.matrix[1] * node.matrix[4])
      return void collector.skip(`${tag} without extent`);
    // Inkscape marks its layers. Illustrator's are the outermost groups with a name.
    const isLayer =
      element.name === "g" && (element.attributes["inkscape:groupmode"] === "layer" || outerLayer === undefined);
    const layer = isLayer ? (nameOf(element) ?? outerLayer) : outerLayer;
    for (const child of node.children) this.#collect(child, element, matrix, layer);
    if (!SHAPES.includes(element.name)) return;
    if (node.hidden) return void collector.skip(`hidden ${tag}`);
    if (curves.length === 0) collector.skip(`${tag} without extent`);
    this.#shapeCount++;
    const name =
      (parent.name === "use" ? nameOf(parent) : undefined) ?? nameOf(element) ?? `${element.name} ${this.#shapeCount}`;
    for (const curve of curves) {
      const geometry = collector.attempt(tag, element.line, () => placed(curve, matrix));
      if (geometry) collector.add({ name, geometry, layer, ...this.#common });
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
    // A browser shows an SVG image whatever its root's `display` is, so that is not checked.
    const style = this.#sheet.styleOf(root, root);
    warnOfUnapplied(style, this.#collector);
    const { matrix, viewport, scale } = pageOf(style, this.#contentUnit, this.#collector);
    Object.assign(this.#common, scale);
    const context = { viewport, hidden: isHidden(style, false), top: root };
    for (const child of this.#childrenOf(root))
      for (const node of this.#build(child, context)) this.#collect(node, root, matrix, undefined);
    // Mistakes are warnings, unless they leave nothing of the drawing. Then each counts as a broken element.
    for (const { reason, element } of this.#sheet.mistakes.values()) {
      if (this.#collector.count === 0)
        this.#collector.attempt(tagOf(element), element.line, () => {
          throw new FormatError(reason);
        });
      else this.#collector.warn(`${tagOf(element)}: ${reason}, so that part is ignored`, element.line);
    }
  }
}

export function readSvg(text: string, collector: Collector): Model {
  const root = parseXml(text);
  if (root.name !== "svg")
    throw new FormatError(`expected the outermost element to be svg, but got ${quoted(root.name)}`, root.line);
  new SvgReader(root, collector).read();
  return collector.finish("svg");
}
