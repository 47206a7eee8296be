// Files of other kinds that people take for the formats here, by how they start.

/* eslint-disable no-control-regex -- Signatures hold control characters. */

import { headOf } from "./decode.js";

interface Advice {
  text: string;
  /** It says how to get at the file's content, whatever that is. Other advice says how to get a model. */
  suitsTables?: boolean;
}

export interface ForeignKind {
  /** Completes a message that starts with "it is". */
  name: string;
  advice?: Advice;
}

const AS_STEP = { text: "export it as STEP or IGES" };
const AS_DRAWING = { text: "export the drawing as SVG or DXF" };
const MESH = { text: "it holds a mesh and no spline, so export the original model as STEP or IGES" };
const POINTS = { text: "it holds only points, so export them as a table to fit a curve" };
const UNPACK = { text: "unpack it first, since only gzip and ZIP are read", suitsTables: true };
const BYTES = { text: "pass its bytes, not text", suitsTables: true };

type Signature = readonly [pattern: RegExp, name: string, advice?: Advice];

/** No text that is read here starts like one of these. */
const CERTAIN: readonly Signature[] = [
  [/^3D Geometry File Format +\d+\x01\0/, "a Rhino 3dm file", AS_STEP],
  [/^AC(10\d\d|[12]\.\d+)\0/, "a DWG drawing", { text: "save it as a DXF" }],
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
  [/^BLENDER[_-][vV]\d{3}/, "a Blender file", { text: "export its curves and surfaces as OBJ" }],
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

/** These are tried only after reading has failed, since the title of a valid table or IGES file may start like one. */
const LIKELY: readonly Signature[] = [
  [/^\s*solid\b.*\s+(facet\s+normal|endsolid)\b/i, "an ASCII STL file", MESH],
  [/^(solid|.{0,77}\bSTL).{0,83}\0/s, "a binary STL file", MESH],
  [/^ply\s+format /, "a PLY file", MESH],
  [/^\s*\{.*"(asset"\s*:\s*\{[^{}]*"version"|bufferViews?"\s*:)/s, "a glTF file", MESH],
  [/^#VRML V/, "a VRML file", MESH],
  [/^\d{3,5} \d+ \d+ \d+ *\r?\n.*(\b(ACIS|ASM) \d|\b(body|asmheader) \$-?\d)/s, "an ACIS SAT file", AS_STEP],
  [/^(DBRep_DrawableShape)?\s*CASCADE Topology V/, "an Open CASCADE BREP file", AS_STEP],
  [
    /^\s*(<[?!][^>]*>\s*){0,8}<(!doctype\s+html|html)[\s/>]/i,
    "an HTML page",
    { text: "if it was downloaded, the link led to a page and not to the file", suitsTables: true },
  ],
  [
    /^version https:\/\/git-lfs\.github\.com\/spec\//,
    "a Git LFS pointer",
    { text: "fetch the file with git lfs pull", suitsTables: true },
  ],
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

function kindAmong(signatures: readonly Signature[], texts: readonly string[]): ForeignKind | undefined {
  const found = signatures.find(([pattern]) => texts.some((text) => pattern.test(text)));
  return found && { name: found[1], advice: found[2] };
}

/** A binary STL has no signature: 80 bytes of anything, a count of triangles, and 50 bytes for each. */
function isBinaryStl({ buffer, byteOffset, length }: Uint8Array): boolean {
  return length >= 84 && length === 84 + 50 * new DataView(buffer, byteOffset).getUint32(80, true);
}

/** What a file is for certain, if it is of no format that is read here. */
export function certainKind(content: string | Uint8Array): ForeignKind | undefined {
  return kindAmong(CERTAIN, [headOf(content)]);
}

/** What a file seems to be, once it has failed to be read. */
export function likelyKind(content: string | Uint8Array): ForeignKind | undefined {
  if (typeof content !== "string" && isBinaryStl(content)) return { name: "a binary STL file", advice: MESH };
  return kindAmong(LIKELY, [headOf(content).replace(/^(\ufeff|\xef\xbb\xbf)/, "")]);
}

/** What a ZIP archive is, by the paths of its files. */
export function packageKind(paths: readonly string[]): ForeignKind | undefined {
  return kindAmong(PACKAGES, paths);
}
