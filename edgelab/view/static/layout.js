// How many panels go side by side, and how large, so that they fit the screen with their controls.

const GAP = 12;
const TITLE_KEY_AND_READOUT = 58; // the heights in viewer.css
export const NARROW = 520; // in less, the panels stack
const SMALLEST = { width: 200, height: 170 };
const WORTH_A_ROW = 1.2; // the gain in area for which the panels take one more row

/** @typedef {{sizeWithin: (width: number, height: number) => number[]}} Sizable */

/**
 * Try every number of columns, and take the one in which the smallest panel is largest.
 * @param {Sizable[]} panels
 * @param {number} width
 * @param {number} room The height that there is.
 */
export function chooseGrid(panels, width, room) {
  const height = Math.min(room, Math.max(560, 0.6 * width)); // panels compare best side by side
  const most = width < NARROW ? 1 : Math.floor((width + GAP) / (SMALLEST.width + GAP));
  const grids = Array.from({ length: Math.max(1, Math.min(most, panels.length)) }, (_, index) => {
    const columns = index + 1;
    // A stack cannot fit as a whole, so there each panel may have the whole height.
    const rows = width < NARROW ? 1 : Math.ceil(panels.length / columns) || 1;
    const across = (width - GAP * (columns - 1)) / columns;
    const down = (height - GAP * (rows - 1)) / rows - TITLE_KEY_AND_READOUT;
    const sizes = panels.map((panel) => panel.sizeWithin(across, Math.max(down, 1)));
    const area = Math.min(...sizes.map(([a, b]) => a * b));
    const score = (area * Math.min(down / SMALLEST.height, 1)) / WORTH_A_ROW ** rows;
    return { columns, width: across, height: Math.max(down, SMALLEST.height), score };
  });
  return grids.reduce((best, grid) => (grid.score >= best.score ? grid : best));
}

/** @type {(count: number, width: number) => {columns: number, width: number, height: number}} */
export function profileGrid(count, width) {
  const columns = width < NARROW ? 1 : Math.min(count, Math.floor(width / SMALLEST.width)) || 1;
  return { columns, width: (width - GAP * (columns - 1)) / columns, height: 120 };
}
