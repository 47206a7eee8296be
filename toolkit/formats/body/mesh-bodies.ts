// The bodies of a model: one tolerance for all, and one mesh for each.

import { Box } from "../../math/box.js";
import { cached } from "../../math/cached.js";
import { product, translation } from "../../math/matrix.js";
import type { MeshPart } from "../../mesh/mesher.js";
import { tooFine } from "../../spline/tolerance.js";
import type { Body, Item, NamedMesh, Part, Placement } from "../model.js";
import { likelyBox, meshBody, partsOf, type BodySettings } from "./mesh-body.js";
import { matrixOf } from "./placement.js";

/** In radians. CAD models are full of holes smaller than the tolerance, which only a bound on the angle keeps round. */
export const DEFAULT_ANGLE = 0.5;

/** For all bodies together, each counted once however often it is placed. The meshes are all held in memory. */
const MOST_TRIANGLES = 33_554_432;

const shift = ([x, y, z]: readonly number[]): readonly number[] => translation(x, y, z);

/** How much a placement can lengthen a step, if it is a motion with a scale along each axis. */
const stretchOf = ({ matrix }: Placement): number =>
  Math.max(...[0, 4, 8].map((at) => Math.hypot(matrix[at], matrix[at + 1], matrix[at + 2])));

export class Bodies {
  readonly #bodies = new Map<Body, { faces: Item[]; parts: MeshPart[]; box?: Box }>();
  readonly #moved = new Map<Part, Part>();

  constructor(items: readonly Item[], ignoreTrims: boolean) {
    for (const item of items)
      if (item.body) cached(this.#bodies, item.body, () => ({ faces: [], parts: [] })).faces.push(item);
    for (const known of this.#bodies.values()) known.parts = partsOf(known.faces, ignoreTrims);
  }

  get count(): number {
    return this.#bodies.size;
  }

  /** The box around all bodies in all their placements. */
  box(): Box {
    const whole = new Box();
    for (const [{ placements }, known] of this.#bodies)
      for (const { matrix } of placements) whole.addPlaced((known.box ??= likelyBox(known.parts)), matrix);
    return whole;
  }

  /** A part of the model whose point `origin` has been moved to (0, 0, 0). */
  #movedPart(part: Part, origin: readonly number[]): Part {
    return cached(this.#moved, part, () =>
      part.parent
        ? { ...part, parent: this.#movedPart(part.parent, origin) }
        : { ...part, matrix: product(shift(origin.map((x) => -x)), part.matrix) },
    );
  }

  /** With an `origin`, each body is meshed about its own centre, where floats are finest, and an added part moves it back. */
  *meshes(settings: BodySettings): Generator<NamedMesh> {
    const { origin } = settings;
    let triangles = 0;
    for (const [body, { faces, parts, box = likelyBox(parts) }] of this.#bodies) {
      const center = origin && box.center;
      const stretch = body.placements.reduce((most, placement) => Math.max(most, stretchOf(placement)), 0) || 1;
      const local = { ...settings, tolerance: settings.tolerance / stretch, origin: center };
      const { mesh, closed } = meshBody(body, faces, parts, box, local);
      const { positions, normals, uvs, indices, starts } = mesh;
      if ((triangles += indices.length / 3) > MOST_TRIANGLES)
        throw tooFine(settings.tolerance, "triangles", MOST_TRIANGLES);
      const { name, color } = body;
      const placements = body.placements.map((placement): Placement => {
        if (!origin || !center) return placement;
        const part = { name, parent: this.#movedPart(placement.part, origin), matrix: shift(center) };
        return { ...placement, part, matrix: matrixOf(part) };
      });
      const triangulation = { positions, normals, uvs, indices };
      yield { name, mesh: triangulation, closed, placements, faces, starts, ...(color && { color }) };
    }
  }
}
