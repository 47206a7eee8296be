// What a drawing shows, as a tree in which references are expanded. A transform may refer to the box
// of what it moves, so an element's content is built before its transform.

import type { Curve } from "../../../../bindings/spline/curve.js";
import { includeInBox } from "../../../backend/ts/bounding-box.js";
import { frameOf } from "../../../common/model-frame.js";
import type { Affine } from "../affine.js";
import type { Box } from "./transform.js";
import type { XmlElement } from "./xml.js";

export interface DrawnNode {
  element: XmlElement;
  /** From its own coordinates to its parent's. */
  map: Affine;
  /** Of a shape. They count towards a box even where they are hidden. */
  curves: readonly Curve[];
  hidden: boolean;
  children: DrawnNode[];
  /** Kept, so that nested groups are measured once. */
  corners?: number[][];
}

/** By the twin alone: few drawings ask, and `boundingBox` would bring its kernel and faces into the readers' bundle. */
function extremesOf({ shape: { net } }: Curve): number[][] {
  const box = { min: [Infinity, Infinity], max: [-Infinity, -Infinity] };
  const { diagonal, magnitude } = frameOf([net]);
  includeInBox(box, net, 1e-9 * diagonal + 4 * Number.EPSILON * magnitude);
  return [box.min, box.max];
}

/** The corners of the box around a node, in its own coordinates, or none. A browser boxes the boxes of its children. */
function cornersOf(node: DrawnNode): number[][] {
  if (node.corners) return node.corners;
  const points = [
    ...node.curves.flatMap(extremesOf),
    ...node.children.flatMap((child) => {
      const [a, b, c, d, e, f] = child.map;
      return cornersOf(child).map(([x, y]) => [a * x + c * y + e, b * x + d * y + f]);
    }),
  ];
  const [xs, ys] = [0, 1].map((c) =>
    points.reduce(([low, high], point) => [Math.min(low, point[c]), Math.max(high, point[c])], [Infinity, -Infinity]),
  );
  return (node.corners = points.length === 0 ? [] : xs.flatMap((x) => ys.map((y) => [x, y])));
}

export function fillBoxOf(node: DrawnNode): Box {
  const [[left, top] = [0, 0], , , [right, bottom] = [0, 0]] = cornersOf(node);
  return [left, top, right - left, bottom - top];
}
