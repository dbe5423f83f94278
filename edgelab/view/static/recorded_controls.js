// The controls of a recorded explorer, which are the browser's own.

import { element, setText } from "./dom.js";

/** @import {Dial, Settings} from "./recorded_settings.js" */
/** @typedef {{element: HTMLElement, show: (value: number) => void}} Control */

let lists = 0;

/**
 * Make the control for one dial. A pixel and a mask have none: they are worked in the picture.
 * @param {Settings} settings
 * @param {number} index
 * @param {(value: number) => void} onMove
 * @returns {Control | null}
 */
export function makeControl(settings, index, onMove) {
  const dial = settings.dials[index];
  if (dial.kind === "pixel" || dial.kind === "mask") return null;
  if (dial.kind === "slider") return slider(settings, index, onMove);
  if (dial.kind === "box") return box(dial, onMove);
  const recorded = new Set(settings.all.map((setting) => setting[index]));
  const options = dial.values.flatMap((text, value) =>
    recorded.has(value) ? [element("option", { value: `${value}` }, text)] : [],
  );
  const menu = element("select", { "aria-label": dial.label }, ...options);
  menu.addEventListener("change", () => onMove(Number(menu.value)));
  return {
    element: element("label", { class: `edgelab-${dial.kind}-control` }, dial.label, menu),
    show(value) {
      menu.value = `${value}`;
    },
  };
}

/** @type {(dial: Dial, onMove: (value: number) => void) => Control} */
function box({ label }, onMove) {
  const input = element("input", { type: "checkbox" });
  input.addEventListener("change", () => onMove(Number(input.checked)));
  return {
    element: element("label", { class: "edgelab-box-control" }, input, label),
    show(value) {
      input.checked = !!value;
    },
  };
}

/** @type {(settings: Settings, index: number, onMove: (value: number) => void) => Control} */
function slider(settings, index, onMove) {
  const { label, values } = settings.dials[index];
  const ticks = element("datalist", { id: `edgelab-ticks-${++lists}` });
  const range = { type: "range", max: `${values.length - 1}`, list: ticks.id };
  const input = element("input", { ...range, "aria-label": label });
  const readout = element("span", { "aria-hidden": "true" });
  input.addEventListener("input", () => onMove(input.valueAsNumber));
  return {
    element: element("label", {}, label, input, readout, ticks),
    show(value) {
      input.valueAsNumber = value;
      input.setAttribute("aria-valuetext", values[value]);
      setText(readout, values[value]);
      // Where notches are missing, ticks show those that leave the other controls as they are.
      const inLine = settings.all.filter((setting) =>
        setting.every((other, dial) => dial === index || other === settings.now[dial]),
      );
      const marked = inLine.length < values.length ? inLine : [];
      ticks.replaceChildren(...marked.map((one) => element("option", { value: `${one[index]}` })));
    },
  };
}
