// Reading the files of a recorded explorer. `course/recording/store.py` writes them.

import { unpack } from "./scene.js";

/** @import {Packed, PanelData, Status} from "./scene.js" */
/** @typedef {[number, number, number]} Place A chunk, and where a piece starts and ends in it. */

export class Store {
  /** @type {(number: number) => Promise<Uint8Array>} */
  #chunk = remembering(24, (number) => load(new URL(`${number}.js`, this.address)));
  /** @type {(place: Place) => Promise<PanelData>} The same object, if it need not be painted. */
  #panel = remembering(12, async (place) => this.#withBytes(parse(await this.#piece(place))));
  /** @type {(rounded: any) => Promise<Packed>} */
  #picture = remembering(12, async (rounded) => {
    const background = rounded.background && (await this.#picture(rounded.background));
    return addUp(await this.#piece(rounded.bytes.place), rounded, background);
  });

  /** @param {URL} address Of the index. */
  constructor(address) {
    this.address = address;
  }

  async index() {
    return parse(await load(this.address));
  }

  /** @type {(place: Place) => Promise<{panels: PanelData[], status: Status}>} */
  async frame(place) {
    const { panels, status } = parse(await this.#piece(place));
    return { panels: await Promise.all(panels.map(this.#panel)), status };
  }

  /** @param {Place} place */
  async #piece([chunk, start, end]) {
    return (await this.#chunk(chunk)).subarray(start, end);
  }

  /** @type {(part: any) => Promise<any>} */
  async #withBytes(part) {
    if (part?.type === "differences") return this.#picture(part);
    if (part?.place) {
      const { buffer, byteOffset, byteLength } = await this.#piece(part.place);
      return new DataView(buffer, byteOffset, byteLength);
    }
    if (typeof part !== "object" || !part) return part;
    const inner = Object.keys(part).filter((name) => typeof part[name] === "object");
    await Promise.all(inner.map(async (name) => (part[name] = await this.#withBytes(part[name]))));
    return part;
  }
}

/**
 * Undo `Store._rounded`: from differences to the values of a picture.
 * @param {Uint8Array} bytes
 * @param {{shape: number[], decimals: number}} rounded
 * @param {Packed} [background] What the differences are from. Without it, from the neighbours.
 * @returns {Packed}
 */
function addUp(bytes, { shape: [rows, columns, channels], decimals }, background) {
  const [count, unit] = [rows * columns * channels, 10 ** decimals];
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    let number = 0;
    for (let at = i, shift = 0; at < bytes.length; at += count, shift += 8) {
      number |= bytes[at] << shift;
    }
    values[i] = (number >>> 1) ^ -(number & 1);
  }
  if (background) {
    const behind = unpack(background);
    for (let i = 0; i < count; i++) values[i] += Math.round(behind[i] * unit);
  } else {
    const runs = [1, channels, channels * columns, count];
    for (const axis of [0, 1, 2]) {
      const [step, run] = [runs[axis], runs[axis + 1]];
      for (let start = 0; start < count; start += run) {
        for (let i = start + step; i < start + run; i++) values[i] += values[i - step];
      }
    }
  }
  for (let i = 0; i < count; i++) values[i] /= unit;
  return { type: "float64", bytes: new DataView(values.buffer), decimals };
}

/**
 * Load a file as a script, since a page that was opened from a disk may not fetch.
 * @param {URL} address
 */
async function load(address) {
  /** @type {HTMLScriptElement & {content?: string}} */
  const script = document.createElement("script");
  await new Promise((done) => {
    Object.assign(script, { src: address, onload: done, onerror: done });
    document.head.append(script);
  });
  script.remove();
  if (!script.content) throw new Error("A file of this recording could not be loaded.");
  const letters = atob(script.content);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** @param {Uint8Array} bytes */
const parse = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

/**
 * Keep the results for the arguments that were used last. A failure is tried again.
 * @template Result
 * @param {number} count
 * @param {(argument: any) => Promise<Result>} compute
 */
function remembering(count, compute) {
  /** @type {Map<string, Promise<Result>>} */
  const kept = new Map();
  return (/** @type {unknown} */ argument) => {
    const key = JSON.stringify(argument);
    const result = kept.get(key) ?? compute(argument);
    kept.delete(key);
    kept.set(key, result);
    for (const oldest of [...kept.keys()].slice(0, -count)) kept.delete(oldest);
    result.catch(() => kept.delete(key));
    return result;
  };
}
