// Lines, dots and arrows on a canvas.

/** @typedef {CanvasRenderingContext2D} Context */

export const [ORANGE, SKY, RED, PINK] = ["#E69F00", "#56B4E9", "#D55E00", "#FF7AD9"];
export const LIGHT = { paper: "#ffffff", ink: "#222222", grid: "#e4e4e4" };
export const DARK = { paper: "#111111", ink: "#e0e0e0", grid: "#383838" };

/**
 * Add a line through `points` to the present path. It has a gap wherever a point is not finite.
 * @param {Context} context
 * @param {number[][]} points
 */
export function trace(context, points) {
  let isDown = false;
  for (const [x, y] of points) {
    const isThere = Number.isFinite(x + y);
    if (isThere) isDown ? context.lineTo(x, y) : context.moveTo(x, y);
    isDown = isThere;
  }
}

/**
 * @param {Context} context
 * @param {number[][][]} lines
 * @param {string} color
 * @param {{width?: number, dash?: number[], halo?: boolean}} look A halo shows on any picture.
 */
export function stroke(context, lines, color, { width = 1, dash = [], halo = false } = {}) {
  context.beginPath();
  for (const points of lines) trace(context, points);
  context.setLineDash(dash);
  if (halo) {
    [context.strokeStyle, context.lineWidth] = ["#000000d0", width + 1.8];
    context.stroke();
  }
  [context.strokeStyle, context.lineWidth] = [color, width];
  context.stroke();
  context.setLineDash([]);
}

/**
 * @param {Context} context
 * @param {number[][]} points
 * @param {string} color
 * @param {number} radius
 */
export function dots(context, points, color, radius, rim = "") {
  context.beginPath();
  for (const [x, y] of points) {
    context.moveTo(x + radius, y);
    context.arc(x, y, radius, 0, 2 * Math.PI);
  }
  context.fillStyle = color;
  context.fill();
  if (rim) {
    [context.strokeStyle, context.lineWidth] = [rim, 1];
    context.stroke();
  }
}

/** @type {(tail: number[], tip: number[], head: number) => number[][][]} */
export function arrow(tail, tip, head) {
  const back = Math.atan2(tail[1] - tip[1], tail[0] - tip[0]);
  const size = Math.min(head, 0.45 * Math.hypot(tail[0] - tip[0], tail[1] - tip[1]));
  const [left, right] = [back - 0.45, back + 0.45].map((angle) => [
    tip[0] + size * Math.cos(angle),
    tip[1] + size * Math.sin(angle),
  ]);
  return [
    [tail, tip],
    [left, tip, right],
  ];
}

/** @type {(left: number, top: number, right: number, bottom: number) => number[][]} */
export const box = (left, top, right, bottom) => [
  [left, top],
  [right, top],
  [right, bottom],
  [left, bottom],
  [left, top],
  [right, top],
];

/**
 * @param {Context} context
 * @param {string} text
 * @param {number[]} place
 * @param {number} angle
 */
export function slantedText(context, text, [x, y], angle, longest = 1e4) {
  context.save();
  context.translate(x, y);
  context.rotate(angle);
  context.fillText(text, 0, 0, longest);
  context.restore();
}
