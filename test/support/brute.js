// Slow and plain measurements, to check the clever ones against.

import { cross, distance, dot, minus, norm, plus, range, times } from "./vectors.js";
import { rows } from "./close.js";

export function toSegment(point, a, b) {
  const chord = minus(b, a);
  const t = Math.min(Math.max(dot(minus(point, a), chord) / dot(chord, chord) || 0, 0), 1);
  return distance(point, plus(a, times(chord, t)));
}

export function toTriangle(point, [a, b, c]) {
  const normal = cross(minus(b, a), minus(c, a));
  const sides = [
    [a, b],
    [b, c],
    [c, a],
  ];
  const over = sides.every(([from, to]) => dot(cross(minus(to, from), minus(point, from)), normal) > 0);
  return over
    ? Math.abs(dot(minus(point, a), normal)) / norm(normal)
    : Math.min(...sides.map((side) => toSegment(point, ...side)));
}

export function trianglesOf({ positions, indices }) {
  const vertices = rows(positions, 3);
  return rows(indices, 3).map((corners) => corners.map((index) => vertices[index]));
}

/** The points that are further than `reach` from every triangle. */
export function strays(points, triangles, reach) {
  const balls = triangles.map((corners) => [
    corners,
    corners[0],
    reach + Math.max(...corners.map((corner) => distance(corner, corners[0]))),
  ]);
  return points.filter(
    ([x, y, z]) =>
      !balls.some(
        ([corners, [a, b, c], radius]) =>
          (x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2 <= radius * radius && toTriangle([x, y, z], corners) <= reach,
      ),
  );
}

/** The directed edges that no triangle runs back along, by index or by position. */
export function openEdges({ positions, indices }, byPosition = false) {
  const name = (index) => (byPosition ? positions.subarray(3 * index, 3 * index + 3).join() : index);
  const edges = new Map();
  for (const corners of rows(indices, 3)) {
    for (const [a, b] of range(3, (k) => [corners[k], corners[(k + 1) % 3]])) {
      const [key, back] = [`${name(a)} ${name(b)}`, `${name(b)} ${name(a)}`];
      if (edges.get(back)?.length) edges.get(back).pop();
      else edges.set(key, [...(edges.get(key) ?? []), [a, b]]);
    }
  }
  return [...edges.values()].flat();
}

/** The distance along a ray to a triangle, or Infinity (Möller and Trumbore). */
export function rayToTriangle(origin, direction, [a, b, c]) {
  const [ab, ac, offset] = [minus(b, a), minus(c, a), minus(origin, a)];
  const determinant = dot(ab, cross(direction, ac));
  const [s, t] = [dot(offset, cross(direction, ac)) / determinant, dot(direction, cross(offset, ab)) / determinant];
  const along = dot(ac, cross(offset, ab)) / determinant;
  return s >= 0 && t >= 0 && s + t <= 1 && along >= 0 ? along : Infinity;
}

export const SCALES = [1e-6, 1, 1e9];
export const scaled = (spline, scale) => spline.with({ points: spline.toJSON().points.map((x) => x * scale) });
