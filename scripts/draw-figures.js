// Draws the pictures of the docs with the library.

import * as k from "knotwork";
import { writeFileSync } from "node:fs";

const [WIDTH, HEIGHT] = [220, 190];
const INK = "#1f6feb";

const pairs = (flat, dimension) =>
  Array.from(
    { length: flat.length / dimension },
    (_, i) => `${flat[i * dimension].toFixed(1)},${flat[i * dimension + 1].toFixed(1)}`,
  );
const stroke = (curve, count, style) =>
  `<polyline points="${pairs(curve.sample(count), curve.dimension).join(" ")}" ${style}/>`;

/** Curves in a box of 10 by 7, with dots at the points that they were made from. */
function flat(curve, dots = [], polygon = false) {
  const view = [19, 0, 0, -19, 15, 150];
  const marks = dots.length > 1 ? k.transform(k.polyline(dots, { parameters: "uniform" }), view) : undefined;
  return [
    polygon ? stroke(marks, dots.length, 'stroke="#aab"') : "",
    stroke(k.transform(curve, view), 160, `stroke="${INK}" stroke-width="2"`),
    ...(marks?.points ?? []).map(
      ([x, y]) =>
        `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${dots.length > 20 ? 1.5 : 3}" fill="#d1242f"/>`,
    ),
  ].join("");
}

/** Isoparametric curves of a surface that fits the cube [-1, 1]³. */
function wire(surface) {
  const seen = k.transform(surface, [52, 12, 0, 30, -21, 0, 0, -52, 0, 110, 85, 0]);
  const lines = ["u", "v"].flatMap((name, axis) => {
    const [lo, hi] = seen.domain[axis];
    return Array.from({ length: 13 }, (_, i) => k.isocurve(seen, { [name]: lo + ((hi - lo) * i) / 12 }));
  });
  return lines
    .map((curve) =>
      stroke(curve, curve.degree > 1 || curve.points.length > 2 ? 37 : 2, `stroke="${INK}" stroke-opacity=".55"`),
    )
    .join("");
}

function save(name, panels) {
  const cells = Object.entries(panels).map(
    ([title, body], i) =>
      `<g transform="translate(${WIDTH * (i % 4)} ${HEIGHT * (i >> 2)})">${body}<text x="110" y="180" fill="#333">${title}</text></g>`,
  );
  const size = `${4 * WIDTH} ${HEIGHT * Math.ceil(cells.length / 4)}`;
  const style = 'fill="none" stroke-linejoin="round" font-family="sans-serif" font-size="13" text-anchor="middle"';
  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${size}" ${style}>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...cells,
    "</svg>\n",
  ];
  writeFileSync(new URL(`../docs/figures/${name}.svg`, import.meta.url), svg.join("\n"));
}

// prettier-ignore
const points = [[0.5, 1], [2, 5.5], [5.6, 5], [6, 4.7], [6.4, 1.2], [9.5, 3]];
const noisy = Array.from({ length: 45 }, (_, i) => [0.5 + i / 5, 3.5 + 2 * Math.sin(i / 7) + 0.5 * Math.sin(i * i)]);
const steps = [1, 1, 1.1, 1.3, 5.5, 5.6, 5.6, 3].map((y, i) => [0.5 + (9 * i) / 7, y]);
save("curves", {
  "new Curve": flat(new k.Curve({ points }), points, true),
  interpolate: flat(k.interpolate(points, { parameters: "centripetal" }), points),
  catmullRom: flat(k.catmullRom(points), points),
  "catmullRom, alpha 0": flat(k.catmullRom(points, { alpha: 0 }), points),
  "cardinal, tension 0.7": flat(k.cardinal(points, { tension: 0.7 }), points),
  "hermite, level tangents": flat(k.hermite(points, { tangents: points.map(() => [9, 0]) }), points),
  "interpolate, periodic": flat(
    k.interpolate(points.slice(0, 5), { periodic: true, parameters: "centripetal" }),
    points.slice(0, 5),
  ),
  "fit, count 6": flat(k.fit(noisy, { count: 6, parameters: "uniform" }).curve, noisy),
  "fit, smoothing 0.001": flat(k.fit(noisy, { smoothing: 0.001, parameters: "uniform" }).curve, noisy),
  "interpolate, at a step": flat(k.interpolate(steps, { parameters: "uniform" }), steps),
  monotone: flat(k.monotone(steps), steps),
  akima: flat(k.akima(steps), steps),
});

// prettier-ignore
const wave = k.interpolate([[-1, -0.6], [-0.3, -0.1], [0.3, -0.7], [1, 0]]);
const ring = (radius, z) => k.circle({ center: [0, 0, z], radius });
const grid = [-1, -0.5, 0, 0.5, 1].map((x, _, ys) => ys.map((y) => [x, y, 0.5 * Math.cos(3 * Math.hypot(x, y))]));
const pipe = (rail, radius, options) =>
  k.sweep(k.circle({ center: rail.point(0), normal: rail.derivative(0), radius }), rail, options);
const spiral = k.interpolate(
  Array.from({ length: 20 }, (_, i) => [0.9 * Math.cos(i / 3), 0.9 * Math.sin(i / 3), i / 11 - 0.8]),
);
// prettier-ignore
const [elbow, square] = [[[-1, 0, -0.8], [-1, 0, 0.5], [0.8, 0, 0.5], [0.8, 0, -0.8]], [[0.7, 0, -0.3], [1.3, 0, -0.3], [1.3, 0, 0.3], [0.7, 0, 0.3]]];
// prettier-ignore
const sides = [[[-1, -1, 0], [0, -1, 0.9], [1, -1, 0]], [[1, -1, 0], [1, 0, -0.9], [1, 1, 0]], [[-1, 1, 0], [0, 1, 1.2], [1, 1, 0]], [[-1, -1, 0], [-1, 0, -0.5], [-1, 1, 0]]];
// prettier-ignore
save("surfaces", {
  extrude: wire(k.transform(k.extrude(wave, [0, 0, 1.3]), [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -0.7])),
  ruled: wire(k.ruled(k.line([-1, -1, -0.6], [1, -1, 0.6]), k.line([-1, 1, 0.5], [1, 1, -0.6]))),
  revolve: wire(k.revolve(k.catmullRom([[0.5, 0, -1], [1, 0, -0.3], [0.35, 0, 0.5], [0.55, 0, 1]]), { angle: 4.7 })),
  loft: wire(k.loft([ring(0.9, -1), k.ellipse({ center: [0.3, 0, 0], radii: [0.3, 0.6] }), ring(0.6, 1)])),
  interpolateSurface: wire(k.interpolateSurface(grid)),
  sphere: wire(k.sphere()),
  torus: wire(k.torus({ tube: 0.35 })),
  cone: wire(k.cone({ center: [0, 0, -0.8], height: 2 })),
  "sweep, scale 0.1": wire(pipe(spiral, 0.35, { scale: 0.1 })),
  "sweep, closed, with a twist": wire(k.sweep(k.polyline(square, { periodic: true }), k.circle(), { twist: Math.PI })),
  "sweep, mitred": wire(pipe(k.polyline(elbow, { parameters: "uniform" }), 0.3)),
  coons: wire(k.coons(sides.map((side) => k.bezier(side)))),
});

/** Two curves, or one, with dots where they meet and their overlaps in bold. */
function meetings(a, b) {
  const [first, second] = [a, b ?? a].map((curve) => k.transform(curve, [19, 0, 0, -19, 15, 150]));
  const { points, overlaps } = b ? k.intersectCurves(first, second) : k.selfIntersections(first);
  return [
    stroke(second, 161, 'stroke="#889" stroke-width="2"'),
    stroke(first, 161, `stroke="${INK}" stroke-width="2"`),
    overlaps.length > 0
      ? stroke(k.subrange(first, overlaps[0], overlaps[1]), 40, 'stroke="#d1242f" stroke-width="4"')
      : "",
    ...pairs(points, 2).map((point) => `<circle transform="translate(${point})" r="3" fill="#d1242f"/>`),
  ].join("");
}

// prettier-ignore
save("intersections", {
  crossings: meetings(k.bezier([[1, 1], [25, 2], [-15, 5], [9, 6]]), k.bezier([[2, 0], [3.5, 21], [6.5, -14], [8, 7]])),
  "a tangency": meetings(k.circle({ center: [5, 3.5], radius: 3.4 }), k.circle({ center: [5.84, 4.62], radius: 2 })),
  "an overlap": meetings(k.subrange(k.interpolate(points), 0, 0.6), k.subrange(k.interpolate(points), 0.25, 1)),
  selfIntersections: meetings(k.interpolate([[5, 7], [2.5, 0], [9, 4.5], [1, 4.5], [7.5, 0]], { periodic: true })),
});

/** Curves and points in space, over the faint wires of the surfaces that they lie on. */
function onSurfaces(surfaces, curves, dots = []) {
  const seen = (curve) => k.transform(curve, [52, 12, 0, 30, -21, 0, 0, -52, 0, 110, 85, 0]);
  const marks = dots.length > 0 ? seen(k.polyline(dots, { dimension: 3 })).points : [];
  return [
    `<g opacity=".35">${surfaces.map(wire).join("")}</g>`,
    ...curves.map((curve) =>
      stroke(seen(curve), 100, `stroke="${dots.length > 0 ? INK : "#d1242f"}" stroke-width="1.5"`),
    ),
    ...marks.map(([x, y]) => `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="3" fill="#d1242f"/>`),
  ].join("");
}

const doughnut = k.torus({ tube: 0.4 });
const crossed = (a, b) => onSurfaces([a, b], k.intersectSurfaces(a, b));
const thread = k.interpolate(Array.from({ length: 7 }, (_, i) => [i / 2.2 - 1.4, 0, i % 2 ? 1.2 : -0.3]));
save("sections", {
  section: onSurfaces(
    [doughnut],
    [-1.2, -0.8, -0.4, 0, 0.4, 0.8, 1.2].flatMap((x) => k.section(doughnut, { origin: [x, 0, 0], normal: [1, 0, 0] })),
  ),
  "intersectSurfaces, equal pipes": crossed(
    k.cylinder({ center: [0, 0, -1.1], radius: 0.6, height: 2.2 }),
    k.cylinder({ center: [-1.2, -0.5, 0], direction: [12, 5, 0], radius: 0.6, height: 2.6 }),
  ),
  "a torus and a sphere": crossed(doughnut, k.sphere({ center: [0.7, 0, 0.1], radius: 0.85 })),
  intersectCurveSurface: onSurfaces([k.sphere()], [thread], k.intersectCurveSurface(thread, k.sphere()).points),
});

/** A curve, and its offsets at several distances. */
function offsets(curve, distances, join) {
  const seen = (part) => k.transform(part, [19, 0, 0, -19, 15, 150]);
  const draw = (part, style) =>
    `<polyline points="${pairs(k.flatten(seen(part), { tolerance: 0.1 }).points, 2).join(" ")}" ${style}/>`;
  const parts = distances.flatMap((distance) => k.offset(curve, distance, { join }));
  return parts.map((part) => draw(part, 'stroke="#d1242f"')).join("") + draw(curve, `stroke="${INK}" stroke-width="2"`);
}

const dart = k.polyline([1.5, 1.5, 5, 2.5, 8.5, 1.5, 5, 6], { dimension: 2, periodic: true });
const peanut = [1, 1, 4, 1, 5, 4.2, 6, 1, 9, 1, 9, 6, 6, 6, 5, 3.6, 4, 6, 1, 6];
save("offsets", {
  round: offsets(dart, [-0.5, 0.4, 0.8]),
  miter: offsets(dart, [-0.5, 0.25, 0.5], "miter"),
  bevel: offsets(dart, [-0.5, 0.4, 0.8], "bevel"),
  "loops and a neck": offsets(
    new k.Curve({ points: peanut, dimension: 2, periodic: true }),
    [-1.4, -1, -0.6, -0.3, 0.4, 0.8],
  ),
});
