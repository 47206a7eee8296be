// The tree of parts and layers. Rows are made only as they are asked for, so a large assembly costs no more than a small one.

import type { Object3D } from "three";
import { make } from "../dom.js";
import { counted, isEdges } from "./objects.js";

const PAGE = 100;

interface Branch {
  object: Object3D;
  name: string;
  /** Its place in the tree, which meshing again does not change. */
  key: string;
  children: Branch[];
}

function branchesOf(parent: Object3D, above: string): Branch[] {
  return parent.children
    .filter((object) => !isEdges(object))
    .map((object, k) => {
      const key = `${above}/${k}`;
      const children = branchesOf(object, key);
      // A part with one body needs no row for it.
      const isLeaf = children.length === 1 && children[0].object.type !== "Group";
      return { object, name: object.name || "unnamed", key, children: isLeaf ? [] : children };
    });
}

const flat = (branches: Branch[]): Branch[] => branches.flatMap((branch) => [branch, ...flat(branch.children)]);

export class Tree {
  readonly #list: HTMLElement;
  readonly #search: HTMLInputElement;
  readonly #onChange: () => void;
  readonly #hidden = new Set<string>();
  readonly #open = new Set<string>();
  #roots: Branch[] = [];

  constructor(list: HTMLElement, search: HTMLInputElement, onChange: () => void) {
    this.#list = list;
    this.#search = search;
    this.#onChange = onChange;
    search.oninput = () => void this.#fill();
  }

  /** What was hidden or unfolded stays so, unless the model is of a new file. */
  show(model: Object3D, isNew: boolean): void {
    this.#roots = branchesOf(model, "");
    if (isNew) {
      this.#hidden.clear();
      this.#open.clear();
      this.#search.value = "";
      for (let level = this.#roots; level.length === 1; level = level[0].children) this.#open.add(level[0].key);
    }
    const all = flat(this.#roots);
    for (const { object, key } of all) object.visible = !this.#hidden.has(key);
    this.#search.hidden = all.length <= 12;
    this.#fill();
  }

  #fill(): void {
    const sought = this.#search.value.trim().toLowerCase();
    // What lies under a match is reached through it, so that no part has two rows.
    const matches = (branches: Branch[]): Branch[] =>
      branches.flatMap((branch) => (branch.name.toLowerCase().includes(sought) ? branch : matches(branch.children)));
    const found = matches(this.#roots);
    this.#list.replaceChildren(...(found.length > 0 ? this.#rows(found) : [make("li", "No part has that name.")]));
  }

  #rows(branches: Branch[]): HTMLElement[] {
    const rows = branches.slice(0, PAGE).map((branch) => this.#row(branch));
    if (branches.length <= PAGE) return rows;
    const more = make("button", `${counted(branches.length - PAGE, "more row")}…`);
    const last = make("li", more);
    more.onclick = () => {
      const next = this.#rows(branches.slice(PAGE));
      last.replaceWith(...next);
      next[0].querySelector("input")?.focus();
    };
    return [...rows, last];
  }

  #row({ object, name, key, children }: Branch): HTMLElement {
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: object.visible });
    box.onchange = () => {
      object.visible = box.checked;
      this.#hidden[box.checked ? "delete" : "add"](key);
      this.#onChange();
    };
    const label = Object.assign(make("label", box, name), { className: "check", title: name });
    if (children.length === 0) return make("li", label);

    const fold = Object.assign(make("button"), { className: "fold", ariaLabel: `Parts of ${name}` });
    const list = make("ul");
    const refresh = (): void => {
      fold.ariaExpanded = String(this.#open.has(key));
      list.replaceChildren(...(this.#open.has(key) ? this.#rows(children) : []));
    };
    fold.onclick = () => {
      if (!this.#open.delete(key)) this.#open.add(key);
      refresh();
    };
    refresh();
    return make("li", fold, label, list);
  }
}
