// The faces, loops, edges and vertices of ISO 10303-42, translated for the builder. Those of one body are each made once.

import type { TrimmedCurve } from "../../brep/basis-curve.js";
import type { GivenFace, GivenLoop } from "../../brep/given-face.js";
import {
  coedgeOf,
  edgeAlong,
  reversedCoedge,
  reversedLoop,
  straightCoedge,
  type Coedge,
  type Loop,
  type Vertex,
} from "../../brep/topology.js";
import { transformCurve } from "../../brep/transform.js";
import { MAX_NESTING } from "../limits.js";
import type { Entity } from "./entity.js";
import { spendOnSearch, type Geometry } from "./geometry.js";
import { Reference } from "./scanner.js";

/** What an oriented edge, face or shell stands for, and whether that is turned round. Its element is its last attribute but one. */
export function unwrapped(entity: Entity): { element: Entity; reversed: boolean } {
  if (!entity.type.startsWith("ORIENTED_")) return { element: entity, reversed: false };
  const chain = entity.chain((link) => (link.type.startsWith("ORIENTED_") ? link.values.length - 2 : undefined));
  const element = chain.pop() as Entity;
  return { element, reversed: chain.filter((link) => !link.flag(link.values.length - 1)).length % 2 === 1 };
}

/** The surface that an offset or a replica is made from in the end, or else the entity itself. */
export function basisOf(surface: Entity): Entity {
  let basis = surface;
  for (let depth = 0; depth < MAX_NESTING && basis.is(/^(OFFSET_SURFACE|SURFACE_REPLICA)$/); depth++) {
    const id = basis.values[1];
    basis = (id instanceof Reference && basis.file.entity(id.id)) || basis;
  }
  return basis;
}

export class Topology {
  readonly #geometry: Geometry;
  readonly #resolution: number;
  /** By the number of a vertex, and by that of its point. */
  readonly #vertices = new Map<number, Vertex>();
  /** By an edge's number, or for a side of a polygon by those of its corners. `reversed` says that the file's edge runs against ours. */
  readonly #edges = new Map<number | string, Coedge>();

  constructor(geometry: Geometry, resolution: number) {
    this.#geometry = geometry;
    this.#resolution = resolution;
  }

  #vertex(holder: Entity, id: number): Vertex {
    let vertex = this.#vertices.get(id);
    if (vertex) return vertex;
    const entity = holder.follow(id);
    const point = entity.is("VERTEX_POINT") ? entity.reference(1) : id;
    vertex = this.#vertices.get(point) ?? this.#geometry.location(point === id ? holder : entity, point);
    this.#vertices.set(id, vertex).set(point, vertex);
    return vertex;
  }

  /** The edge with a number that `holder` holds. */
  edge(holder: Entity, id: number): Coedge {
    let coedge = this.#edges.get(id);
    if (coedge) return coedge;
    const { element, reversed } = unwrapped(holder.follow(id));
    if (!element.is("EDGE_CURVE")) throw holder.error(`refers to #${element.id} (${element.type}) in place of an edge`);
    const start = this.#vertex(element, element.reference(1));
    const end = this.#vertex(element, element.reference(2));
    const curve = this.#geometry.curve(element, element.reference(3));
    const against = element.flag(4) === curve.reversed;
    const first = against ? end : start;
    const edge = element.blame(() => {
      spendOnSearch(element, curve);
      return edgeAlong(curve.basis, first, against ? start : end, this.#resolution);
    });
    edge.entity = element.id;
    coedge = { edge, reversed: (against !== reversed) !== (edge.start !== first) };
    this.#edges.set(id, coedge);
    return coedge;
  }

  #polygon(loop: Entity): Loop {
    const ids = loop.references(1);
    return ids.flatMap((from, i) => {
      const to = ids[(i + 1) % ids.length];
      if (from === to) return [];
      const opposite = this.#edges.get(`${to} ${from}`);
      if (opposite) return [reversedCoedge(opposite)];
      const coedge = straightCoedge(this.#vertex(loop, from), this.#vertex(loop, to));
      this.#edges.set(`${from} ${to}`, coedge);
      return [coedge];
    });
  }

  #loop(loop: Entity): Loop {
    if (loop.is("POLY_LOOP")) return this.#polygon(loop);
    if (!loop.is("EDGE_LOOP")) throw loop.error("is not a loop");
    const coedges: Coedge[] = [];
    for (const id of loop.references(1)) {
      const oriented = loop.follow(id);
      const isOriented = oriented.is("ORIENTED_EDGE");
      const coedge = this.edge(isOriented ? oriented : loop, isOriented ? oriented.reference(3) : id);
      coedges.push(!isOriented || oriented.flag(4) ? coedge : reversedCoedge(coedge));
    }
    return coedges;
  }

  /** A face, or a surface that stands for one, and its entity. */
  face(given: Entity, inverted: boolean): { entity: Entity; face: GivenFace } {
    const { element: entity, reversed: isTurned } = unwrapped(given);
    const reversed = isTurned !== inverted;
    if (!entity.is("ADVANCED_FACE") && !entity.is("FACE_SURFACE")) {
      const surface = this.#geometry.surface(entity, entity.id);
      const { boundaries, hasBorder } = this.#boundariesOf(entity);
      const loops = boundaries.map((curves) => ({ coedges: curves.map(coedgeOf) }));
      return { entity, face: { entity: entity.id, surface, loops, sharesEdges: false, hasBorder, reversed } };
    }
    const loops: GivenLoop[] = [];
    const vertices: Vertex[] = [];
    for (const id of entity.references(1)) {
      const bound = entity.follow(id);
      const loop = bound.child(1);
      if (loop.is("VERTEX_LOOP")) vertices.push(this.#vertex(loop, loop.reference(1)));
      else loops.push({ coedges: bound.flag(2) ? this.#loop(loop) : reversedLoop(this.#loop(loop)) });
    }
    const whole = this.#geometry.surface(entity, entity.reference(2));
    const surface = entity.flag(3) ? whole : { ...whole, reversed: !whole.reversed };
    return { entity, face: { entity: entity.id, surface, loops, sharesEdges: true, vertices, reversed } };
  }

  /** The curves that bound a surface which is no face, and whether its own border does too. */
  #boundariesOf(surface: Entity): { boundaries: TrimmedCurve[][]; hasBorder: boolean } {
    const geometry = this.#geometry;
    if (surface.is("SURFACE_REPLICA")) {
      const { boundaries, hasBorder } = this.#boundariesOf(surface.child(1));
      const matrix = geometry.matrix(surface, 2);
      const moved = boundaries.map((curves) => curves.map((curve) => transformCurve(curve, matrix)));
      return { boundaries: moved, hasBorder };
    }
    if (surface.is("OFFSET_SURFACE") && basisOf(surface).is("CURVE_BOUNDED_SURFACE"))
      throw surface.error("is an offset of a surface that is bounded by curves, which is not supported");
    if (!surface.is("CURVE_BOUNDED_SURFACE")) return { boundaries: [], hasBorder: false };
    const boundaries = surface.references(2).map((id) => geometry.segments(surface, id));
    const hasOuter = surface.children(2).some((boundary) => boundary.is("OUTER_BOUNDARY_CURVE"));
    return { boundaries, hasBorder: surface.values[3] === "T" && !hasOuter };
  }
}
