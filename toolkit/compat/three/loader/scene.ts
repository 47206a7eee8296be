// From a file's bytes to plain data, which a worker can send. It does not import three.

import type { Mesh } from "../../../../bindings/backend/backend.js";
import { readVector } from "../../../../bindings/spline/check.js";
import type { Curve } from "../../../../bindings/spline/curve.js";
import { materialGroupsOf } from "../../../formats/body/material-groups.js";
import { counted } from "../../../formats/counted.js";
import { inFile } from "../../../formats/error.js";
import { meshItems } from "../../../formats/mesh.js";
import { kindOf, type Color, type Item, type Model, type NamedMesh } from "../../../formats/model.js";
import type { Content } from "../../../formats/read/decode.js";
import { read } from "../../../formats/read/index.js";
import { roundCenter } from "../../../formats/recenter.js";
import { itemInSpace } from "../../../formats/space.js";
import { unitText } from "../../../formats/units.js";
import { Box } from "../../../math/box.js";
import { withoutDegenerateTriangles } from "../../../mesh/degenerate.js";
import { flatten } from "../../../mesh/flatten.js";
import { edgesOf } from "./edges.js";
import type { ModelProgress, SceneOptions } from "./options.js";

/** A face of a mesh, whose triangles follow one another. */
export interface ModelFace extends Pick<Item, "name" | "entity" | "layer"> {
  firstTriangle: number;
  triangles: number;
}

export interface SceneMesh extends Mesh, Pick<NamedMesh, "name" | "layer" | "color" | "placements"> {
  /** Runs of `indices`, each of one colour. */
  groups: { start: number; count: number; color?: Color }[];
  faces: ModelFace[];
  edges?: Uint32Array;
  /** For a body that was meshed about its middle: where that is. */
  center?: number[];
}

export interface SceneCurve extends Pick<Item, "name" | "layer" | "color" | "part" | "entity"> {
  /** Its first point in `curvePoints`, and the one after its last. */
  from: number;
  to: number;
}

export interface Scene {
  about: Pick<Model, "format" | "warnings"> & Pick<Item, "units" | "unitScale" | "yDown"> & Pick<NamedMesh, "origin">;
  meshes: SceneMesh[];
  curves: SceneCurve[];
  curvePoints: Float32Array;
}

/** Finer than a mesh's, since lines are cheap and people zoom into drawings. */
const CURVE_TOLERANCE = 1e-4;

function sceneMeshOf(given: NamedMesh, withEdges: boolean | undefined): SceneMesh {
  const { name, layer, color, mesh } = given;
  const named = { faces: [{ name, layer } as Item], starts: Uint32Array.of(0, mesh.indices.length), ...given };
  // Rounding to floats can collapse a triangle. The STL writer leaves it out, and what is drawn should be what is written.
  const kept = withoutDegenerateTriangles(mesh.positions, mesh.indices, named.starts);
  const drawn = { ...named, starts: kept.starts, mesh: { ...mesh, indices: kept.indices } };
  const indices = new Uint32Array(drawn.mesh.indices.length);
  const faces: ModelFace[] = [];
  let end = 0;
  const groups = materialGroupsOf(drawn).map(({ starts, ...group }) => {
    const start = end;
    indices.set(group.indices, start);
    end += group.indices.length;
    group.faces.forEach(({ name, entity, layer }, k) => {
      const [firstTriangle, triangles] = [(start + starts[k]) / 3, (starts[k + 1] - starts[k]) / 3];
      faces.push({ name, entity, layer, firstTriangle, triangles });
    });
    return { start, count: end - start, color: group.color };
  });
  // The file's parts, which its curves refer to as well, and not the copies that an origin moves.
  const placements = named.faces[0].body?.placements;
  const center = given.origin && given.placements?.at(0)?.part.matrix.slice(12, 15);
  const edges = withEdges ? edgesOf(named) : undefined;
  return { ...mesh, name, layer, color, indices, groups, faces, placements, center, edges };
}

function linesOf(items: Item[], about: Scene["about"], options: SceneOptions): Omit<Scene, "about" | "meshes"> {
  if (items.length === 0) return { curves: [], curvePoints: new Float32Array(0) };
  const splines = items.map((item) => itemInSpace(item) as Curve);
  const box = splines.reduce((around, { shape }) => around.add(shape.net.points), new Box());
  if (options.origin) about.origin ??= readVector("origin", options.origin, 3);
  if (options.recenter) about.origin ??= roundCenter(box);
  const { origin = [0, 0, 0] } = about;
  const tolerance = options.tolerance ?? (CURVE_TOLERANCE * box.diagonal || undefined);
  const { points, starts } = flatten(splines, { tolerance });
  const curvePoints = new Float32Array(points.length);
  for (let at = 0; at < points.length; at++) curvePoints[at] = points[at] - origin[at % 3];
  const curves = items.map(({ name, layer, color, part, entity }, k) => {
    return { name, layer, color, part, entity, from: starts[k], to: starts[k + 1] };
  });
  return { curves, curvePoints };
}

export function sceneOf(input: Content, options: SceneOptions, tell: (progress: ModelProgress) => void): Scene {
  const { tolerance, angle, recenter, origin, ignoreTrims, edges, ...reading } = options;
  tell({ stage: "reading", done: 0, total: 1 });
  const { format, items, warnings } = read(input, reading);
  tell({ stage: "reading", done: 1, total: 1 });
  const [curves, surfaces, volumes] = ["curve", "surface", "volume"].map((kind) =>
    items.filter((item) => kindOf(item) === kind),
  );
  if (volumes.length > 0) warnings.push(`skipped ${counted(volumes.length, "volume")}, which cannot be drawn`);
  const mixed = new Set(items.flatMap((item) => unitText(item) ?? [])).size > 1;
  if (mixed) warnings.push("its splines differ in their units, and are drawn as they are (see the option units)");
  const { units, unitScale, yDown }: Partial<Item> = (mixed ? undefined : items.at(0)) ?? {};
  return inFile(options.name, () => {
    const onWarning = (message: string): void => void warnings.push(message);
    const onProgress = (done: number, total: number): void => void tell({ stage: "meshing", done, total });
    const meshing = { tolerance, angle, recenter, origin, ignoreTrims, skipBroken: options.skipBroken };
    const named = surfaces.length > 0 ? [...meshItems(surfaces, { ...meshing, onWarning, onProgress })] : [];
    const about = { format, warnings, units, unitScale, yDown, origin: named.at(0)?.origin };
    const meshes = named.map((mesh) => sceneMeshOf(mesh, edges));
    return { about, meshes, ...linesOf(curves, about, options) };
  });
}
