// For the formats that hold bare numbers, with no unit and no transform: OBJ, STL, CSV and .npy.

import { quoted } from "../error.js";
import type { NamedMesh } from "../model.js";
import { isScaled, unitText, type Measured } from "../units.js";
import { instancesOf } from "./instances.js";

/** Warns only where bare numbers would surprise: if the units differ, or a length of 1 is, say, 0.26 mm. */
export function warnOfLostUnits(items: readonly Measured[], format: string, warn: (message: string) => void): void {
  const [first, second] = new Set(items.flatMap((item) => unitText(item) ?? []));
  const lost = `which ${format.toUpperCase()} cannot state (see the option units)`;
  if (second) warn(`its splines differ in their units, such as ${quoted(first)} and ${quoted(second)}, ${lost}`);
  // A size in pixels is no physical size.
  else if (items.some((item) => isScaled(item) && item.units !== "px"))
    warn(`a length of 1 in it stands for ${first}, ${lost}`);
}

/** Each (x, y, z) becomes (x, z, -y): a quarter turn about x, which rounds nothing. */
function zUpToYUp<T extends Float32Array | number[]>(vectors: T): T {
  for (let at = 0; at < vectors.length; at += 3) {
    const y = vectors[at + 1];
    vectors[at + 1] = vectors[at + 2];
    vectors[at + 2] = 0 - y;
  }
  return vectors;
}

function withYUp({ mesh, origin, ...labels }: NamedMesh): NamedMesh {
  return {
    ...labels,
    origin: origin && zUpToYUp([...origin]),
    mesh: { ...mesh, positions: zUpToYUp(mesh.positions.slice()), normals: zUpToYUp(mesh.normals.slice()) },
  };
}

/**
 * Applies the placements and the up axis to the vertices, where a GLB would put them in its nodes. The result warns
 * once, however often it is iterated.
 */
export function bareMeshes(
  meshes: Iterable<NamedMesh>,
  format: string,
  zUp: boolean,
  warn: (message: string) => void,
): Iterable<NamedMesh> {
  let passes = 0;
  return {
    *[Symbol.iterator](): Generator<NamedMesh> {
      const seen: Measured[] = [];
      for (const named of instancesOf(meshes)) {
        seen.push({ units: named.units, unitScale: named.unitScale });
        yield zUp ? withYUp(named) : named;
      }
      if (passes++ === 0) warnOfLostUnits(seen, format, warn);
    },
  };
}
