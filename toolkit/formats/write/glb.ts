// Meshes as a glTF scene. glTF is in metres with y up. The vertices stay as they are, and a root node
// scales and turns them, so the model's own numbers can still be read from the file.

import type { Mesh } from "../../../bindings/backend/backend.js";
import { quoted } from "../error.js";
import type { NamedMesh } from "../model.js";
import { millimetresOf } from "../units.js";
import { GlbContainer } from "./glb-container.js";

interface Node {
  name: string;
  mesh?: number;
  children?: number[];
  scale?: number[];
  rotation?: number[];
  extras?: object;
}

/** A spline's surface is seldom closed, so its back may show. */
const MATERIAL = { doubleSided: true, pbrMetallicRoughness: { metallicFactor: 0, roughnessFactor: 0.6 } };
/** A quarter turn about x that takes z to y, as a quaternion. */
const Z_TO_Y = [-Math.SQRT1_2, 0, 0, Math.SQRT1_2];

/** Nodes refer to their children by number. A parent is the list of those, and the scene's is `top`. */
class NodeTree {
  readonly nodes: Node[] = [];
  readonly top: number[] = [];
  readonly #groups = new Map<number[], Map<string, number[]>>();

  add(parent: number[], node: Node): void {
    parent.push(this.nodes.push(node) - 1);
  }

  /** The children of the node like this one under `parent`, which is added when first asked for. */
  group(parent: number[], node: Node): number[] {
    const siblings = this.#groups.get(parent) ?? new Map<string, number[]>();
    const key = JSON.stringify(node);
    let children = siblings.get(key);
    if (!children) {
      this.add(parent, { ...node, children: (children = []) });
      this.#groups.set(parent, siblings.set(key, children));
    }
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

function primitiveOf({ positions, normals, uvs, indices }: Mesh, container: GlbContainer): object {
  const attributes = {
    POSITION: container.positions(positions),
    NORMAL: container.attribute(normals, 3),
    TEXCOORD_0: container.attribute(uvs, 2),
  };
  return { attributes, indices: container.indices(indices), material: 0 };
}

/** A node for each mesh, under one for each layer, under a root for each unit. */
export function* writeGlb(
  given: Iterable<NamedMesh>,
  zUp: boolean,
  warn: (message: string) => void,
): Generator<Uint8Array> {
  const container = new GlbContainer();
  const tree = new NodeTree();
  const meshes: object[] = [];
  let unknown: string | undefined;
  for (const named of given) {
    const { name, layer, units, mesh } = named;
    if (millimetresOf(named) === undefined) unknown ??= units;
    const root = rootOf(named, zUp);
    const model = root ? tree.group(tree.top, root) : tree.top;
    const node: Node = { name };
    if (mesh.indices.length > 0) node.mesh = meshes.push({ name, primitives: [primitiveOf(mesh, container)] }) - 1;
    tree.add(layer === undefined ? model : tree.group(model, { name: layer }), node);
  }
  if (unknown) warn(`the unit ${quoted(unknown)} is not one that knotwork knows, so the GLB takes it for a metre`);
  const scene = tree.top.length > 0 ? { nodes: tree.top } : {};
  yield container.pack({ scenes: [scene], nodes: tree.nodes, meshes, materials: [MATERIAL] });
}
