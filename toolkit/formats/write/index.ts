// Each writer yields a file a chunk at a time. Node's `writeFile` takes that as it is.

import { checkBoolean, checkChoice, checkOptions, checkPositive, wrongType } from "../../../bindings/spline/check.js";
import { KINDS } from "../../../bindings/spline/definition.js";
import { writeCsv } from "../csv/write.js";
import { inWindows1252 } from "../dxf/windows-1252.js";
import { writeDxf } from "../dxf/write.js";
import { writeGlb } from "../glb/write.js";
import { inPlace, warnOfLostStructure, type InPlaceOptions } from "../in-place.js";
import { writeJson } from "../json/write.js";
import { writeJsonSamples } from "../json/write-samples.js";
import { warner, type Item, type ItemOptions, type NamedMesh } from "../model.js";
import { MESH_FORMATS, SAMPLE_FORMATS, SPLINE_FORMATS, UP_AXES } from "../names.js";
import { writeNpy } from "../npy/write.js";
import { writeObjMeshes } from "../obj/write-meshes.js";
import { writeObjSplines } from "../obj/write-splines.js";
import { Samples, type SampleOptions } from "../samples.js";
import { writeStep } from "../step/write.js";
import { writeStl } from "../stl/write.js";
import { writeSvg } from "../svg/write.js";
import { usable } from "../usable.js";
import { bareMeshes, warnOfLostUnits } from "./bare.js";
import { toBytes, type Chunks } from "./chunks.js";

export type { Chunks };

export interface WriteSplinesOptions extends InPlaceOptions {
  format?: (typeof SPLINE_FORMATS)[number];
  /** For what SVG cannot hold exactly. By default 1e-5 of the drawing's size. */
  tolerance?: number;
}

/** Exact splines. DXF and SVG hold only curves, OBJ and STEP no volumes, and STEP no trims. */
export function writeSplines(items: readonly Item[], options: WriteSplinesOptions = {}): Chunks {
  const { tolerance } = checkOptions(options, ["format", "tolerance", "ignoreTrims", "skipBroken", "onWarning"]);
  const format = checkChoice("format", options.format, SPLINE_FORMATS);
  if (tolerance !== undefined) checkPositive("tolerance", tolerance);
  const kinds = KINDS.slice(0, { json: 3, obj: 2, dxf: 1, svg: 1, step: 2 }[format]);
  const given = usable(items, kinds, `for ${format.toUpperCase()}`, options, format !== "step");
  const kept = inPlace(given, options);
  warnOfLostStructure(given, format, warner(options));
  if (format === "obj") warnOfLostUnits(kept, format, warner(options));
  const write = { json: writeJson, obj: writeObjSplines, dxf: writeDxf, svg: writeSvg, step: writeStep }[format];
  return toBytes(write(kept, warner(options), tolerance), format === "dxf" ? inWindows1252 : undefined);
}

export interface WriteMeshesOptions extends Pick<ItemOptions, "onWarning"> {
  format?: (typeof MESH_FORMATS)[number];
  /** For OBJ: writes equal positions once, so that neighbouring meshes are joined. */
  weld?: boolean;
  /** The model's axis that points up. "z" turns it to y, which is up in glTF. By default "y", which turns nothing. */
  up?: (typeof UP_AXES)[number];
}

/** Triangles, as one file. */
export function writeMeshes(meshes: Iterable<NamedMesh>, options: WriteMeshesOptions = {}): Chunks {
  const weld = checkBoolean("weld", checkOptions(options, ["format", "weld", "up", "onWarning"]).weld);
  const format = checkChoice("format", options.format, MESH_FORMATS);
  if (!(Symbol.iterator in Object(meshes))) throw wrongType("meshes", "a list of { name, mesh }", meshes);
  const zUp = checkChoice("up", options.up, UP_AXES) === "z";
  const warn = warner(options);
  if (format === "glb") return toBytes(writeGlb(meshes, zUp, warn));
  if (format === "obj") return toBytes(writeObjMeshes(bareMeshes(meshes, format, zUp, warn), weld));
  // STL's writer makes two passes, which a generator does not allow.
  const list = "next" in meshes ? [...(meshes as Iterable<NamedMesh>)] : meshes;
  return toBytes(writeStl(bareMeshes(list, format, zUp, warn)));
}

export interface WriteSamplesOptions extends SampleOptions {
  format?: (typeof SAMPLE_FORMATS)[number];
  /** For .npy: starts each row with its item's index and its parameters, which the other formats always hold. */
  withParameters?: boolean;
}

/** Points of curves, surfaces and volumes, evaluated as they are written. */
export function writeSamples(items: readonly Item[], options: WriteSamplesOptions = {}): Chunks {
  checkOptions(options, [
    "format",
    "count",
    "spacing",
    "tolerance",
    "grid",
    "derivatives",
    "withParameters",
    "ignoreTrims",
    "skipBroken",
    "onWarning",
    "onProgress",
  ]);
  const format = checkChoice("format", options.format, SAMPLE_FORMATS);
  // Without their parameters, points are known only by their index in a full grid.
  const samples = new Samples(items, options, format !== "npy" || options.withParameters === true);
  if (format === "json") return toBytes(writeJsonSamples(samples));
  const kept = samples.series.map(({ item }) => item);
  warnOfLostUnits(kept, format, warner(options));
  if (format === "npy") return toBytes(writeNpy(samples, checkBoolean("withParameters", options.withParameters)));
  return toBytes(writeCsv(samples));
}
