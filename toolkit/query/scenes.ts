// Keeps each scene with its first spline, since picking asks about the same ones again and again.

import type { Net } from "../../bindings/backend/net.js";
import { Scene } from "../bezier/spatial-index.js";

const ofOne = /* @__PURE__ */ new WeakMap<Net, Scene>();
const ofList = /* @__PURE__ */ new WeakMap<object, { splines: readonly unknown[]; scene: Scene }>();

export function sceneOfOne(net: Net): Scene {
  let scene = ofOne.get(net);
  if (!scene) ofOne.set(net, (scene = new Scene([net])));
  return scene;
}

/** The list is not empty. `read` checks it, and is spared if the list has the same splines as last time. */
export function sceneOfList(splines: readonly object[], read: () => Net[]): Scene {
  const kept = ofList.get(splines[0]);
  if (kept?.splines.length === splines.length) {
    let same = 0;
    while (same < splines.length && splines[same] === kept.splines[same]) same++;
    if (same === splines.length) return kept.scene;
  }
  const scene = new Scene(read());
  ofList.set(splines[0], { splines: splines.slice(), scene });
  return scene;
}
