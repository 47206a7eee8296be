// Files of other kinds that people take for the formats here, by how they start.

/* eslint-disable no-control-regex -- Signatures hold control characters. */

import type { Wanted } from "../archive/choose.js";
import { FormatError } from "../error.js";
import { headOf } from "./decode.js";

const AS_STEP = "export it as STEP or IGES";
const AS_DRAWING = "export the drawing as SVG or DXF";
const MESH = "it holds a mesh and no spline, so export the original model as STEP or IGES";
const POINTS = "it holds only points, so export them as a table to fit a curve";
const UNPACK = "unpack it first, since only gzip and ZIP are read";
const BYTES = "pass its bytes, not text";
const DOWNLOAD = "if it was downloaded, the link led to a page and not to the file";
const PULL = "fetch the file with git lfs pull";
/** These say how to get at a file's content, whatever that is. Other advice says how to get a model, not a table. */
const ADVICE_FOR_TABLES = [UNPACK, BYTES, DOWNLOAD, PULL];

/** `name` completes a message that starts with "it is". */
type Signature = readonly [pattern: RegExp, name: string, advice?: string];

/** No text that is read here starts like one of these. */
const CERTAIN: readonly Signature[] = [
  [/^3D Geometry File Format +\d+\x01\0/, "a Rhino 3dm file", AS_STEP],
  [/^AC(10\d\d|[12]\.\d+)\0/, "a DWG drawing", "save it as a DXF"],
  [
    /^\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1/,
    "a compound file, such as a SolidWorks, Inventor or Solid Edge model or an old Excel workbook",
    AS_STEP,
  ],
  [/^.{4}\0\0\0\x04.{0,2048}\x34\xf6\xe6\x47\x56\xe6\x47\x37\xf2/s, "a SolidWorks file", AS_STEP],
  [/^V5_CFV\d\0/, "a CATIA V5 file", AS_STEP],
  [/^#UGC:2 [A-Z]/, "a Creo file", AS_STEP],
  [/^\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ.{0,100}\*\*PARASOLID/s, "a Parasolid file", AS_STEP],
  [/^(ACIS|ASM) BinaryFile/, "an ACIS SAB file", AS_STEP],
  [/^Version \d+\.\d+ JT.{60,80}\0/s, "a JT file", AS_STEP],
  [/^glTF[\x01\x02]\0/, "a GLB file", MESH],
  [/^Kaydara FBX Binary {2}\0/, "an FBX file", AS_STEP],
  [/^BLENDER[_-][vV]\d{3}/, "a Blender file", "export its curves and surfaces as OBJ"],
  [/^ply\r?\nformat binary/, "a PLY file", MESH],
  [/^LASF.{0,99}\0/s, "a LAS point cloud", POINTS],
  [/^%PDF-\d/, "a PDF document", AS_DRAWING],
  [/^(%!PS-Adobe|\xc5\xd0\xd3\xc6)/, "a PostScript file", AS_DRAWING],
  [/^.PNG\r?\n\x1a\n/, "a PNG image"],
  [/^\xff\xd8\xff/, "a JPEG image"],
  [/^GIF8[79]a/, "a GIF image"],
  [/^(II\*\0|MM\0\*)/, "a TIFF image"],
  [/^RIFF.{4}WEBP/s, "a WebP image"],
  [/^7z\xbc\xaf\x27\x1c/, "a 7z archive", UNPACK],
  [/^Rar!\x1a\x07/, "a RAR archive", UNPACK],
  [/^.{257}ustar(\0| {2}\0)/s, "a tar archive", UNPACK],
  [/^\xfd7zXZ\0/, "compressed with xz", UNPACK],
  [/^BZh[1-9]1AY&SY/, "compressed with bzip2", UNPACK],
  [/^\x28\xb5\x2f\xfd/, "compressed with zstd", UNPACK],
  // Bytes that start like these two have been unpacked, so only a string gets here.
  [/^\x1f.\x08/, "compressed with gzip", BYTES],
  [/^PK\x03\x04/, "a ZIP archive", BYTES],
];

const BINARY_STL: Signature = [/^(solid|.{0,77}\bSTL).{0,83}\0/s, "a binary STL file", MESH];
/** These are tried only after reading has failed, since the title of a valid table or IGES file may start like one. */
const LIKELY: readonly Signature[] = [
  [/^\s*solid\b.*\s+(facet\s+normal|endsolid)\b/i, "an ASCII STL file", MESH],
  BINARY_STL,
  [/^ply\s+format /, "a PLY file", MESH],
  [/^\s*\{.*"(asset"\s*:\s*\{[^{}]*"version"|bufferViews?"\s*:)/s, "a glTF file", MESH],
  [/^#VRML V/, "a VRML file", MESH],
  [/^\d{3,5} \d+ \d+ \d+ *\r?\n.*(\b(ACIS|ASM) \d|\b(body|asmheader) \$-?\d)/s, "an ACIS SAT file", AS_STEP],
  [/^(DBRep_DrawableShape)?\s*CASCADE Topology V/, "an Open CASCADE BREP file", AS_STEP],
  [/^\s*(<[?!][^>]*>\s*){0,8}<(!doctype\s+html|html)[\s/>]/i, "an HTML page", DOWNLOAD],
  [/^version https:\/\/git-lfs\.github\.com\/spec\//, "a Git LFS pointer", PULL],
];

/** Formats that are ZIP archives, by the path of a file that they hold. */
const PACKAGES: readonly Signature[] = [
  [/^3D\/[^/]*\.model$/i, "a 3MF file", MESH],
  [/^xl\/workbook\.(xml|bin)$/, "an Excel workbook"],
  [/^word\/document\.xml$/, "a Word document"],
  [/^ppt\/presentation\.xml$/, "a PowerPoint presentation"],
  [/^META-INF\/manifest\.xml$/, "an OpenDocument file"],
  [/^Document\.xml$/, "a FreeCAD document", AS_STEP],
];

function kindAmong(signatures: readonly Signature[], texts: readonly string[]): Signature | undefined {
  return signatures.find(([pattern]) => texts.some((text) => pattern.test(text)));
}

/** A binary STL has no signature: 80 bytes of anything, a count of triangles, and 50 bytes for each. */
function isBinaryStl({ buffer, byteOffset, length }: Uint8Array): boolean {
  return length >= 84 && length === 84 + 50 * new DataView(buffer, byteOffset).getUint32(80, true);
}

/** What a file is for certain, if it is of no format that is read here. */
export function certainKind(content: string | Uint8Array): Signature | undefined {
  return kindAmong(CERTAIN, [headOf(content)]);
}

/** What a file seems to be, once it has failed to be read. */
export function likelyKind(content: string | Uint8Array): Signature | undefined {
  if (typeof content !== "string" && isBinaryStl(content)) return BINARY_STL;
  return kindAmong(LIKELY, [headOf(content).replace(/^(\ufeff|\xef\xbb\xbf)/, "")]);
}

/** What a ZIP archive is, by the paths of its files. */
export function packageKind(paths: readonly string[]): Signature | undefined {
  return kindAmong(PACKAGES, paths);
}

/** Throws, unless `kind` is undefined. */
export function refuseKind(kind: Signature | undefined, wanted: Wanted): void {
  if (!kind) return;
  const [, name, advice = ""] = kind;
  if (wanted === "table" && !ADVICE_FOR_TABLES.includes(advice))
    throw new FormatError(`it is ${name}; expected a table as text, such as CSV`);
  throw new FormatError(advice ? `it is ${name}; ${advice}` : `it is ${name}, not a ${wanted}`);
}
