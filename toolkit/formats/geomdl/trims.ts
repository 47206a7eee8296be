// geomdl's trims. One that is `reversed` keeps what it encloses, and any other cuts that out.

import { checkChoice, checkList, checkObject } from "../../../bindings/spline/check.js";
import { Curve } from "../../../bindings/spline/curve.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { reverse } from "../../edit/reparameterise.js";
import { Face } from "../../face/face.js";
import { withDimension } from "../../spline/dimension.js";
import { blaming } from "../error.js";
import { evenOddLoops } from "../read/regions.js";

export type Entry = Record<string, unknown>;

/** A list of points. If it is `alone` in its loop it is a polygon, which need not repeat its first point. */
function readFreeform(entry: Entry, alone: boolean): Curve {
  const points = Array.from(checkList("points", entry.points)) as number[][];
  const isOpen = String(points.at(0)) !== String(points.at(-1));
  return new Curve({ degree: 1, points: alone && isOpen ? [...points, points[0]] : points });
}

/**
 * Orients the curves of a container, which come in order but may each run either way. Both directions of the first are
 * tried, and the smaller sum of gaps wins.
 */
function endToStart(curves: readonly Curve[]): Curve[] {
  const ends = curves.map((curve) => curve.domain.map((u) => curve.point(u)));
  const gap = (a: readonly number[], b: readonly number[]): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const [forward, backward] = [0, 1].map((first) => {
    const turned = [first];
    let [end, gaps] = [ends[0][1 - first], 0];
    for (const next of ends.slice(1)) {
      const start = +(gap(end, next[1]) < gap(end, next[0]));
      turned.push(start);
      gaps += gap(end, next[start]);
      end = next[1 - start];
    }
    return { turned, gaps: gaps + gap(end, ends[0][first]) };
  });
  const { turned } = backward.gaps < forward.gaps ? backward : forward;
  return curves.map((curve, k) => (turned[k] ? reverse(curve) : curve));
}

function readLoop(trim: Entry, readSpline: (entry: Entry) => Curve): Curve[] {
  const entries = trim.type === "container" ? (Array.from(checkList("data", trim.data)) as Entry[]) : [trim];
  if (entries.length === 0) throw new RangeError("it holds no curve");
  const curves = entries.map((entry) => {
    const type = checkChoice("type", checkObject("each curve", entry).type, ["spline", "freeform"]);
    const curve = type === "spline" ? readSpline(entry) : readFreeform(entry, entries.length === 1);
    return withDimension(curve, 2) as Curve;
  });
  return endToStart(curves);
}

export function geomdlFace(surface: Surface, entries: readonly unknown[], readSpline: (entry: Entry) => Curve): Face {
  const trims = entries.map((entry, i) =>
    blaming(`trim ${i + 1}`, undefined, () => {
      const trim = checkObject("it", entry as Entry);
      // Older files say "sense".
      return { curves: readLoop(trim, readSpline), hole: !(trim.reversed ?? trim.sense), region: 0 };
    }),
  );
  return new Face(surface, evenOddLoops(trims, surface));
}
