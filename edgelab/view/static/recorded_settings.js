// Which of the recorded settings comes nearest to what the reader asks for.

/** @import {Pair} from "./scene.js" */

/**
 * @typedef {object} Dial A control, as `course/recording/dials.py` describes it.
 * @property {"slider" | "menu" | "picture" | "box" | "text" | "pixel" | "mask"} kind
 * @property {string} name
 * @property {string} label
 * @property {any[]} values Pixels, masks, or else the words for the values.
 *
 * @typedef {number[]} Setting For each dial, the number of its value.
 */

// Costs. To move another slider as well costs 1, and so does missing the reader's wish by a quarter
// of a slider or a twentieth of a picture.
const MISS = { slider: 4, pixel: 20 };
const CHANGE = { slider: 1, pixel: 1, mask: 1, menu: 10, box: 10, text: 10, picture: 1000 };

/** @param {Dial} dial Whether it takes small steps, during which the panels keep their scales. */
export const isGradual = ({ kind }) => kind === "slider" || kind === "mask";

export class Settings {
  /**
   * @param {Dial[]} dials
   * @param {Setting[]} all The first is the start.
   */
  constructor(dials, all) {
    this.dials = dials;
    this.all = all;
    this.now = all[0];
  }

  /** @type {(dial: number, value: number) => Setting} */
  choose(dial, value) {
    const having = this.all.filter((setting) => setting[dial] === value);
    return this.#cheapest(dial, having, () => 0);
  }

  /**
   * @param {number} dial
   * @param {number} notch
   * @param {boolean} mustMove A key goes on to the next recorded notch, however far that is.
   */
  slide(dial, notch, mustMove) {
    const [from, length] = [this.now[dial], this.dials[dial].values.length];
    return this.#cheapest(dial, this.within(dial), (to) =>
      mustMove && (to - from) * (notch - from) <= 0
        ? Infinity
        : (MISS.slider * Math.abs(to - notch)) / length,
    );
  }

  /** @type {(dial: number, pixel: Pair, shape: Pair) => Setting} */
  pick(dial, pixel, shape) {
    const { values } = this.dials[dial];
    const miss = (/** @type {number} */ to) => distance(values[to], pixel) / Math.max(...shape);
    return this.#cheapest(dial, this.within(dial), (to) => MISS.pixel * miss(to));
  }

  /** @type {(dial: number, place: Pair, weight: number, mustMove: boolean) => Setting} */
  weigh(dial, [row, column], weight, mustMove) {
    /** @type {number[][][]} */
    const masks = this.dials[dial].values;
    const [before, weights] = [masks[this.now[dial]], masks.map((mask) => mask[row][column])];
    const [from, span] = [before[row][column], Math.max(...weights) - Math.min(...weights) || 1];
    const sizesBefore = before.flat().map(Math.abs);
    return this.#cheapest(dial, this.within(dial), (to) => {
      if (mustMove && (weights[to] - from) * (weight - from) <= 0) return Infinity;
      const changed = masks[to]
        .flat()
        .map((other, i) => [sizesBefore[i], Math.abs(other)])
        .filter(([was, is]) => was !== is);
      // The weight's mirror images move with it.
      const isOwn = changed.every((pair) => `${pair}` === `${[from, weights[to]].map(Math.abs)}`);
      const miss = Math.abs(weights[to] - weight) / span;
      return MISS.slider * miss + (isOwn ? 0 : CHANGE.mask) + changed.length / 1000;
    });
  }

  /** @param {number} dial Lists where it can go: with the menus as they are, if it can move there. */
  within(dial) {
    /** @type {(least: number) => Setting[]} */
    const keeping = (least) =>
      this.all.filter((setting) =>
        this.dials.every(({ kind }, i) => CHANGE[kind] < least || setting[i] === this.now[i]),
      );
    const choices = [keeping(CHANGE.menu), keeping(CHANGE.picture), this.all];
    const moves = (/** @type {Setting} */ setting) => setting[dial] !== this.now[dial];
    const found = choices.find((settings) => settings.some(moves)) ?? [];
    return found === choices[0] ? found : found.filter(moves);
  }

  /** @type {(moved: number, among: Setting[], miss: (value: number) => number) => Setting} */
  #cheapest(moved, among, miss) {
    let [best, least] = [this.now, Infinity];
    for (const setting of among) {
      const cost = setting.reduce(
        (sum, value, dial) => sum + (dial === moved ? miss(value) : this.#toChange(dial, value)),
        0,
      );
      if (cost < least) [best, least] = [setting, cost];
    }
    return best;
  }

  /** @type {(dial: number, to: number) => number} */
  #toChange(dial, to) {
    const [{ kind, values }, from] = [this.dials[dial], this.now[dial]];
    if (to === from) return 0;
    if (kind === "pixel") return CHANGE.pixel + distance(values[to], values[from]) / 1000;
    return CHANGE[kind] + (kind === "slider" ? Math.abs(to - from) / values.length : 0);
  }
}

/** @type {(a: Pair, b: Pair) => number} */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
