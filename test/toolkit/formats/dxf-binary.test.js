import { FormatError, read } from "knotwork/formats";
import { expect, test } from "vitest";
import { dxf, PLAN } from "../../support/formats.js";

function valueOf(code, text) {
  const within = (...ranges) => ranges.some(([first, last]) => code >= first && code <= last);
  if (within([10, 59], [210, 239], [1010, 1059])) return Float64Array.of(text);
  if (within([60, 79], [280, 289], [370, 389], [1070, 1070])) return Int16Array.of(text);
  if (within([90, 99], [420, 429], [1071, 1071])) return Int32Array.of(text);
  if (code === 160) return BigInt64Array.of(BigInt(text));
  if (code === 290) return Uint8Array.of(text);
  const bytes = Buffer.from(text, "latin1");
  return code === 310 || code === 1004 ? Uint8Array.of(bytes.length, ...bytes) : Uint8Array.of(...bytes, 0);
}

/** Codes take one byte in R12, and two later. */
function binary(text, version) {
  const parts = [...text.matchAll(/(.*)\n(.*)\n/g)].flatMap(([, code, value]) => [
    ...(version === "R12" && code >= 255 ? [Uint8Array.of(255)] : []),
    (version === "R12" && code < 255 ? Uint8Array : Uint16Array).of(code),
    valueOf(Number(code), value),
  ]);
  return Buffer.concat([
    Buffer.from("AutoCAD Binary DXF\r\n\x1a\0"),
    ...parts.map(({ buffer }) => Buffer.from(buffer)),
  ]);
}

const line = (groups, header) =>
  dxf(`LINE ${groups} 10=0 20=0.1 11=3 21=4 1001=OTHER 1004=\0\0 1040=1 1071=0`, "", header);

test.each(["R12", "R2000"])("a binary file of %s is read as its text is", (version) => {
  expect(JSON.stringify(read(binary(PLAN, version)))).toBe(JSON.stringify(read(PLAN)));
  const [{ geometry }] = read(binary(line("160=2 310=\0\0 290=0 370=-1 420=0 330=1F"), version)).items;
  expect(geometry.points.flat()).toEqual([0, 0.1, 0, 3, 4, 0]);
});

test.each([
  ["R12", "9=$ACADVER 1=AC1009 9=$DWGCODEPAGE 3=ANSI_1251", "\xce\xf1\xe8"],
  ["R2000", "9=$ACADVER 1=AC1015 9=$DWGCODEPAGE 3=ANSI_1251", "\xce\xf1\xe8"],
  ["R2007", "9=$ACADVER 1=AC1021 9=$DWGCODEPAGE 3=ANSI_1251", "\xd0\x9e\xd1\x81\xd0\xb8"],
])("the names of %s are decoded", (version, header, layer) => {
  const { items, warnings } = read(binary(line(`8=${layer}`, header), version));
  expect([items[0].layer, warnings]).toEqual(["Оси", []]);
});

test("a number that is not finite is refused, and so is a file that was decoded", () => {
  expect(() => read(binary(dxf("CIRCLE 10=0 20=NaN 40=1")))).toThrow("line 22: CIRCLE: expected a finite number");
  expect(() => read(binary(PLAN).toString())).toThrow("pass its bytes");
});

test("a file that is cut or damaged anywhere gives a result or a FormatError", () => {
  const bytes = binary(PLAN);
  for (let at = 22; at < bytes.length - 8; at += 3) {
    expect(() => read(bytes.subarray(0, at))).toThrow(FormatError);
    try {
      read(bytes.map((byte, i) => (i === at ? byte ^ 0xff : byte)));
    } catch (error) {
      expect(error).toBeInstanceOf(FormatError);
    }
  }
});
