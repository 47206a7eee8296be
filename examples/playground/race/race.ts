// The Race view.

import { kernelStatus } from "knotwork";
import { element, figure, make, say, showError } from "../dom.js";
import { makeHeats, type Heat } from "./heats.js";

const ROUNDS = 5;
/** Browsers blur their clocks, by up to a millisecond. */
const ROUND_MS = 50;

interface Lane {
  name: string;
  run: (out: Float64Array) => unknown;
  bar: HTMLElement;
  result: HTMLElement;
}

function lanesOf({ knotwork, three }: Heat): Lane[] {
  const runs: [string, Lane["run"]][] = [
    ["wasm", (out) => knotwork({ out, backend: "wasm" })],
    ["fallback", (out) => knotwork({ out, backend: "ts" })],
    ["three.js", three],
  ];
  return runs
    .slice(kernelStatus().backend === "wasm" ? 0 : 1)
    .map(([name, run]) => ({ name, run, bar: make("div"), result: make("span") }));
}

function millisecondsOf(run: () => unknown): number {
  const start = performance.now();
  let runs = 0;
  for (; runs === 0 || performance.now() - start < ROUND_MS; runs++) run();
  return (performance.now() - start) / runs;
}

async function runHeat({ title, points }: Heat, lanes: Lane[]): Promise<void> {
  const outs = lanes.map(() => new Float64Array(3 * points));
  lanes.forEach(({ name, run }, k) => {
    run(outs[k]);
    if (!outs[k].every((x, i) => Math.abs(x - outs[0][i]) < 1e-12))
      throw new Error(`${title}: ${name} gives another answer.`);
  });
  const best = lanes.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [k, { run }] of lanes.entries()) {
      // Lets the page draw, and answer the user.
      await new Promise((resolve) => setTimeout(resolve));
      best[k] = Math.min(
        best[k],
        millisecondsOf(() => run(outs[k])),
      );
    }
    lanes.forEach(({ bar, result }, k) => {
      bar.style.width = `${(100 * Math.min(...best)) / best[k]}%`;
      result.textContent = `${figure(best[best.length - 1] / best[k])}×, ${figure((1e6 * best[k]) / points)} ns a point`;
    });
  }
}

export function startRace(): void {
  const heats = makeHeats().map((heat) => ({ heat, lanes: lanesOf(heat) }));
  for (const { heat, lanes } of heats) {
    const rows = lanes.map(({ name, bar, result }) => {
      bar.style.width = "0";
      return Object.assign(make("div", make("span", name), bar, result), { className: "lane" });
    });
    element("results").append(make("h2", heat.title), ...rows);
  }
  const button = element("start");
  async function race(): Promise<void> {
    // A button that is really disabled would drop the keyboard's focus.
    if (button.ariaDisabled === "true") return;
    button.ariaDisabled = "true";
    say("race-status", "Racing…");
    try {
      for (const { heat, lanes } of heats) await runHeat(heat, lanes);
      say("race-status", "Done. All gave the same answers.");
    } finally {
      button.ariaDisabled = "false";
    }
  }
  button.onclick = () => race().catch(showError);
}
