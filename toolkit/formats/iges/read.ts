// IGES 5.3. The model, each definition of a subfigure and each solid of an assembly is read once into bodies,
// curves and instances. Then the instances are expanded into parts.

import { joinedIfWhole } from "../../brep/basis-curve.js";
import { BrepBuilder } from "../../brep/builder.js";
import { MAX_MESH_COORDINATE } from "../../brep/limits.js";
import type { IndexedBrep } from "../../brep/model.js";
import { transform } from "../../edit/transform.js";
import { Box } from "../../math/box.js";
import { cached } from "../../math/cached.js";
import { IDENTITY, product } from "../../math/matrix.js";
import { blaming, FormatError, quoted } from "../error.js";
import { MAX_FILE_BYTES, MAX_ITEMS, MAX_NESTING } from "../limits.js";
import type { Body, Color, Item, Model, Part, Placement } from "../model.js";
import type { Collector } from "../read/collector.js";
import { checkExpansion } from "../read/expansion.js";
import { millimetresOf } from "../units.js";
import { colorOf, GLOBAL, globalText, layerOf, layerWithin, nameOf, unitOf } from "./attributes.js";
import { freeCurvesOf, looseFaceOf, surfaceEntityOf, type IgesFace } from "./faces.js";
import { IgesFile, type Entity, type Matrix } from "./file.js";
import {
  CURVES,
  DEFINITION,
  EXTERNAL,
  FACES,
  INSTANCE,
  isGroup,
  isPlaneWithHoles,
  membersOf,
  reasonToSkip,
  SHELL,
  SOLID,
  SOLID_ASSEMBLY,
  SOLID_INSTANCE,
  unsupportedName,
} from "./kinds.js";
import { rootsOf } from "./roots.js";
import { Topology } from "./shells.js";

type Looks = Pick<Item, "color" | "layer">;

/** A body that is still being read. */
interface OpenBody {
  body: Body & { placements: Placement[] };
  builder: BrepBuilder;
}

/** The model, the definition of a subfigure, or a solid that others place. */
interface Figure {
  name: string;
  line: number;
  bodies: OpenBody["body"][];
  /** The body of the faces that belong to no shell. */
  loose?: OpenBody;
  /** The layer of its first instance. Faces are stored once for all instances, so those without a layer get this one. */
  layer?: string;
  curves: Item[];
  instances: (Looks & { figure: Figure; matrix: Matrix })[];
  /** What has been read into it. An entity may be in several groups, and is read once. */
  seen: Set<Entity>;
}

/** What the members of a group take from it. */
interface Scope extends Looks {
  figure: Figure;
  matrix: Matrix;
  /** A group or a definition lists the entity, so it is read even if it is flagged as a part of another. */
  isListed: boolean;
  /** The instance that places it is visible, which overrides the blank status of the entities that it is made of. */
  isShown?: boolean;
}

const scaledAndMoved = (scale: number, [x, y, z] = [0, 0, 0]): Matrix =>
  scale === 1 && !x && !y && !z ? IDENTITY : [scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, scale, 0, x, y, z, 1];

function figureOf(name: string, line: number): Figure {
  return { name, line, bodies: [], curves: [], instances: [], seen: new Set() };
}

/** A colour and a layer, or else those of what holds them. */
function inherited({ color, layer }: Looks, outer: Looks): Looks {
  return { color: color ?? outer.color, layer: layer ?? outer.layer };
}

const looksOf = (entity: Entity, outer: Looks): Looks =>
  inherited({ color: colorOf(entity), layer: layerOf(entity) }, outer);

/** From pointers that are each followed by an orientation flag: each pointer, and whether its entity is reversed. */
const withFlags = (values: number[]): [number, boolean][] =>
  values.flatMap((pointer, k): [number, boolean][] => (k % 2 ? [] : [[pointer, values[k + 1] === 0]]));

class Reader {
  readonly #file: IgesFile;
  readonly #collector: Collector;
  /** In the unit of the result. */
  readonly #resolution: number;
  /** In the order of the file. They become items once their bodies are complete. */
  readonly #faces: (OpenBody & { face: number; labels: Omit<Item, "geometry"> })[] = [];
  readonly #units: string | undefined;
  /** From the file's coordinates to those of the result. */
  readonly #scale: number;
  readonly #definitions = new Map<Entity, Scope>();
  #constituents = new Set<Entity>();

  constructor(file: IgesFile, collector: Collector, units: string | undefined) {
    const { numbers } = file.global;
    const stated = unitOf(file);
    if (units && !stated) throw new FormatError(`the file names no unit, so it cannot be converted to ${units}`);
    const ratio = (millimetresOf({ units: stated }) ?? 1) / (millimetresOf({ units: units ?? stated }) ?? 1);
    this.#file = file;
    this.#collector = collector;
    this.#units = units ?? stated;
    this.#scale = ratio / (numbers[GLOBAL.scale] > 0 ? numbers[GLOBAL.scale] : 1);
    this.#resolution = this.#scale * Math.max(numbers[GLOBAL.resolution] || 0, 0);
  }

  read(): void {
    const { roots, constituents } = rootsOf(this.#file);
    this.#constituents = constituents;
    const model = figureOf(globalText(this.#file, GLOBAL.product) || "model", 1);
    const matrix = scaledAndMoved(this.#scale);
    for (const entity of roots) this.#take(entity, { figure: model, matrix, isListed: false });
    // Reading a definition may add others to the map, which this loop then reaches too.
    for (const [definition, scope] of this.#definitions) {
      if (definition.type === DEFINITION) this.#members(definition, scope);
      else this.#take(definition, scope);
    }
    const breps = new Map<BrepBuilder, IndexedBrep>();
    for (const { body, builder, face, labels } of this.#faces) {
      const brep = cached(breps, builder, () => builder.finish());
      const { name, ...rest } = labels;
      this.#collector.add({ name, geometry: brep.faces.splines[face], ...rest, body }, { brep, face });
    }
    checkExpansion(model, ({ name, line, bodies, curves, instances }) => ({
      name: `the subfigure ${quoted(name)}`,
      line,
      characters: Math.floor(MAX_FILE_BYTES / MAX_ITEMS) * (bodies.length + curves.length),
      children: instances.map(({ figure }) => [figure, 1] as const),
    }));
    this.#expand(model, { name: model.name, matrix: IDENTITY }, IDENTITY, {});
  }

  #attempt<T>(what: string, entity: Entity, make: () => T): T | undefined {
    return this.#collector.attempt(`${what} #${entity.number}`, entity.line, make);
  }

  #members(holder: Entity, outer: Scope, path: readonly Entity[] = []): void {
    const found = this.#attempt("group", holder, () => {
      if (path.length > MAX_NESTING) throw new FormatError(`it is nested deeper than the limit of ${MAX_NESTING}`);
      const scope = { ...outer, matrix: holder.placedIn(outer.matrix), ...looksOf(holder, outer), isListed: true };
      return { scope, pointers: membersOf(holder) };
    });
    const within = [...path, holder];
    for (const pointer of found?.pointers ?? []) {
      if (pointer === 0 || !found) continue;
      const member = this.#attempt("group", holder, () => {
        if (within.some(({ number }) => number === pointer)) throw new FormatError("it contains itself");
        return this.#file.entity(pointer);
      });
      if (member && !(isGroup(holder) && this.#constituents.has(member))) this.#take(member, found.scope, within);
    }
  }

  #take(entity: Entity, scope: Scope, path?: readonly Entity[]): void {
    const { type } = entity;
    if (scope.figure.seen.has(entity)) return;
    scope.figure.seen.add(entity);
    if (isGroup(entity)) return void this.#members(entity, scope, path);
    const unsupported = unsupportedName(entity);
    const readsBlanked = this.#collector.readsHidden || (scope.isShown ?? false);
    const reason = this.#attempt("entity", entity, () => reasonToSkip(entity, scope.isListed, readsBlanked) ?? false);
    if (reason) this.#collector.skip(reason);
    if (reason !== false) return;
    if (type === EXTERNAL && scope.isListed) this.#warnOfFile(entity);
    else if (unsupported)
      this.#collector.warn(`${String(entity)} is left out: ${unsupported} is not supported`, entity.line);
    else if (type === INSTANCE) this.#instance(entity, scope);
    else if (type === SOLID_ASSEMBLY || type === SOLID_INSTANCE) this.#solids(entity, scope);
    else if (type === SOLID || type === SHELL) this.#body(entity, scope);
    else if (CURVES.includes(type)) this.#curve(entity, scope);
    else if (FACES.includes(type) || isPlaneWithHoles(entity)) this.#looseFace(entity, scope);
  }

  #looseFace(entity: Entity, { figure, matrix, color, layer = figure.layer }: Scope): void {
    if (!figure.loose) (figure.loose = this.#newBody(figure, figure.name, false, undefined)).builder.startShell(false);
    const translate = (): IgesFace =>
      entity.type === 510
        ? new Topology(this.#file, this.#resolution, matrix).face(entity, false)
        : looseFaceOf(entity, matrix);
    this.#face(entity, figure.loose, translate, (looks) => inherited(looks, { color, layer }));
  }

  #newBody(figure: Figure, name: string, closed: boolean, color: Color | undefined): OpenBody {
    const body = { name, closed, resolution: this.#resolution, placements: [], ...(color && { color }) };
    figure.bodies.push(body);
    return { body, builder: new BrepBuilder(this.#resolution, this.#file.spend) };
  }

  #labels(entity: Entity, what: string, { layer, color }: Looks): Omit<Item, "geometry"> {
    const name = nameOf(entity) ?? `${what} ${entity.number}`;
    return { name, layer, units: this.#units, color, entity: entity.number };
  }

  /** `inherit` completes the face's colour and layer with those of what holds it. */
  #face(entity: Entity, open: OpenBody, translate: () => IgesFace, inherit: (looks: Looks) => Looks): void {
    const { body, builder } = open;
    const warn = (message: string): void =>
      void this.#collector.warn(`face #${entity.number}: ${message}`, entity.line);
    const added = this.#attempt("face", entity, () => {
      const given = translate();
      if (given.surface.caveat) warn(given.surface.caveat);
      const { color, layer } = looksOf(entity, looksOf(surfaceEntityOf(entity), {}));
      const labels = this.#labels(entity, "face", inherit({ color: body.color ? colorOf(entity) : color, layer }));
      const bridged = (gap: number): void =>
        void warn(`a gap of ${Number(gap.toPrecision(3))} in its boundary was bridged`);
      return this.#faces.push({ body, builder, face: builder.addFace(given, { bridged }), labels });
    });
    if (!added) body.closed = false;
  }

  #body(entity: Entity, scope: Scope): void {
    const isSolid = entity.type === SOLID;
    const what = isSolid ? "solid" : "shell";
    const found = this.#attempt(what, entity, () => {
      const shells = isSolid ? [...entity.slice(1, 2), ...entity.slice(4, 2 * entity.count(3))] : [entity.number, 1];
      const name = nameOf(entity) ?? `${what} ${entity.number}`;
      const { color, layer = scope.figure.layer } = looksOf(entity, scope);
      const topology = new Topology(this.#file, this.#resolution, entity.placedIn(scope.matrix));
      // Writers mark open shells as closed, so only a solid counts as closed.
      return { shells: withFlags(shells), layer, topology, open: this.#newBody(scope.figure, name, isSolid, color) };
    });
    if (!found) return;
    const { open, topology } = found;
    const { body, builder } = open;
    found.shells.forEach(([pointer, isTurned], k) => {
      const listed = this.#attempt(what, entity, () => {
        const shell = this.#file.entity(pointer, SHELL);
        const pointers = this.#file.within(shell, () => withFlags(shell.slice(2, 2 * shell.count(1))));
        this.#file.spend(16 * pointers.length);
        return { shell, pointers, looks: isSolid ? looksOf(shell, {}) : {} };
      });
      if (!listed) return void (body.closed = false);
      const { shell, pointers, looks } = listed;
      const inherit = ({ color, layer }: Looks): Looks => ({
        color: color ?? looks.color,
        layer: layerWithin(entity, found.layer, layerWithin(shell, looks.layer, layer)),
      });
      builder.startShell(k > 0);
      for (const [number, reversed] of pointers) {
        const face = this.#attempt("shell", shell, () => this.#file.entity(number, 510));
        if (face) this.#face(face, open, () => topology.face(face, reversed !== isTurned), inherit);
        else body.closed = false;
      }
    });
  }

  #curve(entity: Entity, scope: Scope): void {
    this.#attempt("curve", entity, () => {
      const pieces = freeCurvesOf(entity, scope.matrix);
      const { diagonal } = pieces.reduce((box, { shape }) => box.add(shape.net.points), new Box());
      for (const curve of joinedIfWhole(pieces, Math.max(this.#resolution, 1e-9 * diagonal))) {
        const { name, ...rest } = this.#labels(entity, "curve", looksOf(entity, scope));
        scope.figure.curves.push({ name, geometry: curve, ...rest });
      }
    });
  }

  /** Adds to a figure an instance of a subfigure's definition or of a solid, which `entity` places by `inner`. */
  #place(entity: Entity, scope: Scope, definition: Entity, inner: Matrix): void {
    // The definition is scaled to the result's unit when it is read, so its instance must not scale it again.
    const matrix = product(entity.placedIn(scope.matrix), inner).map((x, at) => (at < 12 ? x / this.#scale : x));
    if (!matrix.every((x) => Math.abs(x) <= MAX_MESH_COORDINATE)) throw new FormatError("its matrix is not finite");
    const looks = looksOf(entity, scope);
    const { figure } = cached(this.#definitions, definition, () => {
      const isSubfigure = definition.type === DEFINITION;
      const name = isSubfigure
        ? definition.text(2) || `subfigure ${definition.number}`
        : (nameOf(definition) ?? `${definition.type === SOLID_ASSEMBLY ? "assembly" : "solid"} ${definition.number}`);
      return {
        figure: { ...figureOf(name, definition.line), layer: looks.layer ?? scope.figure.layer },
        matrix: scaledAndMoved(this.#scale),
        isListed: true,
        isShown: !isSubfigure && definition.isDependent && entity.isTopDown,
      };
    });
    scope.figure.instances.push({ figure, matrix, ...looks });
  }

  #instance(entity: Entity, scope: Scope): void {
    this.#attempt("instance", entity, () => {
      const matrix = scaledAndMoved(entity.at(5, 1) || 1, [entity.at(2, 0), entity.at(3, 0), entity.at(4, 0)]);
      if (entity.child(1).type === EXTERNAL) this.#warnOfFile(entity.child(1));
      else this.#place(entity, scope, entity.child(1, DEFINITION), matrix);
    });
  }

  /** For a part of the model that is in another file. */
  #warnOfFile(reference: Entity): void {
    this.#attempt("entity", reference, () => {
      const what = `a reference to another file, ${quoted(reference.text(1))},`;
      this.#collector.warn(`${String(reference)} is left out: ${what} is not supported`, reference.line);
    });
  }

  /** An assembly lists its solids, and then a matrix for each. An instance has one solid. */
  #solids(entity: Entity, scope: Scope): void {
    const isAssembly = entity.type === SOLID_ASSEMBLY;
    const count = this.#attempt("assembly", entity, () => (isAssembly ? entity.count(1) : 1)) ?? 0;
    for (let k = 0; k < count; k++) {
      this.#attempt(isAssembly ? "assembly" : "instance", entity, () => {
        const matrix = isAssembly ? this.#file.matrix(entity.at(2 + count + k, 0)) : IDENTITY;
        this.#place(entity, scope, entity.child(isAssembly ? 2 + k : 1), matrix);
      });
    }
  }

  #expand(figure: Figure, part: Part, matrix: Matrix, looks: Looks): void {
    const { color } = looks;
    for (const body of figure.bodies) body.placements.push({ part, matrix, ...(color && { color }) });
    for (const item of figure.curves) {
      const geometry =
        matrix === IDENTITY
          ? item.geometry
          : blaming(quoted(item.name), undefined, () => transform(item.geometry, matrix));
      this.#collector.add({ ...item, geometry, part, ...inherited(item, looks) });
    }
    for (const instance of figure.instances) {
      const inner = { name: instance.figure.name, parent: part, matrix: instance.matrix };
      this.#expand(instance.figure, inner, product(matrix, instance.matrix), inherited(instance, looks));
    }
  }
}

/** `encoding` is only asked if a string is not ASCII. */
export function readIges(
  bytes: Uint8Array,
  collector: Collector,
  encoding: () => string,
  units: string | undefined,
): Model {
  new Reader(new IgesFile(bytes, encoding, (error) => void collector.tolerate(error)), collector, units).read();
  return collector.finish("iges");
}
