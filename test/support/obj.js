import { cross, dot } from "./vectors.js";

/** The statements of a triangle mesh in OBJ, with indices counted from 0. */
export function parseObj(text) {
  const mesh = { o: [], v: [], vn: [], vt: [], f: [] };
  for (const line of text.trimEnd().split("\n")) {
    const [keyword, ...fields] = line.split(" ");
    if (keyword === "g") continue;
    if (keyword === "o") mesh.o.push(fields.join(" "));
    else mesh[keyword].push(fields.map((field) => (keyword === "f" ? parseInt(field) - 1 : Number(field))));
  }
  return mesh;
}

export const enclosedVolume = ({ v, f }) => f.reduce((sum, [a, b, c]) => sum + dot(v[a], cross(v[b], v[c])) / 6, 0);
