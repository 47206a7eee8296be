// The File view: planar curves as a drawing, and anything else in 3D.

import type { ModelProgress } from "knotwork/three/loader";
import { Box3, Vector3, type Group } from "three";
import { byId, element, figure, input, make, offer, say, select, showError } from "../dom.js";
import { DrawingView } from "./drawing.js";
import { aboutOf, load, sourceOf, type Source } from "./load.js";
import { ModelView } from "./model.js";
import { counted, isMesh, objectsOf, summaryOf } from "./objects.js";
import { save } from "./save.js";
import { Tree } from "./tree.js";

// Vite finds an asset by this exact form.
const EXAMPLES = {
  "bracket.step": new URL("../../bracket.step", import.meta.url),
  "vase.json": new URL("../../vase.json", import.meta.url),
  "gasket.svg": new URL("../../gasket.svg", import.meta.url),
};

interface Shown {
  source: Source;
  model: Group;
  view: DrawingView | ModelView;
  /** The box that it had when it was opened, so that neither the view nor the slider shifts as it is meshed again. */
  box: Box3;
  /** Undefined for the loader's default. */
  tolerance?: number;
  slider: number;
}

const drawing = new DrawingView(element("drawing-stage").querySelector("svg") as SVGSVGElement);
const tree = new Tree(element("tree"), input("find-part"), update);
let space: ModelView | undefined;
let shown: Shown | undefined;
let running: AbortController | undefined;

function update(): void {
  shown?.view.update({ up: select("up").value, edges: input("show-edges").checked });
}

function showProgress(text: string, share?: number): void {
  say("file-stage", text);
  if (share === undefined) element("file-progress").removeAttribute("value");
  else byId("file-progress", HTMLProgressElement).value = share;
}

/** Saving waits, since it would stop the meshing and save the tolerance from before. */
function showBusy(busy: boolean): void {
  element("file-busy").hidden = !busy;
  for (const button of element("save-buttons").querySelectorAll("button")) button.ariaDisabled = String(busy);
}

function onProgress({ stage, done, total }: ModelProgress): void {
  if (stage === "meshing") showProgress("Meshing", done / total);
  else showProgress(done < total ? "Reading" : "Meshing");
}

function showTolerance(model: Group, tolerance: number | undefined): void {
  const { units = "", unitScale = 1 } = aboutOf(model);
  const text = tolerance === undefined ? "automatic" : `${figure(tolerance * unitScale)} ${units}`.trim();
  say("tolerance-value", text);
  input("tolerance").ariaValueText = text;
}

/** The slider is in powers of ten of the model's size. */
const chosenTolerance = ({ box }: Shown): number =>
  +((box.getSize(new Vector3()).length() || 1) * 10 ** input("tolerance").valueAsNumber).toPrecision(2);

/** One job runs at a time, and a new one stops the last. If it fails, what was shown stays. */
async function run(title: string, job: (signal: AbortSignal) => Promise<void>): Promise<void> {
  running?.abort();
  const own = (running = new AbortController());
  say("error", "");
  showProgress(title);
  showBusy(true);
  try {
    await job(own.signal);
  } catch (error) {
    if (!own.signal.aborted) showError(error);
  }
  if (running !== own) return;
  showBusy(false);
  if (!shown) return;
  input("tolerance").valueAsNumber = shown.slider;
  showTolerance(shown.model, shown.tolerance);
}

/** Chooses the view for a new file, and offers the controls that apply to it. */
function stageFor(model: Group): Pick<Shown, "view" | "box" | "slider"> {
  const box = new Box3().setFromObject(model);
  if (box.isEmpty()) throw new Error(`${model.name} holds no curve or surface. ${aboutOf(model).warnings.join("; ")}`);
  const size = box.getSize(new Vector3());
  const hasMeshes = objectsOf(model).some(isMesh);
  const planar = !hasMeshes && size.z <= 1e-6 * size.length();
  element("drawing-stage").hidden = !planar;
  element("model-stage").hidden = planar;
  element("save-buttons").hidden = !hasMeshes;
  offer("tolerance", true);
  offer("up", !planar);
  offer("show-edges", hasMeshes);
  const view = planar ? drawing : (space ??= new ModelView(element("model-stage")));
  // The slider starts where the loader's defaults lie.
  return { view, box, slider: hasMeshes ? -3 : -4 };
}

/** `before` is given when the same file is meshed again. */
async function show(given: Source, signal: AbortSignal, before?: Shown): Promise<void> {
  const [tolerance, slider] = [before && chosenTolerance(before), input("tolerance").valueAsNumber];
  const start = performance.now();
  const { model, source } = await load(given, { tolerance, signal, onProgress });
  const seconds = (performance.now() - start) / 1000;
  model.updateMatrixWorld();
  shown = { ...(before ? { ...before, slider } : stageFor(model)), source, model, tolerance };
  const { view, box } = shown;
  tree.show(model, !before);
  view.show(model, box);
  update();
  // A stage that was hidden learns its size in the next frame.
  if (!before) requestAnimationFrame(() => setTimeout(() => void view.home()));

  const { warnings } = aboutOf(model);
  say("file-name", source.name);
  say("file-summary", summaryOf(model));
  say("file-time", `Read and ${view === drawing ? "flattened" : "meshed"} in ${seconds.toFixed(2)} s`);
  say("file-saved", "");
  say("warning-count", counted(warnings.length, "warning"));
  element("warning-box").hidden = warnings.length === 0;
  element("file-warnings").replaceChildren(...warnings.map((warning) => make("li", warning)));
}

async function saveAs(format: "glb" | "stl", { source, tolerance, model }: Shown, signal: AbortSignal): Promise<void> {
  // glTF has y up. A slicer takes an STL as it is.
  const up = format === "glb" && select("up").value === "z" ? "z" : "y";
  const { name, warnings } = await save({ source, tolerance, format, up }, signal);
  const { units = "mm", warnings: known } = aboutOf(model);
  const notes = warnings.filter((warning) => !known.includes(warning));
  if (format === "stl" && units !== "mm") notes.push(`its numbers are in ${units}, where slicers expect mm`);
  say("file-saved", `${[`Saved ${name}`, ...notes].join("; ")}.`);
}

export function openFile(file: File): Promise<void> {
  return run("Reading", async (signal) => show(sourceOf(file.name, new Uint8Array(await file.arrayBuffer())), signal));
}

function openExample(name: keyof typeof EXAMPLES): Promise<void> {
  return run("Reading", async (signal) => {
    const response = await fetch(EXAMPLES[name], { signal });
    if (!response.ok) throw new Error(`${name} could not be fetched: ${response.status}`);
    select("up").value = "z";
    await show(sourceOf(name, new Uint8Array(await response.arrayBuffer())), signal);
  });
}

export function startFiles(): void {
  for (const button of element("examples").querySelectorAll("button"))
    button.onclick = () => void openExample(button.value as keyof typeof EXAMPLES);
  input("tolerance").oninput = () => {
    if (shown) showTolerance(shown.model, chosenTolerance(shown));
  };
  input("tolerance").onchange = () => {
    const before = shown;
    if (before) void run("Reading", (signal) => show(before.source, signal, before));
  };
  for (const format of ["glb", "stl"] as const)
    element(`save-${format}`).onclick = () => {
      const own = shown;
      if (own && element("file-busy").hidden) void run("Saving", (signal) => saveAs(format, own, signal));
    };
  select("up").onchange = input("show-edges").onchange = update;
  element("stop").onclick = () => running?.abort();
  element("fit").onclick = () => shown?.view.home();
  element("zoom-in").onclick = () => void drawing.zoomBy(1.5);
  element("zoom-out").onclick = () => void drawing.zoomBy(1 / 1.5);
  void openExample("bracket.step");
}
