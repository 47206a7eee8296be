// What a drawing shows, as a tree in which references are expanded. A transform may refer to the box
// of what it moves, so an element's content is built before its transform.

import type { Curve } from "../../../bindings/spline/curve.js";
import { toCartesian } from "../../bezier/convex-hull.js";
import { formOf, halve, spanPieces, type Piece } from "../../bezier/pieces.js";
import { plusTimes } from "../../math/vector.js";
import { frameOf } from "../../spline/model-frame.js";
import type { Affine } from "../read/affine.js";
import type { Rectangle } from "./transform.js";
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

/** A piece whose hull lies this share of the curve's size outside the box is halved. That takes 16 halvings at a turn. */
const BOX_ERROR = 1e-9;

/** By halving alone, since `boundingBox` would bring its search, its kernel and faces into the readers' bundle. */
function extremesOf({ shape: { net } }: Curve): number[][] {
  const [frame, form] = [frameOf([net]), formOf(net)];
  const [min, max] = [Infinity, -Infinity].map((end) => [end, end]);
  const include = (piece: Piece): void => {
    const hull = toCartesian(piece.points, 3);
    [...hull.slice(0, 2), ...hull.slice(-2)].forEach((x, at) => {
      min[at % 2] = Math.min(min[at % 2], x);
      max[at % 2] = Math.max(max[at % 2], x);
    });
    if (hull.some((x, at) => x < min[at % 2] - BOX_ERROR || x > max[at % 2] + BOX_ERROR))
      halve(piece, form, 0).forEach(include);
  };
  spanPieces(net, frame).forEach(include);
  return [min, max].map((corner) => plusTimes(frame.center, corner, frame.unit));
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

export function fillBoxOf(node: DrawnNode): Rectangle {
  const [[left, top] = [0, 0], , , [right, bottom] = [0, 0]] = cornersOf(node);
  return [left, top, right - left, bottom - top];
}
