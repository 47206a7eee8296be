// A file's splines in the 3D view.

import { Surface, tessellate, transform, Volume } from "knotwork";
import type { Item } from "knotwork/formats";
import { BufferAttribute, BufferGeometry, LineBasicMaterial, LineSegments, Matrix4, Mesh, Vector3 } from "three";
import { element } from "../dom.js";
import { toPoints, type Box } from "../plot.js";
import { surfaceMaterial, Viewer } from "../surfaces/viewer.js";

let viewer: Viewer | undefined;
const mesh = new Mesh(new BufferGeometry(), surfaceMaterial());
const wires = new LineSegments(new BufferGeometry(), new LineBasicMaterial({ color: 0xffb454 }));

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

const inSpace = (surface: Surface): Surface =>
  surface.with({ points: surface.points.map((row) => row.map(([x, y = 0, z = 0]) => [x, y, z])) });

/** `curves` are the items' curves as polylines, and `size` is the diagonal of `box`. */
export function showModel(items: readonly Item[], curves: number[][][], box: Box, size: number): void {
  // Into the unit ball first, while it is doubles: floats would lose a small part far from the origin.
  const centre = new Vector3(...box.min).lerp(new Vector3(...box.max), 0.5);
  const toBall = new Matrix4()
    .makeScale(2.3 / size, 2.3 / size, 2.3 / size)
    .multiply(new Matrix4().makeTranslation(centre.negate()));
  const splines = items.map(({ geometry }) => geometry);
  const surfaces = splines
    .filter((spline) => spline instanceof Surface)
    .map((surface) => transform(inSpace(surface), toBall));
  const lines = [...curves, ...splines.filter((spline) => spline instanceof Volume).flatMap(latticeOf)];
  const ends = lines.flatMap((line) => line.slice(1).flatMap((point, i) => [line[i], point]));
  const solid = new BufferGeometry();
  if (surfaces.length > 0) {
    const { positions, normals, indices } = tessellate(surfaces, { tolerance: 1e-3 });
    solid.setAttribute("position", new BufferAttribute(positions, 3));
    solid.setAttribute("normal", new BufferAttribute(normals, 3));
    solid.setIndex(new BufferAttribute(indices, 1));
  }

  viewer ??= new Viewer(element("model-stage"));
  for (const { geometry } of [mesh, wires]) geometry.dispose();
  mesh.geometry = solid;
  wires.geometry = new BufferGeometry().setFromPoints(ends.map((point) => new Vector3(...point).applyMatrix4(toBall)));
  viewer.model.add(mesh, wires);
  viewer.home();
}
