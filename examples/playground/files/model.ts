// A file's splines in the 3D view.

import { Surface, Volume } from "knotwork";
import { meshItems, type Item } from "knotwork/formats";
import {
  Box3,
  BufferAttribute,
  BufferGeometry,
  Group,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  Mesh,
  Vector3,
} from "three";
import { element } from "../dom.js";
import { toPoints } from "../plot.js";
import { surfaceMaterial, Viewer } from "../surfaces/viewer.js";

let viewer: Viewer | undefined;
let shown = new Group();
const solid = surfaceMaterial();
const wire = new LineBasicMaterial({ color: 0xffb454 });

/** A volume is shown as a lattice of curves along each axis. */
function latticeOf(volume: Volume): number[][][] {
  const steps = (a: number): number[] =>
    [0, 0.25, 0.5, 0.75, 1].map((t) => (1 - t) * volume.domain[a][0] + t * volume.domain[a][1]);
  const each = (a: number, b: number, line: (s: number[], t: number[]) => Float64Array): number[][][] =>
    steps(a).flatMap((s) => steps(b).map((t) => toPoints(line([s], [t]), volume.dimension)));
  return [
    ...each(1, 2, (v, w) => volume.grid(33, v, w)),
    ...each(0, 2, (u, w) => volume.grid(u, 33, w)),
    ...each(0, 1, (u, v) => volume.grid(u, v, 33)),
  ];
}

export const lacksTrims = (item: Item): boolean => item.trimmed === true && !("face" in item);

/** Meshes about the model's middle, since floats would lose a small part far from the origin. */
function meshesOf(items: readonly Item[], onWarning: (message: string) => void): { meshes: Mesh[]; origin: Vector3 } {
  const surfaces = items
    .filter(({ geometry }) => geometry instanceof Surface)
    // Without their units, surfaces that differ in them are moved as one too.
    .map((item) => ({ ...item, units: undefined, trimmed: lacksTrims(item) ? false : item.trimmed }));
  const named = surfaces.length > 0 ? [...meshItems(surfaces, { recenter: true, skipBroken: true, onWarning })] : [];
  const origin = new Vector3(...(named.at(0)?.origin ?? []));
  const meshes = named.flatMap(({ mesh, placements }) => {
    const geometry = new BufferGeometry()
      .setAttribute("position", new BufferAttribute(mesh.positions, 3))
      .setAttribute("normal", new BufferAttribute(mesh.normals, 3))
      .setIndex(new BufferAttribute(mesh.indices, 1));
    if (!placements) return [new Mesh(geometry, solid)];
    return placements.map(({ matrix }) => {
      const copy = new Mesh(geometry, solid);
      copy.applyMatrix4(new Matrix4().fromArray(matrix));
      return copy;
    });
  });
  return { meshes, origin };
}

/** `curves` are the items' curves as polylines. Returns the warnings. */
export function showModel(items: readonly Item[], curves: number[][][]): string[] {
  const warnings: string[] = [];
  const { meshes, origin } = meshesOf(items, (message) => warnings.push(message));
  const volumes = items.map(({ geometry }) => geometry).filter((spline) => spline instanceof Volume);
  const ends = [...curves, ...volumes.flatMap(latticeOf)]
    .flatMap((line) => line.slice(1).flatMap((point, i) => [line[i], point]))
    .map((point) => new Vector3(...point));
  if (meshes.length === 0) new Box3().setFromPoints(ends).getCenter(origin);
  const wires = new LineSegments(new BufferGeometry().setFromPoints(ends.map((end) => end.sub(origin))), wire);

  viewer ??= new Viewer(element("model-stage"));
  for (const child of shown.children) (child as Mesh).geometry.dispose();
  shown.removeFromParent();
  shown = new Group();
  for (const child of [...meshes, wires]) shown.add(child);
  // Into the unit ball.
  const box = new Box3().setFromObject(shown);
  const scale = 2.3 / (box.getSize(new Vector3()).length() || 1);
  shown.scale.setScalar(scale);
  box.getCenter(shown.position).multiplyScalar(-scale);
  viewer.model.add(shown);
  viewer.home();
  return warnings;
}
