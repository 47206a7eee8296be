// A model in the 3D view.

import { Group, LineBasicMaterial, Vector3, type Box3, type Material, type Mesh } from "three";
import { Viewer } from "../surfaces/viewer.js";
import { isCurves, isEdges, isGrey, objectsOf } from "./objects.js";

const WIRE = new LineBasicMaterial({ color: 0xffb454 });

export class ModelView {
  readonly #viewer: Viewer;
  readonly #fitted = new Group();

  constructor(stage: HTMLElement) {
    this.#viewer = new Viewer(stage);
    this.#viewer.model.add(this.#fitted);
  }

  /** Puts the model in the place of the last, and scales its box into the unit ball. */
  show(model: Group, box: Box3): void {
    for (const { geometry, material = [] } of objectsOf(this.#fitted) as Partial<Mesh>[]) {
      geometry?.dispose();
      for (const own of ([] as Material[]).concat(material)) own.dispose();
    }
    for (const curves of objectsOf(model).filter(isCurves)) if (isGrey(curves.material)) curves.material = WIRE;
    const scale = 2 / (box.getSize(new Vector3()).length() || 1);
    this.#fitted.clear().add(model).scale.setScalar(scale);
    box.getCenter(this.#fitted.position).multiplyScalar(-scale);
  }

  update({ up, edges }: { up: string; edges: boolean }): void {
    // The view has z up.
    this.#viewer.model.rotation.x = up === "y" ? Math.PI / 2 : 0;
    for (const lines of objectsOf(this.#fitted).filter(isEdges)) lines.visible = edges;
    this.#viewer.render();
  }

  home(): void {
    this.#viewer.home();
  }
}
