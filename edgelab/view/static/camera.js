// Which part of a picture is in sight. Panels of one shape share one camera.

import { clamp } from "./numbers.js";

const FEWEST_PIXELS = 4; // along the longer side

export class Camera {
  zoom = 1;
  // The corner of the part in sight, as a fraction of the picture.
  left = 0;
  top = 0;

  /** @param {number} longerSide In pixels. */
  constructor(longerSide) {
    this.closest = Math.max(1, longerSide / FEWEST_PIXELS);
  }

  /**
   * Zoom by `factor`, and bring what was at `from` to `to`. Both are fractions of the panel.
   * @param {number} factor
   * @param {number[]} from
   * @param {number[]} to
   */
  move(factor, from, to = from) {
    const [x, y] = [this.left + from[0] / this.zoom, this.top + from[1] / this.zoom];
    this.zoom = clamp(this.zoom * factor, 1, this.closest);
    this.left = clamp(x - to[0] / this.zoom, 0, 1 - 1 / this.zoom);
    this.top = clamp(y - to[1] / this.zoom, 0, 1 - 1 / this.zoom);
  }
}
