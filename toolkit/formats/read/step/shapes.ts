// What a representation's items hold: bodies with their faces, and free curves.

import type { Curve } from "../../../../bindings/spline/curve.js";
import { distance } from "../../../common/vector.js";
import { quoted } from "../../error.js";
import type { Body, Item, Placement } from "../../model.js";
import { joined } from "../cad/path.js";
import type { Collector } from "../collector.js";
import type { Entity } from "./entity.js";
import { CURVE, piecesOf, SURFACE, type Geometry } from "./geometry.js";
import { nameIn } from "./products.js";
import type { Styles } from "./styles.js";
import { Topology, unwrapped } from "./topology.js";

/** A body, before any occurrence of it is known. */
export interface Solid {
  body: Body & { placements: Placement[] };
  /** The entities that stand for all of it. */
  ids: number[];
}

export interface Holdings {
  solids: Solid[];
  curves: Item[];
}

/** What the items of a representation are read with. */
export interface Setting {
  geometry: Geometry;
  resolution: number;
  units: string | undefined;
  /** For a body without a name of its own. */
  name: string;
}

export const SOLID = /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)$/;
const SHELL = /_SHELL$|^CONNECTED_FACE_SET$/;
const FACE = /^(ADVANCED_FACE|FACE_SURFACE|ORIENTED_FACE)$/;
const COLLECTION =
  /^(GEOMETRIC_(CURVE_)?SET|(SHELL|FACE)_BASED_SURFACE_MODEL|EDGE_BASED_WIREFRAME_MODEL|CONNECTED_EDGE_SET)$/;
/** These describe a shape, and are no part of it. */
const SILENT =
  /_PLACEMENT|^(DIRECTION|VECTOR|(DESCRIPTIVE|MEASURE|VALUE)_REPRESENTATION_ITEM)$|STYLED_ITEM$|^CARTESIAN_TRANS/;

/** A face to be read, with the shell or set that lists it. */
interface Member {
  holder: Entity;
  id: number;
  inverted: boolean;
}

export class Shapes {
  readonly #collector: Collector;
  readonly #styles: Styles;
  readonly #holdings = new Map<number, Holdings>();
  /** The solids that have been met. */
  readonly met = new Set<number>();

  constructor(collector: Collector, styles: Styles) {
    this.#collector = collector;
    this.#styles = styles;
  }

  /** An item is read once, however many products hold it. `above` are the entities that it takes its colour from, nearest first. */
  of(holder: Entity, id: number, setting: Setting, above: readonly number[]): Holdings {
    let holdings = this.#holdings.get(id);
    if (holdings) return holdings;
    this.#holdings.set(id, (holdings = { solids: [], curves: [] }));
    const item = this.#attempt(setting, () => holder.follow(id));
    if (item) this.#read(holdings, item, setting, [id, ...above]);
    return holdings;
  }

  #attempt<T>({ name }: Setting, make: () => T): T | undefined {
    return this.#collector.attempt(`part ${quoted(name)}`, undefined, make);
  }

  #read(holdings: Holdings, item: Entity, setting: Setting, ids: number[]): void {
    const named = { ...setting, name: nameIn(item) ?? setting.name };
    if (item.is(SOLID)) {
      this.met.add(item.id);
      const shells = (): Entity[] => [item.child(1), ...(item.has(2) ? item.children(2) : [])];
      const faces = this.#attempt(setting, () => shells().flatMap(facesOf));
      if (faces) this.#addBody(holdings, faces, true, named, [...ids, item.reference(1)]);
    } else if (item.is(SHELL))
      this.#addBody(holdings, this.#attempt(setting, () => facesOf(item)) ?? [], item.is(/CLOSED_SHELL$/), named, ids);
    else if (item.is(COLLECTION)) this.#readCollection(holdings, item, named, ids);
    else if (isFace(item)) this.#addBody(holdings, [{ holder: item, id: item.id, inverted: false }], false, named, ids);
    else if (item.is(CURVE) && !item.is(/^(TESSELLATED|ANNOTATION)/))
      this.#attempt(setting, () => void item.blame(() => void this.#addCurve(holdings, item, setting, ids)));
    else if (!item.is(SILENT))
      this.#collector.skip(
        item.is(/TESSELLATED|TRIANGULATED/) ? `${item.type} (tessellated shapes are not supported)` : item.type,
      );
  }

  /** Its bare surfaces make one body. */
  #readCollection(holdings: Holdings, set: Entity, setting: Setting, ids: number[]): void {
    const faces: Member[] = [];
    for (const id of new Set(this.#attempt(setting, () => set.references(1)))) {
      const member = this.#attempt(setting, () => {
        const own = set.follow(id);
        if (own.is(COLLECTION) && !(own.is("CONNECTED_EDGE_SET") && set.is("EDGE_BASED_WIREFRAME_MODEL")))
          throw set.error(`holds #${id}, which is another set`);
        return own;
      });
      if (!member) continue;
      if (isFace(member)) faces.push({ holder: set, id, inverted: false });
      else {
        const { solids, curves } = this.of(set, id, setting, ids);
        for (const solid of solids) holdings.solids.push(solid);
        for (const curve of curves) holdings.curves.push(curve);
      }
    }
    this.#addBody(holdings, faces, false, setting, ids);
  }

  #addBody(holdings: Holdings, members: readonly Member[], closed: boolean, setting: Setting, ids: number[]): void {
    const { geometry, resolution, units, name } = setting;
    const collector = this.#collector;
    const color = this.#styles.color("surface", ...ids);
    const body: Solid["body"] = { name, closed, ...(color && { color }), resolution, placements: [] };
    const topology = new Topology(geometry, resolution);
    const before = collector.count;
    const label = ` of ${quoted(name)}`;
    for (const { holder, id, inverted } of members) {
      const face = collector.attempt(`face #${id}${label}`, undefined, () =>
        topology.face(holder.follow(id), inverted),
      );
      // Without one of its faces it encloses nothing.
      if (!face) body.closed = false;
      else {
        const { entity, boundary, isMended } = face;
        if (isMended) collector.warn(`face #${id}${label} lists edges twice or out of order, which was mended`);
        const own = this.#styles.color("surface", id, entity.id, ...(holder.id === ids[0] ? [] : [holder.id]));
        collector.add(
          {
            name: nameIn(entity) ?? `${name} #${entity.id}`,
            geometry: boundary.surface,
            units,
            body,
            color: own,
            entity: entity.id,
          },
          boundary,
        );
      }
    }
    if (collector.count > before) holdings.solids.push({ body, ids });
  }

  #addCurve(holdings: Holdings, item: Entity, { geometry, resolution, units, name }: Setting, ids: number[]): void {
    const pieces = item.is("EDGE_CURVE")
      ? [new Topology(geometry, resolution).edge(item, item.id).edge.curve]
      : piecesOf(geometry.curve(item, item.id));
    if (!pieces) return void this.#collector.skip(`${item.type} without ends`);
    const meets = (piece: Curve, i: number): boolean =>
      i === 0 || distance(piece.point(piece.domain[0]), pieces[i - 1].point(pieces[i - 1].domain[1])) <= resolution;
    const color = this.#styles.color("curve", ...ids);
    for (const curve of pieces.every(meets) ? [joined(pieces)] : pieces)
      holdings.curves.push({
        name: nameIn(item) ?? `${name} #${item.id}`,
        geometry: curve,
        units,
        color,
        entity: item.id,
      });
  }
}

/** A plane or a cylinder on its own has no bounds: it is a datum. */
function isFace(entity: Entity): boolean {
  return (
    entity.is(FACE) ||
    (entity.is(SURFACE) && !entity.is(/^(PLANE|(CYLINDR|CON)ICAL_SURFACE|SURFACE_OF_LINEAR_EXTRUSION)$/))
  );
}

function facesOf(shell: Entity): Member[] {
  const { element: holder, reversed: inverted } = unwrapped(shell);
  if (!holder.is(SHELL)) throw holder.error("is not a shell");
  return [...new Set(holder.references(1))].map((id) => ({ holder, id, inverted }));
}
