// Meshes as a glTF scene. glTF is in metres with y up. The vertices stay as they are, and a root node
// scales and turns them, so the model's coordinates can still be read from the file.

import { Box } from "../../math/box.js";
import { cached } from "../../math/cached.js";
import { materialGroupsOf, linearOf, type MaterialGroup } from "../body/material-groups.js";
import { quoted } from "../error.js";
import type { Color, NamedMesh, Part } from "../model.js";
import { millimetresOf } from "../units.js";
import { GlbContainer } from "./container.js";
import { trsOf, type Trs } from "./trs.js";

interface GltfNode extends Trs {
  name: string;
  mesh?: number;
  children?: number[];
  extras?: object;
}

/** A quarter turn about x that takes z to y, as a quaternion. */
const Z_TO_Y = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];

/** Nodes refer to their children by index. A `parent` here is such a list of children, and `top` is the scene's. */
class NodeTree {
  readonly nodes: GltfNode[] = [];
  readonly top: number[] = [];
  readonly #groups = new Map<number[], Map<string | Part, number[]>>();

  add(parent: number[], node: GltfNode): void {
    parent.push(this.nodes.push(node) - 1);
  }

  /** The children of the node under `parent` that equals `node`. It is added if there is none yet. */
  group(parent: number[], node: GltfNode): number[] {
    return this.#once(parent, JSON.stringify(node), () => this.#branch(parent, node));
  }

  /** The children of a part's node, which is added when first asked for, with those above it. */
  part(root: number[], part: Part): number[] {
    return this.#once(root, part, () => {
      const [outer, inner] = trsOf(part);
      const children = this.#branch(part.parent ? this.part(root, part.parent) : root, { name: part.name, ...outer });
      return inner ? this.#branch(children, { name: part.name, ...inner }) : children;
    });
  }

  #once(parent: number[], key: string | Part, make: () => number[]): number[] {
    const known = cached(this.#groups, parent, () => new Map<string | Part, number[]>());
    return cached(known, key, make);
  }

  #branch(parent: number[], node: GltfNode): number[] {
    const children: number[] = [];
    this.add(parent, { ...node, children });
    return children;
  }
}

/** The node that converts to metres with y up, if any. Viewers round a translation, so the origin goes in `extras`. */
function rootOf(named: NamedMesh, zUp: boolean): GltfNode | undefined {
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
function faceExtrasOf({ faces, starts }: MaterialGroup): object | undefined {
  if (faces.length === 0) return undefined;
  return { faces: faces.map(({ entity, name }) => entity ?? name), firstTriangles: starts.map((at) => at / 3) };
}

/** The meshes and materials of a file. */
class MeshTable {
  readonly container = new GlbContainer();
  readonly meshes: object[] = [];
  readonly materials: object[] = [];
  readonly #byColor = new Map<string | undefined, number>();

  /** Stores a mesh's arrays once. Returns a function from a placement's colour to a glTF mesh, if it has triangles. */
  add(named: NamedMesh): (color: Color | undefined) => number | undefined {
    const { container } = this;
    const { name, mesh } = named;
    const groups = materialGroupsOf(named);
    if (groups.length === 0) return () => undefined;
    const attributes = {
      POSITION: container.attribute(mesh.positions, 3, new Box().add(mesh.positions)),
      NORMAL: container.attribute(mesh.normals, 3),
      TEXCOORD_0: container.attribute(mesh.uvs, 2),
    };
    const shared = groups.map((group) => ({
      attributes,
      indices: container.indices(group.indices),
      extras: faceExtrasOf(group),
    }));
    const inherits = groups.some(({ color }) => !color);
    const variants = new Map<string | undefined, number>();
    return (color) =>
      cached(variants, inherits ? color?.join() : undefined, () => {
        const primitives = shared.map((rest, k) => ({ ...rest, material: this.#material(groups[k].color ?? color) }));
        return this.meshes.push({ name, primitives }) - 1;
      });
  }

  #material(color: Color | undefined): number {
    return cached(this.#byColor, color?.join(), () => this.materials.push(materialOf(color)) - 1);
  }
}

/**
 * There is a root node for each unit of length. Under it, a body has a node in each part that holds it, and any other
 * mesh has one in its layer's node.
 */
export function* writeGlb(
  given: Iterable<NamedMesh>,
  zUp: boolean,
  warn: (message: string) => void,
): Generator<Uint8Array> {
  const table = new MeshTable();
  const tree = new NodeTree();
  let unknown: string | undefined;
  for (const named of given) {
    const { name, layer, units, color, placements } = named;
    if (millimetresOf(named) === undefined) unknown ??= units;
    const root = rootOf(named, zUp);
    const model = (): number[] => (root ? tree.group(tree.top, root) : tree.top);
    const meshIn = table.add(named);
    if (!placements)
      tree.add(layer === undefined ? model() : tree.group(model(), { name: layer }), { name, mesh: meshIn(color) });
    const extras = layer === undefined ? undefined : { layer };
    for (const { part, color: placedColor = color } of placements ?? [])
      tree.add(tree.part(model(), part), { name, mesh: meshIn(placedColor), extras });
  }
  if (unknown) warn(`the unit ${quoted(unknown)} is not one that knotwork knows, so the GLB takes it for a metre`);
  const scene = tree.top.length > 0 ? { nodes: tree.top } : {};
  const { container, meshes, materials } = table;
  yield container.pack({ scenes: [scene], nodes: tree.nodes, meshes, materials });
}
