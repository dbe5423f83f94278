// The panel for line plots.

import { element } from "./dom.js";
import { listen } from "./gestures.js";
import { clamp, ticks, write } from "./numbers.js";
import { ARROWS, Panel } from "./panel.js";
import { arrow, dots, slantedText, stroke } from "./pen.js";
import { unpack } from "./scene.js";

/** @import {Axis, CurvesData, Scale} from "./scene.js" */
/** @import {Context} from "./pen.js" */
/** @import {Viewer} from "./viewer.js" */

const MARGIN = { left: 56, right: 14, top: 6, bottom: 34 };
const DASHES = [
  [6, 4],
  [1.5, 3],
  [7, 3, 1.5, 3],
];

/** @extends {Panel<CurvesData>} */
export class CurvesPanel extends Panel {
  /** @type {Scale} */
  #along = { low: 0, high: 1 };

  /**
   * @param {Viewer} viewer
   * @param {CurvesData} data
   */
  constructor(viewer, data) {
    super(viewer, data);
    listen(this.stage, { hover: (at) => this.#pointAt(at && this.#nearest(at.x, at.y)) });
  }

  get curves() {
    return this.data.curves.map((curve) => ({ ...curve, x: unpack(curve.x), y: unpack(curve.y) }));
  }

  naturalScale() {
    const { x, y } = this.data;
    this.#along = extent(
      x,
      this.curves.map((curve) => curve.x),
    );
    const scale = extent(
      y,
      this.curves.map((curve) => curve.y),
    );
    return { scale, isFixed: !y.limits.includes(null), of: `${y.label} ${y.isLog} ${y.limits}` };
  }

  isFlat() {
    return this.curves.every(({ y }) => y.every((value) => !(Math.abs(value - y[0]) > 1e-12)));
  }

  describe() {
    /** @type {(axis: Axis, scale: Scale) => string} */
    const span = ({ label }, { low, high }) =>
      `${label} from ${write(low, 3)} to ${write(high, 3)}`;
    return `a plot of ${span(this.data.y, this.scale)}, against ${span(this.data.x, this.#along)}`;
  }

  /** @type {(width: number, height: number) => number[]} */
  sizeWithin(width, height) {
    const [beside, below] = [MARGIN.left + MARGIN.right, MARGIN.top + MARGIN.bottom];
    if (!this.data.aspect) return [Math.min(width, 760), Math.min(height, 0.85 * width, 330)];
    const side = Math.min(width - beside, height - below, 340);
    return [side + beside, side + below];
  }

  #entries() {
    const marks = [...this.data.y.marks, ...this.data.x.marks];
    return [
      ...this.data.curves.map(({ label, color, style }) => ({ label, color, style })),
      ...marks.map(([label], i) => ({
        label,
        color: "",
        style: i % 3 === 1 ? "points" : "dashed",
      })),
    ].filter(({ label }) => label && !label.startsWith("_"));
  }

  fillKey() {
    const entries = this.#entries().map(({ label, color, style }) => {
      const sample = element("i", { class: `edgelab-${style}` });
      sample.style.color = color;
      return element("span", {}, sample, label);
    });
    this.key.replaceChildren(...entries);
  }

  /** @param {Context} context */
  drawKey(context) {
    const entries = this.#entries();
    const room = this.width / entries.length;
    entries.forEach(({ label, color }, index) => {
      context.fillStyle = color || this.viewer.theme.ink;
      context.fillText(`— ${label}`, (index + 0.5) * room, this.height + 10, room);
    });
  }

  /** @type {(x: number, y: number) => number[]} */
  #toScreen(x, y) {
    const { left, right, top, bottom } = MARGIN;
    return [
      left + share(x, this.#along, this.data.x.isLog) * (this.width - left - right),
      this.height - bottom - share(y, this.scale, this.data.y.isLog) * (this.height - top - bottom),
    ];
  }

  /** @param {Context} context */
  draw(context) {
    const [left, bottom] = this.#toScreen(this.#along.low, this.scale.low);
    const [right, top] = this.#toScreen(this.#along.high, this.scale.high);
    /** @param {number} value */
    const upright = (value) => [top, bottom].map((y) => [this.#toScreen(value, 1)[0], y]);
    /** @param {number} value */
    const level = (value) => [left, right].map((x) => [x, this.#toScreen(1, value)[1]]);
    const [{ ink, grid }, { x, y }] = [this.viewer.theme, this.data];
    const xTicks = ticks(this.#along.low, this.#along.high, (right - left) / 60, x.isLog);
    const yTicks = ticks(this.scale.low, this.scale.high, (bottom - top) / 36, y.isLog);
    stroke(context, [...xTicks.map(upright), ...yTicks.map(level)], grid);
    stroke(context, [upright(this.#along.low), level(this.scale.low)], ink);

    context.fillStyle = ink;
    for (const tick of xTicks) context.fillText(tickText(tick), upright(tick)[0][0], bottom + 10);
    context.fillText(x.label, (left + right) / 2, bottom + 26);
    slantedText(context, y.label, [8, (top + bottom) / 2], -Math.PI / 2, top + bottom);
    context.textAlign = "right";
    for (const tick of yTicks) context.fillText(tickText(tick), left - 4, level(tick)[0][1], 36);
    context.textAlign = "center";

    context.save();
    context.beginPath();
    context.rect(left - 3, top - 3, right - left + 6, bottom - top + 6);
    context.clip();
    const marks = [...y.marks.map(([, at]) => level(at)), ...x.marks.map(([, at]) => upright(at))];
    for (const [i, line] of marks.entries()) stroke(context, [line], ink, { dash: DASHES[i % 3] });
    const faintFirst = this.curves.sort((a, b) => +(b.style === "faint") - +(a.style === "faint"));
    for (const curve of faintFirst) {
      const points = Array.from(curve.x, (value, i) => this.#toScreen(value, curve.y[i]));
      drawCurve(context, points, curve.style, curve.color);
    }
    context.restore();
  }

  /**
   * Find the sample nearest to a spot: along x, unless a curve doubles back.
   * @type {(x: number, y: number) => {curve: number, index: number} | null}
   */
  #nearest(x, y) {
    let [found, least] = [/** @type {{curve: number, index: number} | null} */ (null), Infinity];
    const weight = this.#isGraph() ? 1e-3 : 1;
    this.curves.forEach((curve, number) => {
      curve.x.forEach((value, index) => {
        const [across, down] = this.#toScreen(value, curve.y[index]);
        const distance = Math.hypot(across - x, weight * (down - y));
        if (distance < least) [found, least] = [{ curve: number, index }, distance];
      });
    });
    return found;
  }

  /** Whether every curve has one y for each x. */
  #isGraph() {
    const isSorted = (/** @type {import("./scene.js").Values} */ x) =>
      [1, -1].some((way) => x.every((value, i) => !i || !(way * (value - x[i - 1]) < 0)));
    return !this.data.aspect && this.curves.every(({ x }) => isSorted(x));
  }

  /** @param {{curve: number, index: number} | null} sample */
  #pointAt(sample) {
    const along = sample && {
      label: this.data.x.label,
      value: this.curves[sample.curve].x[sample.index],
    };
    const onLine = sample && this.viewer.profile.pixelOf(this, sample.index);
    this.viewer.point(along && { panel: this, sample, along, ...onLine });
  }

  /** The x of the pointer, if it is here, on a plot with the same axis, or on a picture's column. */
  #pointedX() {
    const { along, pixel, picture } = this.viewer.pointer ?? {};
    if (along?.label === this.data.x.label) return along.value;
    const isRow = this.curves.every(({ x }) => x[0] === 0 && x.length === picture?.data.whole[1]);
    return this.data.x.label === "x (px)" && isRow ? pixel?.[1] : undefined;
  }

  /** @param {Context} context */
  drawPointer(context) {
    const [{ panel, sample } = {}, x] = [this.viewer.pointer ?? undefined, this.#pointedX()];
    const isGraph = x !== undefined && this.#isGraph();
    if (x === undefined || (!isGraph && panel !== this)) return "";
    const readings = this.curves.flatMap((curve, number) => {
      const index = isGraph ? closest(curve.x, x) : number === sample?.curve ? sample.index : -1;
      return index >= 0 && index < curve.x.length ? [{ ...curve, index }] : [];
    });
    const across = this.#toScreen(x, 1)[0];
    const hair = [MARGIN.top, this.height - MARGIN.bottom].map((y) => [across, y]);
    if (isGraph) stroke(context, [hair], "#888888");
    const words = readings.map(({ label, color, index, ...curve }) => {
      const spot = this.#toScreen(curve.x[index], curve.y[index]);
      dots(context, [spot], color, 4, this.viewer.theme.ink);
      const [name, value] = [label || this.data.y.label, write(curve.y[index], 5)];
      if (!isGraph) return `${this.data.y.label} = ${value}${label && ` (${label})`}`;
      const isElsewhere = write(curve.x[index], 3) !== write(x, 3);
      return `${name}: ${value}${isElsewhere ? ` (at ${write(curve.x[index], 4)})` : ""}`;
    });
    return words.length ? [`${this.data.x.label} = ${write(x, 4)}`, ...words].join("; ") : "";
  }

  /** @param {KeyboardEvent} event */
  press({ key, shiftKey }) {
    const [way, { panel, sample } = {}] = [ARROWS[key], this.viewer.pointer ?? undefined];
    if (!way || !this.curves.length) return false;
    const from = (panel === this && sample) || { curve: 0, index: -way[1] };
    const curve = clamp(from.curve + way[0], 0, this.curves.length - 1);
    const last = this.curves[curve].x.length - 1;
    this.#pointAt({ curve, index: clamp(from.index + way[1] * (shiftKey ? 10 : 1), 0, last) });
    return true;
  }
}

/** @param {number} tick */
const tickText = (tick) => write(tick, 10).replace("-", "−");

/** @type {(value: number, scale: Scale, isLog: boolean) => number} */
function share(value, { low, high }, isLog) {
  return isLog ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/** @type {(values: ArrayLike<number>, wanted: number) => number} Returns the index. */
function closest(values, wanted) {
  let best = 0;
  for (let i = 1; i < values.length; i++) {
    if (!(Math.abs(values[i] - wanted) >= Math.abs(values[best] - wanted))) best = i;
  }
  return best;
}

/** @type {(axis: Axis, arrays: Iterable<number>[]) => Scale} The limits given, or else found. */
function extent({ limits, isLog, marks }, arrays) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of [...arrays, marks.map(([, at]) => at)]) {
    for (const given of values) {
      const value = isLog ? Math.log(given) : given;
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  if (low > high) [low, high] = [0, 1];
  const margin =
    high - low > 1e-12 * Math.abs(high) ? 0.04 * (high - low) : Math.abs(high) / 20 || 1;
  const ends = [low - margin, high + margin].map((end) => (isLog ? Math.exp(end) : end));
  const given = limits.map((end) => (isLog && end !== null && end <= 0 ? null : end));
  return { low: given[0] ?? ends[0], high: given[1] ?? ends[1] };
}

/** @type {(context: Context, points: number[][], style: string, color: string) => void} */
function drawCurve(context, points, style, color) {
  if (style === "steps") {
    const corners = points.flatMap(([x, y], i) =>
      [points[i - 1], points[i + 1]].map((next) => [(x + (next?.[0] ?? x)) / 2, y]),
    );
    stroke(context, [corners], color, { width: 2 });
  } else if (style === "arrow" && points.length > 1) {
    const head = arrow(points[points.length - 2], points[points.length - 1], 11);
    stroke(context, [points, ...head], color, { width: 2.5 });
  } else if (style !== "points") {
    const width = style === "line" ? 2 : 1.4;
    stroke(context, [points], color, { width, dash: style === "dashed" ? DASHES[0] : [] });
  }
  if (style === "dots" || style === "points") dots(context, points, color, 3);
}
