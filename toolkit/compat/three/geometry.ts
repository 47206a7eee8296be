import { BufferAttribute, BufferGeometry, DynamicDrawUsage } from "three";
import type { Mesh } from "../../../bindings/backend/backend.js";
import { checkInteger, isList, wrongType, wrongValue } from "../../../bindings/spline/check.js";
import { meshLengths, readMeshOut } from "../../../bindings/spline/mesh.js";
import { checkOutputSize } from "../../../bindings/spline/options.js";
import { Surface } from "../../../bindings/spline/surface.js";
import { Face } from "../../face/face.js";
import { withDimension } from "../../spline/dimension.js";
import { meshEvenIfCollapsed } from "./collapsed.js";
import { countOf, snapshot } from "./control-points.js";
import type { NURBSSurface } from "./tensor-product.js";

/** A `Surface`, or a `NURBSSurface` of ours or of three's, whose types show none of its fields. */
type AnySurface = Surface | Pick<NURBSSurface, "getPoint">;

function toSurface(given: AnySurface, index: number): Surface {
  const name = `surfaces[${index}]`;
  if (given instanceof Surface) return withDimension(given, Math.max(given.dimension, 3)) as Surface;
  if (given instanceof Face)
    throw new TypeError(
      `${name} must be a whole surface, since a grid cannot follow trims, but got a Face; use tessellate(face), or face.surface to ignore the trims`,
    );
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

/** What an update needs. */
interface Sampling {
  surfaces: AnySurface[];
  slices: number;
  stacks: number;
  /** Takes what has no attribute, and the uvs and indices, so that those which the user has changed stay. */
  spare?: Mesh;
}

/** Surfaces as a grid of `slices` by `stacks` cells each, with exact normals, and a group for each. */
export class SurfaceGeometry extends BufferGeometry {
  /** @internal Not a #private field, which could not be read through a proxy such as Vue's. */
  private sampling: Sampling;

  /** Without surfaces it is empty, for `copy` to fill. */
  constructor(surfaces: AnySurface | readonly AnySurface[] = [], slices = 8, stacks = 8) {
    super();
    const list = listOf(surfaces);
    const [nu, nv] = [checkInteger("slices", slices, 1) + 1, checkInteger("stacks", stacks, 1) + 1];
    this.sampling = { surfaces: list, slices, stacks };
    const [vertices, corners] = [nu * nv, 6 * slices * stacks];
    const total = vertices * list.length;
    checkOutputSize(6 * total);
    const lengths = { positions: 3 * total, normals: 3 * total, uvs: 2 * total, indices: corners * list.length };
    const whole = readMeshOut(undefined, lengths);
    this.setAttribute("position", new BufferAttribute(whole.positions, 3).setUsage(DynamicDrawUsage));
    this.setAttribute("normal", new BufferAttribute(whole.normals, 3).setUsage(DynamicDrawUsage));
    this.setAttribute("uv", new BufferAttribute(whole.uvs, 2));
    this.setIndex(new BufferAttribute(whole.indices, 1));
    list.map(toSurface).forEach((surface, k) => {
      const positions = whole.positions.subarray(3 * vertices * k);
      const normals = whole.normals.subarray(3 * vertices * k);
      const uvs = whole.uvs.subarray(2 * vertices * k);
      const indices = whole.indices.subarray(corners * k);
      meshEvenIfCollapsed(surface, nu, nv, { positions, normals, uvs, indices });
      normalise(uvs, surface, slices, stacks);
      if (k > 0) for (let i = 0; i < corners; i++) indices[i] += vertices * k;
      this.addGroup(corners * k, corners, k);
    });
  }

  /**
   * Writes positions and normals again, into the same arrays. Give as many new surfaces as there
   * were, or none after changing a `NURBSSurface` in place.
   */
  update(surfaces: AnySurface | readonly AnySurface[] = this.sampling.surfaces): this {
    const { sampling } = this;
    const list = listOf(surfaces);
    const count = sampling.surfaces.length;
    if (list.length !== count)
      throw wrongValue("the number of surfaces", `${count}, as when the geometry was made`, list.length);
    const [nu, nv] = [sampling.slices + 1, sampling.stacks + 1];
    const spare = (sampling.spare ??= readMeshOut(undefined, meshLengths(nu, nv, { from: 0, to: nu })));
    const attributes = ["position", "normal"].map((name) => this.getAttribute(name) as BufferAttribute | undefined);
    list.map(toSurface).forEach((surface, k) => {
      const [positions = spare.positions, normals = spare.normals] = attributes.map((attribute) =>
        (attribute?.array as Float32Array | undefined)?.subarray(3 * nu * nv * k),
      );
      meshEvenIfCollapsed(surface, nu, nv, { ...spare, positions, normals });
    });
    sampling.surfaces = list;
    for (const attribute of attributes) if (attribute) attribute.needsUpdate = true;
    // three computes these again when it next needs them. Stale ones would cull a mesh that is in view.
    this.boundingBox = this.boundingSphere = null;
    return this;
  }

  /** Takes a copy of the arrays of `source`, and its surfaces if it has any. */
  override copy(source: BufferGeometry): this {
    super.copy(source);
    const sampling = source instanceof SurfaceGeometry ? source.sampling : { ...this.sampling, surfaces: [] };
    this.sampling = { ...sampling, spare: undefined };
    return this;
  }
}
