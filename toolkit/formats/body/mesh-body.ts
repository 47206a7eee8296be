// One solid or shell as one mesh.

import { Net } from "../../../bindings/backend/net.js";
import { hasEdges, type BrepFace } from "../../brep/model.js";
import { trimmedFaceOf } from "../../brep/trimmed-face.js";
import { netWithinTrimBounds } from "../../edit/trim-bounds.js";
import { Face } from "../../face/face.js";
import { Box } from "../../math/box.js";
import { closeGaps } from "../../mesh/close-gaps.js";
import { isWatertight, openHalfEdges, type ShellMesh } from "../../mesh/half-edges.js";
import { MeshJob } from "../../mesh/job.js";
import { Mesher, surfaceOf, type MeshPart } from "../../mesh/mesher.js";
import { orient } from "../../mesh/orient.js";
import { readMeshTolerances } from "../../mesh/tessellate.js";
import { curvePoint } from "../../spline/curve-point.js";
import { counted } from "../counted.js";
import { FormatError, quoted } from "../error.js";
import type { Body, Item } from "../model.js";
import { brepFaceOf } from "./boundary.js";

export interface BodySettings {
  /** In the body's own coordinates. */
  tolerance: number;
  angle: number;
  /** The point that becomes (0, 0, 0). */
  origin?: readonly number[];
  skipBroken: boolean;
  warn: (message: string) => void;
  /** Told roughly how many of the body's faces are done. */
  onProgress: (faces: number) => void;
}

/** The angle holds for edges down to this fraction of the tolerance, so that small holes stay round. */
const SMALLEST_FRACTION = 1 / 16;
/** With more faces than this, the box around a body's edges is taken for the body's. */
const FEW_FACES = 8;
/** An edge that misses its face by this many times the tolerance is worth a warning. */
const WIDE_GAP = 10;

export function partsOf(faces: readonly Item[], ignoreTrims: boolean): MeshPart[] {
  return faces.map((item) => (ignoreTrims ? undefined : (brepFaceOf(item) ?? item.face)) ?? item.geometry.shape.net);
}

/** Control points whose box holds a part. */
function hullOf(part: MeshPart): Float64Array {
  const face =
    part instanceof Net ? undefined : part instanceof Face ? part : hasEdges(part) ? undefined : trimmedFaceOf(part);
  return (face ? netWithinTrimBounds(face) : surfaceOf(part)).points;
}

function addEdges(box: Box, { brep: { vertices, edges, coedges, loops, faces }, face }: BrepFace): void {
  const end = loops.coedgeStarts[faces.loopStarts[face + 1]];
  for (let coedge = loops.coedgeStarts[faces.loopStarts[face]]; coedge < end; coedge++) {
    const edge = coedges.edges[coedge];
    const { net } = edges.splines[edge].shape;
    const { lo, hi, count } = net.axes[0];
    for (let k = 2 * edge; k < 2 * edge + 2; k++) box.add(vertices, 3 * edges.vertices[k], 3 * edges.vertices[k] + 3);
    for (let k = 1; k < 4 && count > 2; k++) box.add(curvePoint(net, lo + (k / 4) * (hi - lo)));
  }
}

/** About the box of some faces, by their edges. Their surfaces may be far larger. */
function roughBox(parts: readonly MeshPart[]): Box {
  const box = new Box();
  for (const part of parts) {
    if (part instanceof Net || part instanceof Face || !hasEdges(part)) box.add(hullOf(part));
    else addEdges(box, part);
  }
  return box;
}

/** A box to choose a tolerance by. A ball with one small hole is far larger than its edge, so a body of few faces is meshed coarsely. */
export function likelyBox(parts: readonly MeshPart[]): Box {
  const box = roughBox(parts);
  if (parts.length > FEW_FACES) return box;
  const { diagonal } = parts.reduce((hull, part) => hull.add(hullOf(part)), new Box());
  if (!(diagonal > 2 * box.diagonal)) return box;
  // No user sees this mesh, so the rounding of its floats sets no limit on the tolerance.
  const job = new MeshJob(readMeshTolerances({ diagonal, magnitude: 0 }, { tolerance: 0.01 * diagonal }), undefined);
  return box.add(new Mesher(job, parts, { seams: true, onBroken: () => undefined }).triangulate().positions);
}

function nameOf({ entity, name }: Item, body: Body): string {
  return `face ${entity === undefined ? quoted(name) : `#${entity}`}${body.name ? ` of ${quoted(body.name)}` : ""}`;
}

/** Warns if edges lie far off their faces. The mesh follows the edges, so there it is not within the tolerance. */
function warnOfGaps(mesher: Mesher, body: Body, faces: readonly Item[], { tolerance, warn }: BodySettings): void {
  const gaps = faces.map((_, k) => mesher.gapOf(k));
  const count = gaps.filter((gap) => gap > WIDE_GAP * tolerance).length;
  if (count === 0) return;
  const worst = gaps.reduce((best, gap, k) => (gap > gaps[best] ? k : best), 0);
  const [gap, wanted] = [gaps[worst], tolerance].map((length) => Number(length.toPrecision(3)));
  warn(
    `the edges of ${nameOf(faces[worst], body)} miss its surface by ${gap}, far more than the tolerance of ${wanted}` +
      (count > 1 ? `, and so do those of ${counted(count - 1, "other face")}` : ""),
  );
}

export function meshBody(
  body: Body,
  faces: readonly Item[],
  parts: readonly MeshPart[],
  box: Box,
  settings: BodySettings,
): { mesh: ShellMesh; closed: boolean } {
  const { tolerance, angle, origin, warn, onProgress } = settings;
  const frame = { diagonal: box.diagonal, magnitude: box.magnitudeFrom(origin ?? [0, 0, 0]) };
  const tolerances = readMeshTolerances(frame, { tolerance, angle }, body.resolution);
  const job = new MeshJob({ ...tolerances, smallest: SMALLEST_FRACTION * tolerance }, undefined);
  const broken: number[] = [];
  const onBroken = (k: number, { message }: RangeError): void => {
    const reason = `${nameOf(faces[k], body)} cannot be meshed: ${message}`;
    if (!settings.skipBroken) throw new FormatError(reason, { option: "skipBroken" });
    broken.push(k);
    warn(reason);
  };
  const mesher = new Mesher(job, parts, { seams: true, sews: true, keepsLines: true, origin, onBroken, onProgress });
  const mesh = mesher.triangulate();
  warnOfGaps(mesher, body, faces, settings);
  orient(mesh, body.closed);
  const isClosed = isWatertight(mesh);
  const open = !isClosed && body.closed ? closeGaps(mesh, openHalfEdges(mesh), 2 * tolerance) : 0;
  if (open > 0 && broken.length === 0)
    warn(`${quoted(body.name)} should be closed, but its faces leave ${counted(open, "edge")} of its mesh open`);
  return { mesh, closed: mesh.indices.length > 0 && (isClosed || (body.closed && isWatertight(mesh))) };
}
