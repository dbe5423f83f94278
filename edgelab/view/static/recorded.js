// The viewer on a page without a kernel: it shows frames that were computed in advance.

import { element } from "./dom.js";
import { clamp, isSamePair } from "./numbers.js";
import { makeControl } from "./recorded_controls.js";
import { isGradual, Settings } from "./recorded_settings.js";
import { Store } from "./recorded_store.js";
import { Viewer } from "./viewer.js";

/** @import {Dial, Setting} from "./recorded_settings.js" */
/** @import {Place} from "./recorded_store.js" */

/**
 * @typedef {object} Index As `course/recording/frames.py` writes it.
 * @property {Dial[]} dials
 * @property {Setting[]} settings
 * @property {Place[]} frames One for each setting.
 * @property {boolean} isComplete
 * @property {string} remark
 */

const LIKES_DARK = matchMedia("(prefers-color-scheme: dark)");
const OUR_KEYS = /^(.|Arrow\w+|Home|End|Enter)$/; // a deck would take them to change the slide

/** @param {Document} page Its explorers come to life as the reader gets near them. */
export function watch(page) {
  const sight = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        sight.unobserve(target);
        start(/** @type {HTMLElement} */ (target));
      }
    },
    { rootMargin: "200px" },
  );
  for (const host of page.querySelectorAll(".edgelab-recorded")) sight.observe(host);
}

/** @param {HTMLElement} host */
async function start(host) {
  try {
    const store = new Store(new URL(host.dataset.recording ?? "", document.baseURI));
    /** @type {Index} */
    const index = await store.index();
    await store.frame(index.frames[0]); // the still stays until there is something to replace it
    await new Player(host, store, index).go(index.settings[0]);
  } catch (error) {
    const why = `This explorer stays a still picture. ${/** @type {Error} */ (error).message}`;
    host.append(element("p", { class: "edgelab-remark" }, why));
  }
}

class Player {
  #epoch = 0;
  #isHeld = false; // by a hand, as opposed to a key
  #isLoading = false;
  #surroundings = "";

  /**
   * @param {HTMLElement} host
   * @param {Store} store
   * @param {Index} index
   */
  constructor(host, store, { dials, settings, frames, isComplete, remark }) {
    this.host = host;
    this.store = store;
    this.frames = frames;
    this.settings = new Settings(dials, settings);
    this.shown = this.settings.now;
    this.note = "";
    const step = dials.findIndex(({ name, kind }) => name === "step" && kind === "slider");
    this.playsStep = step >= 0;
    this.played = this.playsStep ? step : dials.findIndex(({ kind }) => kind === "slider");
    this.controls = dials.map((_, dial) =>
      makeControl(this.settings, dial, (value) => this.#move(dial, value)),
    );
    this.viewer = new Viewer(
      (action) => this.#answer(action),
      () => this.#room(),
    );
    const typing = dials.some(({ kind }) => kind === "text") ? ", and lets you type" : "";
    const rest = `${settings.length} settings are recorded here. The notebook has the rest${typing}.`;
    this.element = element(
      "div",
      { class: "edgelab-player" },
      element("div", { class: "edgelab-dials" }, ...this.controls.map((c) => c?.element ?? "")),
      this.viewer.element,
      element("p", { class: "edgelab-remark" }, `${isComplete ? "" : rest} ${remark}`.trim()),
    );
    host.append(this.element);
    host.classList.add("edgelab-is-live");
    this.#listen();
  }

  #listen() {
    const hold = (/** @type {Event} */ event) => {
      this.#isHeld = event.type === "pointerdown";
    };
    this.host.addEventListener("pointerdown", hold, { capture: true });
    for (const type of ["click", "pointercancel", "keydown"]) {
      addEventListener(type, hold, { capture: true });
    }
    this.host.addEventListener("keydown", (event) => {
      if (OUR_KEYS.test(event.key)) event.stopPropagation();
    });
    // Not at once: resizing within an observer is a loop, and a deck has yet to choose its scale.
    const fitSoon = () => requestAnimationFrame(() => this.#fit());
    new ResizeObserver(fitSoon).observe(this.host);
    const themes = { attributeFilter: ["data-theme"], subtree: true };
    new MutationObserver(fitSoon).observe(document, themes);
    LIKES_DARK.addEventListener("change", fitSoon);
    addEventListener("resize", fitSoon);
    this.#fit();
  }

  #room() {
    const given = Number.parseFloat(getComputedStyle(this.host).getPropertyValue("--edgelab-room"));
    const around = this.element.offsetHeight - this.viewer.element.offsetHeight;
    return (given || innerHeight - 80) - around;
  }

  #fit() {
    const { host, viewer } = this;
    if (!host.offsetWidth) return;
    const theme = host.closest("[data-theme]")?.getAttribute("data-theme");
    const isDark = theme === "dark" || (theme === "auto" && LIKES_DARK.matches);
    const enlarged = Math.round((50 * host.getBoundingClientRect().width) / host.offsetWidth) / 50;
    const now = `${[host.offsetWidth, viewer.room(), devicePixelRatio, enlarged, isDark]}`;
    if (now === this.#surroundings) return;
    this.#surroundings = now;
    viewer.magnification = enlarged;
    this.element.style.colorScheme = isDark ? "dark" : "light";
    viewer.setTheme(isDark);
  }

  /** @type {(dial: number, value: number) => Promise<void>} */
  #move(dial, value) {
    const { settings } = this;
    if (settings.dials[dial].kind !== "slider") return this.go(settings.choose(dial, value), dial);
    if (!this.playsStep) this.played = dial;
    return this.go(settings.slide(dial, value, !this.#isHeld), dial);
  }

  /** @param {any} action Does what `Explorer._on_action` does in a notebook. */
  async #answer({ type, pixel, name, weight, by }) {
    const { settings, played } = this;
    if (type === "pick") {
      const dial = settings.dials.findIndex(({ kind }) => kind === "pixel");
      const setting = settings.pick(dial, pixel, this.viewer.status.pick?.whole ?? [1, 1]);
      const nearest = settings.dials[dial].values[setting[dial]];
      const note = `The nearest recorded pixel is row ${nearest[0]}, column ${nearest[1]}.`;
      await this.go(setting, dial, isSamePair(nearest, pixel) ? "" : note);
    } else if (type === "weigh") {
      const dial = settings.dials.findIndex((one) => one.name === name);
      const setting = settings.weigh(dial, pixel, weight, !this.#isHeld);
      const found = settings.dials[dial].values[setting[dial]][pixel[0]][pixel[1]];
      await this.go(setting, dial, found === weight ? "" : "This is the nearest recorded mask.");
    } else if (type === "step") {
      const notch = clamp(settings.now[played] + by, 0, settings.dials[played].values.length - 1);
      await this.go(settings.slide(played, notch, true), played);
    } else if (type === "reset") {
      this.#epoch++;
      await this.go(settings.all[0]);
    }
  }

  /**
   * Put all controls on a recorded setting, so that they never say what the panels do not show.
   * @param {Setting} setting
   * @param {number} [moved] The dial that the reader moved.
   */
  async go(setting, moved, note = "") {
    const { dials, now } = this.settings;
    const changed = dials.filter((_, dial) => setting[dial] !== now[dial]);
    const others = moved === undefined ? [] : changed.filter((dial) => dial !== dials[moved]);
    const labels = others.map(({ label }) => `“${label}”`).join(" and ");
    if (note || changed.length) {
      this.note = labels ? `To reach a recorded setting, ${labels} had to change too.` : note;
    }
    if (!changed.every(isGradual)) this.#epoch++;
    this.#setControls(setting);
    if (this.#isLoading) return; // moves that arrive meanwhile are answered together
    this.#isLoading = true;
    this.element.setAttribute("aria-busy", "true");
    try {
      do await this.#show(this.settings.now);
      while (this.shown !== this.settings.now);
      if (moved !== undefined && dials[moved].kind === "slider") this.#loadAhead(moved, now[moved]);
    } catch (error) {
      this.#setControls(this.shown);
      this.viewer.toolbar.stop();
      this.viewer.tell({ error: /** @type {Error} */ (error).message });
    }
    this.#isLoading = false;
    this.element.removeAttribute("aria-busy");
  }

  /**
   * A slider will probably go on as it came, and a network is slow.
   * @type {(dial: number, from: number) => void}
   */
  #loadAhead(dial, from) {
    const at = this.settings.now[dial];
    const next = this.settings.slide(dial, at + Math.sign(at - from), true);
    this.#frame(next).catch(() => {}); // the reader is told if that frame is asked for
  }

  /** @param {Setting} setting */
  #frame(setting) {
    return this.store.frame(this.frames[this.settings.all.indexOf(setting)]);
  }

  /** @param {Setting} setting */
  #setControls(setting) {
    this.settings.now = setting;
    for (const [dial, control] of this.controls.entries()) control?.show(setting[dial]);
  }

  /** @param {Setting} setting */
  async #show(setting) {
    const { settings, played } = this;
    const { panels, status } = await this.#frame(setting);
    if (setting !== settings.now) return; // the controls have moved on
    if (played >= 0) {
      const last = Math.max(...settings.within(played).map((other) => other[played]));
      status.play = { name: settings.dials[played].label, notch: setting[played], last };
    }
    const [note, epoch] = [this.note || status.note, this.#epoch];
    this.viewer.show(panels, { ...status, note, epoch, error: "", isTyping: false });
    this.shown = setting;
  }
}
