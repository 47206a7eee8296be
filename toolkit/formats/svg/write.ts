// Curves as an SVG drawing: a path for each, in groups by layer, at their physical size if they have one.

import type { Curve } from "../../../bindings/spline/curve.js";
import { transform } from "../../edit/transform.js";
import { boundingBox } from "../../measure/bounding-box.js";
import { withDimension } from "../../spline/dimension.js";
import { counted } from "../counted.js";
import { blaming, quoted } from "../error.js";
import type { Item } from "../model.js";
import { itemInSpace } from "../space.js";
import { millimetresOf } from "../units.js";
import { pathData } from "./write-path.js";

/** The units of items that SVG has too. Any other size is written in millimetres. */
const SVG_UNITS = ["mm", "cm", "in", "pt"];
/** The longer side of a drawing without a physical size, in pixels. */
const SIDE = 800;

/** XML cannot hold most control characters, even as references. */
function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(/[&<>"'\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A drawing has one scale: that of the first item with a physical size. The others are brought to it. */
function inOneScale(
  items: readonly Item[],
  warn: (message: string) => void,
): { curveOf: (item: Item) => Curve; first?: Item } {
  const sized = items.filter((item) => millimetresOf(item) !== undefined);
  const first = sized.at(0);
  if (first && sized.length < items.length)
    warn(`took ${counted(items.length - sized.length, "curve")} without units to be in those of ${quoted(first.name)}`);
  const common = (first && millimetresOf(first)) ?? 1;
  // Made anew each time, since a flat copy of every curve would triple the memory.
  const curveOf = (item: Item): Curve => {
    const curve = withDimension(item.geometry, 2) as Curve;
    const factor = (millimetresOf(item) ?? common) / common;
    return factor === 1 ? curve : transform(curve, [factor, 0, 0, factor, 0, 0]);
  };
  return { curveOf, first };
}

/** A length in an item's coordinates, as an SVG length with a physical unit. */
function physicalLength(length: number, item: Item): string {
  const units = SVG_UNITS.find((unit) => unit === item.units) ?? "mm";
  const scale = (millimetresOf(item) ?? NaN) / (millimetresOf({ units }) ?? NaN);
  return `${Number((length * scale).toPrecision(12))}${units}`;
}

export function* writeSvg(items: readonly Item[], warn: (message: string) => void, given?: number): Generator<string> {
  const spatial = items.filter(
    (item) =>
      item.geometry.dimension > 2 && itemInSpace(item).shape.net.points.some((z, at) => at % 3 === 2 && z !== 0),
  );
  if (spatial.length > 0) warn(`left out the z of ${counted(spatial.length, "curve")}, since SVG is flat`);
  const { curveOf, first } = inOneScale(items, warn);
  let [left, low, right, high] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const item of items) {
    const { min, max } = blaming(quoted(item.name), undefined, () => boundingBox(curveOf(item)));
    [left, low] = [Math.min(left, min[0]), Math.min(low, min[1])];
    [right, high] = [Math.max(right, max[0]), Math.max(high, max[1])];
  }
  const size = Math.max(right - left, high - low) || 1;
  const tolerance = given ?? Math.max(1e-5 * size, 1e-13 * Math.hypot(left, low));
  const yUp = !items.every(({ yDown }) => yDown);
  const margin = size / 50;
  const sides = [right - left + 2 * margin, high - low + 2 * margin];
  const box = [left - margin, (yUp ? -high : low) - margin, ...sides].map((value) => Number(value.toPrecision(12)));
  const [width, height] = sides.map((length) =>
    first ? physicalLength(length, first) : `${Math.ceil(SIDE * (length / (size + 2 * margin)))}px`,
  );
  const namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"';
  yield `<?xml version="1.0" encoding="UTF-8"?>\n<svg ${namespaces} width="${width}" height="${height}" viewBox="${box.join(" ")}">\n`;
  const stroke = `fill="none" stroke="#000" stroke-width="${(size / SIDE).toPrecision(2)}" stroke-linejoin="round"`;
  yield `<g ${stroke}${yUp ? ' transform="scale(1 -1)" data-knotwork="y-up"' : ""}>\n`;
  let inexact = 0;
  for (const [k, { name, layer }] of items.entries()) {
    if (layer !== undefined && layer !== items[k - 1]?.layer)
      yield `<g inkscape:groupmode="layer" inkscape:label="${escapeXml(layer)}">\n`;
    const { data, exact } = blaming(quoted(name), undefined, () => pathData(curveOf(items[k]), tolerance));
    inexact += +!exact;
    yield `<path data-name="${escapeXml(name)}" d="${data}"><title>${escapeXml(name)}</title></path>\n`;
    if (layer !== undefined && layer !== items[k + 1]?.layer) yield "</g>\n";
  }
  yield "</g>\n</svg>\n";
  if (inexact > 0)
    warn(
      `SVG cannot hold ${counted(inexact, "curve")} exactly, so parts are polylines within ${Number(tolerance.toPrecision(2))}`,
    );
}
