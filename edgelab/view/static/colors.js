// From values to colours.

import { element } from "./dom.js";
import { bytesOf, unpack } from "./scene.js";

/** @import {PictureData, Scale} from "./scene.js" */

const GAP = [204, 121, 167, 255]; // for NaN and infinity: a purple that gray and blue-red both lack

/** @typedef {{canvas: HTMLCanvasElement, pixels: ImageData}} Colors */

/**
 * Colour a picture's values, one pixel for each.
 * @param {PictureData} data
 * @param {Scale} scale
 * @param {Colors} [spare] Earlier colours, whose memory may be used again.
 * @returns {Colors}
 */
export function colorize(data, { low, high, palette }, spare) {
  const [[rows, columns, channels], values] = [data.shape, unpack(data.values)];
  const { canvas, pixels } =
    spare?.pixels.width === columns && spare.pixels.height === rows
      ? spare
      : {
          canvas: element("canvas", { width: `${columns}`, height: `${rows}` }),
          pixels: new ImageData(columns, rows),
        };
  const gain = 255 / (high - low || 1);
  if (channels === 1 && palette) {
    const [rgb, table] = [bytesOf(palette), new Uint8Array(4 * 257).fill(255)];
    for (let i = 0; i < 768; i++) table[i + Math.floor(i / 3)] = rgb[i];
    table.set(GAP, 4 * 256);
    const [colors, target] = [new Uint32Array(table.buffer), new Uint32Array(pixels.data.buffer)];
    /** @param {number} value */
    const colorOf = (value) => {
      const level = (value - low) * gain + 0.5;
      return colors[Number.isFinite(level) ? Math.min(Math.max(level, 0), 255) | 0 : 256];
    };
    if (values instanceof Uint8Array) {
      const known = Uint32Array.from({ length: 256 }, (_, value) => colorOf(value));
      for (let i = 0; i < target.length; i++) target[i] = known[values[i]];
    } else {
      for (let i = 0; i < target.length; i++) target[i] = colorOf(values[i]);
    }
  } else {
    const target = pixels.data.fill(255);
    for (let i = 0; i < rows * columns; i++) {
      for (let c = 0; c < channels; c++)
        target[4 * i + c] = (values[channels * i + c] - low) * gain;
    }
  }
  canvas.getContext("2d")?.putImageData(pixels, 0, 0);
  return { canvas, pixels };
}

/**
 * @param {DataView} palette
 * @param {number} fraction From 0 to 1.
 */
export function colorAt(palette, fraction) {
  const start = 3 * Math.round(255 * fraction);
  return `rgb(${bytesOf(palette)
    .subarray(start, start + 3)
    .join()})`;
}

/** @param {DataView} palette */
export function cssGradient(palette) {
  const stops = Array.from({ length: 33 }, (_, index) => colorAt(palette, index / 32));
  return `linear-gradient(to right, ${stops.join()})`;
}
