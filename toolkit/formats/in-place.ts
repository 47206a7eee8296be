// Items as the writers of splines and samples take them: a face of a body once for each of its
// placements, and with a `face` exactly where there are trims to keep.

import { checkBoolean } from "../../bindings/spline/check.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { transform } from "../edit/transform.js";
import { Face } from "../face/face.js";
import { IDENTITY, mirrors } from "../math/matrix.js";
import { faceOfItem } from "./body/boundary.js";
import { blaming, FormatError, quoted } from "./error.js";
import { MAX_FILE_POINTS, MAX_ITEMS } from "./limits.js";
import { warner, type Item, type ItemOptions, type Placement } from "./model.js";
import { isTrimmed, turnedOver, withGeometry } from "./trims.js";

export interface InPlaceOptions extends ItemOptions {
  /** Leaves out a surface whose trims are broken, with a warning, where the whole model would be refused. */
  skipBroken?: boolean;
}

function checkExpanded(items: readonly Item[]): void {
  const copies = ({ body }: Item): number => body?.placements.length ?? 0;
  const count = items.reduce((sum, item) => sum + copies(item), 0);
  const points = items.reduce((sum, item) => sum + copies(item) * item.geometry.shape.net.size, 0);
  if (count > MAX_ITEMS || points > MAX_FILE_POINTS)
    throw new FormatError(
      `its assembly expands past the limit of ${MAX_ITEMS} surfaces or ${MAX_FILE_POINTS} control points`,
    );
}

/** A copy that is no view of a body, and whose face is on its geometry even if a user has replaced that. */
function plain(item: Item, ignoreTrims: boolean): Item {
  const { name, geometry, layer, units, unitScale, yDown } = item;
  const found = ignoreTrims || !isTrimmed(item) ? undefined : faceOfItem(item);
  const loops = found?.loops ?? [];
  const onGeometry = (): Face => (found?.surface === geometry ? found : new Face(geometry as Surface, loops));
  const face = loops.length > 0 ? onGeometry() : undefined;
  return { name, geometry, layer, units, unitScale, yDown, face };
}

function placed(item: Item, { matrix }: Placement): Item {
  if (matrix.every((x, at) => x === IDENTITY[at])) return item;
  const moved = withGeometry(item, transform(item.geometry, matrix));
  return mirrors(matrix) ? turnedOver([moved])[0] : moved;
}

/** `items` are those that `usable` gave. */
export function inPlace(items: readonly Item[], options: InPlaceOptions): Item[] {
  checkExpanded(items);
  const skipBroken = checkBoolean("skipBroken", options.skipBroken);
  return items.flatMap((item) => {
    const label = `${quoted(item.name)}${item.entity === undefined ? "" : ` (entity ${item.entity})`}`;
    try {
      return blaming(label, undefined, () => {
        const copy = plain(item, Boolean(options.ignoreTrims));
        return item.body?.placements.map((placement) => placed(copy, placement)) ?? [copy];
      });
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      if (!skipBroken) throw new FormatError(error.reason, { option: "skipBroken" });
      warner(options)(`skipped ${error.reason}`);
      return [];
    }
  });
}

/** The writers of splines keep only geometry, names, layers and units. */
export function warnOfLostStructure(items: readonly Item[], format: string, warn: (message: string) => void): void {
  const lost = [
    items.some(({ body }) => body) && "which faces form a body",
    items.some(({ body, part }) => part?.parent ?? body?.placements.some(({ part }) => part.parent)) &&
      "the tree of parts",
    items.some(({ color, body }) => color ?? body?.color ?? body?.placements.some(({ color }) => color)) && "colours",
  ].filter(Boolean);
  if (lost.length > 0) warn(`the ${format.toUpperCase()} does not keep ${lost.join(", nor ")}`);
}
