// What a representation's items hold: bodies with their faces, and free curves.

import { joinedIfWhole } from "../../brep/basis-curve.js";
import { BrepBuilder } from "../../brep/builder.js";
import type { BrepFace } from "../../brep/model.js";
import { quoted } from "../error.js";
import type { Body, Item, Placement } from "../model.js";
import { segmentsOf, splinesOf } from "./curves.js";
import type { Entity } from "./entity.js";
import type { ExchangeFile } from "./exchange-file.js";
import { CURVE, SURFACE, type Geometry } from "./geometry.js";
import { nameIn } from "./products.js";
import type { Styles } from "./styles.js";
import { basisOf, Topology, unwrapped } from "./topology.js";

/** A body, before any occurrence of it is known. */
export interface Solid {
  body: Body & { placements: Placement[] };
  /** The entities that stand for all of it. */
  ids: number[];
  /** They join the model with the first occurrence that is shown. */
  faces: { item: Item; face: BrepFace }[];
}

export interface Holdings {
  solids: Solid[];
  /** Each with the entities that stand for it. */
  curves: { item: Item; ids: number[] }[];
}

/** What the items of a representation are read with. */
interface Setting {
  geometry: Geometry;
  resolution: number;
  units: string | undefined;
  /** For a body without a name of its own. */
  name: string;
  /** The representation is that of a shape aspect: it describes a part of a product's shape, and may repeat faces that the product has already. */
  isAspect: boolean;
}

export const SOLID = /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP)$/;
const SHELL = /_SHELL$|^CONNECTED_FACE_SET$/;
const FACE = /^(ADVANCED_FACE|FACE_SURFACE|ORIENTED_FACE)$/;
const COLLECTION =
  /^(GEOMETRIC_(CURVE_)?SET|(SHELL|FACE)_BASED_SURFACE_MODEL|EDGE_BASED_WIREFRAME_MODEL|CONNECTED_EDGE_SET)$/;
/** These describe a shape and are no part of it, so they are skipped without a warning. */
const SILENT =
  /_PLACEMENT|^(DIRECTION|VECTOR|(DESCRIPTIVE|MEASURE|VALUE)_REPRESENTATION_ITEM)$|STYLED_ITEM$|^CARTESIAN_TRANS/;

/** A face to be read, with the shell or set that lists it. */
interface Member {
  holder: Entity;
  id: number;
  inverted: boolean;
}

export class Shapes {
  readonly #file: ExchangeFile;
  readonly #styles: Styles;
  readonly #holdings = new Map<string, Holdings>();
  /** The numbers of the items and faces that have been read, or found hidden or broken. */
  readonly met = new Set<number>();
  /** How many shapes, faces and curves were left out since the file hides them. */
  hidden = 0;

  constructor(file: ExchangeFile, styles: Styles) {
    this.#file = file;
    this.#styles = styles;
  }

  /**
   * `above` are the entities that an item takes its colour, its layer and its being hidden from, nearest first.
   * It is read once for all the products that hold it, unless those differ in that.
   */
  of(holder: Entity, id: number, setting: Setting, above: readonly number[]): Holdings {
    const key = [id, ...above.filter((outer) => this.#styles.isStyled(outer))].join();
    let holdings = this.#holdings.get(key);
    if (holdings) return holdings;
    this.#holdings.set(key, (holdings = { solids: [], curves: [] }));
    const item = this.#attempt(setting, () => holder.follow(id));
    if (item) this.#read(holdings, item, setting, [id, ...above]);
    return holdings;
  }

  #attempt<T>({ name }: Setting, make: () => T): T | undefined {
    return this.#file.attempt(`part ${quoted(name)}`, make);
  }

  #read(holdings: Holdings, item: Entity, setting: Setting, ids: number[]): void {
    const named = { ...setting, name: nameIn(item) ?? setting.name };
    const standsForFace = this.#attempt(setting, () => isFace(item));
    if (!standsForFace) this.met.add(item.id);
    if (standsForFace === undefined) return;
    const isShape = standsForFace || [SOLID, SHELL, COLLECTION, CURVE].some((kind) => item.is(kind));
    if (isShape && this.#styles.hides(ids)) this.hidden++;
    else if (item.is(SOLID)) this.#readSolid(holdings, item, named, ids);
    else if (item.is(SHELL))
      this.#addBody(holdings, [this.#attempt(setting, () => facesOf(item))], item.is(/CLOSED_SHELL$/), named, ids);
    else if (item.is(COLLECTION)) this.#readCollection(holdings, item, named, ids);
    else if (standsForFace)
      this.#addBody(holdings, [[{ holder: item, id: item.id, inverted: false }]], false, named, ids);
    else if (item.is(CURVE) && !item.is(/^(TESSELLATED|ANNOTATION)/))
      this.#attempt(setting, () => void item.blame(() => void this.#addCurve(holdings, item, setting, ids)));
    else if (!item.is(SILENT))
      this.#file.collector.skip(
        item.is(/TESSELLATED|TRIANGULATED/) ? `${item.type} (tessellated shapes are not supported)` : item.type,
      );
  }

  #readSolid(holdings: Holdings, solid: Entity, setting: Setting, ids: number[]): void {
    const listed = this.#attempt(setting, () => [solid.reference(1), ...(solid.has(2) ? solid.references(2) : [])]);
    if (!listed) return;
    if (this.#styles.hides([listed[0]], false)) return void this.hidden++;
    const shells = listed.map((id) => this.#attempt(setting, () => facesOf(solid.follow(id))));
    if (shells[0]?.length && shells[0].every(({ id }) => this.#styles.hides([id]))) return void this.hidden++;
    this.#addBody(holdings, shells, true, setting, [...ids, listed[0]]);
  }

  /** The surfaces and faces that a set lists directly make one body. */
  #readCollection(holdings: Holdings, set: Entity, setting: Setting, ids: number[]): void {
    const faces: Member[] = [];
    for (const id of new Set(this.#attempt(setting, () => set.references(1)))) {
      const standsForFace = this.#attempt(setting, () => {
        const member = set.follow(id);
        if (member.is(COLLECTION) && !(member.is("CONNECTED_EDGE_SET") && set.is("EDGE_BASED_WIREFRAME_MODEL")))
          throw set.error(`holds #${id}, which is another set`);
        return isFace(member);
      });
      if (standsForFace === undefined) continue;
      if (standsForFace) faces.push({ holder: set, id, inverted: false });
      else {
        const { solids, curves } = this.of(set, id, setting, ids);
        for (const solid of solids) holdings.solids.push(solid);
        for (const curve of curves) holdings.curves.push(curve);
      }
    }
    this.#addBody(holdings, [faces], false, setting, ids);
  }

  /** All `shells` but the first are voids. One that is broken is undefined. */
  #addBody(
    holdings: Holdings,
    shells: readonly (Member[] | undefined)[],
    closed: boolean,
    { geometry, resolution, units, name, isAspect }: Setting,
    ids: number[],
  ): void {
    const styles = this.#styles;
    const bodyColor = styles.color("surface", ids);
    const body: Solid["body"] = { name, closed, ...(bodyColor && { color: bodyColor }), resolution, placements: [] };
    const topology = new Topology(geometry, resolution);
    const builder = new BrepBuilder(resolution, this.#file.spend);
    const added: { entity: Entity; faceIds: number[] }[] = [];
    const addFace = ({ holder, id, inverted }: Member): number | undefined => {
      if (isAspect && this.met.has(id)) return undefined;
      this.met.add(id);
      // Hiding a layer hides the sheets on it, but opens no hole in a solid.
      if (styles.hides([id], !closed)) return void this.hidden++;
      const label = `face #${id} of ${quoted(name)}`;
      return this.#file.attempt(label, () => {
        const { entity, face } = topology.face(holder.follow(id), inverted);
        builder.addFace(face, {
          reordered: () =>
            void this.#file.collector.warn(`${label} lists edges twice or out of order, which was mended`),
        });
        return added.push({ entity, faceIds: holder.id === ids[0] ? [id, entity.id] : [id, entity.id, holder.id] });
      });
    };
    shells.forEach((members, shell) => {
      builder.startShell(shell > 0);
      // Without one of its faces it encloses nothing.
      if (!members) body.closed = false;
      for (const member of members ?? []) if (!addFace(member)) body.closed = false;
    });
    if (added.length === 0) return;
    const brep = builder.finish();
    const faces = added.map(({ entity, faceIds }, face) => {
      const item = {
        name: nameIn(entity) ?? `${name} #${entity.id}`,
        geometry: brep.faces.splines[face],
        layer: styles.layer(faceIds) ?? styles.layer(ids),
        units,
        body,
        color: styles.color("surface", faceIds, !bodyColor),
        entity: entity.id,
      };
      return { item, face: { brep, face } };
    });
    holdings.solids.push({ body, ids, faces });
  }

  #addCurve(holdings: Holdings, item: Entity, { geometry, resolution, units, name }: Setting, ids: number[]): void {
    const given = item.is("EDGE_CURVE") ? undefined : segmentsOf(geometry.curve(item, item.id), geometry.angle);
    if (!given && !item.is("EDGE_CURVE")) return void this.#file.collector.skip(`${item.type} without ends`);
    const pieces = given ? splinesOf(given) : [new Topology(geometry, resolution).edge(item, item.id).edge.spline];
    const [color, layer] = [this.#styles.color("curve", ids), this.#styles.layer(ids)];
    for (const curve of joinedIfWhole(pieces, resolution))
      holdings.curves.push({
        item: { name: nameIn(item) ?? `${name} #${item.id}`, geometry: curve, layer, units, color, entity: item.id },
        ids,
      });
  }
}

/** A plane or a cylinder on its own has no bounds: it is a datum. */
function isFace(entity: Entity): boolean {
  return (
    entity.is(FACE) ||
    (entity.is(SURFACE) && !basisOf(entity).is(/^(PLANE|(CYLINDR|CON)ICAL_SURFACE|SURFACE_OF_LINEAR_EXTRUSION)$/))
  );
}

function facesOf(shell: Entity): Member[] {
  const { element: holder, reversed: inverted } = unwrapped(shell);
  if (!holder.is(SHELL)) throw holder.error("is not a shell");
  return [...new Set(holder.references(1))].map((id) => ({ holder, id, inverted }));
}
