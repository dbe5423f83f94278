// The buttons above the panels, and the list of gestures and keys.

import { button, element, setText } from "./dom.js";

/** @import {Viewer} from "./viewer.js" */

const PACE = 110; // milliseconds a step, at the least
const HELP = [
  ["Read values", "Point, or tap", "Arrows; with Shift, 10 at a time"],
  ["Zoom", "Ctrl + wheel, or pinch", "+ and −; 0 shows it all"],
  ["Pan", "Drag, when zoomed in", "Arrows, past the edge"],
  ["Profile", "Drag; with Shift, at any time", "P, arrows, P"],
  ["Choose a pixel", "Click, or drag its frame", "Arrows"],
  ["Change a weight", "Drag it up or down", "Arrows, then + and −"],
  ["Turn a surface", "Drag", "Arrows; with Shift, read values"],
];

export class Toolbar {
  #isPlaying = false;

  /** @param {Viewer} viewer */
  constructor(viewer) {
    this.viewer = viewer;
    this.zoom = [
      button("+", "Zoom in", () => viewer.zoom(2)),
      button("−", "Zoom out", () => viewer.zoom(0.5)),
      button("Fit", "Fit the whole picture", () => viewer.zoom(0)),
    ];
    this.profile = button("Profile", "Profile along a line", () => viewer.profile.toggle());
    this.wipe = button("Wipe", "Wipe between two panels", () => viewer.wipe.toggle());
    this.free = button("Free scales", "Free scales", () => viewer.freeScales());
    this.player = button("Play", "Play", () => this.#play());
    this.player.className = "edgelab-play";
    this.steps = [
      button("‹", "Step back", () => this.#step(-1)),
      this.player,
      button("›", "Step forward", () => this.#step(1)),
    ];
    const reset = button("Reset", "Reset", () => {
      this.stop();
      viewer.reset();
    });
    const rows = [["To", "Pointer", "Keys, on a panel"], ...HELP].map((row, index) =>
      element("tr", {}, ...row.map((text) => element(index ? "td" : "th", {}, text))),
    );
    this.help = element("table", { class: "edgelab-help", hidden: "" }, ...rows);
    this.helper = button("?", "Help", () => {
      this.help.hidden = !this.help.hidden;
      this.update();
    });
    const groups = [
      this.zoom,
      [this.profile, this.wipe],
      this.steps,
      [this.free, reset, this.helper],
    ];
    this.element = element(
      "div",
      { class: "edgelab-toolbar", role: "group", "aria-label": "Viewer" },
      ...groups.map((buttons) => element("span", {}, ...buttons)),
      this.help,
    );
  }

  update() {
    const { viewer } = this;
    const { play } = viewer.status;
    for (const one of [...this.zoom, this.profile]) one.disabled = !viewer.activePicture;
    this.wipe.disabled = !viewer.wipe.candidates.length;
    for (const one of this.steps) [one.hidden, one.disabled] = [!play, !!viewer.asleep];
    const name = `${this.#isPlaying ? "Pause" : "Play"} ${play?.name ?? ""}`;
    setText(this.player, name);
    this.player.setAttribute("aria-label", name);
    this.player.title = name;
    this.profile.setAttribute("aria-pressed", `${!!viewer.profile.line}`);
    this.wipe.setAttribute("aria-pressed", `${!!viewer.wipe.left}`);
    this.free.setAttribute("aria-pressed", `${viewer.areScalesFree}`);
    this.helper.setAttribute("aria-expanded", `${!this.help.hidden}`);
    viewer.wipe.element.hidden = !viewer.wipe.left;
  }

  stop() {
    this.#isPlaying = false;
    this.update();
  }

  /** @param {number} by */
  #step(by) {
    this.stop();
    this.viewer.ask({ type: "step", by });
  }

  /** Counts the presses of Play, so that a loop that was paused cannot wake up beside a new one. */
  #round = 0;

  async #play() {
    const [{ viewer }, round] = [this, ++this.#round];
    this.#isPlaying = !this.#isPlaying;
    this.update();
    const left = () => (viewer.status.play?.last ?? 0) - (viewer.status.play?.notch ?? 0);
    let by = left() > 0 ? 1 : -(viewer.status.play?.notch ?? 0); // from the end, start again
    while (this.#isPlaying && round === this.#round) {
      const pause = new Promise((wake) => setTimeout(wake, PACE));
      await Promise.all([viewer.ask({ type: "step", by }), pause]);
      if (round === this.#round && (left() <= 0 || viewer.asleep)) this.stop();
      by = 1;
    }
  }
}
