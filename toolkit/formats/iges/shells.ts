// The faces (510) of shells and solids, translated for the builder. They share their edges and vertices through lists.

import { edgeWithin, reversedCoedge, type Coedge, type Vertex } from "../../brep/topology.js";
import { cached } from "../../math/cached.js";
import { applyToPoints } from "../../math/matrix.js";
import { FormatError } from "../error.js";
import { asOneCurve, curvesOf } from "./curves.js";
import { pcurvesAt, type IgesFace } from "./faces.js";
import type { Entity, IgesFile, Matrix } from "./file.js";
import { loopEntriesOf } from "./kinds.js";
import { surfaceOf } from "./surfaces.js";

/** The vertices and edges of one body, each made once. */
export class Topology {
  readonly #file: IgesFile;
  readonly #resolution: number;
  readonly #matrix: Matrix;
  readonly #vertices = new Map<string, number[]>();
  readonly #edges = new Map<string, Coedge>();

  constructor(file: IgesFile, resolution: number, matrix: Matrix) {
    this.#file = file;
    this.#resolution = resolution;
    this.#matrix = matrix;
  }

  /** Entry `index` of a list, made from its `width` parameters. */
  #entry<T>(known: Map<string, T>, list: Entity, index: number, width: number, make: (values: number[]) => T): T {
    if (!(Number.isInteger(index) && index >= 1 && index <= list.count(1)))
      throw new FormatError(`${String(list)} has no entry ${index}`);
    return cached(known, `${list.number} ${index}`, () => make(list.slice(2 + width * (index - 1), width)));
  }

  #vertex(pointer: number, index: number): number[] {
    const list = this.#file.entity(pointer, 502);
    return this.#entry(this.#vertices, list, index, 3, (point) => applyToPoints(this.#matrix, point));
  }

  #edge(pointer: number, index: number): Coedge {
    const file = this.#file;
    return this.#entry(this.#edges, file.entity(pointer, 504), index, 5, ([curve, ...ends]) => {
      const [start, end] = [this.#vertex(ends[0], ends[1]), this.#vertex(ends[2], ends[3])];
      const edge = edgeWithin(asOneCurve(curvesOf(file.entity(curve), this.#matrix)), start, end, this.#resolution);
      return { edge, reversed: edge.start !== start };
    });
  }

  /** With `reversed`, its normal is the opposite of its surface's. */
  face(entity: Entity, reversed: boolean): IgesFace {
    const file = this.#file;
    const surface = surfaceOf(entity.child(1), this.#matrix, true);
    const vertices: Vertex[] = [];
    const lists = entity.slice(4, entity.count(2)).map((pointer) => {
      const loop = file.entity(pointer, 508);
      const [coedges, pointers]: [Coedge[], number[]] = [[], []];
      file.within(loop, () => {
        file.spend(loop.values.length);
        for (const { isVertex, list, index, reversed: opposed, parameters } of loopEntriesOf(loop)) {
          if (isVertex) vertices.push(this.#vertex(list, index));
          else coedges.push(opposed ? reversedCoedge(this.#edge(list, index)) : this.#edge(list, index));
          for (const pcurve of parameters) pointers.push(pcurve);
        }
      });
      return { coedges, pcurves: pcurvesAt(file, pointers) };
    });
    // A single loop on a sphere may bound its small side or its large one, and only its direction tells.
    const namesOuter = entity.at(3) === 1 && lists.filter(({ coedges }) => coedges.length > 0).length > 1;
    const loops = namesOuter ? lists.map((loop, k) => ({ ...loop, isOuter: k === 0 })) : lists;
    return { entity: entity.number, surface, loops, sharesEdges: true, vertices, reversed };
  }
}
