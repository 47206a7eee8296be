import { arcLength, closestPoints, flatten } from "knotwork";
import { expect } from "vitest";
import { geometriesOf } from "./formats.js";

/** In the page: points along each shape that is drawn, in the root's user units, and its length there. */
function trace(text) {
  const root = globalThis.document.body.appendChild(
    new globalThis.DOMParser().parseFromString(text, "image/svg+xml").documentElement,
  );
  const shapes = [...root.querySelectorAll("path, rect, circle, ellipse, line, polyline, polygon")].filter(
    (shape) => !shape.closest("defs"),
  );
  const traces = shapes.map((shape) => {
    const map = root.getScreenCTM().inverse().multiply(shape.getScreenCTM());
    const length = shape.getTotalLength();
    const points = Array.from({ length: 41 }, (_, i) => shape.getPointAtLength((length * i) / 40).matrixTransform(map));
    const rigid = [map.a - 1, map.b, map.c, map.d - 1].every((x) => Math.abs(x) < 1e-6);
    // Chromium measures a small circle as an octagon.
    const exact = shape.r ? 2 * Math.PI * shape.r.baseVal.value : length;
    return { points: points.map(({ x, y }) => [x, y]), length: rigid ? exact : undefined };
  });
  root.remove();
  return traces;
}

/** Chromium works in floats, and draws arcs as cubics. */
export async function expectLikeChromium(page, text) {
  const traces = await page.evaluate(trace, text);
  const curves = geometriesOf(text);
  const points = traces.flatMap((own) => own.points);
  const size = Math.max(...points.flat().map(Math.abs));
  const nearest = curves.map((curve) => closestPoints(curve, points).distances);
  expect(Math.max(...points.map((_, i) => Math.min(...nearest.map((distances) => distances[i]))))).toBeLessThan(
    2e-4 * size,
  );
  // So Chromium draws nothing that is not read. Equal lengths show the converse.
  if (traces.some(({ length }) => length === undefined)) return;
  const [ours, theirs] = [curves.map((curve) => arcLength(curve)), traces.map(({ length }) => length)].map((lengths) =>
    lengths.reduce((a, b) => a + b),
  );
  expect(Math.abs(theirs / ours - 1)).toBeLessThan(2e-4);
}

const SIDE = 400;

/** In the page: the pixels that a drawing inks, and those that some polylines do, where the other has none near. */
async function unmatchedInk([text, polylines, side]) {
  const ink = (draw) => {
    const context = new globalThis.OffscreenCanvas(side, side).getContext("2d", { willReadFrequently: true });
    draw(context);
    return context.getImageData(0, 0, side, side).data.filter((_, at) => at % 4 === 3);
  };
  const image = new globalThis.Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(text)}`;
  await image.decode();
  const theirs = ink((context) => context.drawImage(image, 0, 0, side, side));
  const ours = ink((context) =>
    context.stroke(new globalThis.Path2D(polylines.map((points) => `M${points}`).join(""))),
  );
  const near = [-side, 0, side].flatMap((row) => [row - 1, row, row + 1]);
  const alone = (a, b) => a.filter((alpha, at) => alpha > 100 && !near.some((step) => b[at + step] > 0)).length;
  return { missed: alone(theirs, ours), invented: alone(ours, theirs) };
}

/** By pixels, which also show what the DOM keeps to itself: what is hidden, and what a <use> draws. The viewBox must be 0 0 100 100. */
export function inkUnlikeChromium(page, text) {
  const hairlines = `<style>* { fill: none; stroke: #000; stroke-linejoin: round; vector-effect: non-scaling-stroke }</style>`;
  const polylines = geometriesOf(text, { skipBroken: true }).map((curve) =>
    Array.from(flatten(curve, { tolerance: 0.01 }).points, (x) => (x * SIDE) / 100).join(" "),
  );
  return page.evaluate(unmatchedInk, [text.replace(/<\/svg>\s*$/, `${hairlines}$&`), polylines, SIDE]);
}
