// knotwork's own JSON.

import type { Item } from "../model.js";
import { isScaled, type Measured } from "../units.js";

/**
 * A scaled item's unit is written inside `unitScale`, so a reader that knows only `units` finds none. Otherwise it
 * would take a drawing in steps of 0.26 mm for one in millimetres, and pass that size on to a DXF.
 */
export function unitKeys(item: Measured): object {
  const { units, unitScale } = item;
  return isScaled(item) ? { unitScale: { factor: unitScale, units } } : { units };
}

export function* writeJson(items: readonly Item[]): Generator<string> {
  for (const [k, item] of items.entries()) {
    const { name, layer, yDown, geometry, face } = item;
    yield `${k > 0 ? "," : "["}\n${JSON.stringify({ name, layer, ...unitKeys(item), yDown, ...(face ?? geometry).toJSON() })}`;
  }
  yield "\n]\n";
}
