// The boundaries of a hatch. Each is a polyline, or a chain of lines, arcs and splines.

import type { Curve } from "../../../bindings/spline/curve.js";
import { onUnitCircle } from "../../construct/conics.js";
import { join } from "../../edit/join.js";
import { reverse } from "../../edit/reparameterise.js";
import { product, translation } from "../../math/matrix.js";
import { minus, norm, times, type Vector } from "../../math/vector.js";
import { controlBoxOf } from "../../spline/model-frame.js";
import { FormatError } from "../error.js";
import type { Collector } from "../read/collector.js";
import { PathBuilder } from "../read/path-builder.js";
import { placed, radians } from "../read/placement.js";
import { conicArc } from "./conics.js";
import { objectFrame } from "./plane.js";
import { throughVertices, verticesIn } from "./polyline.js";
import type { DxfRecord } from "./records.js";
import { spline, type SplineCodes } from "./spline.js";

/** A bit of group 92. */
const POLYLINE_PATH = 2;
/** Codes that start the fill's data. That follows the boundaries, and uses the same codes for its points. */
const FILL_CODES = [75, 76, 78, 98, 450];
const EDGE_CODES: SplineCodes = { flags: 74, degree: 94, weights: 42, pointCount: 96, fitCount: 97 };
/**
 * The widest gap between edges that meet, as a fraction of the boundary's size. An arc is stored by its angles, so it
 * meets its neighbours only to the digits of those.
 */
const WIDEST_GAP = 1e-6;

/** `minor` is `ratio` times as long as `major`. A clockwise arc also measures its angles clockwise. */
function conicEdge(edge: DxfRecord, major: Vector, ratio: number): Curve | undefined {
  const minor = times([-major[1], major[0], 0], edge.number(73, 1) === 0 ? -ratio : ratio);
  // Unlike an ELLIPSE, an edge gives true angles. Each becomes the ellipse's parameter in the same quadrant.
  const [from, to] = [50, 51].map((code) => {
    const angle = radians(edge.number(code));
    const [cos, sin] = onUnitCircle(angle);
    return angle + (Math.atan2(sin, Math.abs(ratio) * cos) - Math.atan2(sin, cos));
  });
  return conicArc(edge.point(10), major, minor, from, to);
}

function readEdge(edge: DxfRecord, collector: Collector): Curve | undefined {
  const type = edge.number(72);
  if (type === 1) return new PathBuilder(edge.point(10)).to(edge.point(11)).toCurve();
  if (type === 2) return conicEdge(edge, [Math.abs(edge.number(40)), 0, 0], 1);
  if (type === 3) return conicEdge(edge, edge.point(11), edge.number(40));
  if (type === 4) return spline(edge, collector, EDGE_CODES);
  throw new FormatError(`an edge's type must be from 1 to 4, but got ${type}`);
}

function endsOf(curve: Curve): Vector[] {
  return curve.domain.map((u) => curve.point(u));
}

/** Edges come in order, but not always in one direction. A gap starts another curve, and is never bridged. */
function chained(edges: Curve[]): Curve[] {
  const origin = edges.length > 0 ? endsOf(edges[0])[0] : [];
  const extent = (edge: Curve): number =>
    controlBoxOf([edge.shape.net]).diagonal + norm(minus(endsOf(edge)[0], origin));
  const size = edges.reduce((most, edge) => Math.max(most, extent(edge)), 0);
  const tolerance = WIDEST_GAP * size + 1e-14 * norm(origin) + Number.MIN_VALUE;
  const meets = (point: Vector, edge: Curve): number =>
    endsOf(edge).findIndex((end) => norm(minus(end, point)) <= tolerance / 2);
  const chains: Curve[][] = [];
  for (const [k, edge] of edges.entries()) {
    const chain = chains.at(-1);
    const side = chain ? meets(endsOf(chain[chain.length - 1])[1], edge) : -1;
    if (side >= 0) chain?.push(side === 0 ? edge : reverse(edge));
    else {
      const [start, end] = endsOf(edge).map((point) => k + 1 < edges.length && meets(point, edges[k + 1]) >= 0);
      chains.push([start && !end ? reverse(edge) : edge]);
    }
  }
  return chains.map((chain) => (chain.length > 1 ? join(chain, { tolerance }) : chain[0]));
}

function readBoundary(path: DxfRecord, collector: Collector): Curve[] {
  if (path.number(92) & POLYLINE_PATH) return [throughVertices(verticesIn(path, 93), true) ?? []].flat();
  const edges = [...path.split(72)];
  if (path.number(93, 0) > edges.length)
    throw new FormatError(`a boundary declares ${path.number(93)} edges, but has ${edges.length}`);
  const curves = chained(edges.flatMap((edge) => readEdge(edge, collector) ?? []));
  if (curves.length > 1) collector.warn("a boundary of a HATCH has gaps, so it is read in parts", path.line);
  return curves;
}

export function hatch(record: DxfRecord, collector: Collector): Curve[] {
  const declared = record.number(91);
  const from = record.codes.indexOf(91);
  const to = record.codes.findIndex((code, i) => i > from && FILL_CODES.includes(code));
  const paths = [...record.slice(from, to < 0 ? undefined : to).split(92)];
  if (declared > paths.length) throw new FormatError(`it declares ${declared} boundaries, but has ${paths.length}`);
  const head = record.slice(0, from);
  const elevation = head.number(30, 0) || head.number(38, 0);
  const frame = product(objectFrame(record), translation(0, 0, elevation));
  return paths.flatMap((path) => readBoundary(path, collector)).map((curve) => placed(curve, frame));
}
