// Curves in the plane as SVG, which the wheel, two fingers or the keyboard zoom, and a drag moves.

import { Vector2, Vector3, type Box3, type Group, type Object3D } from "three";
import { ARROWS, clamp, SIGNS } from "../handles.js";
import { aboutOf } from "./load.js";
import { isCurves, isGrey, objectsOf, type Lines } from "./objects.js";

/** The longer side of a drawing, in the units of its paths. */
const SIDE = 1000;
const MAX_ZOOM = 2000;

const isShown = ({ visible, parent }: Object3D): boolean => visible && (!parent || isShown(parent));

/** Segments that follow one another are joined. */
function pathData({ geometry, matrixWorld }: Lines, place: (point: Vector3) => Vector3): string {
  const { position } = geometry.attributes;
  const point = new Vector3();
  const pair = (i: number): string => {
    const { x, y } = place(point.fromBufferAttribute(position, i).applyMatrix4(matrixWorld));
    return `${x.toFixed(4)} ${y.toFixed(4)}`;
  };
  let [data, last] = ["", ""];
  for (let i = 0; i < position.count; i += 2) {
    const start = pair(i);
    if (start !== last) data += `M${start}`;
    last = pair(i + 1);
    data += ` ${last}`;
  }
  return data;
}

export class DrawingView {
  readonly #svg: SVGSVGElement;
  readonly #paths = new Map<Lines, SVGPathElement>();
  readonly #pointers = new Map<number, Vector2>();
  readonly #size = new Vector2(SIDE, SIDE);
  readonly #centre = new Vector2();
  #zoom = 1;

  constructor(svg: SVGSVGElement) {
    this.#svg = svg;
    svg.onwheel = (event) => {
      event.preventDefault();
      // Some mice count lines, not pixels.
      this.zoomBy(2 ** (-event.deltaY / (event.deltaMode === 0 ? 300 : 9)), this.#pixelOf(event));
    };
    svg.onpointerdown = (event) => {
      svg.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, this.#pixelOf(event));
    };
    svg.onpointermove = (event) => void this.#drag(event);
    svg.onpointerup = svg.onpointercancel = ({ pointerId }) => void this.#pointers.delete(pointerId);
    svg.onkeydown = (event) => {
      const [arrow, sign] = [ARROWS[event.key], SIGNS[event.key]];
      if (event.ctrlKey || event.metaKey || event.altKey || !(arrow ?? sign)) return;
      event.preventDefault();
      if (arrow) this.#centre.addScaledVector(new Vector2(...arrow), 40 * this.#pixelSize);
      this.zoomBy(1.25 ** (sign ?? 0));
    };
    new ResizeObserver(() => void this.#frame()).observe(svg);
  }

  show(model: Group, box: Box3): void {
    const [size, middle] = [box.getSize(new Vector3()), box.getCenter(new Vector3())];
    const scale = SIDE / (Math.max(size.x, size.y) || 1);
    const scales = new Vector3(scale, aboutOf(model).yDown ? scale : -scale, 0);
    this.#size.set(size.x * scale || 1, size.y * scale || 1);
    this.#paths.clear();
    this.#svg.replaceChildren();
    for (const lines of objectsOf(model).filter(isCurves)) {
      const path = this.#svg.appendChild(document.createElementNS("http://www.w3.org/2000/svg", "path"));
      const data = pathData(lines, (point) => point.sub(middle).multiply(scales));
      path.setAttribute("class", "drawing");
      path.setAttribute("d", data);
      if (!isGrey(lines.material)) path.style.stroke = lines.material.color.getStyle();
      this.#paths.set(lines, path);
    }
  }

  update(): void {
    for (const [lines, path] of this.#paths) path.toggleAttribute("hidden", !isShown(lines));
  }

  home(): void {
    this.#centre.set(0, 0);
    this.#zoom = 1;
    this.#frame();
  }

  /** What lies under the pixel stays there. */
  zoomBy(factor: number, pixel = new Vector2()): void {
    const before = this.#pixelSize;
    this.#zoom = clamp(this.#zoom * factor, 0.25, MAX_ZOOM);
    this.#centre.addScaledVector(pixel, before - this.#pixelSize);
    this.#frame();
  }

  get #pixelSize(): number {
    const { width, height } = this.#svg.getBoundingClientRect();
    return Math.max(this.#size.x / width, this.#size.y / height) / (0.86 * this.#zoom);
  }

  /** From the middle of the stage. */
  #pixelOf({ clientX, clientY }: MouseEvent): Vector2 {
    const { x, y, width, height } = this.#svg.getBoundingClientRect();
    return new Vector2(clientX - x - width / 2, clientY - y - height / 2);
  }

  #drag(event: PointerEvent): void {
    const from = this.#pointers.get(event.pointerId);
    if (!from) return;
    const to = this.#pixelOf(event);
    const other = [...this.#pointers.values()].find((pixel) => pixel !== from);
    this.#pointers.set(event.pointerId, to);
    this.#centre.addScaledVector(from.clone().sub(to), this.#pixelSize / this.#pointers.size);
    if (other) this.zoomBy(to.distanceTo(other) / (from.distanceTo(other) || 1), to.clone().lerp(other, 0.5));
    else this.#frame();
  }

  #frame(): void {
    const { width, height } = this.#svg.getBoundingClientRect();
    if (width === 0 || height === 0) return;
    const [across, down] = [width * this.#pixelSize, height * this.#pixelSize];
    this.#svg.setAttribute("viewBox", [this.#centre.x - across / 2, this.#centre.y - down / 2, across, down].join(" "));
  }
}
