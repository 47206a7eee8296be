// Points that can be dragged. Each is a real button over the picture, so that the mouse, touch, the
// keyboard and screen readers all reach it, in the plane and in space alike.

import type { Pixel } from "./plot.js";

export interface Handle {
  at: Pixel;
  label: string;
  weight?: number;
  colour?: string;
  selected?: boolean;
  /** A CSS class. */
  look?: string;
}

export interface Actions {
  move: (index: number, to: Pixel) => void;
  select?: (index: number) => void;
  weigh?: (index: number, weight: number) => void;
  remove?: (index: number) => void;
}

export const ARROWS: Partial<Record<string, Pixel>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
export const SIGNS: Partial<Record<string, number>> = { "+": 1, "=": 1, "-": -1 };

export const clamp = (value: number, lo: number, hi: number): number => Math.min(Math.max(value, lo), hi);

export class Handles {
  readonly #stage: HTMLElement;
  readonly #actions: Actions;
  readonly #buttons: HTMLButtonElement[] = [];
  #handles: Handle[] = [];

  constructor(stage: HTMLElement, actions: Actions) {
    this.#stage = stage;
    this.#actions = actions;
  }

  /** Buttons are kept from one call to the next, so that a drag and the focus go on. */
  show(handles: Handle[]): void {
    this.#handles = handles;
    for (const spare of this.#buttons.splice(handles.length)) {
      if (spare === document.activeElement) this.#buttons.at(-1)?.focus();
      spare.remove();
    }
    handles.forEach(({ at, label, weight = 1, colour = "", selected = false, look = "" }, index) => {
      const button = (this.#buttons[index] ??= this.#createButton(index));
      button.style.left = `${at[0]}px`;
      button.style.top = `${at[1]}px`;
      button.style.setProperty("--size", `${15 + 2.5 * clamp(Math.log2(weight), -2, 4)}px`);
      button.style.setProperty("--colour", colour);
      button.className = `handle ${look}`;
      button.ariaLabel = label;
      button.ariaCurrent = String(selected);
    });
  }

  /** A handle stays inside its stage, where it can be found again. */
  #move(index: number, x: number, y: number): void {
    this.#actions.move(index, [clamp(x, 0, this.#stage.clientWidth), clamp(y, 0, this.#stage.clientHeight)]);
  }

  #createButton(index: number): HTMLButtonElement {
    const button = this.#stage.appendChild(document.createElement("button"));
    let grip: Pixel = [0, 0];
    button.onfocus = () => this.#actions.select?.(index);
    button.onpointerdown = ({ pointerId, clientX, clientY }) => {
      const [x, y] = this.#handles[index].at;
      grip = [x - clientX, y - clientY];
      button.setPointerCapture(pointerId);
      // Safari does not focus a button that is pressed.
      button.focus();
    };
    button.onpointermove = ({ pointerId, clientX, clientY }) => {
      if (button.hasPointerCapture(pointerId)) this.#move(index, clientX + grip[0], clientY + grip[1]);
    };
    button.onkeydown = (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const { at, weight = 1 } = this.#handles[index];
      const [arrow, sign, step] = [ARROWS[event.key], SIGNS[event.key], event.shiftKey ? 25 : 5];
      if (arrow) this.#move(index, at[0] + step * arrow[0], at[1] + step * arrow[1]);
      else if (sign) this.#actions.weigh?.(index, clamp(weight * 2 ** (sign / 2), 1 / 16, 16));
      else if (event.key === "Delete" || event.key === "Backspace") this.#actions.remove?.(index);
      else return;
      event.preventDefault();
    };
    return button;
  }
}
