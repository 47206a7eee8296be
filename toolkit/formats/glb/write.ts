// Meshes as a glTF scene. glTF is in metres with y up. The vertices stay as they are, and a root node
// scales and turns them, so the model's own numbers can still be read from the file.

import { cached } from "../../math/cached.js";
import { materialGroupsOf, linearOf, type MaterialGroup } from "../body/material-groups.js";
import { quoted } from "../error.js";
import type { Color, NamedMesh, Part } from "../model.js";
import { millimetresOf } from "../units.js";
import { GlbContainer } from "./container.js";
import { transformsOf, type Transform } from "./transform.js";

interface Node extends Transform {
  name: string;
  mesh?: number;
  children?: number[];
  extras?: object;
}

/** A quarter turn about x that takes z to y, as a quaternion. */
const Z_TO_Y = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];

/** Nodes refer to their children by number. A parent is the list of those, and the scene's is `top`. */
class NodeTree {
  readonly nodes: Node[] = [];
  readonly top: number[] = [];
  readonly #groups = new Map<number[], Map<string | Part, number[]>>();

  add(parent: number[], node: Node): void {
    parent.push(this.nodes.push(node) - 1);
  }

  /** The children of the node like this one under `parent`, which is added when first asked for. */
  group(parent: number[], node: Node): number[] {
    return this.#once(parent, JSON.stringify(node), () => this.#branch(parent, node));
  }

  /** The children of a part's node, which is added when first asked for, with those above it. */
  part(root: number[], part: Part): number[] {
    return this.#once(root, part, () => {
      const [outer, inner] = transformsOf(part);
      const children = this.#branch(part.parent ? this.part(root, part.parent) : root, { name: part.name, ...outer });
      return inner ? this.#branch(children, { name: part.name, ...inner }) : children;
    });
  }

  #once(parent: number[], key: string | Part, make: () => number[]): number[] {
    const known = cached(this.#groups, parent, () => new Map<string | Part, number[]>());
    return cached(known, key, make);
  }

  #branch(parent: number[], node: Node): number[] {
    const children: number[] = [];
    this.add(parent, { ...node, children });
    return children;
  }
}

/** Undefined where it would have nothing to say. The origin is no translation, which viewers would round to floats. */
function rootOf(named: NamedMesh, zUp: boolean): Node | undefined {
  const metres = (millimetresOf(named) ?? 1000) / 1000;
  const { origin } = named;
  if (metres === 1 && !zUp && !origin) return undefined;
  return {
    name: "model",
    scale: metres === 1 ? undefined : [metres, metres, metres],
    rotation: zUp ? Z_TO_Y : undefined,
    extras: origin && { origin },
  };
}

/** A spline's surface is seldom closed, so its back may show. */
function materialOf(color: Color | undefined): object {
  return {
    doubleSided: true,
    pbrMetallicRoughness: { baseColorFactor: color && linearOf(color), metallicFactor: 0, roughnessFactor: 0.6 },
    alphaMode: color && color[3] < 1 ? "BLEND" : undefined,
  };
}

/** Face k of a primitive has the triangles from `firstTriangles[k]` up to the next. */
function traceOf({ faces, starts }: MaterialGroup): object | undefined {
  if (faces.length === 0) return undefined;
  return { faces: faces.map(({ entity, name }) => entity ?? name), firstTriangles: starts.map((at) => at / 3) };
}

/** The meshes and materials of a file. */
class Shapes {
  readonly container = new GlbContainer();
  readonly meshes: object[] = [];
  readonly materials: object[] = [];
  readonly #byColor = new Map<string | undefined, number>();

  /** Stores a mesh's arrays once. Returns what gives the number of its glTF mesh in a colour, if it has triangles. */
  add(named: NamedMesh): (color: Color | undefined) => number | undefined {
    const { container } = this;
    const { name, mesh } = named;
    const coats = materialGroupsOf(named);
    if (coats.length === 0) return () => undefined;
    const attributes = {
      POSITION: container.positions(mesh.positions),
      NORMAL: container.attribute(mesh.normals, 3),
      TEXCOORD_0: container.attribute(mesh.uvs, 2),
    };
    const shared = coats.map((coat) => ({
      attributes,
      indices: container.indices(coat.indices),
      extras: traceOf(coat),
    }));
    const inherits = coats.some(({ color }) => !color);
    const variants = new Map<string | undefined, number>();
    return (color) =>
      cached(variants, inherits ? color?.join() : undefined, () => {
        const primitives = shared.map((own, k) => ({ ...own, material: this.#material(coats[k].color ?? color) }));
        return this.meshes.push({ name, primitives }) - 1;
      });
  }

  #material(color: Color | undefined): number {
    return cached(this.#byColor, color?.join(), () => this.materials.push(materialOf(color)) - 1);
  }
}

/** Under a root for each unit, a body has a node in each of its parts, and any other mesh one in its layer. */
export function* writeGlb(
  given: Iterable<NamedMesh>,
  zUp: boolean,
  warn: (message: string) => void,
): Generator<Uint8Array> {
  const shapes = new Shapes();
  const tree = new NodeTree();
  let unknown: string | undefined;
  for (const named of given) {
    const { name, layer, units, color, placements } = named;
    if (millimetresOf(named) === undefined) unknown ??= units;
    const root = rootOf(named, zUp);
    const model = (): number[] => (root ? tree.group(tree.top, root) : tree.top);
    const meshIn = shapes.add(named);
    if (!placements)
      tree.add(layer === undefined ? model() : tree.group(model(), { name: layer }), { name, mesh: meshIn(color) });
    const extras = layer === undefined ? undefined : { layer };
    for (const { part, color: own = color } of placements ?? [])
      tree.add(tree.part(model(), part), { name, mesh: meshIn(own), extras });
  }
  if (unknown) warn(`the unit ${quoted(unknown)} is not one that knotwork knows, so the GLB takes it for a metre`);
  const scene = tree.top.length > 0 ? { nodes: tree.top } : {};
  const { container, meshes, materials } = shapes;
  yield container.pack({ scenes: [scene], nodes: tree.nodes, meshes, materials });
}
