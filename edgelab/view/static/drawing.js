// The panel for what matplotlib has drawn in the kernel.

import { element } from "./dom.js";
import { listen } from "./gestures.js";
import { write } from "./numbers.js";
import { Panel } from "./panel.js";
import { bytesOf } from "./scene.js";

/** @import {DrawingData, Packed} from "./scene.js" */
/** @import {Viewer} from "./viewer.js" */

/** @extends {Panel<DrawingData>} */
export class DrawingPanel extends Panel {
  /** @type {{of: Packed, bitmap: ImageBitmap} | null} */
  #decoded = null;

  /**
   * @param {Viewer} viewer
   * @param {DrawingData} data
   */
  constructor(viewer, data) {
    super(viewer, data);
    listen(this.stage, { hover: (spot) => viewer.point(spot && { panel: this, spot }) });
  }

  describe() {
    return "a drawing";
  }

  /** @type {(width: number, height: number) => number[]} */
  sizeWithin(width, height) {
    const [across, down] = this.data.size;
    const factor = Math.min(width / across, height / down, 1);
    return [factor * across, factor * down];
  }

  /** The old picture stays until the new one has been decoded. */
  async paint() {
    const of = this.data.values;
    if (of !== this.#decoded?.of) {
      const bitmap = await createImageBitmap(new Blob([bytesOf(of.bytes)], { type: "image/png" }));
      if (of !== this.data.values) return;
      this.#decoded = { of, bitmap };
    }
    super.paint();
  }

  /** @param {import("./pen.js").Context} context */
  draw(context) {
    context.imageSmoothingQuality = "high";
    if (this.#decoded) context.drawImage(this.#decoded.bitmap, 0, 0, this.width, this.height);
  }

  /** @returns {string} */
  drawPointer() {
    const { panel, spot } = this.viewer.pointer ?? {};
    if (panel !== this || !spot) return "";
    for (const [left, bottom, width, height, x0, x1, y0, y1] of this.data.axes) {
      const u = (spot.x / this.width - left) / width;
      const v = (1 - spot.y / this.height - bottom) / height;
      if (u < 0 || u > 1 || v < 0 || v > 1) continue;
      return `x ${write(x0 + u * (x1 - x0), 3)}, y ${write(y0 + v * (y1 - y0), 3)}`;
    }
    return "";
  }

  fullSize() {
    const bitmap = this.#decoded?.bitmap;
    if (!bitmap) return this.canvas;
    const canvas = element("canvas", { width: `${bitmap.width}`, height: `${bitmap.height}` });
    canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
    return canvas;
  }
}
