// Drawing in the plane, with SVG.

import { flatten, type Curve } from "knotwork";

export type Pixel = readonly [number, number];
export type Point = readonly number[];

/** Flat numbers as a list of points. */
export function toPoints(flat: Float64Array, dimension: number): number[][] {
  return Array.from({ length: flat.length / dimension }, (_, i) =>
    Array.from(flat.subarray(i * dimension, (i + 1) * dimension)),
  );
}

/** The curve as polylines: more than one if a knot repeats until it tears. */
export function outline(curve: Curve, tolerance: number): number[][][] {
  const { points, parameters } = flatten(curve, { tolerance });
  const lines: number[][][] = [];
  toPoints(points, curve.dimension).forEach((point, i) => {
    if (i === 0 || parameters[i] === parameters[i - 1]) lines.push([]);
    lines[lines.length - 1].push(point);
  });
  return lines;
}

export interface Box {
  min: Point;
  max: Point;
}

/** A box of the model, fitted into a stage. */
export class Plot {
  readonly #stage: HTMLElement;
  readonly #centre: Point;
  readonly #middle: Pixel;
  readonly #scale: Pixel;
  readonly #shapes: SVGElement[] = [];

  /** By default both axes have one scale, and y points up. */
  constructor(stage: HTMLElement, { min, max }: Box, { stretch = false, yDown = false, margin = 30 } = {}) {
    const scales = [stage.clientWidth, stage.clientHeight].map(
      (side, c) => Math.max(side - 2 * margin, 1) / (max[c] - min[c]),
    );
    const [x, y] = stretch ? scales : scales.map(() => Math.min(...scales, Number.MAX_VALUE));
    this.#stage = stage;
    this.#centre = [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2];
    this.#middle = [stage.clientWidth / 2, stage.clientHeight / 2];
    this.#scale = [x, yDown ? y : -y];
  }

  toPixel([x, y]: Point): Pixel {
    return [
      this.#middle[0] + (x - this.#centre[0]) * this.#scale[0],
      this.#middle[1] + (y - this.#centre[1]) * this.#scale[1],
    ];
  }

  toModel([x, y]: Pixel): number[] {
    return [
      this.#centre[0] + (x - this.#middle[0]) / this.#scale[0],
      this.#centre[1] + (y - this.#middle[1]) / this.#scale[1],
    ];
  }

  /** Adds polylines, in the style of a CSS class. A line of one point is a dot. */
  lines(className: string, lines: readonly (readonly Point[])[], colour = ""): void {
    const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
    const pair = (point: Point): string =>
      this.toPixel(point)
        .map((x) => x.toFixed(1))
        .join(" ");
    path.setAttribute("class", className);
    path.setAttribute("d", lines.map((line) => `M${line.map(pair).join(" ")}${line.length > 1 ? "" : "h0"}`).join(""));
    path.style.setProperty("--colour", colour);
    this.#shapes.push(path);
  }

  /** Adds text, centred so many pixels from a point. */
  label(className: string, text: string, at: Point, [dx, dy]: Pixel, colour = ""): void {
    const label = document.createElementNS("http://www.w3.org/2000/svg", "text");
    const [x, y] = this.toPixel(at);
    label.setAttribute("class", className);
    label.setAttribute("x", (x + dx).toFixed(1));
    label.setAttribute("y", (y + dy).toFixed(1));
    label.style.setProperty("--colour", colour);
    label.textContent = text;
    this.#shapes.push(label);
  }

  /** Puts what was added in the place of the stage's last picture. */
  show(): void {
    this.#stage.querySelector("svg")?.replaceChildren(...this.#shapes);
  }
}
