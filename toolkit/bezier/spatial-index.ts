// The spatial index that nearest points and rays are sought in: the Bézier pieces of some curves and surfaces,
// in one model frame, under a tree of boxes.

import type { Net, Resident } from "../../bindings/backend/net.js";
import type { Bounds } from "../math/box.js";
import { buildTree, type BoxTree } from "../math/box-tree.js";
import { justBefore, multiplicity } from "../spline/knot-vector.js";
import { frameOf, type ModelFrame } from "../spline/model-frame.js";
import { hullBounds } from "./convex-hull.js";
import { positivePieces, type Piece } from "./pieces.js";

export interface IndexedPiece {
  piece: Piece;
  /** The number of the net that it is part of. */
  spline: number;
}

export const boundsOfPiece = ({ piece }: IndexedPiece): Bounds => hullBounds(piece.points, piece.form.width);

/** The spline and the parameters that each query found. */
export interface Answers {
  /** -1 for none. */
  splines: Int32Array;
  /** `rank` for each. */
  parameters: Float64Array;
}

export interface NearestAnswers extends Answers {
  /** Left out by a caller that evaluates the parameters itself. */
  points?: Float64Array;
}

export interface RayAnswers extends Answers {
  distances: Float64Array;
}

/** In the model's units. */
export interface Rays {
  origins: Float64Array;
  /** Of unit length. */
  directions: Float64Array;
  tolerance: number;
  /** For some surfaces, the distance before which hits do not count. */
  starts?: ReadonlyMap<number, number>;
}

/** Pieces are halved until their least weight is at least this fraction of the greatest. Otherwise a hull is a loose bound. */
export const LEAST_WEIGHT_RATIO = 1e-3;

export class SpatialIndex implements Resident {
  readonly nets: readonly Net[];
  readonly frame: ModelFrame;
  /** 2 if there is a surface, else 1. */
  readonly rank: number;
  readonly onlySurfaces: boolean;
  cacheId = 0;
  address = 0;
  #tree: BoxTree<IndexedPiece> | undefined;

  /** There is at least one net, and all have one dimension. */
  constructor(nets: readonly Net[]) {
    this.nets = nets;
    this.frame = frameOf(nets);
    this.rank = nets.some(({ axes }) => axes.length > 1) ? 2 : 1;
    this.onlySurfaces = nets.every(({ axes }) => axes.length > 1);
  }

  /** In the frame's coordinates, with positive weights near 1. */
  piecesOf(spline: number): Piece[] {
    return positivePieces(this.nets[spline], this.frame, LEAST_WEIGHT_RATIO);
  }

  /** The tree that the fallbacks search; the kernel builds its own. */
  get tree(): BoxTree<IndexedPiece> {
    const leavesOf = (_: Net, spline: number): IndexedPiece[] =>
      this.piecesOf(spline).map((piece) => ({ piece, spline }));
    return (this.#tree ??= buildTree(this.nets.flatMap(leavesOf), boundsOfPiece));
  }

  /** Records the answer to query i, on a piece that ends at u1 and v1. */
  record(answers: Answers, i: number, spline: number, u: number, v: number, u1: number, v1: number): void {
    const net = this.nets[spline];
    answers.splines[i] = spline;
    answers.parameters[this.rank * i] = u < u1 ? u : endOf(net, 0, u1);
    if (this.rank > 1) answers.parameters[2 * i + 1] = net.axes.length < 2 ? NaN : v < v1 ? v : endOf(net, 1, v1);
  }
}

/** The last parameter of a piece. At a break, the knot itself belongs to the other side. */
function endOf({ axes }: Net, axis: number, end: number): number {
  const { hi, knots, degree } = axes[axis];
  return end === hi || multiplicity(knots, end) <= degree ? end : justBefore(end);
}
