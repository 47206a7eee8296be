// The faces of one body, which share their edges and vertices.

import type { Curve } from "../../../bindings/spline/curve.js";
import { edgeAlong, endPointOf, wholeEdge } from "../../brep/basis-curve.js";
import { sidesOf } from "../../brep/basis-surface.js";
import { segment } from "../../brep/splines.js";
import { reversedCoedge, isChain, mended, reversedLoop, type Loop, type Coedge } from "../../brep/topology.js";
import type { Vector } from "../../math/vector.js";
import type { FaceInSpace } from "../../mesh/mesher.js";
import { MAX_NESTING } from "../limits.js";
import type { Entity } from "./entity.js";
import { spendOnSearch, type Geometry } from "./geometry.js";
import { Reference } from "./scanner.js";
import { placedLoops, surfaceFor } from "./surfaces.js";

export interface StepFace {
  entity: Entity;
  boundary: FaceInSpace;
  /** The edges of one of its loops did not follow each other. */
  isMended?: boolean;
}

/** What an oriented edge, face or shell stands for, and whether that is turned round. Its element is its last attribute but one. */
export function unwrapped(entity: Entity): { element: Entity; reversed: boolean } {
  let [element, reversed] = [entity, false];
  for (let depth = 0; element.type.startsWith("ORIENTED_"); depth++) {
    if (depth === MAX_NESTING) throw entity.error("refers to itself, through a circle of references");
    const last = element.values.length - 1;
    reversed = reversed === element.flag(last);
    element = element.child(last - 1);
  }
  return { element, reversed };
}

/** The surface that an offset or a replica is made from in the end, or else the entity itself. */
export function basisOf(surface: Entity): Entity {
  let basis = surface;
  for (let depth = 0; depth < MAX_NESTING && basis.is(/^(OFFSET_SURFACE|SURFACE_REPLICA)$/); depth++) {
    const id = basis.values[1];
    basis = (id instanceof Reference && basis.source.entity(id.id)) || basis;
  }
  return basis;
}

/** Curves that follow each other round, as edges. */
function loopOf(curves: readonly Curve[]): Loop {
  const vertices = curves.map((curve) => endPointOf(curve, false));
  return curves.map((curve, i) => ({
    edge: wholeEdge(curve, vertices[i], vertices[(i + 1) % curves.length]),
    reversed: false,
  }));
}

export class Topology {
  readonly #geometry: Geometry;
  readonly #resolution: number;
  /** By the number of a vertex, and by that of its point. */
  readonly #vertices = new Map<number, Vector>();
  /** `reversed` says that the file's edge runs against ours. */
  readonly #edges = new Map<number | string, Coedge>();

  constructor(geometry: Geometry, resolution: number) {
    this.#geometry = geometry;
    this.#resolution = resolution;
  }

  #vertex(holder: Entity, id: number): Vector {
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
    let use = this.#edges.get(id);
    if (use) return use;
    const { element, reversed } = unwrapped(holder.follow(id));
    if (!element.is("EDGE_CURVE")) throw holder.error(`refers to #${element.id} (${element.type}) in place of an edge`);
    const start = this.#vertex(element, element.reference(1));
    const end = this.#vertex(element, element.reference(2));
    const curve = this.#geometry.curve(element, element.reference(3));
    const against = element.flag(4) === curve.reversed;
    const first = against ? end : start;
    const edge = element.blame(() => {
      spendOnSearch(element, curve);
      return edgeAlong(curve.path, first, against ? start : end, this.#resolution);
    });
    use = { edge, reversed: (against !== reversed) !== (edge.start !== first) };
    this.#edges.set(id, use);
    return use;
  }

  #polygon(loop: Entity): Loop {
    const ids = loop.references(1);
    return ids.flatMap((from, i) => {
      const to = ids[(i + 1) % ids.length];
      if (from === to) return [];
      const twin = this.#edges.get(`${to} ${from}`);
      if (twin) return [{ edge: twin.edge, reversed: true }];
      const [start, end] = [this.#vertex(loop, from), this.#vertex(loop, to)];
      const use = { edge: wholeEdge(segment(start, end), start, end), reversed: false };
      this.#edges.set(`${from} ${to}`, use);
      return [use];
    });
  }

  #loop(loop: Entity): Loop {
    if (loop.is("POLY_LOOP")) return this.#polygon(loop);
    if (!loop.is("EDGE_LOOP")) throw loop.error("is not a loop");
    const uses: Coedge[] = [];
    for (const id of loop.references(1)) {
      const oriented = loop.follow(id);
      const isOriented = oriented.is("ORIENTED_EDGE");
      const use = this.edge(isOriented ? oriented : loop, isOriented ? oriented.reference(3) : id);
      uses.push(!isOriented || oriented.flag(4) ? use : reversedCoedge(use));
    }
    return uses;
  }

  /** A face, or a surface that stands for one. */
  face(given: Entity, inverted: boolean): StepFace {
    const { element: entity, reversed } = unwrapped(given);
    const turned = reversed !== inverted;
    if (!entity.is("ADVANCED_FACE") && !entity.is("FACE_SURFACE")) return this.#bare(entity, turned);
    const loops: Loop[] = [];
    const vertices: Vector[] = [];
    let isMended = false;
    for (const id of entity.references(1)) {
      const bound = entity.follow(id);
      const loop = bound.child(1);
      if (loop.is("VERTEX_LOOP")) vertices.push(this.#vertex(loop, loop.reference(1)));
      else {
        const listed = this.#loop(loop);
        const own = isChain(listed) ? listed : mended(listed);
        isMended ||= own !== listed;
        if (own.length > 0) loops.push(bound.flag(2) === turned ? reversedLoop(own) : own);
      }
    }
    const surface = surfaceFor(
      this.#geometry.surface(entity, entity.reference(2)),
      loops,
      entity.flag(3) === turned,
      entity.source.spend,
      vertices,
    );
    return { entity, boundary: { surface, loops }, isMended };
  }

  #bare(entity: Entity, turned: boolean): StepFace {
    const geometry = this.#geometry;
    const given = geometry.surface(entity, entity.id);
    const { spend } = entity.source;
    let loops: Loop[] = [];
    if (entity.is("SURFACE_REPLICA")) {
      const parent = this.#bare(entity.child(1), false).boundary;
      loops = [...placedLoops(parent.loops, geometry.matrix(entity, 2))];
    } else if (entity.is("OFFSET_SURFACE") && basisOf(entity).is("CURVE_BOUNDED_SURFACE"))
      throw entity.error("is an offset of a surface that is bounded by curves, which is not supported");
    else if (entity.is("CURVE_BOUNDED_SURFACE")) {
      loops = entity.references(2).map((id) => loopOf(geometry.bounded(entity, id)));
      const hasOuter = entity.children(2).some((boundary) => boundary.is("OUTER_BOUNDARY_CURVE"));
      if (entity.values[3] === "T" && !hasOuter) loops.push(loopOf(sidesOf(surfaceFor(given, [], false, spend))));
    }
    if (turned) loops = loops.map(reversedLoop);
    return { entity, boundary: { surface: surfaceFor(given, loops, turned, spend), loops } };
  }
}
