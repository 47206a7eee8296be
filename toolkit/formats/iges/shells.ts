// The faces (510) of shells and solids, which share their edges and vertices through lists.

import { edgeAlong, joined } from "../../brep/basis-curve.js";
import { fitSurface } from "../../brep/fit-surface.js";
import { chained } from "../../brep/mend.js";
import { reversedCoedge, isChain, reversedLoop, type Loop, type Coedge } from "../../brep/topology.js";
import { cached } from "../../math/cached.js";
import type { FaceInSpace } from "../../mesh/mesher.js";
import { FormatError } from "../error.js";
import { curvesOf } from "./curves.js";
import { withFaceOnLeft, type Context } from "./faces.js";
import type { Entity, Matrix } from "./file.js";
import { loopEntriesOf } from "./kinds.js";
import { place } from "./splines.js";
import { baseOf } from "./surfaces.js";

/** The vertices and edges of one body, each made once. */
export class Topology {
  readonly #context: Context;
  readonly #matrix: Matrix;
  readonly #vertices = new Map<string, number[]>();
  readonly #edges = new Map<string, Coedge>();

  constructor(context: Context, matrix: Matrix) {
    this.#context = context;
    this.#matrix = matrix;
  }

  /** Entry `index` of a list, made from its `width` parameters. */
  #entry<T>(known: Map<string, T>, list: Entity, index: number, width: number, make: (values: number[]) => T): T {
    if (!(Number.isInteger(index) && index >= 1 && index <= list.count(1)))
      throw new FormatError(`${String(list)} has no entry ${index}`);
    return cached(known, `${list.number} ${index}`, () => make(list.slice(2 + width * (index - 1), width)));
  }

  #vertex(pointer: number, index: number): number[] {
    const list = this.#context.file.entity(pointer, 502);
    return this.#entry(this.#vertices, list, index, 3, (point) => place(point, this.#matrix));
  }

  #edge(pointer: number, index: number): Coedge {
    const { file, resolution } = this.#context;
    return this.#entry(this.#edges, file.entity(pointer, 504), index, 5, ([curve, ...ends]) => {
      const [start, end] = [this.#vertex(ends[0], ends[1]), this.#vertex(ends[2], ends[3])];
      const pieces = curvesOf(file.entity(curve), this.#matrix);
      const edge = edgeAlong({ kind: "spline", curve: joined(pieces) }, start, end, resolution);
      return { edge, reversed: edge.start !== start };
    });
  }

  /** A loop whose edges do not share their vertices is mended with copies, which are then sewn. */
  #mended(face: Entity, uses: Loop): Loop[] {
    if (isChain(uses)) return uses.length > 0 ? [uses] : [];
    const { file, resolution, warn } = this.#context;
    const copies = uses.map(({ edge, reversed }) => ({ edge: { ...edge }, reversed }));
    const { loops, wideGap } = chained(file, copies, resolution, true);
    if (wideGap > 0) warn(face, `a gap of ${Number(wideGap.toPrecision(3))} in its boundary was bridged`);
    return loops;
  }

  /** With `reversed`, its normal is the opposite of its surface's. */
  face(entity: Entity, reversed: boolean): FaceInSpace {
    const { file, warn } = this.#context;
    const base = baseOf(entity.child(1), this.#matrix, true);
    if (base.caveat) warn(entity, base.caveat);
    const hasOuter = entity.at(3) === 1;
    const vertices: number[][] = [];
    const trims = entity.slice(4, entity.count(2)).flatMap((pointer, k) => {
      const own = file.entity(pointer, 508);
      const [inSpace, twins]: [Coedge[], number[]] = [[], []];
      file.within(own, () => {
        file.spend(own.values.length);
        for (const { isVertex, list, index, reversed: opposed, parameters } of loopEntriesOf(own)) {
          if (isVertex) vertices.push(this.#vertex(list, index));
          else inSpace.push(opposed ? reversedCoedge(this.#edge(list, index)) : this.#edge(list, index));
          for (const twin of parameters) twins.push(twin);
        }
      });
      const isOuter = hasOuter && k === 0;
      return this.#mended(entity, inSpace).map((loop) => ({ loop, isOuter, given: { inSpace, twins, isOuter } }));
    });
    // A single loop on a ball may bound its small side or its large one, and only its direction tells.
    const given = hasOuter && trims.length > 1 ? withFaceOnLeft(file, base, trims) : trims.map(({ loop }) => loop);
    const loops = reversed ? given.map(reversedLoop) : given;
    return { surface: fitSurface(base.carrier, loops, reversed !== Boolean(base.isMirrored), vertices), loops };
  }
}
