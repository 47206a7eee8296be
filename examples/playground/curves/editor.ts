// The Curves view. An edit that gives no curve is refused in words, and the last good sketch stays.

import type { Curve } from "knotwork";
import { attempt, element, figure, input, offer, readWeight, say, select, showWeight } from "../dom.js";
import { clamp, Handles } from "../handles.js";
import { outline, Plot, type Pixel, type Point } from "../plot.js";
import { colourOf, drawBasis, drawComb, drawConstruction, drawHulls } from "./draw.js";
import {
  bestPlace,
  firstSketch,
  hasDegree,
  hasKnots,
  hasWeights,
  keysAreControlPoints,
  toCurve,
  withoutPoint,
  withPoint,
  type Key,
  type Kind,
  type Sketch,
} from "./sketch.js";

const stage = element("curve-stage");
const strip = element("basis-stage");
let sketch = firstSketch();
let curve: Curve = toCurve(sketch);
let selected = 2;

const curvePlot = (): Plot => new Plot(stage, { min: [0, 0], max: [12, 6] });

function basisPlot(): Plot {
  const [lo, hi] = curve.domain;
  return new Plot(strip, { min: [lo, 0], max: [hi, 1] }, { stretch: true });
}

function edit(changes: Partial<Sketch>, select = selected): boolean {
  const done = attempt(() => {
    curve = toCurve({ ...sketch, ...changes });
    sketch = { ...sketch, ...changes };
    selected = Math.min(select, sketch.keys.length - 1);
    draw();
  });
  showControls();
  return done;
}

const editKey = (index: number, changes: Partial<Key>): boolean =>
  edit({ keys: sketch.keys.with(index, { ...sketch.keys[index], ...changes }) });

const tipOf = ({ point, arm }: Key): Point => [point[0] + arm[0], point[1] + arm[1]];

/** The knots inside the domain, by their index. */
function innerKnots(): number[] {
  const skipped = curve.periodic ? 1 : curve.degree + 1;
  return hasKnots(sketch) ? [...curve.knots.keys()].slice(skipped, -skipped) : [];
}

const pointHandles = new Handles(stage, {
  move: (index, to) => editKey(index, { point: curvePlot().toModel(to) }),
  select: (index) => edit({}, index),
  weigh: (index, weight) => hasWeights(sketch) && editKey(index, { weight }),
  remove: (index) => edit(withoutPoint(sketch, index)),
});

const armHandles = new Handles(stage, {
  move: (index, to) =>
    editKey(index, {
      arm: curvePlot()
        .toModel(to)
        .map((x, c) => x - sketch.keys[index].point[c]),
    }),
});

const knotHandles = new Handles(strip, {
  // A knot stops at its neighbours, which is how a repeated knot is made.
  move(index: number, to: Pixel) {
    const { knots } = curve;
    const k = innerKnots()[index];
    const [lo, hi] = curve.domain;
    const knot = Number(
      (lo + (hi - lo) * Number(((basisPlot().toModel(to)[0] - lo) / (hi - lo)).toFixed(3))).toPrecision(12),
    );
    edit({ knots: knots.with(k, clamp(knot, knots[k - 1], knots[k + 1])) });
  },
});

function draw(): void {
  const { keys } = sketch;
  const [lo, hi] = curve.domain;
  const u = lo + (hi - lo) * input("parameter").valueAsNumber;
  const direct = keysAreControlPoints(sketch);
  const armed = sketch.kind === "hermite" ? keys : [];
  const [plot, basis] = [curvePlot(), basisPlot()];
  say("parameter-value", `u = ${u.toFixed(3)}`);

  pointHandles.show(
    keys.map(({ point, weight }, i) => ({
      at: plot.toPixel(point),
      label: `Point ${i + 1}`,
      weight: hasWeights(sketch) ? weight : 1,
      colour: direct ? colourOf(i, keys.length) : "",
      selected: i === selected,
    })),
  );
  armHandles.show(
    armed.map((key, i) => ({
      at: plot.toPixel(tipOf(key)),
      label: `Tangent ${i + 1}`,
      weight: 0.3,
      colour: "var(--dim)",
    })),
  );
  knotHandles.show(innerKnots().map((k) => ({ at: basis.toPixel([curve.knots[k], 0]), label: `Knot ${k + 1}` })));

  if (input("show-hull").checked) drawHulls(plot, curve, u);
  plot.lines("polygon", [curve.periodic ? [...curve.points, curve.points[0]] : curve.points]);
  plot.lines(
    "tangent",
    armed.map((key) => [key.point, tipOf(key)]),
  );
  if (input("show-comb").checked) drawComb(plot, curve);
  plot.lines("curve", outline(curve, 1e-3));
  drawConstruction(plot, curve, u, select("construction").value);
  plot.show();
  drawBasis(basis, curve, u, direct ? selected : -1);
  basis.show();
}

function showControls(): void {
  const { kind, keys, alpha, closed } = sketch;
  select("kind").value = kind;
  offer("degree", hasDegree(sketch));
  offer("alpha", kind === "catmull-rom");
  offer("knots", hasKnots(sketch));
  offer("closed", kind !== "bezier");
  offer("weight", hasWeights(sketch));
  Object.assign(input("degree"), { max: Math.min(keys.length - 1, 9), value: curve.degree });
  say("degree-value", String(curve.degree));
  input("alpha").valueAsNumber = alpha;
  say("alpha-value", figure(alpha));
  input("knots").value = curve.knots.map((knot) => Number(knot.toPrecision(6))).join(" ");
  input("knots").ariaInvalid = "false";
  input("closed").checked = closed;
  say("selected", `Point ${selected + 1} of ${keys.length}`);
  showWeight("weight", keys[selected].weight);
}

function typeKnots(): void {
  const field = input("knots");
  const text = field.value;
  const knots = text.match(/[^\s,;]+/g)?.map(Number);
  // What was typed stays, to be mended.
  if (!edit({ knots })) Object.assign(field, { value: text, ariaInvalid: "true" });
}

function addAfterSelected(): void {
  const { keys } = sketch;
  const [x, y] = keys[selected].point;
  const [towardX, towardY] = keys.at(selected + 1)?.point ?? [6, 3];
  edit(withPoint(sketch, selected + 1, [(x + towardX) / 2, (y + towardY) / 2]), selected + 1);
}

function addAtPointer({ target, clientX, clientY }: MouseEvent): void {
  if (!(target instanceof SVGElement)) return;
  const { left, top } = stage.getBoundingClientRect();
  const point = curvePlot().toModel([clientX - left, clientY - top]);
  const index = bestPlace(sketch, point);
  edit(withPoint(sketch, index, point), index);
}

export function startCurves(): void {
  select("kind").onchange = () => edit({ kind: select("kind").value as Kind });
  input("degree").oninput = () => edit({ degree: input("degree").valueAsNumber, knots: undefined });
  input("alpha").oninput = () => edit({ alpha: input("alpha").valueAsNumber });
  input("closed").onchange = () => edit({ closed: input("closed").checked, knots: undefined });
  input("knots").onchange = typeKnots;
  input("weight").oninput = () => editKey(selected, { weight: readWeight("weight") });
  element("add").onclick = addAfterSelected;
  element("remove").onclick = () => edit(withoutPoint(sketch, selected));
  for (const id of ["show-hull", "show-comb", "construction", "parameter"]) element(id).oninput = () => edit({});
  stage.onclick = addAtPointer;
  new ResizeObserver(() => stage.clientWidth > 0 && edit({})).observe(stage);
}
