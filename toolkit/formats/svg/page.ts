// What the outermost <svg> says of the whole drawing: its size on paper, and its transform.

import { IDENTITY, product, scaling, translation } from "../../math/matrix.js";
import type { Collector } from "../read/collector.js";
import { MILLIMETRES, type Measured } from "../units.js";
import type { Style } from "./style.js";
import { hasTransform, transformOf, type Matrix } from "./transform.js";
import { parseLength } from "./values.js";
import { enterViewport, viewBoxOf, type Placement } from "./viewport.js";

/** Its matrix goes from the root's user units to the items' coordinates. */
type Page = Placement & { scale: Measured };

/** What a browser gives a drawing that names no size. */
const DEFAULT_VIEWPORT = [300, 150];
/** The relative difference below which two scales are the same. Exporters round a size to six digits or so. */
const SAME = 1e-5;

/** A length's unit as `Item.units` names it, if it is physical. A pixel's size depends on the program. */
export function physicalUnitOf(length: string): string | undefined {
  const unit = /\d(mm|cm|in|pt|pc|q)\b/i.exec(length)?.[1].toLowerCase();
  // In `Item.units`, "pc" is the parsec and there is no "q", so those two become points and millimetres.
  return unit === "pc" ? "pt" : unit === "q" ? "mm" : unit;
}

/** The width or the height, unless it depends on the window. */
function sideOf(style: Style, name: string): { pixels?: number; unit?: string } | undefined {
  return style.get(name, (text) => {
    if (/^auto$|%|\d[dsl]?v(w|h|min|max)|-content$/i.test(text)) return {};
    const pixels = parseLength(text, 0) ?? -1;
    return pixels > 0 ? { pixels, unit: physicalUnitOf(text) } : pixels === 0 ? {} : undefined;
  });
}

/** The items' unit and scale, where a user unit is `pixels` long. `stated` is the physical unit of the file's size. */
function scaleOf(pixels: number, stated: string | undefined): Measured {
  const inUnits = (unit: string): number => (pixels * (25.4 / 96)) / (MILLIMETRES.get(unit) ?? NaN);
  const usual = ["mm", "cm", "in", "pt", ...(stated ? ["m", "ft"] : [])];
  const units = usual.find((unit) => Math.abs(inUnits(unit) - 1) < SAME);
  if (units) return { units };
  return stated && pixels > 0 && pixels < Infinity ? { units: stated, unitScale: inUnits(stated) } : {};
}

/** A transform of pixels, as one of user units. `frame`, a scaling and a translation, takes those to pixels. */
function inUserUnits(frame: Matrix, transform: Matrix): Matrix {
  const inverse = product(scaling(1 / frame[0], 1 / frame[5]), translation(-frame[12], -frame[13]));
  return product(inverse, product(transform, frame));
}

/**
 * `contentUnit` is a physical unit that some shape is measured in. Without a viewBox, such a shape has its true size,
 * so the drawing has a physical scale.
 */
export function pageOf(style: Style, contentUnit: string | undefined, collector: Collector): Page {
  let box = viewBoxOf(style);
  if (box?.slice(2).includes(0)) {
    style.reportMistake("its viewBox has no area");
    box = undefined;
  }
  const [width, height] = ["width", "height"].map((name) => sideOf(style, name));
  const given = [width?.pixels, height?.pixels];
  // A side that is not given follows from the other, by the proportions of the viewBox.
  const size = given.map(
    (side, c) => side ?? (box ? box[2 + c] * ((given[1 - c] ?? box[3 - c]) / box[3 - c]) : DEFAULT_VIEWPORT[c]),
  );
  const { matrix: frame, viewport } = enterViewport(style, box, size);
  const stated = width?.unit ?? height?.unit ?? (box ? undefined : contentUnit);
  const centre = size.map((side) => side / 2);
  let matrix = hasTransform(style) ? inUserUnits(frame, transformOf(style, [0, 0, ...size], centre)) : IDENTITY;
  const stretch = frame[5] / frame[0];
  if (Math.abs(stretch - 1) >= SAME) {
    const factor = Number(stretch.toPrecision(6));
    if (!stated) {
      collector.warn(`a browser stretches its y by ${factor}, which is not applied`);
      return { matrix, viewport, scale: {} };
    }
    // An item has one scale, so the only way to keep both sides' sizes is to count y in the unit of x.
    collector.warn(`its user units are not square, so y is multiplied by ${factor} to keep its size`);
    matrix = product(scaling(1, stretch), matrix);
  }
  // If the sides differ only by rounding, the width sets the scale, so a line across the page has the stated length.
  const across = size[0] / viewport[0];
  return { matrix, viewport, scale: scaleOf(Math.abs(across / frame[0] - 1) < SAME ? across : frame[0], stated) };
}
