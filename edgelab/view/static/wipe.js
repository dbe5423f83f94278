// One picture laid over another, with a divider to slide.

import { element } from "./dom.js";
import { isSamePair } from "./numbers.js";

/** @import {PicturePanel} from "./picture.js" */
/** @import {Viewer} from "./viewer.js" */

export class Wipe {
  /** @type {PicturePanel | null} The panel in which it happens. */
  left = null;
  /** @type {PicturePanel | null} */
  right = null;
  fraction = 0.5;
  #menus = ["left", "right"].map((side) => element("select", { "aria-label": `On the ${side}` }));
  element = element("span", { class: "edgelab-wipe-choice" }, this.#menus[0], "│", this.#menus[1]);
  #slider = element("input", { type: "range", step: "0.5", "aria-label": "Divider" });
  #divider = element("div", { class: "edgelab-divider" }, element("i"), this.#slider);

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    this.#slider.addEventListener("input", () => this.#slideTo(this.#slider.valueAsNumber / 100));
    for (const menu of this.#menus) {
      menu.addEventListener("change", () => {
        const [left, right] = this.#menus.map(({ value }) => viewer.pictures[Number(value)]);
        this.#choose(left, right);
      });
    }
  }

  /** @param {PicturePanel | null} panel */
  #partners(panel) {
    const others = this.viewer.pictures.filter((other) => other !== panel && !other.data.weights);
    return others.filter((other) => isSamePair(other.data.shape, panel?.data.shape));
  }

  get candidates() {
    return this.viewer.pictures.filter((one) => !one.data.weights && this.#partners(one).length);
  }

  toggle() {
    this.#choose(this.left ? null : this.candidates[0], null);
    this.#slideTo(0.5);
  }

  /** Follow a change of the panels. */
  update() {
    if (this.left) this.#choose(this.left, this.right);
  }

  /** @type {(left: PicturePanel | null, right: PicturePanel | null) => void} */
  #choose(left, right) {
    const [before, partners] = [this.left, this.#partners(left)];
    this.left = left && this.candidates.includes(left) ? left : null;
    this.right = this.left && (right && partners.includes(right) ? right : partners[0]);
    if (before !== this.left) {
      this.#divider.remove();
      this.left?.frame.append(this.#divider);
      before?.paint();
    }
    this.#fill(this.#menus[0], this.candidates, this.left);
    this.#fill(this.#menus[1], partners, this.right);
    this.left?.paint();
    this.viewer.toolbar.update();
  }

  /** @type {(menu: HTMLSelectElement, panels: PicturePanel[], chosen: PicturePanel | null) => void} */
  #fill(menu, panels, chosen) {
    const number = (/** @type {any} */ panel) => `${this.viewer.pictures.indexOf(panel)}`;
    menu.replaceChildren(...panels.map((one) => new Option(one.data.title, number(one))));
    menu.value = number(chosen);
  }

  /** @param {number} fraction */
  #slideTo(fraction) {
    [this.fraction, this.#slider.valueAsNumber] = [fraction, 100 * fraction];
    this.#divider.style.setProperty("--at", `${100 * fraction}%`);
    this.left?.paint();
  }
}
