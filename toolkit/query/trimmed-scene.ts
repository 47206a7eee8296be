// What queries need besides the whole surfaces, when some of those are trimmed.

import type { Net } from "../../bindings/backend/net.js";
import { squaresOf, type Squares } from "../backend/ts/squared-distance.js";
import { formOf } from "../bezier/pieces.js";
import { boundsOfLeaf, Scene, type Leaf } from "../bezier/spatial-index.js";
import { trimmedDomainOf } from "../face/domain.js";
import type { Face } from "../face/face.js";
import { isTrimmed } from "../face/parts.js";
import { trimsInSpace, type TrimInSpace } from "../face/trims-in-space.js";
import { buildTree, type BoxTree } from "../math/box-tree.js";
import type { DomainCell } from "../region/domain-cell.js";

export interface TrimmedLeaf extends Leaf {
  cell: DomainCell;
  squares?: Squares;
}

/** What has no inside to search: the trims, and the splines that are whole. */
interface Borders {
  scene: Scene | undefined;
  /** For each of the scene's nets. */
  sources: { spline: number; trim?: TrimInSpace }[];
}

export class TrimmedScene {
  readonly whole: Scene;
  /** For each of the scene's nets, its face if it is trimmed. */
  readonly faces: (Face | undefined)[];
  #borders: Borders | undefined;
  #insides: { tree: BoxTree<TrimmedLeaf> | undefined } | undefined;
  readonly #rims = new Map<number, Scene | undefined>();

  constructor(whole: Scene, parts: readonly unknown[]) {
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
    return (this.#borders = { scene: nets.length > 0 ? new Scene(nets) : undefined, sources });
  }

  /** The pieces of the faces that are not trimmed away. */
  get insides(): BoxTree<TrimmedLeaf> | undefined {
    if (this.#insides) return this.#insides.tree;
    const { whole } = this;
    const leaves = this.faces.flatMap((face, spline) => {
      if (!face) return [];
      const [form, region] = [formOf(whole.nets[spline]), trimmedDomainOf(face)];
      const own = whole.piecesOf(spline).map((piece) => ({ piece, form, spline, cell: region.cellOf(piece) }));
      return own.filter(({ cell }) => !cell.isEmpty);
    });
    return (this.#insides = { tree: leaves.length > 0 ? buildTree(leaves, boundsOfLeaf) : undefined }).tree;
  }

  /** The trims of one face. */
  rimScene(spline: number): Scene | undefined {
    const face = this.faces[spline];
    if (face && !this.#rims.has(spline)) {
      const nets = trimsInSpace(face).map(({ curve }) => curve.shape.net);
      this.#rims.set(spline, nets.length > 0 ? new Scene(nets) : undefined);
    }
    return this.#rims.get(spline);
  }
}

export function squaresOfLeaf(leaf: TrimmedLeaf): Squares {
  return (leaf.squares ??= squaresOf(leaf.piece, leaf.form));
}

const kept = /* @__PURE__ */ new WeakMap<Scene, TrimmedScene>();

/** Undefined if none of the parts is trimmed. `whole` is the scene of their whole surfaces. */
export function trimmedSceneOf(whole: Scene, parts: readonly unknown[]): TrimmedScene | undefined {
  if (!parts.some(isTrimmed)) return undefined;
  let scene = kept.get(whole);
  if (!scene?.faces.every((face, i) => (face ? face === parts[i] : !isTrimmed(parts[i]))))
    kept.set(whole, (scene = new TrimmedScene(whole, parts)));
  return scene;
}
