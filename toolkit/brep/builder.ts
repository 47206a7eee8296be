// Builds the boundary representation of one body, for every reader. A reader only translates its entities
// into `GivenFace`s. Each is mended and oriented by itself (face-builder.ts). Then voids are made to face
// inward, free edges that coincide are sewn, and everything is numbered.
//
// A face's normal is otherwise the file's, since users see it in `item.geometry`. Loose IGES surfaces
// need not agree with their neighbours, so the mesher turns their triangles (mesh/orient.ts).

import { Box } from "../math/box.js";
import { clampTo } from "../math/interval.js";
import { buildFace } from "./face-builder.js";
import type { GivenFace, Repairs } from "./given-face.js";
import { indexShells, type Shell } from "./indexing.js";
import type { Spend } from "./limits.js";
import type { IndexedBrep } from "./model.js";
import { sew } from "./sew.js";
import { reversedFace } from "./transform-body.js";
import { signedVolume } from "./volume.js";

/** The sewing tolerance is the file's resolution, held between these fractions of the body's size. */
const LEAST_SEWING_TOLERANCE = 1e-7;
const MOST_SEWING_TOLERANCE = 5e-5;

export class BrepBuilder {
  readonly #resolution: number;
  readonly #spend: Spend;
  readonly #shells: Shell[] = [];
  #faceCount = 0;

  /** `resolution` is the distance within which the file counts two points as one. */
  constructor(resolution: number, spend: Spend) {
    this.#resolution = resolution;
    this.#spend = spend;
  }

  /** The faces that are added from here on make another shell. */
  startShell(isVoid: boolean): void {
    this.#shells.push({ faces: [], isVoid });
  }

  /** Adds a face to the last shell, and returns its number in the body. A face that is broken is a RangeError, and is not added. */
  addFace(given: GivenFace, repairs: Repairs): number {
    const face = buildFace(given, { resolution: this.#resolution, spend: this.#spend, repairs });
    const shell = this.#shells[this.#shells.length - 1];
    // Finding a void's volume takes a pass over each edge for each face that uses it.
    if (shell.isVoid) for (const { edge } of face.loops.flat()) this.#spend(16 * edge.spline.shape.net.size);
    shell.faces.push(face);
    return this.#faceCount++;
  }

  /** A file says which way a void's shell runs with flags that writers read in opposite ways, so the sign of its volume decides. */
  #orientVoid(shell: Shell): void {
    try {
      if (signedVolume(shell.faces) > 0) shell.faces = shell.faces.map(reversedFace);
    } catch (error) {
      // A face that cannot be measured cannot be meshed either, which is reported then.
      if (!(error instanceof RangeError)) throw error;
    }
  }

  finish(): IndexedBrep {
    for (const shell of this.#shells) if (shell.isVoid) this.#orientVoid(shell);
    const brep = indexShells(this.#shells, this.#resolution);
    if (brep.coedges.partners.every((partner, coedge) => partner !== coedge)) return brep;
    const size = new Box().add(brep.vertices).diagonal;
    const tolerance = clampTo(this.#resolution, LEAST_SEWING_TOLERANCE * size, MOST_SEWING_TOLERANCE * size);
    const coedges = this.#shells.flatMap(({ faces }) => faces.flatMap(({ loops }) => loops.flat()));
    return sew(coedges, tolerance, brep.coedges.faces) ? indexShells(this.#shells, this.#resolution) : brep;
  }
}
