// What the ipywidgets controls lack: names for a screen reader, keys of their own, and uploads.

import { element } from "./dom.js";

/** @import {Viewer} from "./viewer.js" */

const PIECE = 2 * 2 ** 20; // bytes; Jupyter drops its connection at a message of 10 MiB
const OURS = /^(.|Arrow\w+|Home|End|Page\w+|Enter)$/;

/**
 * @param {HTMLElement} explorer
 * @param {Viewer} viewer
 * @param {AbortSignal} signal
 */
export function adopt(explorer, viewer, signal) {
  const chooser = element("input", { type: "file", hidden: "" }); // any ending: the content tells
  viewer.element.append(chooser);
  chooser.addEventListener("change", async () => {
    if (chooser.files?.[0]) await upload(chooser.files[0], viewer);
    chooser.value = ""; // so that the same file counts as a change
  });
  explorer.addEventListener(
    "click",
    ({ target }) =>
      target instanceof Element && target.closest(".edgelab-upload") && chooser.click(),
    { signal },
  );
  // Jupyter would take these keys to move between cells, or even to delete one.
  explorer.addEventListener(
    "keydown",
    (event) => {
      const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
      const isCommand = ctrlKey || metaKey || altKey || (shiftKey && key === "Enter");
      if (!isCommand && OURS.test(key)) event.stopPropagation();
    },
    { signal },
  );
  // The controls arrive one by one, and a slider makes its handle anew when its range changes.
  const watcher = new MutationObserver((changes) => {
    if (changes.some(({ target }) => !viewer.element.contains(target))) name(explorer, viewer);
  });
  watcher.observe(explorer, { childList: true, subtree: true });
  signal.addEventListener("abort", () => watcher.disconnect());
  name(explorer, viewer);
}

/** @type {(explorer: HTMLElement, viewer: Viewer) => void} */
export function name(explorer, { status }) {
  for (const control of explorer.querySelectorAll(".edgelab-controls > *")) {
    const label = control.querySelector(".widget-label")?.textContent?.trim();
    for (const part of control.querySelectorAll(
      ".noUi-handle, select, textarea, .widget-readout",
    )) {
      const isReadout = part.matches(".widget-readout");
      if (!label || part.hasAttribute("aria-label")) continue;
      part.setAttribute("aria-label", isReadout ? `${label}, as a number` : label);
      if (isReadout) part.setAttribute("role", "textbox");
    }
  }
  if (!status.upload?.name) return;
  const text = `${status.upload.option}: ${status.upload.name}`;
  for (const option of explorer.querySelectorAll("option")) {
    if (option.value === status.upload.option && option.text !== text) option.text = text;
  }
}

/** @type {(file: File, viewer: Viewer) => Promise<void>} */
async function upload(file, viewer) {
  const [{ name, size }, limit] = [file, viewer.status.upload?.limit ?? 0];
  if (size > limit) {
    const error =
      `${name} is too large to upload: ${Math.ceil(size / 2 ** 20)} MiB, and the limit is ` +
      `${Math.round(limit / 2 ** 20)}. Open it by its path: put it beside this notebook, and ` +
      `pass image=el.load_image(${JSON.stringify(name)}) to el.explore.`;
    viewer.tell({ error });
    return;
  }
  try {
    for (let offset = 0; (offset < size || !offset) && !viewer.asleep; offset += PIECE) {
      viewer.tell({
        note: `Reading ${name}: ${Math.round((100 * offset) / (size || 1))}%`,
        error: "",
      });
      const piece = await file.slice(offset, offset + PIECE).arrayBuffer();
      await viewer.ask({ type: "upload", name, offset, size }, piece);
    }
  } catch (cause) {
    viewer.tell({ error: `The browser cannot read ${name}: ${cause}` });
  }
}
