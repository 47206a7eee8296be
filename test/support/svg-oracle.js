import { arcLength, closestPoints } from "knotwork";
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
