import { arcLength, boundingBox } from "knotwork";
import { read } from "knotwork/formats";
import { describe, expect, test } from "vitest";
import { expectClose, rows } from "../../support/close.js";
import { dxf, geometriesOf, PLAN } from "../../support/formats.js";
import { distance, range } from "../../support/vectors.js";

const one = (...parts) => geometriesOf(dxf(...parts))[0];

test.each([
  ["a line", "LINE 10=1 20=2 30=3 11=3 21=2 31=1", [1, 2, 3, 2, 2, 2, 3, 2, 1]],
  ["an arc through 0 degrees", "ARC 10=1 20=0 40=2 50=270 51=90", [1, -2, 0, 3, 0, 0, 1, 2, 0]],
  [
    "an arc seen from below",
    "ARC 10=1 20=0 30=5 40=2 50=0 51=180 210=0 220=0 230=-1",
    [-3, 0, -5, -1, 2, -5, 1, 0, -5],
  ],
  ["a circle about x", "CIRCLE 10=0 20=0 30=7 40=1 210=1 220=0 230=0", [7, 1, 0, 7, -1, 0, 7, 1, 0]],
  [
    "half an ellipse, whose centre no extrusion moves",
    `ELLIPSE 10=1 20=0 11=0 21=4 40=0.5 41=0 42=${Math.PI} 230=-1`,
    [1, 4, 0, 3, 0, 0, 1, -4, 0],
  ],
  [
    "an ellipse whose turn is rounded up",
    "ELLIPSE 10=0 20=0 11=4 21=0 40=0.5 41=0 42=6.283186",
    [4, 0, 0, -4, 0, 0, 4, 0, 0],
  ],
  ["a bulge to the right", "LWPOLYLINE 38=2 10=0 20=0 42=1 10=2 20=0", [0, 0, 2, 1, -1, 2, 2, 0, 2]],
  [
    "a bulge past a half circle",
    "POLYLINE 10=0 20=0 30=1 VERTEX 10=0 20=0 42=-3 VERTEX 10=2 20=0 SEQEND",
    [0, 0, 1, 1, 3, 1, 2, 0, 1],
  ],
  ["a bulge whose centre is far away", "LWPOLYLINE 10=0 20=0 42=1e-11 10=2 20=0", [0, 0, 0, 1, -1e-11, 0, 2, 0, 0]],
  ["a weighted spline", "SPLINE 71=1 40=0 40=0 40=1 40=1 41=1 41=3 10=0 20=0 10=4 20=0", [0, 0, 0, 3, 0, 0, 4, 0, 0]],
  [
    "a loop with a knot for each point",
    "SPLINE 70=3 71=2 40=0 40=1 40=2 40=3 40=4 10=0 20=0 10=2 20=0 10=2 20=2 10=0 20=2",
    [1, 0, 0, 1, 2, 0, 1, 0, 0],
  ],
  ["a circle at an elevation", "CIRCLE 38=7 10=0 20=0 40=2", [2, 0, 7, -2, 0, 7, 2, 0, 7]],
  [
    "an arc at an elevation, from below",
    "ARC 38=7 10=0 20=0 30=0 40=2 50=0 51=180 230=-1",
    [-2, 0, -7, 0, 2, -7, 2, 0, -7],
  ],
  ["a circle whose z overrules its elevation", "CIRCLE 38=7 10=0 20=0 30=1 40=2", [2, 0, 1, -2, 0, 1, 2, 0, 1]],
  ["a line at an elevation", "LINE 38=7 10=0 20=0 11=2 21=0", [0, 0, 7, 1, 0, 7, 2, 0, 7]],
  ["a polyline at an elevation", "POLYLINE 38=7 VERTEX 10=0 20=0 VERTEX 10=2 20=0", [0, 0, 7, 1, 0, 7, 2, 0, 7]],
  ["a height that only vertices give", "LWPOLYLINE 10=0 20=0 30=7 10=2 20=0 30=7", [0, 0, 7, 1, 0, 7, 2, 0, 7]],
  [
    "a helix, whose axis is no control point",
    "HELIX 100=AcDbSpline 71=1 40=0 40=0 40=1 40=1 10=0 20=0 10=4 20=0 30=2 100=AcDbHelix 10=9 20=9 40=5 41=3",
    [0, 0, 0, 2, 0, 1, 4, 0, 2],
  ],
  ["fit points with tangents", "SPLINE 12=0 22=5 13=0 23=-1 11=0 21=0 11=4 21=0", [0, 0, 0, 2, 1, 0, 4, 0, 0]],
])("%s", (_, entity, expected) => {
  expectClose(one(entity).sample(3), expected);
});

test("a closed polyline of lines and arcs is exact", () => {
  const slot = one("LWPOLYLINE 70=1 10=0 20=0 10=5 20=0 42=1 10=5 20=2 10=0 20=2 42=1");
  expectClose(arcLength(slot, { tolerance: 1e-13 }), 10 + 2 * Math.PI, 1e-13);
  for (const [x, y] of rows(slot.sample(99), 3)) expectClose(distance([x, y], [Math.min(Math.max(x, 0), 5), 1]), 1);
});

test("references are scaled about the base point, turned, repeated and nested, and pass on their layer", () => {
  const blocks =
    "BLOCK 2=Inner 10=1 20=0 LINE 5=A 8=0 10=1 20=0 11=2 21=0 ENDBLK BLOCK 2=outer INSERT 2=INNER 10=0 20=1 41=3 ENDBLK";
  const { items } = read(
    dxf("INSERT 2=outer 8=doors 10=10 20=0 42=2 50=90 70=2 44=5 INSERT 2=inner 10=1 20=0 230=-1", blocks),
  );
  expectClose(
    items.map(({ geometry }) => geometry.points),
    [8, 0, 0, 8, 3, 0, 8, 5, 0, 8, 8, 0, -1, 0, 0, -2, 0, 0],
  );
  expect(items.slice(1).map(({ name, layer }) => [name, layer])).toEqual([
    ["outer/INNER/LINE A", "doors"],
    ["inner/LINE A", "0"],
  ]);
});

test("a reference lifts its block to its elevation", () => {
  const line = one("INSERT 2=b 38=7 10=1 20=0", "BLOCK 2=b LINE 10=0 20=0 11=1 21=0 31=1 ENDBLK");
  expectClose(line.points, [1, 0, 7, 2, 0, 8]);
});

test("heights that are not read get a warning", () => {
  const { warnings } = read(dxf("POLYLINE 30=1 39=5 VERTEX 10=0 20=0 30=4 VERTEX 10=2 20=0 30=5"));
  expect(warnings.join("\n")).toMatch(/^line 18: .* at the height 1.*\n.*thickness.*$/);
});

test("a polyline that closes but for rounding gets no sliver", () => {
  expect(one("LWPOLYLINE 70=1 10=1 20=1 10=5 20=1 10=5 20=3 10=1.0000000000000002 20=1").points).toEqual([
    [1, 1, 0],
    [5, 1, 0],
    [5, 3, 0],
    [1, 1, 0],
  ]);
});

test("curves that are alike keep their own knots and weights", () => {
  const spline = (end, w) => `SPLINE 71=1 40=0 40=0 40=${end} 40=${end} 41=1 41=${w} 10=0 20=0 10=4 20=0`;
  const curves = geometriesOf(dxf([spline(1, 3), spline(1, 3), spline(1, 7), spline(2, 7)].join(" ")));
  expectClose(
    curves.map((curve) => curve.point(0.5)[0]),
    [3, 3, 3.5, 2.8],
  );
});

test("units are converted where the file names them", () => {
  const line = "LINE 10=0 20=0 11=3937 21=0";
  const [item] = read(dxf(line, "", "9=$INSUNITS 70=21"), { units: "m" }).items;
  expect(item.units).toBe("m");
  expectClose(item.geometry.points, [0, 0, 0, 1200, 0, 0]);
  expect(() => read(dxf(line), { units: "m" })).toThrow("the file names no unit");
});

test("units are named, and coordinates stay in them", () => {
  const [line] = read(PLAN).items;
  expect([line.units, line.layer, boundingBox(line.geometry).max]).toEqual(["mm", "walls", [3, 4, 0]]);
});

test("what is skipped is counted", () => {
  const entities = "TEXT TEXT HELIX CIRCLE 10=0 20=0 40=0 POLYLINE 70=64 VERTEX SEQEND ARC 60=1 ENDSEC LINE";
  expect(read(dxf(entities)).warnings).toEqual([
    "skipped 1 outside the section ENTITIES, 2 TEXT, 1 HELIX without its spline, 1 CIRCLE without extent, 1 POLYLINE mesh, 1 invisible ARC",
  ]);
});

test("a layer is read in the file's code page, in the user's, or with a warning", () => {
  const layerOf = (layer, header, options) => {
    const { items, warnings } = read(
      Buffer.from(dxf(`LINE 8=${layer} 10=0 20=0 11=1 21=1`, "", header), "latin1"),
      options,
    );
    return [items[0].layer, warnings.length];
  };
  expect(layerOf("\xce\xf1\xe8", "9=$DWGCODEPAGE 3=ANSI_1251")).toEqual(["Оси", 0]);
  expect(layerOf("\x95\x5c", "9=$DWGCODEPAGE 3=ANSI_932")).toEqual(["表", 0]);
  expect(layerOf("\xce\xf1\xe8", "", { encoding: "windows-1251" })).toEqual(["Оси", 0]);
  expect(layerOf("\x80\\U+4E2D", "")).toEqual(["€中", 1]);
});

const chain = (depth, copies) =>
  range(depth, (k) => `BLOCK 2=b${k} ${`INSERT 2=b${k + 1} `.repeat(copies)} ENDBLK`).join(" ") +
  ` BLOCK 2=b${depth} CIRCLE 10=0 20=0 40=1 ENDBLK`;

test.each([
  [dxf("CIRCLE 10=0 20=x 40=1"), 'line 22: CIRCLE: expected a finite number, but got "x"'],
  [dxf("CIRCLE 10=0 20=0"), "line 18: CIRCLE: it has no group 40"],
  [dxf("SPLINE 73=2000000000 10=0 20=0"), "it declares 2000000000 control points, but has 1"],
  [dxf("SPLINE 71=1 40=0 40=1 40=2 10=0 20=0 10=1 20=1"), "SPLINE: knots.length must be 4"],
  [dxf("INSERT 2=lost"), 'there is no block "lost"'],
  [dxf("INSERT 2=a", "BLOCK 2=a INSERT 2=a ENDBLK"), 'the block "a" contains itself'],
  [dxf("INSERT 2=b0", chain(12, 10)), "expands past the limit"],
  [dxf("INSERT 2=b0 70=30000 71=30000", chain(0, 0)), "expands past the limit"],
  [dxf("INSERT 2=b0", chain(5000, 1)), "nested deeper than the limit"],
  [PLAN.slice(0, PLAN.indexOf("0\nELLIPSE")), 'cut short in the section "ENTITIES"'],
  [PLAN.replace("walls\n", ""), "expected a group code"],
  ["0\nLINE\n8\n0\n10\n0\n20\n0\n11\n3\n21\n4\n0\nEOF\n", "like a DXF, but has no section"],
  [Buffer.from("999\r\nby hand\r\n  0\r\nCIRCLE\r\n"), "like a DXF, but has no section"],
])("refused: $1", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("with skipBroken, a broken entity is a warning", () => {
  const { items, warnings } = read(dxf("CIRCLE 10=0 20=0 CIRCLE 10=0 20=0 40=1"), { skipBroken: true });
  expect([items.length, ...warnings]).toEqual([1, "line 18: CIRCLE: it has no group 40", "skipped 1 broken"]);
});

test("hidden layers, clipped references and other layouts get a warning", () => {
  const text = `0 SECTION 2 TABLES 0 LAYER 2 Off 70 0 62 -7 0 LAYER 2 Cold 70 1 62 7 0 LAYER 2 On 70 0 62 7 0 ENDSEC
    0 SECTION 2 BLOCKS 0 BLOCK 2 *Paper_Space0 0 CIRCLE 10 0 20 0 40 1 0 ENDBLK 0 ENDSEC
    0 SECTION 2 ENTITIES ${["OFF", "Cold", "On"].map((layer) => `0 CIRCLE 8 ${layer} 10 0 20 0 40 1`).join(" ")} 0 ENDSEC
    0 SECTION 2 OBJECTS 0 SPATIAL_FILTER 0 ENDSEC 0 EOF`;
  const { items, warnings } = read(text.replace(/\s+/g, "\n"));
  expect(items).toHaveLength(3);
  expect(warnings.join("\n")).toMatch(
    /^the clipping.*\n.*"OFF" is frozen or off.*\n.*"Cold".*\npaper space.*\nskipped 1 in paper space$/,
  );
});

describe("paper space", () => {
  const circle = (radius) => `CIRCLE 10=0 20=0 40=${radius}`;
  const layout = `BLOCK 2=*Paper_Space0 VIEWPORT ${circle(3)} ENDBLK`;
  const radii = ({ items }) => items.map(({ geometry }) => geometry.points[0][0]);

  test("is read by the option that the warning names", () => {
    const text = dxf(`${circle(2)} 67=1 ${circle(1)}`, layout);
    expect(radii(read(text))).toEqual([1]);
    expect(read(text).warnings).toEqual([
      "paper space is left out (see the option paperSpace, or --paper-space)",
      "skipped 2 in paper space",
    ]);
    const all = read(text, { paperSpace: true });
    expect([radii(all), all.items[2].name, all.warnings]).toEqual([[1, 2, 3], "*Paper_Space0/CIRCLE 3", []]);
  });

  test("is read where model space holds no curve, and cannot then get the file refused", () => {
    const model = read(dxf(`TEXT ${circle(2)} 67=1 LINE 67=1`, layout));
    expect(radii(model)).toEqual([2, 3]);
    expect(model.warnings.join("\n")).toMatch(/LINE: it has no point.*\nmodel space holds no curve/);
  });

  test("is held to the limits", () => {
    const text = dxf(circle(1), `BLOCK 2=*Paper_Space0 INSERT 2=b0 ENDBLK ${chain(12, 10)}`);
    expect(radii(read(text))).toEqual([1]);
    expect(() => read(text, { paperSpace: true })).toThrow("expands past the limit");
  });
});

test.each([
  ["CR LF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["CR CR LF", (text) => text.replaceAll("\n", "\r\r\n")],
  ["blank lines", (text) => text.replaceAll("\n", " \r\n\r\n")],
  ["marks and comments", (text) => `\ufeff999\nSECTION\n${text.trim()}\x1a`],
  ["a long preamble", (text) => `999\n${"-".repeat(5000)}\n${text}`],
])("bytes with %s are read as the text is", (_, change) => {
  expect(JSON.stringify(read(Buffer.from(change(PLAN))))).toBe(JSON.stringify(read(PLAN)));
});
