// Writing numbers, and choosing round ones for an axis.

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(a: ArrayLike<number> | null | undefined, b: ArrayLike<number> | null | undefined) => boolean} */
export const isSamePair = (a, b) => !!a && !!b && a[0] === b[0] && a[1] === b[1];

/**
 * Write `value` with so many significant digits, and more if its whole part needs them.
 * @param {number} value
 */
export function write(value, digits = 6) {
  const size = Math.abs(value);
  if (!Number.isFinite(value) || (Number.isInteger(value) && size < 1e16)) return `${value}`;
  if (size < 1e-4 || size >= 1e16) return Number(value.toPrecision(digits)).toExponential();
  const wholeDigits = Math.floor(Math.log10(size)) + 1;
  return `${Number(value.toPrecision(clamp(wholeDigits + digits - 3, digits, 17)))}`;
}

/**
 * Return about `count` round numbers between two ends, which may come in either order.
 * @param {number} from
 * @param {number} to
 * @param {number} count
 */
export function ticks(from, to, count, isLog = false) {
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  const inSteps = (/** @type {number} */ parts) => roundNumbers(low, high, (high - low) / parts);
  const decades = isLog ? Math.log10(high / low) : 0;
  if (decades < 1) return inSteps(count).length > 2 ? inSteps(count) : inSteps(4);
  const step = Math.max(decades / Math.max(count, 2), 1);
  const powers = roundNumbers(Math.floor(Math.log10(low)), Math.log10(high), step);
  const digits = 3 * decades <= count ? [1, 2, 5] : [1];
  return powers
    .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
    .filter((tick) => tick >= 0.999 * low && tick <= 1.001 * high);
}

/** @type {(low: number, high: number, rough: number) => number[]} */
function roundNumbers(low, high, rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => 1.3 * factor * power >= rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const length = clamp(Math.floor(high / step + 1e-9) - first + 1, 0, 30) || 0;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(14)) + 0);
}
