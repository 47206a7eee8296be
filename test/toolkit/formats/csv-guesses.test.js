// Which columns and rows of a table are points, and which curves they make. A slash stands for a line's end.

import { readPoints } from "knotwork/formats";
import { expect, test } from "vitest";

const tableOf = (text, options) => readPoints(text.replaceAll("/", "\n"), options);
const flat = ({ dimension, points }) => [dimension, ...points];

test.each([
  ["Point,Easting,Northing/1,0.5,2/2,1.5,4/3,4,5", 'ignored the column "Point"'],
  ["P,N,E,D/1,2,0.5,kerb/2,4,1.5,kerb/3,5,4,kerb", 'took the columns "E", "N" for x and y'],
  ["lat,lon,speed/2,0.5,9/4,1.5,9/5,4,9", 'took the columns "lon", "lat" for x and y'],
  ["x,x_err,y/0.5,.1,2/1.5,.1,4/4,.1,5", 'ignored the column "x_err"'],
  ["x,y,z_err/0.5,2,.1/1.5,4,.1/4,5,.1", 'ignored the column "z_err"'],
  ["x,y,gyro_z/0.5,2,.1/1.5,4,.1/4,5,.1", 'ignored the column "gyro_z"'],
  ["posX,posY,velX,velY/0.5,2,1,1/1.5,4,1,1/4,5,1,1", 'ignored the columns "velX", "velY"'],
  ["Time (s),a,b/0,0.5,2/0.1,1.5,4/0.3,4,5", 'took the columns "a", "b" for x and y'],
  ["time,height,error/0.5,2,.1/1.5,4,.2/4,5,.1", 'took the columns "time", "height" for x and y'],
  ["r,h,count/0.5,2,7/1.5,4,3/4,5,8", 'took the columns "r", "h" for x and y'],
  ["PointID,a,b/17,0.5,2/12,1.5,4/40,4,5", 'ignored the column "PointID"'],
  ['"x","y"/"1",0.5,2/"2",1.5,4/"3",4,5', "took the columns 2, 3 for x and y"],
  ['"a" "b"/"7" 0.5 2/"3" 1.5 4/"5" 4 5', "took the columns 2, 3 for x and y"],
  ['"x","y","note"/"1",0.5,2,"a"/"2",1.5,4,"b"/"3",4,5,"c"', "took the columns 2, 3 for x and y"],
  ["y x/1 2 0.5/2 4 1.5/5 5 4", "took the columns 3, 2 for x and y"],
  ["Point no X Y/7 0.5 2/8 1.5 4/9 4 5", 'ignored the column "Point no"'],
  ["1700000000,0.5,2/1700000007,1.5,4/1700000009,4,5", "took the columns 2, 3 for x and y"],
  ["5m,0.5,2/10m,1.5,4/20m,4,5", "took the columns 2, 3 for x and y"],
  ["3/0.5 2/1.5 4/4 5", "took line 1 for the number of points"],
  ["Rib/3 points/0.5 2/1.5 4/4 5", "took line 2 for the number of points"],
  ["0.5 2/1.5 4/4 5//End of data", "skipped 1 line of text"],
  ["name,x,y/A,0.5,2/B,1.5,4/C,4,5/Total,6,11", "left out 1 row of sums or other statistics, from line 5"],
  ["no,x,y/1,0.5,2/2,1.5,4/3,4,5//Sum:,6,11/Mean,2,3.67/Min,0.5,2/Max,4,5", "left out 4 rows"],
  ["x,y/0.5,2/1.5,4/4,5/Total,11", "left out 1 row"],
  ["name,x,y/A,0.5,2/B,1.5,4/C,4,5/,6,11", "left out 1 row"],
  ["0.5,2/1.5,4/4,5//6,11", "left out 1 row"],
  ["0.5,2//1.5,4/4,5", "took the points for one curve"],
])("%s has three points in the plane", (text, warning) => {
  const table = tableOf(text);
  expect([flat(table), table.curves]).toEqual([[2, 0.5, 2, 1.5, 4, 4, 5], undefined]);
  expect(table.warnings.join("\n")).toContain(warning);
});

test.each([
  "0,0/1,1/2,4",
  "0,0/1,1/2,2/3,3",
  "1,1/2,2/3,3/4,4",
  "2,3/3,5/4,1/5,0/6,2/7,7",
  "1,0/0,1/-1,0/0,-1/0,0",
  "0,0,0/1,2,0/3,2,1/4,0,1",
  "0,0//1,1//2,4//",
  "x,y,z/1,0.5,0.5/2,1.5,0.1/3,0.2,0.7",
])("%s is taken as it is, without a word", (text) => {
  const rows = text
    .split("/")
    .filter((row) => /\d/.test(row))
    .map((row) => row.split(",").map(Number));
  expect(tableOf(text)).toEqual({ points: Float64Array.from(rows.flat()), dimension: rows[0].length, warnings: [] });
});

test.each([
  ["1,0.5,2.5/2,1.5,4/3,4,5", [2, 0.5, 2.5, 1.5, 4, 4, 5], "took the columns 2, 3 for x and y"],
  ["0,1,2,3/1,5,5,5/2,7,1,0", [3, 1, 2, 3, 5, 5, 5, 7, 1, 0], "took the columns 2, 3, 4 for x, y and z"],
  ["0,0,0/1,1,1/2,4,8", [3, 0, 0, 0, 1, 1, 1, 2, 4, 8], "though the first may hold row numbers or times"],
  ["a,b,c/5,0,0/1,1,1", [3, 5, 0, 0, 1, 1, 1], 'took the columns "a", "b", "c" for x, y and z'],
  ["Blade section data/5 0.5 0/1 1 1", [3, 5, 0.5, 0, 1, 1, 1], "for x, y and z"],
  ["5,1/6,2/7,4/8,3/26,10", [2, 5, 1, 6, 2, 7, 4, 8, 3], "left out 1 row"],
  ["0,0/1,2/3,2/4,4", [2, 0, 0, 1, 2, 3, 2, 4, 4], "took line 4 for a point, though it is the sum"],
  ["3 2/0 0/1 5/2 1", [2, 3, 2, 0, 0, 1, 5, 2, 1], "though it may count the rows"],
  ["2/0 0 1/1 5 2", [3, 0, 0, 1, 1, 5, 2], "took line 1 for the number"],
  ["3 3/0 0 1/1 5 2/7 7 7", [3, 0, 0, 1, 1, 5, 2, 7, 7, 7], "took line 1 for the number"],
  ["name,x,y/start,0,0/max,1,5/end,2,1", [2, 0, 0, 1, 5, 2, 1], 'ignored the column "name"'],
  ["x (mm),y (m)/1,2/3,5", [2, 1, 2, 3, 5], "though they are in mm and m"],
])("the guess about %s is told", (text, points, warning) => {
  const table = tableOf(text);
  expect(flat(table)).toEqual(points);
  expect(table.warnings.join("\n")).toContain(warning);
});

test.each([
  "X (mm) Y (mm) Z (mm)/0 0 0/10 5 0/20 0 3",
  "# x [mm] y [mm] z [mm]/0 0 0/10 5 0/20 0 3",
  "Pos X (mm) Pos Y (mm) Pos Z (mm)/0 0 0/10 5 0/20 0 3",
  "x_mm,y_mm,z_mm/0,0,0/1cm,5,0/20,0,3",
  "0mm 0mm 0mm/10mm 5mm 0mm/20mm 0mm 3mm",
  "0 mm;0 mm;0/1 cm;5,0 mm;0/0,02 m;0;3 mm",
])("%s is in millimetres", (text) => {
  const points = Float64Array.of(0, 0, 0, 10, 5, 0, 20, 0, 3);
  expect(tableOf(text)).toEqual({ points, dimension: 3, units: "mm", warnings: [] });
});

test.each([
  ["item,name,u,x,y/0,a,0,0,0/0,a,1,1,1/0,a,2,2,0/1,a,0,0,0/1,a,1,6,5", ["a", "a"]],
  ["id,x,y/7,0,0/7,1,1/7,2,0/8,0,0/8,6,5", ["7", "8"]],
  ["curve,r,h/7,0,0/7,1,1/7,2,0/8,0,0/8,6,5", ["7", "8"]],
  ["x,y,Track ID/0,0,a/0,0,b/1,1,a/6,5,b/2,0,a", ["a", "b"]],
  ["part,x,y/a,0,0/,1,1/,2,0/b,0,0/,6,5", ["a", "b"]],
  ["a,0,0/a,1,1/a,2,0/b,0,0/b,6,5", ["a", "b"]],
  ["name,x,y/a,0,0/a,1,1/a,2,0/Subtotal,3,1/Total,0,0/Total,6,5", ["a", "Total"]],
  ["point,x,y/1,0,0/2,1,1/3,2,0/1,0,0/2,6,5", []],
  ["0 0/1 1/2 0//# next/0 0/6 5/", []],
  ["x;y/0;0/1;1/2;0/;/0;0/6;5", []],
  ["x,y/0,0/1,1/2,0/x,y/0,0/6,5", []],
  ["Curve 1/0 0/1 1/2 0//Curve 2/0 0/6 5", []],
  ["3/0 0/1 1/2 0/2/0 0/6 5", []],
  ["FOIL 12/ 3. 2.//0 0/1 1/2 0//0 0/6 5", ["upper", "lower"]],
  ["3 2/0 0/1 1/2 0/0 0/6 5", ["upper", "lower"]],
  ["FOIL/17. 17.//0 0/1 1/2 0//0 0/6 5", ["upper", "lower"]],
])("%s holds two curves", (text, names) => {
  const { points, curves, warnings } = tableOf(text);
  expect(curves).toEqual([
    { name: names[0], points: Float64Array.of(0, 0, 1, 1, 2, 0) },
    { name: names[1], points: Float64Array.of(0, 0, 6, 5) },
  ]);
  expect(points).toHaveLength(10);
  expect(warnings.join("\n")).toContain("2 curves");
});

test.each([
  "name,x,y/A,0,0/B,1,0/C,1,2/A,0,0",
  "item,x,y/1,0,0/2,1,0/3,1,2/4,0,0",
  "point,x,y/1,0,0/2,1,0/3,1,2/1,0,0",
  "name,x,y/start,0,0/,1,0/,1,2/start,0,0",
  'x,y,note/0,0,"a//b"/1,0,c/1,2,d/0,0,e',
])("%s is one curve", (text) => {
  const table = tableOf(text);
  expect([flat(table), table.curves]).toEqual([[2, 0, 0, 1, 0, 1, 2, 0, 0], undefined]);
});

test("chosen columns are taken without a word, and still make curves", () => {
  expect(tableOf("1,0.5,2.5/2,1.5,4/3,4,5", { columns: [1, 2, 3] })).toMatchObject({ dimension: 3, warnings: [] });
  expect(flat(tableOf('"a","b"/"1",5,6/"2",7,9', { columns: ["b", "a"] }))).toEqual([2, 6, 5, 9, 7]);
  expect(flat(tableOf("X (mm) Y (mm)/5 6/7 9", { columns: ["y", "x"] }))).toEqual([2, 6, 5, 9, 7]);
  expect(tableOf("id,a,b/1,0,0/1,1,1/2,5,5/2,6,7", { columns: ["a", "b"] }).curves).toHaveLength(2);
});

test.each([
  ["x,y/0.5,2,7/1.5,4,8", "line 2: its header names 2 columns, but its rows have 3"],
  ["5/0 0/1 1/2 4", "line 1: expected a point, or the number of points that follow, which is 3, but got 5"],
  ["0,0/1,1//NaN,NaN/2,4", 'line 4: expected a finite number in column 1, but got "NaN"'],
  ["0,0/1,1/none,none/2,4", 'line 3: expected a finite number in column 1, but got "none"'],
])("%s is refused", (text, message) => {
  expect(() => tableOf(text)).toThrow(message);
});
