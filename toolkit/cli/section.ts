// A model's cut by a plane, as a drawing in that plane.

import { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { transform } from "../edit/transform.js";
import { netWithinTrimBounds } from "../edit/trim-bounds.js";
import { Face } from "../face/face.js";
import { faceOfItem } from "../formats/body/boundary.js";
import { Bodies } from "../formats/body/mesh-bodies.js";
import { slice } from "../formats/body/slice.js";
import { counted } from "../formats/counted.js";
import { FormatError } from "../formats/error.js";
import { meshItems, type MeshItemsOptions } from "../formats/mesh.js";
import type { Body, Item } from "../formats/model.js";
import { itemInSpace } from "../formats/space.js";
import { usable } from "../formats/usable.js";
import { writeSplines } from "../formats/write/index.js";
import { Box } from "../math/box.js";
import { matrixInto } from "../math/frame.js";
import { product, translation } from "../math/matrix.js";
import { cross, dot, times, unit, type Vector } from "../math/vector.js";
import type { Contact } from "../query/patches/contacts.js";
import { section } from "../query/section.js";
import { readDirection } from "../spline/arguments.js";
import { facesByBody } from "./info-parts.js";
import { middleOf } from "./middle.js";
import type { Context, Product } from "./product.js";
import type { Settings } from "./settings.js";

/** Of the model's size. */
const DEFAULT_TOLERANCE = 1e-4;

/** The motion that lays a plane on z = 0. Its axes are those that DXF gives it, so z stays up in an upright plane. */
function intoPlane(origin: Vector, normal: Vector): number[] {
  const isLevel = Math.abs(normal[0]) < 1 / 64 && Math.abs(normal[1]) < 1 / 64;
  const right = unit(cross(isLevel ? [0, 1, 0] : [0, 0, 1], normal));
  return matrixInto({ origin, x: right, y: cross(normal, right), z: normal });
}

/** Whether the control points of a body lie on both sides of the plane, in any of its placements. */
function mayBeCut({ placements }: Body, faces: readonly Item[], motion: readonly number[]): boolean {
  const box = faces.reduce((around, { geometry }) => around.add(geometry.shape.net.points), new Box());
  return placements.some(({ matrix }) => {
    const { min, max, diagonal } = new Box().addPlaced(box, product(motion, matrix));
    return min[2] <= 1e-6 * diagonal && max[2] >= -1e-6 * diagonal;
  });
}

const pointText = (point: Vector): string => point.map((x) => Number(x.toPrecision(6))).join(",");

function drawn({ name, layer, units, unitScale, color }: Item, geometry: Curve): Item {
  return { name, layer, units, unitScale, color, geometry };
}

function cutBodies(items: readonly Item[], motion: readonly number[], options: MeshItemsOptions): Item[] {
  const faces = [...facesByBody(items)].flatMap(([body, bodyFaces]) =>
    mayBeCut(body, bodyFaces, motion) ? bodyFaces : [],
  );
  if (faces.length === 0) return [];
  return [...meshItems(faces, { ...options, recenter: true })].flatMap((named) => {
    const [x, y, z] = named.origin ?? [0, 0, 0];
    const back = product(motion, translation(x, y, z));
    const like = { ...(named.faces as Item[])[0], name: named.name };
    return (named.placements ?? []).flatMap(({ matrix, color = named.color }) =>
      slice(named.mesh, product(back, matrix)).map((points) =>
        drawn({ ...like, color }, new Curve({ degree: 1, points })),
      ),
    );
  });
}

export function sectionOf(given: Item[], settings: Settings, { onWarning, onProgress }: Context): Product {
  const { ignoreTrims = false, skipBroken, format } = settings;
  const items = usable(given, ["surface"], "to cut", { ignoreTrims, onWarning }, true);
  const loose = items.filter(({ body }) => !body);
  const parts = loose.map((item) => {
    const surface = itemInSpace(item) as Surface;
    const face = ignoreTrims ? undefined : faceOfItem(item);
    return face ? new Face(surface, face.loops) : surface;
  });
  const box = new Bodies(items, ignoreTrims).box();
  for (const part of parts) box.add((part instanceof Face ? netWithinTrimBounds(part) : part.shape.net).points);
  const normal = readDirection("--normal", settings.normal ?? [0, 0, 1]);
  const tolerance = settings.tolerance ?? DEFAULT_TOLERANCE * box.diagonal;
  const middle = (axes: readonly number[]): number[] => middleOf(items, axes, tolerance / 2, ignoreTrims);
  const origin = settings.origin ?? times(normal, dot(normal, middle([0, 1, 2].filter((c) => normal[c] !== 0))));
  const motion = intoPlane(origin, normal);

  // Half, since a plane that meets a face at a slant magnifies the error.
  const curves = cutBodies(items, motion, { tolerance: tolerance / 2, ignoreTrims, skipBroken, onWarning, onProgress });
  const onContact = ({ kind }: Contact): void =>
    void onWarning(
      `the plane ${kind === "touch" ? "touches a surface without cutting it" : "holds a whole surface, which adds no curve"}`,
    );
  for (const curve of section(parts, { origin, normal, tolerance: tolerance / 2, onContact })) {
    const points = transform(curve, motion).points.map(([x, y]) => [x, y]);
    curves.push(drawn({ ...loose[0], name: "section" }, new Curve({ degree: 3, knots: curve.knots, points })));
  }

  const where = `the plane through ${pointText(origin)}`;
  if (curves.length === 0) {
    const center = pointText(middle([0, 1, 2]));
    throw new FormatError(`${where} cuts nothing; the model's middle is at ${center} (see --origin and --normal)`);
  }
  const loops = curves.filter(({ geometry }) => {
    const { points } = geometry.shape.net;
    return points[0] === points.at(-2) && points[1] === points.at(-1);
  }).length;
  return {
    chunks: writeSplines(curves, { format: format as never, onWarning }),
    summary: () => `${counted(loops, "loop")} and ${counted(curves.length - loops, "open curve")}, in ${where}`,
  };
}
