// The signed volume that some faces enclose, which tells whether they point outward.
//
// By the divergence theorem it is the integral of (S - c) · (Su × Sv) / 3 over each face, for any fixed
// point c. By Green's theorem that is the integral of -G du round the face's loops in (u, v), where G is
// the integrand's antiderivative along v.

import { netTangents, TANGENTS } from "../bezier/derivatives.js";
import { bezierNetOf, domainRectangle } from "../bezier/net.js";
import { lazy } from "../math/cached.js";
import { gaussLegendre } from "../math/gauss-legendre.js";
import type { Vector } from "../math/vector.js";
import { firstAbove } from "../spline/knot-vector.js";
import type { LinkedFace } from "./indexing.js";
import { sampleParameters } from "./splines.js";
import { uvLoopsOf } from "./trimmed-face.js";
import { borderLoop } from "./uv-loops.js";

/** As a fraction of a face's size. It decides the sign for a shell whose thickness is a thousandth of its size. */
const ACCURACY = 1e-4;
/** Intervals of the quadrature along one piece of a pcurve, or along v. */
const MOST_INTERVALS = 32;

const gaussRule = /* @__PURE__ */ lazy(() => gaussLegendre(5));

/** Gauss's rule on each interval between the breaks. */
function integrate(breaks: Vector, f: (t: number) => number): number {
  const { nodes, weights } = gaussRule();
  let sum = 0;
  for (let k = 1; k < breaks.length; k++) {
    const half = (breaks[k] - breaks[k - 1]) / 2;
    for (let i = 0; i < nodes.length; i++) sum += half * weights[i] * f(breaks[k - 1] + half * (1 + nodes[i]));
  }
  return sum;
}

function volumeUnder({ spline, loops }: LinkedFace, centre: Vector): number {
  const net = bezierNetOf(spline.shape.net);
  const domain = domainRectangle(net);
  const d = new Float64Array(TANGENTS);
  const density = (u: number, v: number): number => {
    netTangents(net, u, v, domain, d);
    const [x, y, z] = [d[0] - centre[0], d[1] - centre[1], d[2] - centre[2]];
    return (x * (d[4] * d[8] - d[5] * d[7]) + y * (d[5] * d[6] - d[3] * d[8]) + z * (d[3] * d[7] - d[4] * d[6])) / 3;
  };
  const [us, vs] = net.breaks;
  const vBreaks = Array.from(vs).filter((_, k) => k % Math.ceil(vs.length / MOST_INTERVALS) === 0);
  const antiderivative = (u: number, v: number): number =>
    integrate([...vBreaks.slice(0, Math.max(firstAbove(vBreaks, v, true), 1)), v], (t) => density(u, t));
  let volume = 0;
  const uvLoops = loops.length > 0 ? uvLoopsOf(spline, loops, ACCURACY) : [borderLoop(domain)];
  for (const { edge, reversed } of uvLoops.flat()) {
    const pcurve = edge.spline;
    const { spans, count } = pcurve.shape.net.axes[0];
    if (count === 2 && edge.start[0] === edge.end[0]) continue;
    // The integrand has a kink at each knot of the surface, so a pcurve gets several intervals for each that it may cross.
    const knots = Math.min(4 * (us.length + vs.length - 4), MOST_INTERVALS);
    const integrand = (t: number): number => {
      const [u, v] = pcurve.point(t);
      return antiderivative(u, v) * pcurve.derivative(t)[0];
    };
    volume += (reversed ? 1 : -1) * integrate(sampleParameters(pcurve, Math.ceil(knots / spans) || 1), integrand);
  }
  return volume;
}

/** Positive if the faces of a closed shell point away from what it encloses. */
export function signedVolume(faces: readonly LinkedFace[]): number {
  // A point near the shell keeps the terms small that must cancel.
  const centre =
    faces.at(0)?.loops.at(0)?.[0].edge.start ?? Array.from(faces.at(0)?.spline.shape.net.points.subarray(0, 3) ?? []);
  return faces.reduce((sum, face) => sum + volumeUnder(face, centre), 0);
}
