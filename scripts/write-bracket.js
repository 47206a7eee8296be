// Writes examples/bracket.step: a plate with a boss, a bushing in its bore, and one bolt that is used four times.

import { writeFileSync } from "node:fs";
import { StepFile } from "../test/support/step.js";
import { minus, range, unit } from "../test/support/vectors.js";

const s = new StepFile();
const rounded = (numbers) => numbers.map((x) => Number(x.toFixed(12)));
const reversed = (loop) => loop.map((edge) => `-${edge}`).reverse();

function ring(radius, z, [x, y] = [0, 0]) {
  const vertex = s.vertex([x, y + radius, z]);
  return s.edge(vertex, vertex, s.circle(radius, [x, y, z]));
}

/** The surface that one step of a profile sweeps about the z axis, and whether its normal points out of the solid. */
function swept([r0, z0], [r1, z1, fillet], [x, y]) {
  if (fillet) return [s.add(`TOROIDAL_SURFACE('',${s.frame([x, y, z1])},${r0}.,${z1 - z0}.)`), false];
  if (z0 === z1) return [s.plane([x, y, z0]), r1 < r0];
  if (r0 === r1) return [s.add(`CYLINDRICAL_SURFACE('',${s.frame([x, y, z0])},${r0}.)`), z1 > z0];
  const axis = [0, 0, Math.sign((r1 - r0) * (z1 - z0))];
  return [s.add(`CONICAL_SURFACE('',${s.frame([x, y, z0], axis)},${r0}.,${Math.PI / 4})`), z1 > z0];
}

/** Turns a profile of [radius, z], in whole numbers, which has the material on its left. Its slopes are 45 degrees. */
function turned(profile, center = [0, 0]) {
  const made = new Map();
  const rings = profile.map(([r, z]) => {
    if (!made.has(`${r} ${z}`)) made.set(`${r} ${z}`, ring(r, z, center));
    return made.get(`${r} ${z}`);
  });
  const faces = profile.slice(1).map((to, i) => {
    const [surface, sense] = swept(profile[i], to, center);
    const loops = [[rings[i]], [`-${rings[i + 1]}`]];
    return s.face(surface, to[0] > profile[i][0] ? loops.reverse() : loops, sense);
  });
  return { faces, first: rings[0], last: rings.at(-1) };
}

/** The walls over a counter-clockwise outline. A corner with a `center` starts an arc. */
function walls(outline, z0, z1) {
  const next = (i) => (i + 1) % outline.length;
  const along = (i) => rounded([...unit(minus(outline[next(i)].at, outline[i].at)), 0]);
  const [low, high] = [z0, z1].map((z) => {
    const vertices = outline.map(({ at }) => s.vertex([...at, z]));
    const edges = outline.map(({ at, center, radius }, i) =>
      s.edge(vertices[i], vertices[next(i)], center ? s.circle(radius, [...center, z]) : s.line([...at, z], along(i))),
    );
    return { vertices, edges };
  });
  const uprights = outline.map(({ at }, i) =>
    s.edge(low.vertices[i], high.vertices[i], s.line([...at, z0], [0, 0, 1])),
  );
  const faces = outline.map(({ at, center, radius }, i) => {
    const [dx, dy] = along(i);
    const surface = center
      ? s.add(`CYLINDRICAL_SURFACE('',${s.frame([...center, z0])},${radius}.)`)
      : s.plane([...at, z0], [dy, -dx, 0], [0, 0, 1]);
    return s.face(surface, [[low.edges[i], uprights[next(i)], `-${high.edges[i]}`, `-${uprights[i]}`]]);
  });
  return { faces, low: low.edges, high: high.edges };
}

function part(name, faces, color) {
  const solid = s.solid(faces, name);
  s.paint(solid, color);
  return s.product(name, [solid]);
}

// prettier-ignore
const CORNERS = [[46, -22], [46, 22], [-46, 22], [-46, -22]];

function plate() {
  // prettier-ignore
  const outward = [[0, -14], [14, 0], [0, 14], [-14, 0]];
  const outline = CORNERS.flatMap((center, i) => {
    const [from, to] = [i, (i + 1) % 4].map((k) => center.map((x, c) => x + outward[k][c]));
    return [{ at: from, center, radius: 14 }, { at: to }];
  });
  // prettier-ignore
  const boss = turned([[28, 8], [22, 14, "fillet"], [22, 30], [20, 32], [14, 32], [14, 0]]);
  // prettier-ignore
  const holes = [...CORNERS, [-38, 0], [38, 0]].map((center) => turned([[4, 8], [4, 0]], center));
  const features = [boss, ...holes];
  const { faces, low, high } = walls(outline, 0, 8);
  const top = s.face(s.plane([0, 0, 8]), [high, ...features.map(({ first }) => [`-${first}`])]);
  const bottom = s.face(s.plane([0, 0, 0]), [reversed(low), ...features.map(({ last }) => [last])], false);
  return part("plate", [top, bottom, ...faces, ...features.flatMap((feature) => feature.faces)], [0.2, 0.45, 0.75]);
}

function bushing() {
  // prettier-ignore
  const { faces } = turned([[14, 0], [14, 32], [18, 32], [18, 35], [17, 36], [12, 36], [11, 35], [11, 0], [14, 0]]);
  return part("bushing", faces, [0.9, 0.68, 0.25]);
}

function bolt() {
  const hexagon = range(6, (i) => ({ at: rounded([Math.cos, Math.sin].map((f) => 7 * f((i * Math.PI) / 3))) }));
  // prettier-ignore
  const shank = turned([[3, -20], [4, -19], [4, 0], [9, 0], [9, 1], [8, 2]]);
  const { faces, low, high } = walls(hexagon, 2, 8);
  const flats = [
    s.face(s.plane([0, 0, 8]), [high]),
    s.face(s.plane([0, 0, 2]), [[shank.last], reversed(low)]),
    s.disc(shank.first, -20, false),
  ];
  return part("bolt", [...flats, ...faces, ...shank.faces], [0.85, 0.33, 0.22]);
}

const [bracket, oneBolt] = [s.product("bracket", []), bolt()];
s.use(bracket, plate(), s.frame());
s.use(bracket, bushing(), s.frame());
CORNERS.forEach((center, i) =>
  s.use(bracket, oneBolt, s.frame([...center, 8], [0, 0, 1], rounded([Math.cos(i / 3), Math.sin(i / 3), 0]))),
);
writeFileSync(new URL("../examples/bracket.step", import.meta.url), s.text);
