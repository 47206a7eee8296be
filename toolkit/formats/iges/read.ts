// IGES 5.3. The model, each definition of a subfigure and each solid of an assembly is read once into bodies,
// curves and instances. Then the instances are expanded into parts.

import type { Curve } from "../../../bindings/spline/curve.js";
import { joined } from "../../brep/basis-curve.js";
import { boxOf, useOf } from "../../brep/mend.js";
import { facesOutward, turnedOver } from "../../brep/volume.js";
import { transform } from "../../edit/transform.js";
import type { Face } from "../../face/face.js";
import { cached } from "../../math/cached.js";
import { IDENTITY, product } from "../../math/matrix.js";
import { distance } from "../../math/vector.js";
import type { FaceInSpace } from "../../mesh/mesher.js";
import { blaming, FormatError, quoted } from "../error.js";
import { MAX_MESH_COORDINATE, MAX_FILE_BYTES, MAX_ITEMS, MAX_NESTING } from "../limits.js";
import type { Body, Color, Item, Model, Part, Placement } from "../model.js";
import type { Collector } from "../read/collector.js";
import { checkExpansion } from "../read/expansion.js";
import { millimetresOf } from "../units.js";
import { colorOf, GLOBAL, globalText, layerOf, layerWithin, nameOf, unitOf } from "./attributes.js";
import { faceOf, freeCurvesOf, surfaceOf, type Context } from "./faces.js";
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

type OpenBody = Body & { placements: Placement[] };

/** The model, the definition of a subfigure, or a solid that others place. */
interface Figure {
  name: string;
  line: number;
  bodies: OpenBody[];
  /** The body of the faces that belong to no shell. */
  loose?: OpenBody;
  /** Faces are stored once, so those without a layer are on that of what places them first. */
  layer?: string;
  curves: Item[];
  instances: { figure: Figure; matrix: Matrix; color?: Color; layer?: string }[];
  /** An entity may be in several groups. */
  seen: Set<Entity>;
}

/** What the members of a group take from it. */
interface Scope {
  figure: Figure;
  matrix: Matrix;
  color?: Color;
  layer?: string;
  isListed: boolean;
  /** What places it is shown, and that holds for all that it is made of. */
  isShown?: boolean;
}

const scaling = (scale: number, [x, y, z] = [0, 0, 0]): Matrix =>
  scale === 1 && !x && !y && !z ? IDENTITY : [scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, scale, 0, x, y, z, 1];

const figureOf = (name: string, line: number): Figure => ({
  name,
  line,
  bodies: [],
  curves: [],
  instances: [],
  seen: new Set(),
});

type Looks = Pick<Item, "color" | "layer">;

/** An entity's colour and layer, or else those of what holds it. */
const looksOf = (entity: Entity, outer: Looks): Looks => ({
  color: colorOf(entity) ?? outer.color,
  layer: layerOf(entity) ?? outer.layer,
});

/** Pointers that each have a flag, which is 0 for "turned over". */
const withFlags = (values: number[]): [number, boolean][] =>
  values.flatMap((pointer, k): [number, boolean][] => (k % 2 ? [] : [[pointer, values[k + 1] === 0]]));

/** A composite curve is one spline, unless it has gaps. */
function joinedIfWhole(pieces: Curve[], resolution: number): Curve[] {
  if (pieces.length < 2) return pieces;
  const uses = pieces.map(useOf);
  const gap = Math.max(resolution, 1e-9 * boxOf(uses).diagonal);
  return uses.slice(1).every(({ edge }, k) => distance(uses[k].edge.end, edge.start) <= gap)
    ? [joined(pieces)]
    : pieces;
}

class Reader {
  readonly #file: IgesFile;
  readonly #collector: Collector;
  readonly #context: Context;
  readonly #units: string | undefined;
  /** From the file's coordinates to those of the result. */
  readonly #scale: number;
  readonly #definitions = new Map<Entity, Scope>();
  #constituents = new Set<Entity>();

  constructor(file: IgesFile, collector: Collector, units: string | undefined) {
    const { numbers } = file.global;
    const own = unitOf(file);
    if (units && !own) throw new FormatError(`the file names no unit, so it cannot be converted to ${units}`);
    const ratio = (millimetresOf({ units: own }) ?? 1) / (millimetresOf({ units: units ?? own }) ?? 1);
    this.#file = file;
    this.#collector = collector;
    this.#units = units ?? own;
    this.#scale = ratio / (numbers[GLOBAL.scale] > 0 ? numbers[GLOBAL.scale] : 1);
    this.#context = {
      file,
      resolution: this.#scale * Math.max(numbers[GLOBAL.resolution] || 0, 0),
      warn: ({ number, line }, message) => void collector.warn(`face #${number}: ${message}`, line),
    };
  }

  read(): void {
    const { roots, constituents } = rootsOf(this.#file);
    this.#constituents = constituents;
    const model = figureOf(globalText(this.#file, GLOBAL.product) || "model", 1);
    const matrix = scaling(this.#scale);
    for (const entity of roots) this.#take(entity, { figure: model, matrix, isListed: false });
    // The map grows as definitions use others.
    for (const [definition, scope] of this.#definitions) {
      if (definition.type === DEFINITION) this.#members(definition, scope);
      else this.#take(definition, scope);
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
    else if (FACES.includes(type) || isPlaneWithHoles(entity)) {
      const { figure, matrix } = scope;
      const body = (figure.loose ??= this.#newBody(figure, figure.name, false, undefined));
      const boundary = this.#attempt("face", entity, () =>
        type === 510 ? new Topology(this.#context, matrix).face(entity, false) : faceOf(this.#context, entity, matrix),
      );
      if (boundary)
        this.#face(entity, body, boundary, (looks) => ({
          color: looks.color ?? scope.color,
          layer: looks.layer ?? scope.layer ?? figure.layer,
        }));
    }
  }

  #newBody(figure: Figure, name: string, closed: boolean, color: Color | undefined): OpenBody {
    const body = { name, closed, resolution: this.#context.resolution, placements: [], ...(color && { color }) };
    figure.bodies.push(body);
    return body;
  }

  #item(entity: Entity, what: string, geometry: Item["geometry"], { layer, color }: Looks): Item {
    const name = nameOf(entity) ?? `${what} ${entity.number}`;
    return { name, geometry, layer, units: this.#units, color, entity: entity.number };
  }

  /** `inherit` completes the face's colour and layer with those of what holds it. */
  #face(entity: Entity, body: Body, boundary: FaceInSpace | Face, inherit: (looks: Looks) => Looks): void {
    const item = this.#attempt("face", entity, () => {
      const { color, layer } = looksOf(entity, looksOf(surfaceOf(entity), {}));
      return this.#item(
        entity,
        "face",
        boundary.surface,
        inherit({ color: body.color ? colorOf(entity) : color, layer }),
      );
    });
    if (item) this.#collector.add({ ...item, body }, boundary);
    else body.closed = false;
  }

  #body(entity: Entity, scope: Scope): void {
    const isSolid = entity.type === SOLID;
    const what = isSolid ? "solid" : "shell";
    const found = this.#attempt(what, entity, () => {
      const shells = isSolid ? [...entity.slice(1, 2), ...entity.slice(4, 2 * entity.count(3))] : [entity.number, 1];
      const name = nameOf(entity) ?? `${what} ${entity.number}`;
      const { color, layer = scope.figure.layer } = looksOf(entity, scope);
      const topology = new Topology(this.#context, entity.placedIn(scope.matrix));
      // Writers call open shells closed, so only a solid is taken at its word.
      return { shells: withFlags(shells), layer, topology, body: this.#newBody(scope.figure, name, isSolid, color) };
    });
    if (!found) return;
    const { body, topology } = found;
    found.shells.forEach(([pointer, isTurned], k) => {
      const listed = this.#attempt(what, entity, () => {
        const shell = this.#file.entity(pointer, SHELL);
        const pointers = this.#file.within(shell, () => withFlags(shell.slice(2, 2 * shell.count(1))));
        this.#file.spend(16 * pointers.length);
        return { shell, pointers, looks: isSolid ? looksOf(shell, {}) : {} };
      });
      if (!listed) return void (body.closed = false);
      const { shell, pointers, looks } = listed;
      const faces = pointers.flatMap(([number, reversed]) => {
        const face = this.#attempt("shell", shell, () => this.#file.entity(number, 510));
        const boundary = face && this.#attempt("face", face, () => topology.face(face, reversed !== isTurned));
        return boundary ? [{ face, boundary }] : [];
      });
      body.closed &&= faces.length === pointers.length;
      const isInsideOut = k > 0 && facesOutward(faces.map(({ boundary }) => boundary));
      const inherit = ({ color, layer }: Looks): Looks => ({
        color: color ?? looks.color,
        layer: layerWithin(entity, found.layer, layerWithin(shell, looks.layer, layer)),
      });
      for (const { face, boundary } of faces)
        this.#face(face, body, isInsideOut ? turnedOver(boundary) : boundary, inherit);
    });
  }

  #curve(entity: Entity, scope: Scope): void {
    this.#attempt("curve", entity, () => {
      for (const curve of joinedIfWhole(freeCurvesOf(entity, scope.matrix), this.#context.resolution))
        scope.figure.curves.push(this.#item(entity, "curve", curve, looksOf(entity, scope)));
    });
  }

  /** Adds to a figure an instance of a subfigure's definition or of a solid, which `entity` places by `inner`. */
  #place(entity: Entity, scope: Scope, definition: Entity, inner: Matrix): void {
    // The definition is in the unit of the result already.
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
        matrix: scaling(this.#scale),
        isListed: true,
        isShown: !isSubfigure && definition.isDependent && entity.isTopDown,
      };
    });
    scope.figure.instances.push({ figure, matrix, ...looks });
  }

  #instance(entity: Entity, scope: Scope): void {
    this.#attempt("instance", entity, () => {
      const matrix = scaling(entity.at(5, 1) || 1, [entity.at(2, 0), entity.at(3, 0), entity.at(4, 0)]);
      if (entity.child(1).type === EXTERNAL) this.#warnOfFile(entity.child(1));
      else this.#place(entity, scope, entity.child(1, DEFINITION), matrix);
    });
  }

  /** For a part of the model that is in another file. */
  #warnOfFile(reference: Entity): void {
    this.#attempt("entity", reference, () => {
      const name = quoted(reference.text(1));
      this.#collector.warn(
        `${String(reference)} is left out: a reference to another file, ${name}, is not supported`,
        reference.line,
      );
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

  #expand(figure: Figure, part: Part, matrix: Matrix, { color, layer }: Looks): void {
    for (const body of figure.bodies) body.placements.push({ part, matrix, ...(color && { color }) });
    for (const item of figure.curves) {
      const geometry =
        matrix === IDENTITY
          ? item.geometry
          : blaming(quoted(item.name), undefined, () => transform(item.geometry, matrix));
      this.#collector.add({ ...item, geometry, part, color: item.color ?? color, layer: item.layer ?? layer });
    }
    for (const instance of figure.instances)
      this.#expand(
        instance.figure,
        { name: instance.figure.name, parent: part, matrix: instance.matrix },
        product(matrix, instance.matrix),
        { color: instance.color ?? color, layer: instance.layer ?? layer },
      );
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
