// The viewer in a notebook: its messages to and from the kernel, and its place on the page.

import { adopt, name } from "./controls.js";
import { NARROW } from "./layout.js";
import { Viewer } from "./viewer.js";

/** @import {Ask, PanelData} from "./scene.js" */
/** @typedef {any} Channel The ipywidgets model of `viewer.Channel`. */

const COMMAND = "Run ▸ Restart Kernel and Run All Cells"; // as in stills.py
const STOPPED = `The kernel has stopped. To bring the controls to life, choose ${COMMAND}.`;
const CUT_OFF = `Waiting for Jupyter. If it was stopped: start it, reload, and choose ${COMMAND}.`;

/**
 * Show what `channel` holds in `host`, and return a function that takes it away.
 * @param {HTMLElement} host
 * @param {Channel} channel
 */
export function mount(host, channel) {
  const leaving = new AbortController();
  const explorer = () => /** @type {HTMLElement} */ (host.closest(".edgelab-explorer") ?? host);
  const scroller = () =>
    host.closest(".jp-WindowedPanel-outer, .jp-OutputArea.jp-LinkedOutputView");
  const requests = makeRequests(channel, () => !!viewer.asleep, leaving.signal);
  /** @type {Viewer} */
  const viewer = new Viewer(requests.ask, () => {
    const controls = explorer().offsetHeight - viewer.element.offsetHeight;
    return Math.min(scroller()?.clientHeight || innerHeight, innerHeight) - controls - 16;
  });
  host.append(viewer.element);

  let toldOfScreen = "";
  /** What matplotlib draws cannot adapt itself, so the kernel has to know the screen. */
  function tellScreen() {
    const drawings = viewer.panels.filter(({ data }) => data.screen);
    if (!drawings.length || !host.clientWidth) return; // in this order: a width costs a layout
    const screen = [isDark(), Math.min(Math.ceil(devicePixelRatio), 2), host.clientWidth < NARROW];
    const isUnfit = drawings.some(({ data }) => `${data.screen}` !== `${screen}`);
    if (!isUnfit || toldOfScreen === `${screen}`) return;
    toldOfScreen = `${screen}`;
    requests.ask({ type: "screen", screen });
  }

  let panels = makePanelReader(channel);
  function show() {
    if (!channel.get("status")) return;
    viewer.show(panels(), channel.get("status"));
    name(explorer(), viewer);
    tellScreen();
  }

  /** @type {Element | null} */
  let outputs = null;
  let surroundings = "";
  function fit() {
    if (!host.clientWidth) return;
    if (!surroundings) {
      outputs = host.closest(".jp-OutputArea");
      outputs?.classList.add("edgelab-is-live"); // hides the advice that goes with the still
      adopt(explorer(), viewer, leaving.signal);
      for (const other of [explorer(), scroller()]) if (other) sizes.observe(other);
    }
    const now = `${[host.clientWidth, viewer.room(), devicePixelRatio, isDark()]}`;
    if (now === surroundings) return;
    surroundings = now;
    viewer.setTheme(isDark());
    tellScreen();
  }

  const kernel = channel.widget_manager.kernel;
  function checkKernel() {
    const asleep = whyAsleep(channel, kernel);
    if (asleep === viewer.asleep) return;
    viewer.asleep = asleep;
    explorer().classList.toggle("edgelab-asleep", !!asleep);
    explorer().querySelector(".edgelab-controls")?.toggleAttribute("inert", !!asleep);
    requests.giveUp();
    viewer.tell();
  }

  // Not at once: resizing within an observer is a loop, and a new theme hides the page for a frame.
  const fitSoon = () => requestAnimationFrame(fit);
  const [sizes, theme] = [new ResizeObserver(fitSoon), new MutationObserver(fitSoon)];
  // Jupyter has no one event for a kernel that is culled, crashes or is cut off, so we look.
  const watch = setInterval(checkKernel, 400);
  sizes.observe(host);
  theme.observe(document.body, {
    attributeFilter: ["data-jp-theme-light", "data-vscode-theme-kind"],
  });
  addEventListener("resize", fit, { signal: leaving.signal });
  channel.on("change:serial", show);
  channel.off("destroy", forget).on("destroy", forget);
  show();
  fit();

  return () => {
    leaving.abort();
    sizes.disconnect();
    theme.disconnect();
    clearInterval(watch);
    channel.off("change:serial", show);
    // JupyterLab holds on to observers and to closed models, so the pictures are let go by hand.
    viewer.close();
    panels = () => [];
    if (
      ![...(outputs?.querySelectorAll(".edgelab-viewer") ?? [])].some((v) => v !== viewer.element)
    ) {
      outputs?.classList.remove("edgelab-is-live");
    }
  };
}

/** @this {Channel} */
function forget() {
  for (const name of Object.keys(this.attributes).filter((key) => /^\d/.test(key))) {
    for (const state of [this.attributes, this.changed, this._previousAttributes])
      delete state?.[name];
  }
}

function isDark() {
  const { jpThemeLight, vscodeThemeKind } = document.body.dataset;
  return jpThemeLight === "false" || vscodeThemeKind === "vscode-dark";
}

/** @type {(channel: Channel, kernel: any) => string} */
function whyAsleep(channel, kernel) {
  const isGone =
    kernel?.isDisposed ||
    kernel?.status === "dead" ||
    kernel?.hasComm?.(channel.model_id) === false;
  if (!channel.comm_live || isGone) return STOPPED;
  return (kernel?.connectionStatus ?? "connected") === "connected" ? "" : CUT_OFF;
}

/**
 * Put each panel together from its parts. One whose parts are all as before stays the same object.
 * @param {Channel} channel
 */
function makePanelReader(channel) {
  /** @type {{parts: unknown[], data: PanelData}[]} */
  let known = [];
  return () => {
    known = Array.from({ length: channel.get("count") ?? 0 }, (_, index) => {
      const parts = ["", " values", " arrows"].map((part) => channel.get(`${index}${part}`));
      const isSame = known[index]?.parts.every((part, i) => part === parts[i]);
      return isSame
        ? known[index]
        : { parts, data: { ...parts[0], values: parts[1], arrows: parts[2] } };
    });
    return known.map(({ data }) => data);
  };
}

/** @type {(channel: Channel, isAsleep: () => boolean, signal: AbortSignal) => {ask: Ask, giveUp: () => void}} */
function makeRequests(channel, isAsleep, signal) {
  /** @type {Map<number, () => void>} */
  const open = new Map();
  /** @param {{done: number}} reply */
  async function onReply({ done }) {
    await channel.state_change; // the picture that answers it may still be on its way in
    open.get(done)?.();
    open.delete(done);
  }
  channel.on("msg:custom", onReply);
  signal.addEventListener("abort", () => channel.off("msg:custom", onReply));
  return {
    ask: (action, piece) =>
      new Promise((resolve) => {
        if (isAsleep()) return resolve();
        const id = Math.random(); // other views of this explorer hear the reply too
        open.set(id, resolve);
        channel.send({ ...action, id }, undefined, piece ? [piece] : []);
      }),
    giveUp() {
      for (const resolve of open.values()) resolve();
      open.clear();
    },
  };
}
