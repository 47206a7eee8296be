import { BufferAttribute, BufferGeometry, DynamicDrawUsage } from "three";
import type { Mesh } from "../../../bindings/backend/backend.js";
import { checkInteger, isList, wrongType, wrongValue } from "../../../bindings/spline/check.js";
import { meshLengths, readMeshOut } from "../../../bindings/spline/mesh.js";
import { checkOutputSize } from "../../../bindings/spline/options.js";
import { Surface } from "../../../bindings/spline/surface.js";
import { withDimension } from "../../common/dimension.js";
import { countOf, snapshot } from "./control-points.js";
import type { NURBSSurface } from "./tensor-product.js";

/** A `Surface`, or a `NURBSSurface` of ours or of three's, whose types show none of its fields. */
type AnySurface = Surface | Pick<NURBSSurface, "getPoint">;

function toSurface(given: AnySurface, index: number): Surface {
  const name = `surfaces[${index}]`;
  if (given instanceof Surface) return withDimension(given, Math.max(given.dimension, 3)) as Surface;
  const { degree1, degree2, knots1, knots2, controlPoints } = Object(given) as NURBSSurface;
  if (!isList(knots1) || !isList(knots2) || "knots3" in given)
    throw wrongType(name, "a Surface or a NURBSSurface", given);
  const size = [countOf(degree1, knots1), countOf(degree2, knots2)];
  return new Surface({ degree: [degree1, degree2], knots: [knots1, knots2], size, ...snapshot(controlPoints, size) });
}

const listOf = (surfaces: AnySurface | readonly AnySurface[]): AnySurface[] => [surfaces].flat();

/** A texture runs from 0 to 1 over each surface, whatever its knots. */
function normalise(uvs: Float32Array, { domain }: Surface, slices: number, stacks: number): void {
  if (domain.every(([lo, hi]) => lo === 0 && hi === 1)) return;
  for (let i = 0, at = 0; i <= slices; i++) {
    for (let j = 0; j <= stacks; j++) {
      uvs[at++] = i / slices;
      uvs[at++] = j / stacks;
    }
  }
}

/** Surfaces as a grid of `slices` by `stacks` cells each, with exact normals, and a group for each. */
export class SurfaceGeometry extends BufferGeometry {
  #surfaces: AnySurface[];
  #slices: number;
  #stacks: number;
  /** Takes the uvs and indices of an update, so that those which the user has changed stay. */
  #spare: Pick<Mesh, "uvs" | "indices"> | undefined;

  /** Without surfaces it is empty, for `copy` to fill. */
  constructor(surfaces: AnySurface | readonly AnySurface[] = [], slices = 8, stacks = 8) {
    super();
    this.#surfaces = listOf(surfaces);
    this.#slices = checkInteger("slices", slices, 1);
    this.#stacks = checkInteger("stacks", stacks, 1);
    const count = this.#surfaces.length;
    const vertices = (slices + 1) * (stacks + 1);
    const corners = 6 * slices * stacks;
    checkOutputSize(6 * vertices * count);
    const lengths = {
      positions: 3 * vertices * count,
      normals: 3 * vertices * count,
      uvs: 2 * vertices * count,
      indices: corners * count,
    };
    const whole = readMeshOut(undefined, lengths);
    this.setAttribute("position", new BufferAttribute(whole.positions, 3).setUsage(DynamicDrawUsage));
    this.setAttribute("normal", new BufferAttribute(whole.normals, 3).setUsage(DynamicDrawUsage));
    this.setAttribute("uv", new BufferAttribute(whole.uvs, 2));
    this.setIndex(new BufferAttribute(whole.indices, 1));
    this.#surfaces.map(toSurface).forEach((surface, k) => {
      const uvs = whole.uvs.subarray(2 * vertices * k);
      const indices = whole.indices.subarray(corners * k);
      this.#mesh(surface, k, { uvs, indices });
      normalise(uvs, surface, slices, stacks);
      if (k > 0) for (let i = 0; i < corners; i++) indices[i] += vertices * k;
      this.addGroup(corners * k, corners, k);
    });
  }

  /**
   * Writes positions and normals again, into the same arrays. Give as many new surfaces as there
   * were, or none after changing a `NURBSSurface` in place.
   */
  update(surfaces: AnySurface | readonly AnySurface[] = this.#surfaces): this {
    const list = listOf(surfaces);
    if (list.length !== this.#surfaces.length) {
      throw wrongValue(
        "the number of surfaces",
        `${this.#surfaces.length}, as when the geometry was made`,
        list.length,
      );
    }
    const ours = list.map(toSurface);
    const { uvs, indices } = meshLengths(this.#slices + 1, this.#stacks + 1, { from: 0, to: this.#slices + 1 });
    const spare = (this.#spare ??= { uvs: new Float32Array(uvs), indices: new Uint32Array(indices) });
    ours.forEach((surface, k) => void this.#mesh(surface, k, spare));
    this.#surfaces = list;
    this.getAttribute("position").needsUpdate = this.getAttribute("normal").needsUpdate = true;
    // three computes these again when it next needs them. Stale ones would cull a mesh that is in view.
    this.boundingBox = this.boundingSphere = null;
    return this;
  }

  /** Takes a copy of the arrays of `source`, and its surfaces if it has any. */
  override copy(source: BufferGeometry): this {
    super.copy(source);
    this.#spare = undefined;
    this.#surfaces = [];
    if (#surfaces in source)
      [this.#surfaces, this.#slices, this.#stacks] = [source.#surfaces, source.#slices, source.#stacks];
    return this;
  }

  #mesh(surface: Surface, index: number, rest: Pick<Mesh, "uvs" | "indices">): void {
    const [nu, nv] = [this.#slices + 1, this.#stacks + 1];
    const [positions, normals] = ["position", "normal"].map((name) =>
      (this.getAttribute(name).array as Float32Array).subarray(3 * nu * nv * index),
    );
    surface.mesh(nu, nv, { out: { positions, normals, ...rest } });
  }
}
