// What queries need besides the whole surfaces, when some of those are trimmed.

import type { Net } from "../../bindings/backend/net.js";
import { boundsOfPiece, SpatialIndex, type IndexedPiece } from "../bezier/spatial-index.js";
import { trimmedDomainOf } from "../face/domain.js";
import type { Face } from "../face/face.js";
import { isTrimmed } from "../face/parts.js";
import { trimsInSpace, type TrimInSpace } from "../face/trims-in-space.js";
import { buildTree, type BoxTree } from "../math/box-tree.js";
import { cached } from "../math/cached.js";
import type { DomainCell } from "../region/domain-cell.js";

export interface TrimmedPiece extends IndexedPiece {
  cell: DomainCell;
}

/** What is searched without regard to trimming: the trims in space, and the splines that are not trimmed. */
interface Borders {
  index: SpatialIndex | undefined;
  /** For each of the index's nets. */
  sources: { spline: number; trim?: TrimInSpace }[];
}

const indexOf = (nets: Net[]): SpatialIndex | undefined => (nets.length > 0 ? new SpatialIndex(nets) : undefined);

export class TrimmedIndex {
  readonly whole: SpatialIndex;
  /** For each of the index's nets, its face if it is trimmed. */
  readonly faces: (Face | undefined)[];
  #borders: Borders | undefined;
  #insides: { tree: BoxTree<TrimmedPiece> | undefined } | undefined;
  readonly #trims = new Map<number, SpatialIndex | undefined>();

  constructor(whole: SpatialIndex, parts: readonly unknown[]) {
    this.whole = whole;
    this.faces = parts.map((part) => (isTrimmed(part) ? part : undefined));
  }

  contains(spline: number, u: number, v: number): boolean {
    const face = this.faces[spline];
    return !face || trimmedDomainOf(face).contains(u, v);
  }

  get borders(): Borders {
    if (this.#borders) return this.#borders;
    const sources = this.faces.flatMap((face, spline): Borders["sources"] =>
      face ? trimsInSpace(face).map((trim) => ({ spline, trim })) : [{ spline }],
    );
    const nets = sources.map(({ spline, trim }): Net => trim?.curve.shape.net ?? this.whole.nets[spline]);
    return (this.#borders = { index: indexOf(nets), sources });
  }

  /** The pieces of the faces that are not trimmed away. */
  get insides(): BoxTree<TrimmedPiece> | undefined {
    if (this.#insides) return this.#insides.tree;
    const { whole } = this;
    const leaves = this.faces.flatMap((face, spline) => {
      if (!face) return [];
      const domain = trimmedDomainOf(face);
      const pieces = whole.piecesOf(spline).map((piece) => ({ piece, spline, cell: domain.cellOf(piece) }));
      return pieces.filter(({ cell }) => !cell.isEmpty);
    });
    return (this.#insides = { tree: leaves.length > 0 ? buildTree(leaves, boundsOfPiece) : undefined }).tree;
  }

  /** The trims of one face. */
  indexOfTrims(spline: number): SpatialIndex | undefined {
    const face = this.faces[spline];
    return face && cached(this.#trims, spline, () => indexOf(trimsInSpace(face).map(({ curve }) => curve.shape.net)));
  }
}

const kept = /* @__PURE__ */ new WeakMap<SpatialIndex, TrimmedIndex>();

/** Undefined if none of the parts is trimmed. `whole` is the spatial index of their whole surfaces. */
export function trimmedIndexOf(whole: SpatialIndex, parts: readonly unknown[]): TrimmedIndex | undefined {
  if (!parts.some(isTrimmed)) return undefined;
  let index = kept.get(whole);
  if (!index?.faces.every((face, i) => (face ? face === parts[i] : !isTrimmed(parts[i]))))
    kept.set(whole, (index = new TrimmedIndex(whole, parts)));
  return index;
}
