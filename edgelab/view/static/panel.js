// What all panels share: a title, a picture, a layer for the cross-hair, a key and a readout.

import { button, download, element, freshContext, setText } from "./dom.js";

/** @import {PanelData, Scale} from "./scene.js" */
/** @import {Context} from "./pen.js" */
/** @import {Viewer} from "./viewer.js" */

/** @type {Record<string, [number, number] | undefined>} As rows and columns. */
export const ARROWS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

let frames = 0;

/** @template {PanelData} Data */
export class Panel {
  width = 0;
  height = 0;
  /** @type {Scale} The scale in use, which may be held over from earlier data. */
  scale = { low: 0, high: 1 };
  /** @type {string | null} What the held scale is for. */
  #heldFor = null;
  #epoch = 0;

  /**
   * @param {Viewer} viewer
   * @param {Data} data
   */
  constructor(viewer, data) {
    this.viewer = viewer;
    this.data = data;
    this.canvas = element("canvas");
    this.overlay = element("canvas");
    this.stage = element("div", { role: "img", tabindex: "0" }, this.canvas, this.overlay);
    this.frame = element("div", { class: "edgelab-frame" }, this.stage);
    this.title = element("b");
    this.refit = button("Off the scale: refit", "Off the scale: refit", () => viewer.refit());
    this.refit.className = "edgelab-refit";
    this.saver = button("Save", "Save", () => download(this.fullSize(), this.data.title));
    this.enlarger = button("⤢", "Show alone", () => viewer.enlarge(this));
    this.enlarger.hidden = true;
    this.key = element("div", { class: "edgelab-key" });
    this.readout = element("span");
    this.element = element(
      "div",
      { class: `edgelab-panel edgelab-${data.kind}` },
      element("div", { class: "edgelab-title" }, this.title, this.enlarger, this.saver),
      this.frame,
      this.key,
      element("div", { class: "edgelab-readout" }, this.readout),
    );
    this.frame.append(this.refit);
    this.stage.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !this.press(event)) return;
      event.preventDefault();
      event.stopPropagation(); // or Jupyter would move to another cell
      viewer.announcePointer();
    });
  }

  /**
   * Take new data, or the same again. Return whether it has to be painted.
   * @param {Data} data
   */
  update(data) {
    const [isNew, before] = [data !== this.data || this.#heldFor === null, this.scale];
    this.data = data;
    this.#chooseScale(isNew);
    if (!isNew && before.low === this.scale.low && before.high === this.scale.high) return false;
    setText(this.title, data.title);
    this.title.title = data.title;
    this.saver.setAttribute("aria-label", `Save ${data.title}`.trim());
    this.stage.setAttribute("aria-label", [data.title, this.describe()].filter(Boolean).join(": "));
    this.fillKey();
    return true;
  }

  /** @param {boolean} isNew A click that leaves this panel's data alone leaves its scale too. */
  #chooseScale(isNew) {
    const { scale, isFixed, of } = this.naturalScale();
    const { refits, status, areScalesFree } = this.viewer;
    const [purpose, isOtherData] = [`${refits} ${of}`, isNew && status.epoch !== this.#epoch];
    this.#epoch = status.epoch;
    if (isFixed || areScalesFree || isOtherData || purpose !== this.#heldFor) {
      this.scale = scale;
      this.#heldFor = isFixed || this.isFlat() ? "" : purpose; // a flat start says nothing of size
    }
    const slack = 0.05 * Math.abs(this.scale.high - this.scale.low);
    const isBeyond = scale.low < this.scale.low - slack || scale.high > this.scale.high + slack;
    this.refit.hidden = isFixed || !isBeyond || this.isFlat();
  }

  /**
   * Take as much of a box as suits the panel. Return whether its size has changed.
   * @param {number} width
   * @param {number} height
   */
  resize(width, height) {
    const [across, down] = this.sizeWithin(width, height).map(Math.floor);
    const hasChanged = across !== this.width || down !== this.height;
    [this.width, this.height] = [across, down];
    Object.assign(this.stage.style, { width: `${across}px`, height: `${down}px` });
    this.element.style.width = `${Math.min(width, Math.max(across, 290))}px`;
    return hasChanged;
  }

  paint() {
    if (!this.width) return;
    this.draw(freshContext(this.canvas, this.width, this.height, this.viewer.density));
    this.stage.dataset.frame = `${++frames}`;
    this.paintPointer();
  }

  paintPointer() {
    const { pointer, picked, profile } = this.viewer;
    const isBlank = !(pointer || picked || profile.line);
    if (!this.width || (isBlank && this.overlay.hidden)) return;
    this.overlay.hidden = isBlank; // an empty layer would still cost the browser time
    const context = freshContext(this.overlay, this.width, this.height, this.viewer.density);
    setText(this.readout, this.drawPointer(context));
  }

  /** Return a canvas to save. */
  fullSize() {
    const canvas = element("canvas");
    const context = freshContext(canvas, this.width, this.height + 44, 3);
    context.fillStyle = this.viewer.theme.paper;
    context.fillRect(0, 0, this.width, this.height + 44);
    context.fillStyle = this.viewer.theme.ink;
    context.fillText(this.data.title, this.width / 2, 12, this.width);
    context.translate(0, 22);
    this.draw(context);
    this.drawKey(context);
    return canvas;
  }

  // The rest is for each kind of panel to fill in.

  /** @returns {{scale: Scale, isFixed: boolean, of: string}} What this data would choose alone. */
  naturalScale() {
    return { scale: this.scale, isFixed: true, of: "" };
  }

  isFlat() {
    return false;
  }

  /** @returns {string} Words for a screen reader. */
  describe() {
    return "";
  }

  /** @type {(width: number, height: number) => number[]} */
  sizeWithin(width, height) {
    return [width, height];
  }

  fillKey() {}

  /** @param {Context} _context */
  draw(_context) {}

  /** @param {Context} _context Draws the key below the picture, for saving. */
  drawKey(_context) {}

  /** @type {(context: Context) => string} Marks the pointer, and returns the values under it. */
  drawPointer(_context) {
    return "";
  }

  /** @type {(event: KeyboardEvent) => boolean} Returns whether the key meant something here. */
  press(_event) {
    return false;
  }
}
