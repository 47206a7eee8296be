// A scene's plain data as objects of three.js.

import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  Group,
  Line,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  MeshStandardMaterial,
  type Material,
  type Object3D,
} from "three";
import { linearOf } from "../../../formats/body/material-groups.js";
import { matrixOf } from "../../../formats/body/placement.js";
import type { Color, Part } from "../../../formats/model.js";
import { cached } from "../../../math/cached.js";
import type { ModelLoaderOptions } from "./options.js";
import type { Scene, SceneCurve, SceneMesh } from "./scene.js";

/** For what has no colour in the file. Each shows on white and on black. */
const SURFACE_COLOR: Color = [0.8, 0.8, 0.8, 1];
const CURVE_COLOR: Color = [0.5, 0.5, 0.5, 1];
const EDGE_COLOR: Color = [0.15, 0.15, 0.15, 1];
/** Keeps the lines that lie on a surface in front of it. */
const POLYGON_OFFSET = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };

function painted<M extends MeshStandardMaterial | LineBasicMaterial>(material: M, color: Color): M {
  const [red, green, blue, opacity] = linearOf(color);
  material.color.setRGB(red, green, blue);
  return Object.assign(material, { opacity, transparent: opacity < 1, depthWrite: opacity === 1 });
}

/** As a position, a turn and a scale, which users can change; but a shear is none of those, and stays a matrix. */
function setMatrix(object: Object3D, matrix: Matrix4): void {
  matrix.decompose(object.position, object.quaternion, object.scale);
  object.updateMatrix();
  const slack = 1e-9 * object.scale.length();
  if (matrix.elements.every((x, at) => Math.abs(x - object.matrix.elements[at]) <= slack)) return;
  object.matrix.copy(matrix);
  object.matrixAutoUpdate = false;
  object.matrixWorldNeedsUpdate = true;
}

function geometryOf(positions: BufferAttribute, indices?: Uint32Array): BufferGeometry {
  const geometry = new BufferGeometry().setAttribute("position", positions);
  return indices ? geometry.setIndex(new BufferAttribute(indices, 1)) : geometry;
}

/**
 * A ray that picks a face would hit any edge within three's threshold first, so rays pass through these lines.
 * They are a class because `clone` keeps an object's class, but not a method that was set on the object.
 */
class Edges extends LineSegments {
  override name = "edges";

  override raycast(): void {
    return undefined;
  }
}

class Builder {
  readonly root = new Group();
  /** Takes the model's point `origin` to (0, 0, 0). */
  readonly #shift: Matrix4;
  readonly #branches = new Map<Part | string, Group>();
  readonly #materials = new Map<string, Material>();

  constructor([x, y, z]: readonly number[] = [0, 0, 0]) {
    this.#shift = new Matrix4().makeTranslation(0 - x, 0 - y, 0 - z);
  }

  /** The group of a part or of a layer, which is added when first asked for. */
  #branch(key: Part | string | undefined): Group {
    if (key === undefined) return this.root;
    return cached(this.#branches, key, () => {
      const group = new Group();
      const part = typeof key === "string" ? undefined : key;
      group.name = typeof key === "string" ? key : key.name;
      if (part) {
        const matrix = new Matrix4().fromArray(part.matrix);
        setMatrix(group, part.parent ? matrix : matrix.premultiply(this.#shift));
      }
      this.#branch(part?.parent).add(group);
      return group;
    });
  }

  #lineMaterial(color: Color): Material {
    return cached(this.#materials, `line ${color.join()}`, () => painted(new LineBasicMaterial(), color));
  }

  #surfaceMaterial(color = SURFACE_COLOR): Material {
    const finish = { side: DoubleSide, roughness: 0.6, ...POLYGON_OFFSET };
    return cached(this.#materials, color.join(), () => painted(new MeshStandardMaterial(finish), color));
  }

  addMesh({ name, layer, groups, faces, placements, center, ...mesh }: SceneMesh): void {
    const positions = new BufferAttribute(mesh.positions, 3);
    const geometry = geometryOf(positions, mesh.indices)
      .setAttribute("normal", new BufferAttribute(mesh.normals, 3))
      .setAttribute("uv", new BufferAttribute(mesh.uvs, 2));
    geometry.userData = { faces };
    if (groups.length > 1) groups.forEach(({ start, count }, k) => void geometry.addGroup(start, count, k));
    const edges = mesh.edges && geometryOf(positions, mesh.edges);
    for (const { part, color = mesh.color } of placements ?? [{ part: layer, color: undefined }]) {
      const materials = groups.map((group) => this.#surfaceMaterial(group.color ?? color));
      const drawn = new Mesh(geometry, materials.length > 1 ? materials : (materials.at(0) ?? this.#surfaceMaterial()));
      Object.assign(drawn, { name, userData: layer === undefined ? {} : { layer } });
      if (center) drawn.position.fromArray(center);
      if (edges) drawn.add(new Edges(edges, this.#lineMaterial(EDGE_COLOR)));
      this.#branch(part).add(drawn);
    }
  }

  /** A curve is in the model's coordinates already, so it undoes the matrices of the parts that it hangs under. */
  #hang(line: Line, { part, layer, color = CURVE_COLOR }: SceneCurve): void {
    line.material = this.#lineMaterial(color);
    if (layer !== undefined) line.userData.layer = layer;
    if (part) setMatrix(line, new Matrix4().fromArray(matrixOf(part)).premultiply(this.#shift).invert());
    this.#branch(part ?? layer).add(line);
  }

  addCurve(curve: SceneCurve, points: Float32Array): void {
    const line = new Line(geometryOf(new BufferAttribute(points.subarray(3 * curve.from, 3 * curve.to), 3)));
    line.name = curve.name;
    if (curve.entity !== undefined) line.userData.entity = curve.entity;
    this.#hang(line, curve);
  }

  addMerged(curves: readonly SceneCurve[], points: Float32Array): void {
    const byPart = new Map<Part | undefined, Map<string, SceneCurve[]>>();
    for (const curve of curves) {
      const alike = cached(byPart, curve.part, () => new Map<string, SceneCurve[]>());
      cached(alike, JSON.stringify([curve.layer, curve.color]), () => []).push(curve);
    }
    for (const alike of [...byPart.values()].flatMap((lists) => [...lists.values()])) {
      const ends = new Float32Array(6 * alike.reduce((sum, { from, to }) => sum + to - from - 1, 0));
      let end = 0;
      for (const { from, to } of alike)
        for (let i = from; i + 1 < to; i++) for (let c = 0; c < 6; c++) ends[end++] = points[3 * i + c];
      const lines = new LineSegments(geometryOf(new BufferAttribute(ends, 3)));
      this.#hang(Object.assign(lines, { name: "curves" }), alike[0]);
    }
  }
}

export function groupOf({ about, meshes, curves, curvePoints }: Scene, options: ModelLoaderOptions): Group {
  const builder = new Builder(about.origin);
  for (const mesh of meshes) builder.addMesh(mesh);
  if (options.mergeCurves) builder.addMerged(curves, curvePoints);
  else for (const curve of curves) builder.addCurve(curve, curvePoints);
  if (options.up === "z") builder.root.rotation.x = -Math.PI / 2;
  return Object.assign(builder.root, { name: options.name ?? "", userData: about });
}
