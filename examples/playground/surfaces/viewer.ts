// A lit 3D view that the pointer or the keyboard turns. It draws only when something has changed.

import {
  DirectionalLight,
  DoubleSide,
  Group,
  HemisphereLight,
  MeshStandardMaterial,
  PerspectiveCamera,
  Scene,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { ARROWS, SIGNS } from "../handles.js";
import type { Pixel } from "../plot.js";

export const TEAL = 0x4fc3b7;

export const surfaceMaterial = (): MeshStandardMaterial =>
  new MeshStandardMaterial({ color: TEAL, roughness: 0.38, metalness: 0.05, side: DoubleSide });

export class Viewer {
  readonly model = new Group();
  /** Called after each picture, for what lies over it. */
  onRender = (): void => undefined;
  readonly #stage: HTMLElement;
  readonly #scene = new Scene();
  readonly #camera = new PerspectiveCamera(30, 1, 0.05, 100);
  readonly #renderer: WebGLRenderer;
  readonly #controls: OrbitControls;
  #pending = false;

  constructor(stage: HTMLElement) {
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("webgl2", { antialias: true, alpha: true });
    if (!context) throw new Error("This view needs WebGL 2, which this browser does not offer.");
    Object.assign(canvas, {
      tabIndex: 0,
      role: "application",
      ariaLabel: "3D view. The arrow keys turn it; plus and minus zoom.",
    });
    stage.append(canvas);
    this.#stage = stage;
    this.#renderer = new WebGLRenderer({ canvas, context, alpha: true });

    // The lamp moves with the camera, so that no side is left dark.
    const lamp = new DirectionalLight(0xffffff, 2.1);
    lamp.position.set(-3, 5, 2);
    lamp.target.position.set(0, 0, -3);
    this.#camera.up.set(0, 0, 1);
    this.#camera.add(lamp, lamp.target);
    const sky = new HemisphereLight(0xdfe8ff, 0x303848, 1.1);
    sky.position.set(0, 0, 1);
    this.#scene.add(this.model, this.#camera, sky);

    this.#controls = new OrbitControls(this.#camera, canvas);
    Object.assign(this.#controls, { minDistance: 0.3, maxDistance: 40 });
    this.#controls.addEventListener("change", () => void this.render());
    canvas.onkeydown = (event) => void this.#steer(event);
    new ResizeObserver(() => void this.#resize()).observe(stage);
    this.#resize();
  }

  get eye(): Vector3 {
    return this.#camera.position;
  }

  /** Looks at the unit ball. */
  home(): void {
    this.#controls.target.set(0, 0, 0);
    this.#camera.position.set(0.42, -0.78, 0.5).setLength(3.9 / Math.min(this.#camera.aspect, 1));
    this.#controls.update();
    this.render();
  }

  render(): void {
    if (this.#pending) return;
    this.#pending = true;
    requestAnimationFrame(() => {
      this.#pending = false;
      this.#renderer.render(this.#scene, this.#camera);
      this.onRender();
    });
  }

  toPixel(point: Vector3): Pixel {
    const { x, y, z } = point.clone().project(this.#camera);
    // A point behind the camera would be mirrored into view.
    return Math.abs(z) > 1
      ? [-99, -99]
      : [((1 + x) / 2) * this.#stage.clientWidth, ((1 - y) / 2) * this.#stage.clientHeight];
  }

  /** The point under a pixel that is as far into the picture as `like`. */
  toModel([x, y]: Pixel, like: Vector3): Vector3 {
    const { z } = like.clone().project(this.#camera);
    return new Vector3((2 * x) / this.#stage.clientWidth - 1, 1 - (2 * y) / this.#stage.clientHeight, z).unproject(
      this.#camera,
    );
  }

  #steer(event: KeyboardEvent): void {
    const [arrow, sign] = [ARROWS[event.key], SIGNS[event.key]];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow ?? sign)) return;
    event.preventDefault();
    this.#controls.rotateLeft(0.15 * (arrow?.[0] ?? 0));
    this.#controls.rotateUp(0.15 * (arrow?.[1] ?? 0));
    this.#controls.dollyIn(0.9 ** (sign ?? 0));
  }

  #resize(): void {
    const { clientWidth, clientHeight } = this.#stage;
    if (clientWidth === 0 || clientHeight === 0) return;
    this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, Math.min(devicePixelRatio, 2));
    this.#camera.aspect = clientWidth / clientHeight;
    this.#camera.updateProjectionMatrix();
    this.render();
  }
}
