// A line across the pictures, and a plot for each of the values along it.

import { CurvesPanel } from "./curves.js";
import { element } from "./dom.js";
import { isSamePair } from "./numbers.js";
import { pack } from "./scene.js";

/** @import {PicturePanel} from "./picture.js" */
/** @import {CurvesData, Pair} from "./scene.js" */
/** @import {Viewer} from "./viewer.js" */

const CHANNELS = [
  ["red", "#D55E00"],
  ["green", "#009E73"],
  ["blue", "#0072B2"],
];

export class Profile {
  /** Whether every drag draws a line. Otherwise only one that has nothing else to do does. */
  isArmed = false;
  /** @type {Pair | null} Where the line begins, while the keys are drawing it. */
  anchor = null;
  /** @type {{from: Pair, to: Pair, whole: Pair} | null} */
  line = null;
  /** @type {CurvesPanel[]} */
  plots = [];
  element = element("div", { class: "edgelab-grid edgelab-profiles" });

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
  }

  /** @type {(panel: PicturePanel, from: Pair, to: Pair) => void} */
  setLine(panel, from, to) {
    this.line = { from, to, whole: panel.data.whole };
    this.viewer.profileChanged();
  }

  /** Put away a profile that is showing; or else begin with a line across the middle. */
  toggle() {
    const panel = this.viewer.activePicture;
    if (this.line || !panel) {
      this.clear();
    } else {
      const [from, to] = [0, panel.width].map((x) => panel.toPixel({ x, y: panel.height / 2 }));
      this.isArmed = true;
      this.setLine(panel, from, to);
    }
    this.viewer.arrange(true);
  }

  clear() {
    [this.line, this.anchor, this.isArmed] = [null, null, false];
    this.viewer.profileChanged();
  }

  /** @param {PicturePanel} panel Returns the ends of the line, if it crosses this picture. */
  lineOn({ data }) {
    const line = this.line;
    return line && !data.weights && isSamePair(line.whole, data.whole)
      ? [line.from, line.to]
      : null;
  }

  /** The pixels nearest to the line, one for each row or column that it crosses. */
  #pixels() {
    const { from, to } = this.line ?? { from: [0, 0], to: [0, 0] };
    const steps = Math.max(Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1]), 1);
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    return Array.from({ length: steps + 1 }, (_, step) => {
      const [row, column] = [0, 1].map((i) =>
        Math.round(from[i] + ((to[i] - from[i]) * step) / steps),
      );
      return { pixel: /** @type {Pair} */ ([row, column]), distance: (length * step) / steps };
    });
  }

  /** @type {(plot: CurvesPanel, index: number) => {pixel: Pair, picture?: PicturePanel} | null} */
  pixelOf(plot, index) {
    if (!this.plots.includes(plot)) return null;
    const picture = this.viewer.pictures.find((panel) => this.lineOn(panel));
    return { pixel: this.#pixels()[index].pixel, picture };
  }

  /** Bring the plots up to date with the line and the pictures. */
  update() {
    const pictures = this.viewer.pictures.filter((panel) => this.lineOn(panel));
    if (!pictures.length) [this.line, this.anchor, this.isArmed] = [null, null, false];
    const data = pictures.map((panel) => this.#plotOf(panel));
    if (data.length !== this.plots.length) {
      this.plots = data.map((one) => new CurvesPanel(this.viewer, one));
      this.element.replaceChildren(...this.plots.map((plot) => plot.element));
    }
    for (const [index, plot] of this.plots.entries()) plot.update(data[index]);
  }

  /** @type {(panel: PicturePanel) => CurvesData} */
  #plotOf(panel) {
    const [samples, { title, unit, shape, isFixed }] = [this.#pixels(), panel.data];
    const x = pack(samples.map(({ distance }) => distance));
    const rows = samples
      .map(({ pixel }) => panel.indexOf(pixel))
      .map((index) => (index < 0 ? [] : panel.valuesAt(index)));
    const curves = (shape[2] > 1 ? CHANNELS : [["", "#0072B2"]]).map(([label, color], channel) => {
      const y = pack(rows.map((values) => values[channel] ?? NaN));
      return { label, color, style: samples.length < 40 ? "dots" : "line", x, y };
    });
    // The picture's own scale, so that the plot holds still too. But values that the author's
    // limits cut off, such as a halo's, are just what a profile is for.
    const found = isFixed ? rows.flat().filter(Number.isFinite) : [];
    const [low, high] = [Math.min, Math.max].map((f) =>
      f(panel.scale.low, panel.scale.high, ...found),
    );
    const margin = (high - low) / 20 || 1;
    const limits = this.viewer.areScalesFree ? [null, null] : [low - margin, high + margin];
    return {
      kind: "curves",
      title: `Profile: ${title}`,
      curves,
      aspect: null,
      x: { label: "distance (px)", limits: [null, null], isLog: false, marks: [] },
      y: { label: unit || "value", limits, isLog: false, marks: [] },
    };
  }
}
