// The panel for an array of pixels.

import { drawArrows, drawMarks, drawNumbers } from "./closeup.js";
import { colorize, cssGradient } from "./colors.js";
import { element, freshContext } from "./dom.js";
import { clamp, isSamePair, write } from "./numbers.js";
import { Panel } from "./panel.js";
import { box, dots, ORANGE, SKY, stroke } from "./pen.js";
import { handleKey, handlePointer } from "./picture_input.js";
import { unpack } from "./scene.js";

/** @import {Pair, PictureData} from "./scene.js" */
/** @import {Context} from "./pen.js" */
/** @import {Spot} from "./gestures.js" */
/** @import {Viewer} from "./viewer.js" */

const LARGEST_CELL = 76; // for a mask, which has only a few

/** @extends {Panel<PictureData>} */
export class PicturePanel extends Panel {
  /** @type {{of: unknown[], colors: ReturnType<typeof colorize>} | null} */
  #colored = null;

  /**
   * @param {Viewer} viewer
   * @param {PictureData} data
   */
  constructor(viewer, data) {
    super(viewer, data);
    handlePointer(this);
  }

  get camera() {
    return this.viewer.cameraFor(this.data.shape);
  }

  /** The side of a pixel on the screen. */
  get pixelSize() {
    const [rows, columns] = this.data.shape;
    return this.camera.zoom * Math.min(this.width / columns, this.height / rows);
  }

  get colors() {
    const { values, shape } = this.data;
    const of = [values, `${shape}`, this.scale];
    if (!this.#colored || of.some((part, index) => part !== this.#colored?.of[index])) {
      this.#colored = { of, colors: colorize(this.data, this.scale, this.#colored?.colors) };
    }
    return this.#colored.colors;
  }

  get isClickable() {
    return !this.data.weights && isSamePair(this.viewer.status.pick?.whole, this.data.whole);
  }

  /** @param {number[]} place A row and a column of the whole picture. */
  toScreen(place) {
    const { origin, stride, shape } = this.data;
    const { zoom, left, top } = this.camera;
    const [y, x] = [0, 1].map((i) => ((place[i] - origin[i]) / stride[i] + 0.5) / shape[i]);
    return [(x - left) * zoom * this.width, (y - top) * zoom * this.height];
  }

  /** @type {(spot: Spot) => Pair} The nearest pixel that the panel has. */
  toPixel({ x, y }) {
    const { origin, stride, shape } = this.data;
    const { zoom, left, top } = this.camera;
    const [row, column] = [top + y / this.height / zoom, left + x / this.width / zoom].map(
      (part, i) => origin[i] + stride[i] * clamp(Math.floor(part * shape[i]), 0, shape[i] - 1),
    );
    return [row, column];
  }

  /** @param {number[]} place Returns where its values are, or -1 if it has been cut off. */
  indexOf(place) {
    const { origin, stride, shape } = this.data;
    const [row, column] = [0, 1].map((i) => (place[i] - origin[i]) / stride[i]);
    const isHere = [row, column].every((n, i) => Number.isInteger(n) && n >= 0 && n < shape[i]);
    return isHere ? row * shape[1] + column : -1;
  }

  /** The pixel that the keys and the zoom buttons start from. */
  focusedPixel() {
    const { pixel, picture } = this.viewer.pointer ?? {};
    const choices = [picture === this && pixel, this.isClickable && this.viewer.picked];
    const isInSight = (/** @type {Pair} */ place) => {
      const [x, y] = this.toScreen(place);
      return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
    };
    const chosen = choices.find((place) => place && this.indexOf(place) >= 0 && isInSight(place));
    return chosen || this.toPixel({ x: this.width / 2, y: this.height / 2 });
  }

  /** @param {number} index */
  valuesAt(index) {
    const channels = this.data.shape[2];
    return [...unpack(this.data.values).subarray(channels * index, channels * (index + 1))];
  }

  /** The first row and column in sight, and those just beyond the last. */
  #window() {
    const [[rows, columns], { zoom, left, top }] = [this.data.shape, this.camera];
    /** @type {(start: number, side: number) => number} */
    const end = (start, side) => Math.min(Math.ceil((start + 1 / zoom) * side), side);
    return [Math.floor(top * rows), Math.floor(left * columns), end(top, rows), end(left, columns)];
  }

  /** @param {number} spacing List only every so many rows and columns. */
  pixelsInSight(spacing) {
    const [[top, left, bottom, right], { origin, stride, shape }] = [this.#window(), this.data];
    const found = [];
    for (let row = top - (top % spacing); row < bottom; row += spacing) {
      for (let column = left - (left % spacing); column < right; column += spacing) {
        const [x, y] = this.toScreen([origin[0] + row * stride[0], origin[1] + column * stride[1]]);
        found.push({ index: row * shape[1] + column, x, y });
      }
    }
    return found;
  }

  naturalScale() {
    const { scale, isFixed, unit, shape, values } = this.data;
    return { scale, isFixed, of: `${unit} ${shape[2]} ${values.type === "bits"}` };
  }

  isFlat() {
    const values = unpack(this.data.values);
    for (let i = 1; i < values.length; i++) if (values[i] !== values[0]) return false;
    return true;
  }

  describe() {
    const [rows, columns, channels] = this.data.shape;
    const range = `from ${write(this.scale.low, 3)} to ${write(this.scale.high, 3)}`;
    const kind = channels > 1 ? "in colour" : `on a scale ${range} ${this.data.unit}`.trim();
    return `${rows} rows by ${columns} columns, ${kind}`;
  }

  /** @type {(width: number, height: number) => number[]} */
  sizeWithin(width, height) {
    const [rows, columns] = this.data.shape;
    const largest = this.data.decimals === null ? Infinity : LARGEST_CELL;
    const size = Math.min(width / columns, height / rows, largest);
    return [size * columns, size * rows].map((side) => Math.max(side + 1e-6, 24)); // room to point
  }

  fillKey() {
    const { low, high, palette } = this.scale;
    const isPlain = this.data.values.type === "bits" || this.data.shape[2] > 1;
    const isHeld = low !== this.data.scale.low || high !== this.data.scale.high;
    this.key.replaceChildren();
    this.element.classList.toggle("edgelab-has-arrows", !!this.data.arrows);
    if (!palette || isPlain || this.data.decimals !== null || !(this.data.hasKey || isHeld)) return;
    const bar = element("i", { class: "edgelab-bar" });
    bar.style.background = cssGradient(palette);
    const top = `${write(high, 3)} ${this.data.unit}`.trim();
    this.key.append(element("span", {}, write(low, 3)), bar, element("span", {}, top));
  }

  /** @param {Context} context */
  draw(context) {
    this.drawContent(context);
    const wipe = this.viewer.wipe;
    if (wipe.left === this && wipe.right) {
      context.save();
      context.beginPath();
      context.rect(wipe.fraction * this.width, 0, this.width, this.height);
      context.clip();
      context.clearRect(0, 0, this.width, this.height);
      context.scale(this.width / wipe.right.width, this.height / wipe.right.height);
      wipe.right.drawContent(context);
      context.restore();
    }
    // A finger scrolls the page, unless there is something here for it to move.
    const { weights, decimals } = this.data;
    const holdsFinger = this.camera.zoom > 1 || weights || (this.isClickable && decimals !== null);
    this.stage.style.touchAction = holdsFinger || this.viewer.profile.isArmed ? "none" : "pan-y";
    this.stage.style.cursor = weights ? "ns-resize" : "crosshair";
  }

  /** @param {Context} context */
  drawContent(context) {
    const [top, left, bottom, right] = this.#window();
    const [[rows, columns], { zoom, ...corner }] = [this.data.shape, this.camera];
    const [across, down] = [(zoom * this.width) / columns, (zoom * this.height) / rows];
    // From afar, averaging keeps one-pixel lines from vanishing. Close up, pixels are squares.
    const sharpness = this.pixelSize * this.viewer.density;
    context.imageSmoothingEnabled = sharpness < 1.5;
    context.imageSmoothingQuality = sharpness < 0.5 ? "high" : "low";
    context.drawImage(
      this.colors.canvas,
      left,
      top,
      right - left,
      bottom - top,
      (left - corner.left * columns) * across,
      (top - corner.top * rows) * down,
      (right - left) * across,
      (bottom - top) * down,
    );
    drawArrows(context, this);
    drawMarks(context, this);
    drawNumbers(context, this);
  }

  /** @param {Context} context */
  drawPointer(context) {
    const line = this.viewer.profile.lineOn(this)?.map((end) => this.toScreen(end));
    if (line) {
      stroke(context, [line], SKY, { width: 2, halo: true });
      dots(context, [line[0]], SKY, 4, "black");
    }
    const picked = this.isClickable ? this.viewer.picked : null;
    if (picked && !this.data.outline) {
      stroke(context, [this.#around(picked, 6)], ORANGE, { width: 2.5, halo: true });
    }
    const pointed = this.#pointed();
    if (pointed) {
      const [[x, y], frame] = [this.toScreen(pointed), this.#around(pointed, 4)];
      const [[left, top], [right, bottom]] = [frame[0], frame[2]];
      // biome-ignore format: four arms, and the frame that keeps them off the pixel
      const hair = [
        [[0, y], [left, y]], [[right, y], [this.width, y]],
        [[x, 0], [x, top]], [[x, bottom], [x, this.height]],
      ];
      if (this.pixelSize < 20) stroke(context, hair, "#20b8e8b0"); // or it would cross out numbers
      stroke(context, [frame], "#7fe7ff", { width: 1.5, halo: true });
    }
    const place = pointed ?? picked;
    const { left, right, fraction } = this.viewer.wipe;
    if (!place || left !== this || !right) return place ? this.#words(place) : "";
    const inSight = this.toScreen(place)[0] > fraction * this.width ? right : this;
    return `${inSight.data.title}, ${inSight.#words(place)}`;
  }

  /** @type {(place: Pair, least: number) => number[][]} */
  #around(place, least) {
    const [[x, y], half] = [this.toScreen(place), Math.max(this.pixelSize / 2, least)];
    return box(x - half, y - half, x + half, y + half);
  }

  /** @returns {Pair | null} This picture's pixel under the pointer, wherever that is. */
  #pointed() {
    const { pixel, picture } = this.viewer.pointer ?? {};
    if (!pixel || !picture || !!picture.data.weights !== !!this.data.weights) return null;
    const [theirs, ours] = [picture.data.whole, this.data.whole];
    if (isSamePair(theirs, ours)) return pixel;
    // A picture less its frame, or a level of its pyramid, shows the same scene. A mask does not.
    const halvings = [0, 1].map((i) => Math.log2(theirs[i] / ours[i]));
    const isAlike = halvings.every((count) => Math.abs(count - Math.round(halvings[0])) < 0.2);
    if (!isAlike || picture.data.decimals !== null || this.data.decimals !== null) return null;
    const [row, column] = [0, 1].map((i) => Math.floor(((pixel[i] + 0.5) * ours[i]) / theirs[i]));
    return [row, column];
  }

  /** @param {Pair} place */
  #words(place) {
    const [index, { values, arrows, unit }] = [this.indexOf(place), this.data];
    const where = `row ${place[0]}, column ${place[1]}`;
    if (index < 0) return `${where} is outside this part`;
    const found = this.valuesAt(index);
    if (values.type === "bits") return `${where}: ${found[0]} (${found[0] ? "True" : "False"})`;
    if (found.length > 1) {
      return `${where}: ${found.map((value, i) => `${"RGBA"[i]} ${write(value, 5)}`).join(", ")}`;
    }
    const text = `${where}: ${write(found[0])} ${unit}`.trim();
    if (!arrows) return text;
    const [gx, gy] = unpack(arrows).subarray(2 * index, 2 * index + 2);
    const degrees = Math.round((Math.atan2(gy, gx) * 180) / Math.PI);
    return `${text}; gx ${write(gx, 3)}, gy ${write(gy, 3)}${gx || gy ? `, at ${degrees}°` : ""}`;
  }

  /** One pixel for each value, unless it is the numbers that matter. */
  fullSize() {
    if (this.data.decimals === null) return this.colors.canvas;
    const canvas = element("canvas");
    this.draw(freshContext(canvas, this.width, this.height, 3));
    return canvas;
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    return handleKey(this, event);
  }
}
