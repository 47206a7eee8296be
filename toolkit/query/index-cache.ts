// Caches each spatial index under its first spline, since picking queries the same splines again and again.

import type { Net } from "../../bindings/backend/net.js";
import { SpatialIndex } from "../bezier/spatial-index.js";

const ofOne = /* @__PURE__ */ new WeakMap<Net, SpatialIndex>();
const ofList = /* @__PURE__ */ new WeakMap<object, { splines: readonly unknown[]; index: SpatialIndex }>();

export function indexOfOne(net: Net): SpatialIndex {
  let index = ofOne.get(net);
  if (!index) ofOne.set(net, (index = new SpatialIndex([net])));
  return index;
}

/** The list is not empty. `read` checks it, and is not called if the list has the same splines as last time. */
export function indexOfList(splines: readonly object[], read: () => Net[]): SpatialIndex {
  const kept = ofList.get(splines[0]);
  if (kept?.splines.length === splines.length) {
    let same = 0;
    while (same < splines.length && splines[same] === kept.splines[same]) same++;
    if (same === splines.length) return kept.index;
  }
  const index = new SpatialIndex(read());
  ofList.set(splines[0], { splines: splines.slice(), index });
  return index;
}
