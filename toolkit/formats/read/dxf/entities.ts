// Each entity that is a curve, exactly, in the coordinates of the block that holds it.

import { Curve } from "../../../../bindings/spline/curve.js";
import { cross, minus, norm, times, unit, type Vector } from "../../../common/vector.js";
import { ellipse } from "../../../construct/conics.js";
import { interpolate } from "../../../construct/interpolate.js";
import { FormatError } from "../../error.js";
import { placed, type Affine } from "../affine.js";
import type { Collector } from "../collector.js";
import { Outline } from "../outline.js";
import type { DxfRecord } from "./records.js";

const TURN = 2 * Math.PI;
/** Bits of group 70. */
const SPLINE = { closed: 1 | 2, rootChord: 64, uniform: 128 };
const POLYLINE = { closed: 1, spatial: 8, mesh: 16 | 64 };
const VERTEX = { frame: 16 };

/** LibreCAD writes a zero vector for z. */
function extrusionOf(record: DxfRecord): Vector {
  const normal = [record.number(210, 0), record.number(220, 0), record.number(230, 1)];
  return norm(normal) > 0 ? unit(normal) : [0, 0, 1];
}

/** The object coordinate system, by the reference's "arbitrary axis algorithm". */
export function objectFrame(record: DxfRecord): Affine {
  const z = extrusionOf(record);
  const x = unit(cross(Math.abs(z[0]) < 1 / 64 && Math.abs(z[1]) < 1 / 64 ? [0, 1, 0] : [0, 0, 1], z));
  return [...x, ...cross(z, x), ...z, 0, 0, 0];
}

/**
 * AutoCAD's curve through fit points: a cubic over their chord lengths, whatever degree the entity
 * names, with natural ends unless it gives unit tangents.
 */
function throughFitPoints(record: DxfRecord, given: number[][], flags: number): Curve | undefined {
  const periodic = (flags & SPLINE.closed) !== 0;
  const all = periodic ? [...given, given[0]] : given;
  const points = all.filter((point, i) => i === 0 || norm(minus(point, all[i - 1])) > 1e-13 * norm(point));
  if (points.length < 2) return undefined;
  const power = flags & SPLINE.uniform ? 0 : flags & SPLINE.rootChord ? 0.5 : 1;
  const chords = points.slice(1).map((point, i) => norm(minus(point, points[i])));
  const parameters = [0];
  for (const chord of chords) parameters.push(parameters[parameters.length - 1] + chord ** power);
  const tangents = [12, 13].map((code, end) => {
    const tangent = record.point(code, [0, 0, 0]);
    return norm(tangent) > 0 ? times(unit(tangent), (chords.at(-end) ?? 1) ** (1 - power)) : undefined;
  });
  if (periodic && tangents.every((tangent) => !tangent))
    return interpolate(points.slice(0, -1), { parameters, periodic });
  return interpolate(points, { parameters, tangents });
}

function spline(record: DxfRecord, collector: Collector): Curve | undefined {
  const flags = record.number(70, 0);
  const [points, fitPoints, knots, weights] = [
    record.points(10),
    record.points(11),
    record.numbers(40),
    record.numbers(41),
  ];
  const [code, found, what] = points.length > 0 ? [73, points.length, "control"] : [74, fitPoints.length, "fit"];
  const declared = record.number(code, 0);
  if (declared > found) throw new FormatError(`it declares ${declared} ${what} points, but has ${found}`);
  if (found === 0) return undefined;
  if (points.length === 0) return throughFitPoints(record, fitPoints, flags);
  if (knots.length === 0) collector.warn("a SPLINE has no knots, so uniform ones are assumed", record.line);
  // Most closed splines are stored unwrapped, and their flag says nothing more. Open CASCADE's
  // have only one knot for each point, and one for the return.
  const periodic = (flags & SPLINE.closed) !== 0 && (knots.length === 0 || knots.length === points.length + 1);
  return new Curve({
    points,
    periodic,
    degree: record.number(71, 3),
    knots: knots.length > 0 ? knots : undefined,
    weights: weights.length > 0 ? weights : undefined,
  });
}

/** Counter-clockwise from one angle to the other. Undefined if they are the same, or the ellipse is a point. */
function sweep(center: Vector, axes: Vector[], from: number, to: number): Curve | undefined {
  if (from === to || norm(axes[0]) === 0) return undefined;
  const angle = (((to - from) % TURN) + TURN) % TURN;
  // A whole turn is often written to six decimals, and so may come out a little over.
  const whole = Math.abs(Math.abs(to - from) - TURN) < 1e-6 || angle === 0;
  const start = from % TURN;
  return ellipse({ center, axes, from: start, to: whole ? undefined : start + angle });
}

function arc(record: DxfRecord): Curve | undefined {
  const radius = Math.abs(record.number(40));
  const [from, to] =
    record.type === "ARC" ? [50, 51].map((code) => (record.number(code) / 90) * (Math.PI / 2)) : [0, TURN];
  const curve = sweep(
    record.point(10),
    [
      [radius, 0, 0],
      [0, radius, 0],
    ],
    from,
    to,
  );
  return curve && placed(curve, objectFrame(record));
}

/** Unlike an arc, it is given in world coordinates. */
function ellipticArc(record: DxfRecord): Curve | undefined {
  const major = record.point(11);
  const minor = times(cross(extrusionOf(record), major), record.number(40));
  return sweep(record.point(10), [major, minor], record.number(41, 0), record.number(42, TURN));
}

/** Each vertex is x, y, z and a bulge: the tangent of a quarter of the arc to the next, counter-clockwise. */
function throughVertices(vertices: number[][], closed: boolean): Curve | undefined {
  if (vertices.length === 0) return undefined;
  const outline = new Outline(vertices[0].slice(0, 3));
  for (let i = 1; i < vertices.length + +closed; i++) {
    const [end, bulge] = [vertices[i % vertices.length].slice(0, 3), vertices[i - 1][3]];
    const [x, y] = times(minus(end, outline.end), Math.sign(bulge) / 2);
    outline.arcTo(end, 2 * Math.atan(Math.abs(bulge)), [y, -x, 0]);
  }
  return outline.toCurve();
}

function polyline(record: DxfRecord): Curve | undefined {
  const flags = record.number(70, 0);
  const closed = (flags & POLYLINE.closed) !== 0;
  const light = record.type === "LWPOLYLINE";
  // A smoothed polyline also lists the frame that it was made from.
  const drawn = record.children.filter((vertex) => !(vertex.number(70, 0) & VERTEX.frame));
  const vertices = light ? record.points(10, 42) : drawn.map((vertex) => [...vertex.point(10), vertex.number(42, 0)]);
  if (record.number(90, 0) > vertices.length && light)
    throw new FormatError(`it declares ${record.number(90)} vertices, but has ${vertices.length}`);
  if (!light && flags & POLYLINE.spatial)
    return throughVertices(
      vertices.map(([x, y, z]) => [x, y, z, 0]),
      closed,
    );
  const elevation = record.number(light ? 38 : 30, 0);
  const curve = throughVertices(
    vertices.map(([x, y, , bulge]) => [x, y, elevation, bulge]),
    closed,
  );
  return curve && placed(curve, objectFrame(record));
}

/** Each gives undefined for an entity without extent. */
const READERS = new Map<string, (record: DxfRecord, collector: Collector) => Curve | undefined>([
  ["SPLINE", spline],
  ["LINE", (record) => new Outline(record.point(10)).to(record.point(11)).toCurve()],
  ["ARC", arc],
  ["CIRCLE", arc],
  ["ELLIPSE", ellipticArc],
  ["LWPOLYLINE", polyline],
  ["POLYLINE", polyline],
]);

export function isCurve(type: string): boolean {
  return READERS.has(type);
}

/** The entity's curve, or what to call it among the skipped. */
export function readEntity(record: DxfRecord, collector: Collector): Curve | string {
  if (record.type === "POLYLINE" && record.number(70, 0) & POLYLINE.mesh) return "POLYLINE mesh";
  return READERS.get(record.type)?.(record, collector) ?? `${record.type} without extent`;
}
