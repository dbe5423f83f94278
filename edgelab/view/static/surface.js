// The panel for a surface, which turns under the hand.

import { colorAt } from "./colors.js";
import { listen } from "./gestures.js";
import { clamp, ticks, write } from "./numbers.js";
import { ARROWS, Panel } from "./panel.js";
import { dots, RED, SKY, slantedText, stroke, trace } from "./pen.js";
import { unpack } from "./scene.js";

/** @import {GridAxis, SurfaceData} from "./scene.js" */
/** @import {Context} from "./pen.js" */
/** @import {Viewer} from "./viewer.js" */
/** @typedef {(x: number, y: number, z: number) => number[]} Projection To x, y and nearness. */

const TALLNESS = 0.7; // of the box, whose floor is 1 by 1
const MARGIN = { left: 50, right: 26, top: 8, bottom: 30 };

/** @extends {Panel<SurfaceData>} */
export class SurfacePanel extends Panel {
  /**
   * @param {Viewer} viewer
   * @param {SurfaceData} data
   */
  constructor(viewer, data) {
    super(viewer, data);
    listen(this.stage, {
      hover: (at) => viewer.point(at && { panel: this, vertex: this.#nearest(at.x, at.y) }),
      drag(from) {
        let last = from;
        return {
          move(to) {
            viewer.turnSurfaces((to.y - last.y) / 2, (last.x - to.x) / 2);
            last = to;
          },
        };
      },
    });
  }

  naturalScale() {
    const { scale, isFixed, label } = this.data;
    return { scale, isFixed, of: label };
  }

  isFlat() {
    return this.data.scale.high - this.data.scale.low < 2e-6;
  }

  describe() {
    const { label, x, y } = this.data;
    const range = `from ${write(this.scale.low, 3)} to ${write(this.scale.high, 3)}`;
    return `a surface of ${label} on a scale ${range}, over ${x.label} and ${y.label}`;
  }

  /** @type {(width: number, height: number) => number[]} */
  sizeWithin(width, height) {
    const down = Math.min(height, width, 460);
    return [Math.min(width, 1.35 * down), down];
  }

  /** @param {number} value */
  #height(value) {
    const [{ low, high }, { linearBelow }] = [this.scale, this.data];
    const within = clamp(value, Math.min(low, high), Math.max(low, high));
    return linearBelow ? Math.asinh(within / linearBelow) : within;
  }

  /** @returns {Projection} */
  #projection() {
    const { x, y, view, palette } = this.data;
    const elevation = (clamp(view[0] + this.viewer.turn[0], 0, 90) * Math.PI) / 180;
    const azimuth = ((view[1] + this.viewer.turn[1]) * Math.PI) / 180;
    const [sin, cos] = [Math.sin(azimuth), Math.cos(azimuth)];
    const [rise, run] = [Math.sin(elevation), Math.cos(elevation)];
    const [across, down] = [
      this.width - MARGIN.left - MARGIN.right,
      this.height - MARGIN.top - MARGIN.bottom,
    ];
    const spread = Math.abs(sin) + Math.abs(cos);
    const [wide, tall] = [across / spread, down / (spread * rise + TALLNESS * run)];
    const floor = [this.#height(this.scale.low), this.#height(this.scale.high)];
    // A valley would hide behind its own front, so it is turned over.
    if (palette && -this.scale.low > this.scale.high) floor.reverse();
    /** @type {(value: number, ends: number[]) => number} */
    const centred = (value, ends) =>
      (value - ends[0]) / (ends[ends.length - 1] - ends[0] || 1) - 0.5;
    return (atX, atY, value) => {
      const [u, v] = [centred(atX, x.at), centred(atY, y.at)];
      const w = TALLNESS * centred(this.#height(value), floor);
      const near = u * cos + v * sin;
      return [
        MARGIN.left + across / 2 + Math.min(wide, 1.4 * tall) * (v * cos - u * sin),
        MARGIN.top + down / 2 + Math.min(tall, 1.4 * wide) * (near * rise - w * run),
        near,
      ];
    };
  }

  /** The grid's points on the screen, row by row. */
  #vertices(project = this.#projection()) {
    const [{ x, y }, values] = [this.data, unpack(this.data.values)];
    return y.at.map((atY, i) =>
      x.at.map((atX, j) => project(atX, atY, values[i * x.at.length + j])),
    );
  }

  /** @param {Context} context */
  draw(context) {
    const project = this.#projection();
    const [grid, { palette, line }, { ink }] = [
      this.#vertices(project),
      this.data,
      this.viewer.theme,
    ];
    this.#drawAxes(context, project);
    if (palette) {
      this.#drawTiles(context, grid, palette);
    } else {
      stroke(context, [...grid, ...grid[0].map((_, j) => grid.map((row) => row[j]))], SKY);
    }
    const [profile, samples] = [line, this.data.dots].map((points) =>
      points.map(([x, y, z]) => project(x, y, z)),
    );
    dots(context, samples, ink, 2);
    stroke(context, [profile], palette ? "black" : RED, { width: palette ? 2 : 3 });
  }

  /** @type {(context: Context, grid: number[][][], palette: DataView) => void} */
  #drawTiles(context, grid, palette) {
    const [values, columns] = [unpack(this.data.values), grid[0].length];
    const reach = Math.max(-this.#height(this.scale.low), this.#height(this.scale.high)) || 1;
    const tiles = grid.slice(1).flatMap((row, i) =>
      row.slice(1).map((corner, j) => {
        const ends = [values[i * columns + j], values[(i + 1) * columns + j + 1]];
        const tint = clamp((this.#height(ends[0]) + this.#height(ends[1])) / (2 * reach), -1, 1);
        return { corners: [grid[i][j], grid[i][j + 1], corner, row[j]], tint };
      }),
    );
    tiles.sort((a, b) => a.corners[0][2] - b.corners[0][2]);
    for (const { corners, tint } of tiles) {
      // The root gives even small heights a visible tint.
      context.fillStyle = colorAt(palette, 0.5 + 0.45 * Math.sign(tint) * Math.abs(tint) ** 0.5);
      [context.strokeStyle, context.lineWidth] = ["#00000050", 0.5];
      context.beginPath();
      trace(context, corners);
      context.closePath();
      context.fill();
      context.stroke();
    }
  }

  #heightTicks() {
    const [{ low, high }, { linearBelow }] = [this.scale, this.data];
    if (!linearBelow) return ticks(low, high, this.height / 70);
    const sizes = [2, 20, 200, 2000].map((factor) => Number((factor * linearBelow).toPrecision(9)));
    return [0, ...sizes, ...sizes.map((size) => -size)].filter((at) => low <= at && at <= high);
  }

  /** @type {(context: Context, project: Projection) => void} */
  #drawAxes(context, project) {
    const [{ x, y, label }, { ink, grid }] = [this.data, this.viewer.theme];
    const [xs, ys] = [x, y].map(({ at }) => [at[0], at[at.length - 1]]);
    const [floor, ceiling] = [this.scale.low, this.scale.high].sort(
      (a, b) => project(xs[0], ys[0], b)[1] - project(xs[0], ys[0], a)[1],
    );
    xs.sort((a, b) => project(b, ys[0], floor)[2] - project(a, ys[0], floor)[2]); // the near one first
    ys.sort((a, b) => project(xs[0], b, floor)[2] - project(xs[0], a, floor)[2]);
    const back = [
      [xs[0], ys[1]],
      [xs[1], ys[1]],
      [xs[1], ys[0]],
    ];
    const heights = this.#heightTicks();
    const walls = [floor, ...heights].map((z) => back.map(([u, v]) => project(u, v, z)));
    stroke(context, walls, grid);

    const centre = project((xs[0] + xs[1]) / 2, (ys[0] + ys[1]) / 2, floor);
    context.fillStyle = ink;
    drawFloorAxis(context, x, (at) => project(at, ys[0], floor), centre, ink);
    drawFloorAxis(context, y, (at) => project(xs[0], at, floor), centre, ink);

    const [u, v] = [back[0], back[2]].sort(
      (a, b) => project(a[0], a[1], floor)[0] - project(b[0], b[1], floor)[0],
    )[0];
    const [foot, head] = [project(u, v, floor), project(u, v, ceiling)];
    if (foot[1] - head[1] < 40) return; // seen from above, the colours tell the heights
    stroke(context, [[foot, head]], ink);
    slantedText(context, label, [foot[0] - 42, (foot[1] + head[1]) / 2], -Math.PI / 2);
    context.textAlign = "right";
    const written = [foot[1] + 7];
    for (const height of heights) {
      const down = project(u, v, height)[1];
      if (written.some((other) => Math.abs(other - down) < 11)) continue;
      written.push(down);
      context.fillText(write(height).replace("-", "−"), foot[0] - 4, down, 30);
    }
    context.textAlign = "center";
  }

  /** @type {(x: number, y: number) => [number, number]} The row and the column of the grid. */
  #nearest(x, y) {
    const distances = this.#vertices()
      .flat()
      .map(([across, down, near]) => Math.hypot(across - x, down - y) - 4 * near);
    const index = distances.indexOf(Math.min(...distances));
    return [Math.floor(index / this.data.x.at.length), index % this.data.x.at.length];
  }

  /** The point of the grid under the pointer, on this surface or on one over the same floor. */
  #pointed() {
    const { vertex, panel } = this.viewer.pointer ?? {};
    const isAlike = panel instanceof SurfacePanel && `${panel.data.x.at}` === `${this.data.x.at}`;
    return isAlike ? vertex : undefined;
  }

  /** @param {Context} context */
  drawPointer(context) {
    const vertex = this.#pointed();
    if (!vertex) return "";
    const [[i, j], { x, y, label, values }, grid] = [vertex, this.data, this.#vertices()];
    stroke(context, [grid[i], grid.map((row) => row[j])], "#7fe7ff", { halo: true });
    dots(context, [grid[i][j]], "#7fe7ff", 4, "black");
    const value = write(unpack(values)[i * x.at.length + j], 4);
    return `${y.label} = ${write(y.at[i], 3)}; ${x.label} = ${write(x.at[j], 3)}; ${label}: ${value}`;
  }

  /** @param {KeyboardEvent} event */
  press({ key, shiftKey }) {
    const [way, { x, y }] = [ARROWS[key], this.data];
    if (way && shiftKey) {
      const from = this.#pointed() ?? [y.at.length >> 1, x.at.length >> 1];
      const i = clamp(from[0] - way[0], 0, y.at.length - 1);
      this.viewer.point({ panel: this, vertex: [i, clamp(from[1] + way[1], 0, x.at.length - 1)] });
    } else if (way) {
      this.viewer.turnSurfaces(10 * way[0], -10 * way[1]);
    }
    return !!way;
  }
}

/**
 * @param {Context} context
 * @param {GridAxis} axis
 * @param {(at: number) => number[]} toScreen
 * @param {number[]} centre Of the floor. The labels go on the side away from it.
 * @param {string} ink
 */
function drawFloorAxis(context, { at, ticks: marks, label }, toScreen, centre, ink) {
  const [start, end] = [toScreen(at[0]), toScreen(at[at.length - 1])];
  stroke(context, [[start, end]], ink);
  const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
  const length = Math.hypot(dx, dy);
  if (length < 45) return; // seen end on
  const outwards = (start[0] - centre[0]) * -dy + (start[1] - centre[1]) * dx;
  const side = Math.sign(Math.abs(outwards) > 1 ? outwards : dx) / length;
  /** @type {(spot: number[], gap: number) => [number, number]} */
  const beside = ([x, y], gap) => [x - gap * side * dy, y + gap * side * dx];
  const middle = [(start[0] + end[0]) / 2, (start[1] + end[1]) / 2];
  for (const mark of marks) {
    // The two axes meet at a corner, so their end labels keep a little back from it.
    const spot = toScreen(mark).map((part, i) => part + ((middle[i] - part) * 10) / length);
    context.fillText(write(mark).replace("-", "−"), ...beside(spot, 11));
  }
  slantedText(context, label, beside(middle, 27), label.length > 2 ? Math.atan(dy / dx) : 0);
}
