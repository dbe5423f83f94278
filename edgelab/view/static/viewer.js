// The viewer: panels that share a pointer, cameras and tools. It knows nothing of Jupyter.

import { Camera } from "./camera.js";
import { CurvesPanel } from "./curves.js";
import { element, setText } from "./dom.js";
import { DrawingPanel } from "./drawing.js";
import { chooseGrid, profileGrid } from "./layout.js";
import { Notices, TIME_TO_TYPE } from "./notices.js";
import { clamp, isSamePair } from "./numbers.js";
import { DARK, LIGHT } from "./pen.js";
import { PicturePanel } from "./picture.js";
import { Profile } from "./profile.js";
import { SurfacePanel } from "./surface.js";
import { Toolbar } from "./toolbar.js";
import { Wipe } from "./wipe.js";

/** @import {Panel} from "./panel.js" */
/** @import {Ask, Pair, PanelData, Status} from "./scene.js" */

/**
 * @typedef {object} Pointer What is being pointed at. Each panel reads the fields that it knows.
 * @property {Panel<any>} panel
 * @property {PicturePanel} [picture]
 * @property {Pair} [pixel] Of `picture`.
 * @property {{label: string, value: number}} [along] The x axis of a plot.
 * @property {{curve: number, index: number} | null} [sample]
 * @property {Pair} [vertex]
 * @property {{x: number, y: number}} [spot]
 */

/** @type {Record<PanelData["kind"], new (viewer: Viewer, data: any) => Panel<any>>} */
const KINDS = {
  picture: PicturePanel,
  curves: CurvesPanel,
  surface: SurfacePanel,
  drawing: DrawingPanel,
};

export class Viewer {
  /** @type {Panel<any>[]} */
  panels = [];
  /** @type {Status} */
  status = { texts: [], note: "", error: "", isTyping: false, epoch: 0 };
  /** @type {Pointer | null} */
  pointer = null;
  /** @type {Pair | null} The clicked pixel, which may be ahead of what the kernel has heard. */
  picked = null;
  /** Degrees added to every surface's elevation and azimuth. */
  turn = [0, 0];
  theme = LIGHT;
  /** By how much the page around the viewer is scaled, as a slide is. */
  magnification = 1;
  areScalesFree = false;
  /** How often the reader has asked for fresh scales. */
  refits = 0;
  /** Why the controls do nothing at present, and what to do about it. */
  asleep = "";
  /** @type {any} The newest request of `askLatest`, until it has been carried out. */
  unanswered = null;

  /** @type {Map<string, Camera>} */
  #cameras = new Map();
  /** @type {PicturePanel | null} */
  #lastPicture = null;
  /** @type {Panel<any> | null} */
  #alone = null;
  #isSpeaking = false;
  #typing = 0;
  #outline = "";
  #shownTexts = "[]";
  #grid = element("div", { class: "edgelab-grid" });
  #texts = element("div", { class: "edgelab-texts", "aria-live": "polite" });
  #spoken = element("div", { class: "edgelab-spoken", "aria-live": "polite" });
  #notices = new Notices();

  /**
   * @param {Ask} ask Passes on what only the function behind the viewer can do.
   * @param {() => number} room Returns the height that the viewer may take.
   */
  constructor(ask, room) {
    this.ask = ask;
    this.room = room;
    this.profile = new Profile(this);
    this.wipe = new Wipe(this);
    this.toolbar = new Toolbar(this);
    this.#notices.element.prepend(this.wipe.element);
    this.element = element(
      "div",
      { class: "edgelab-viewer" },
      this.toolbar.element,
      this.#notices.element,
      this.#grid,
      this.#texts,
      this.profile.element,
      this.#spoken,
    );
  }

  /** The screen's pixels to one of the viewer's. */
  get density() {
    return devicePixelRatio * this.magnification;
  }

  get pictures() {
    return this.panels.filter((panel) => panel instanceof PicturePanel);
  }

  /** The picture that the buttons act on. */
  get activePicture() {
    const pictures = this.pictures.filter(({ data }) => !data.weights);
    const pointedAt = pictures.find((panel) => panel === this.#lastPicture);
    return pointedAt ?? pictures.find(({ data }) => data.decimals === null) ?? pictures[0] ?? null;
  }

  /**
   * @param {PanelData[]} panels A panel that is the same object as before is not painted again.
   * @param {Status} status
   */
  show(panels, status) {
    clearTimeout(this.#typing);
    if (!status.isTyping || outlineOf(panels, status) === this.#outline) {
      this.#replace(panels, status);
    } else {
      // Half a mask is often a valid mask of another kind. That must not move the layout.
      this.tell({ error: "" });
      this.#typing = setTimeout(
        () => this.#replace(panels, { ...status, isTyping: false }),
        TIME_TO_TYPE,
      );
    }
  }

  /** @type {(panels: PanelData[], status: Status) => void} */
  #replace(panels, status) {
    const [before, outline] = [this.panels, this.#outline];
    this.#outline = outlineOf(panels, status);
    this.status = status;
    if (!this.unanswered) this.picked = status.pick?.pixel ?? null;
    this.panels = panels.map((data, index) =>
      before[index]?.data.kind === data.kind ? before[index] : new KINDS[data.kind](this, data),
    );
    if (before.length !== panels.length || this.panels.some((one, i) => one !== before[i])) {
      this.#grid.replaceChildren(...this.panels.map((panel) => panel.element));
    }
    const changed = this.panels.filter((panel, index) => panel.update(panels[index]));
    this.#showTexts();
    this.profile.update();
    if (outline === this.#outline) {
      for (const panel of this.#all()) {
        changed.includes(panel) || !this.panels.includes(panel)
          ? panel.paint()
          : panel.paintPointer();
      }
    } else {
      this.pointer = null;
      this.arrange(true);
    }
    this.wipe.update();
    if (this.#isSpeaking) this.announcePointer();
    this.tell();
  }

  #all() {
    return [...this.panels, ...this.profile.plots];
  }

  #showTexts() {
    const { texts } = this.status;
    if (JSON.stringify(texts) === this.#shownTexts) return;
    this.#shownTexts = JSON.stringify(texts);
    // Shorter words leave their room free, so that the page below does not jump.
    const height = `${this.#texts.offsetHeight}px`;
    const isFrozen = this.status.isTyping && this.#texts.offsetHeight > 0; // longer ones scroll
    Object.assign(this.#texts.style, { minHeight: height, maxHeight: isFrozen ? height : "" });
    const lines = texts.map(([title, text]) =>
      element("div", {}, element("b", {}, title && `${title}: `), text),
    );
    this.#texts.replaceChildren(...lines);
    if (texts.length > 3) this.#texts.classList.add("edgelab-many");
    if (texts.length > 6) this.#texts.tabIndex = 0; // so that the keys can scroll it
  }

  /** Show a message of the page's own, or else those of the status. */
  tell({ note = this.status.note, error = this.status.error } = {}) {
    const isTyping = this.status.isTyping && error === this.status.error;
    const words = { note, error, isTyping, hint: this.#hint() };
    this.#notices.show(this.asleep ? { note: this.asleep, error: "", hint: "" } : words);
    this.toolbar.update();
  }

  #hint() {
    const [{ pictures }, picture] = [this, this.activePicture];
    const isClickable = pictures.some((panel) => panel.isClickable);
    const isTouched = matchMedia("(hover: none) and (pointer: coarse)").matches;
    const [point, click] = isTouched ? ["Tap", "Tap"] : ["Point", "Click"];
    const hints = [
      pictures.some(({ data }) => data.weights) && "Drag a weight up or down.",
      isClickable
        ? `${click} or drag to choose a pixel.`
        : this.panels.length && `${point} to read values.`,
      this.panels.some((panel) => panel instanceof SurfacePanel) && "Drag a surface to turn it.",
      picture && (isTouched ? "Pinch to zoom." : "Ctrl + wheel zooms."),
      picture && !isClickable && !isTouched && "Shift + drag draws a profile.",
    ];
    return hints.filter(Boolean).join(" ");
  }

  /** Size the panels to the room that there is. Paint those that changed, or `all`. */
  arrange(all = false) {
    const width = this.element.clientWidth;
    if (!width) return; // not on the page yet
    this.element.classList.toggle("edgelab-narrow", width < 700);
    const resized = place(
      this.profile.element,
      this.profile.plots,
      profileGrid(this.profile.plots.length, width),
    );
    const rest = this.element.offsetHeight - this.#grid.offsetHeight;
    // A line for a longer answer, and one for the components of a gradient.
    const spare = 18 * (+!!this.status.texts.length + +this.panels.some(({ data }) => data.arrows));
    const shown = this.#alone && this.panels.includes(this.#alone) ? [this.#alone] : this.panels;
    for (const panel of this.panels) {
      panel.element.hidden = !shown.includes(panel);
      panel.enlarger.hidden = this.panels.length === 1;
      panel.enlarger.setAttribute("aria-pressed", `${panel === this.#alone}`);
    }
    resized.push(...place(this.#grid, shown, chooseGrid(shown, width, this.room() - rest - spare)));
    for (const panel of all ? this.#all() : resized) panel.paint();
  }

  /** @param {Panel<any>} panel Gets all the room, or gives it back. */
  enlarge(panel) {
    this.#alone = panel === this.#alone ? null : panel;
    this.arrange();
  }

  /** @param {boolean} isDark */
  setTheme(isDark) {
    this.theme = isDark ? DARK : LIGHT;
    this.element.classList.toggle("edgelab-dark", isDark);
    Object.assign(this.#texts.style, { minHeight: "", maxHeight: "" });
    this.arrange(true);
  }

  /** @param {Pointer | null} pointer */
  point(pointer) {
    [this.pointer, this.#isSpeaking] = [pointer, false];
    for (const panel of this.#all()) panel.paintPointer();
  }

  /** @type {(picture: PicturePanel, pixel: Pair | null) => void} */
  pointAtPixel(picture, pixel) {
    if (pixel && !picture.data.weights) this.#lastPicture = picture;
    if (this.pointer?.panel === picture && isSamePair(this.pointer.pixel, pixel)) return;
    this.point(pixel && { panel: picture, picture, pixel });
  }

  /** Have a screen reader say the values. After a key only: a moving mouse would never let it stop. */
  announcePointer() {
    this.#isSpeaking = true;
    const read = this.#all().filter((panel) => panel.readout.textContent);
    setText(
      this.#spoken,
      read.map((one) => `${one.data.title}, ${one.readout.textContent}.`).join(" "),
    );
  }

  /** @param {Pair} pixel */
  pick(pixel) {
    if (this.asleep || isSamePair(pixel, this.picked)) return;
    this.picked = pixel;
    this.point(this.pointer);
    this.askLatest({ type: "pick", pixel });
  }

  /** @param {object} action Waits for its turn, and gives way to any that comes after it. */
  async askLatest(action) {
    const isBusy = !!this.unanswered;
    this.unanswered = action;
    if (isBusy) return;
    for (let sent = null; sent !== this.unanswered; ) {
      sent = this.unanswered;
      await this.ask(sent);
    }
    this.unanswered = null;
    // The answer may be for another pixel: a recording has only some.
    const answered = this.status.pick?.pixel;
    if (!answered || isSamePair(answered, this.picked)) return;
    this.picked = answered;
    for (const panel of this.#all()) panel.paintPointer();
  }

  /** @param {number[]} shape */
  cameraFor([rows, columns]) {
    const key = `${rows} ${columns}`;
    const camera = this.#cameras.get(key) ?? new Camera(Math.max(rows, columns));
    this.#cameras.set(key, camera);
    return camera;
  }

  /** @type {(panel: PicturePanel, factor: number, from: number[], to?: number[]) => void} */
  moveCamera({ camera }, factor, from, to) {
    camera.move(factor, from, to);
    for (const panel of this.pictures) if (panel.camera === camera) panel.paint();
  }

  /** Zoom about the pixel in question, and bring it to the middle. A factor of 0 shows it all. */
  zoom(factor = 0, panel = this.activePicture) {
    if (!panel) return;
    const [x, y] = panel.toScreen(panel.focusedPixel());
    this.moveCamera(panel, factor, [x / panel.width, y / panel.height], [0.5, 0.5]);
  }

  /** @type {(elevation: number, azimuth: number) => void} */
  turnSurfaces(elevation, azimuth) {
    this.turn = [clamp(this.turn[0] + elevation, -32, 68), this.turn[1] + azimuth];
    for (const panel of this.panels) if (panel instanceof SurfacePanel) panel.paint();
  }

  /** The pictures keep their size until the hand lets go. */
  profileChanged() {
    this.profile.update();
    const { element: strip, plots } = this.profile;
    place(strip, plots, profileGrid(plots.length, this.element.clientWidth));
    for (const plot of plots) plot.paint();
    this.point(this.pointer);
    this.toolbar.update();
  }

  /** Choose every scale afresh, for the data as it is now. */
  refit() {
    this.refits++;
    this.#replace(
      this.panels.map(({ data }) => data),
      this.status,
    );
  }

  freeScales() {
    this.areScalesFree = !this.areScalesFree;
    this.refit();
  }

  close() {
    this.toolbar.stop();
    this.show([], { ...this.status, isTyping: false });
    [this.#lastPicture, this.#alone] = [null, null];
  }

  reset() {
    [this.turn, this.areScalesFree, this.#alone] = [[0, 0], false, null];
    this.refits++;
    this.#cameras.clear();
    this.profile.clear();
    if (this.wipe.left) this.wipe.toggle();
    this.arrange(true);
    this.ask({ type: "reset" });
  }
}

/**
 * All that the sizes depend on. The layout stays as it is until this changes.
 * @type {(panels: any[], status: Status) => string}
 */
function outlineOf(panels, { texts }) {
  const shapes = panels.map(({ kind, shape, size, aspect }) => [
    kind,
    shape?.slice(0, 2),
    size,
    aspect,
  ]);
  return JSON.stringify([shapes, texts.length > 0]);
}

/**
 * @param {HTMLElement} holder
 * @param {Panel<any>[]} panels
 * @param {{columns: number, width: number, height: number}} grid
 * @returns {Panel<any>[]} Those whose size has changed.
 */
function place(holder, panels, { columns, width, height }) {
  holder.style.gridTemplateColumns = `repeat(${columns}, max-content)`;
  return panels.filter((panel) => panel.resize(width, height));
}
