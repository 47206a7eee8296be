// A file of a kind that is not read is called by its name.

import { read, readCad, readPoints } from "knotwork/formats";
import { gzipSync } from "node:zlib";
import rhino3dm from "rhino3dm";
import { BoxGeometry, Mesh } from "three";
import { STLExporter } from "three/addons/exporters/STLExporter.js";
import { expect, test } from "vitest";
import { DRAWING } from "../../support/formats.js";
import { BRACKET } from "../../support/iges.js";
import { zipOf } from "../../support/zip.js";

const starting = (text) => Buffer.concat([Buffer.from(text, "latin1"), Buffer.alloc(99)]);
const stl = (binary) => new STLExporter().parse(new Mesh(new BoxGeometry()), { binary });
const STL = Buffer.from(stl(true).buffer);

test.each([
  ["a Rhino 3dm file", Buffer.from(new (await rhino3dm()).File3dm().toByteArray())],
  ["a binary STL file", STL],
  ["a binary STL file", Buffer.concat([Buffer.from("solid box"), STL.subarray(9, -7)])],
  ["an ASCII STL file", stl(false)],
  ["a PNG image", starting("\x89PNG\r\n\x1a\n")],
  ["a JPEG image", starting("\xff\xd8\xff\xe1")],
  ["a GIF image", starting("GIF89a")],
  ["a TIFF image", starting("II*\0")],
  ["a WebP image", starting("RIFF\n\0\0\0WEBP")],
  ["a PDF document", "%PDF-1.4\n1 0 obj\n"],
  ["a PostScript file", "%!PS-Adobe-3.0 EPSF-3.0\n"],
  ["a GLB file", starting("glTF\x02")],
  ["a glTF file", '{ "asset": { "generator": "x", "version": "2.0" }, "scenes": [] }'],
  ["a PLY file", "ply\nformat ascii 1.0\nelement vertex 0\nend_header\n"],
  ["a PLY file", starting("ply\nformat binary_little_endian 1.0\n")],
  ["an FBX file", starting("Kaydara FBX Binary  ")],
  ["a VRML file", "#VRML V2.0 utf8\nShape {}"],
  ["a Blender file", starting("BLENDER-v300")],
  ["a LAS point cloud", starting("LASF")],
  ["a DWG drawing", starting("AC1032")],
  ["a compound file, such as a SolidWorks, Inventor", starting("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1")],
  ["a SolidWorks file", starting("\x9a\n\x11\x07\0\0\0\x04\x14\0\x34\xf6\xe6\x47\x56\xe6\x47\x37\xf2")],
  ["a CATIA V5 file", starting("V5_CFV2")],
  ["a Creo file", "#UGC:2 PART 1632 1060\n"],
  [
    "a Parasolid file",
    `${"**ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz".padEnd(80, "*")}\r\n**PARASOLID !"#`,
  ],
  ["an ACIS SAT file", "700 0 1 0 \n@4 test @12 ACIS 32.0 NT @4 date\n1 1e-06 1e-10\n"],
  ["an ACIS SAB file", starting("ACIS BinaryFile")],
  ["a JT file", starting("Version 10.5 JT  DM 10.3.1.2".padEnd(80))],
  ["an Open CASCADE BREP file", "DBRep_DrawableShape\n\nCASCADE Topology V1, (c) Matra-Datavision\n"],
  ["a 7z archive", starting("7z\xbc\xaf\x27\x1c")],
  ["a RAR archive", starting("Rar!\x1a\x07\x01")],
  ["a tar archive", starting(`${"part.step".padEnd(257, "\0")}ustar  `)],
  ["compressed with xz", starting("\xfd7zXZ")],
  ["compressed with bzip2", starting("BZh91AY&SY")],
  ["compressed with zstd", starting("\x28\xb5\x2f\xfd")],
  ["an HTML page", "\ufeff\n<!DOCTYPE html>\n<title>Sign in</title>"],
  ["a Git LFS pointer", "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n"],
  ["a 3MF file", zipOf({ "[Content_Types].xml": "", "3D/3dmodel.model": "", "Metadata/plate.json": "{}" })],
  ["an Excel workbook", zipOf({ "xl/workbook.xml": "", "xl/media/image1.svg": DRAWING })],
  ["a Word document", zipOf({ "word/document.xml": "" })],
  ["an OpenDocument file", zipOf({ mimetype: "", "META-INF/manifest.xml": "" })],
  ["a FreeCAD document", zipOf({ "Document.xml": "", "PartShape.brp": "" })],
])("%s, also in an archive and under another extension", (kind, content) => {
  for (const reader of [read, readCad]) {
    for (const input of [content, Buffer.from(content), gzipSync(content)])
      expect(() => reader(input, { name: "a.step", skipBroken: true })).toThrow(`a.step: it is ${kind}`);
    expect(() => reader(zipOf({ "a.step": content }))).toThrow(`"a.step" in the archive: it is ${kind}`);
  }
});

test("only someone who wants a table is pointed to CSV", () => {
  const workbook = zipOf({ "xl/workbook.xml": "" });
  expect(() => readPoints(workbook)).toThrow(/Excel workbook; .* CSV$/);
  expect(() => readPoints(starting("AC1032"))).toThrow(/DWG drawing; .* CSV$/);
  expect(() => readPoints(starting("Rar!\x1a\x07"))).toThrow("RAR archive; unpack it first");
  expect(() => read(workbook)).toThrow(/Excel workbook, not a model$/);
  expect(() => readCad(starting("AutoCAD Binary DXF\r\n\x1a"))).toThrow("a binary DXF, where a text file was expected");
  expect(() => read(starting("AutoCAD Binary DXF\n\x1a"))).toThrow("its line ends were changed");
});

test("a title that reads like a signature does no harm", () => {
  for (const title of ["solid model, from an STL", "3D Geometry File Format 5", "Version 9.5 JT", "glTF", "LASF"]) {
    expect(read(Buffer.from(title + BRACKET.slice(title.length))).format).toBe("iges");
    expect([...readPoints(Buffer.from(`${title}\nx,y\n1,2\n3,5\n`)).points]).toEqual([1, 2, 3, 5]);
  }
});
