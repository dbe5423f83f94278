// What is drawn over a picture's pixels: the author's marks, numbers and arrows.

import { font } from "./dom.js";
import { clamp, write } from "./numbers.js";
import { arrow, box, dots, ORANGE, PINK, stroke } from "./pen.js";
import { unpack } from "./scene.js";

/** @import {Context} from "./pen.js" */
/** @import {PicturePanel} from "./picture.js" */

// How large a pixel must be on the screen.
const FOR_ARROWS = 12;
const FOR_NUMBERS = 28;
const FOR_NUMBER_AND_ARROW = 40;
const FOR_THREE_NUMBERS = 56;

/** @type {(context: Context, panel: PicturePanel) => void} */
export function drawMarks(context, panel) {
  const { outline, row, points, path } = panel.data;
  if (outline) {
    const [left, top] = panel.toScreen([outline[0] - 0.5, outline[1] - 0.5]);
    const [right, bottom] = panel.toScreen([outline[2] - 0.5, outline[3] - 0.5]);
    stroke(context, [box(left, top, right, bottom)], ORANGE, { width: 3 });
  }
  if (row !== null) {
    const y = panel.toScreen([row, 0])[1];
    const across = [0, panel.width].map((x) => [x, y]);
    stroke(context, [across], ORANGE, { width: 1.5, dash: [6, 4] });
  }
  stroke(context, [path.map((place) => panel.toScreen(place))], PINK, { width: 2, halo: true });
  const spots = points.map((place) => panel.toScreen(place));
  if (showsNumbers(panel)) dots(context, spots, `${ORANGE}70`, 0.36 * panel.pixelSize, ORANGE);
  else dots(context, spots, ORANGE, clamp(panel.pixelSize / 3, 2.5, 4), "black");
}

/** @type {(context: Context, panel: PicturePanel) => void} */
export function drawArrows(context, panel) {
  const { arrows, arrowsFromAfar } = panel.data;
  const size = panel.pixelSize;
  if (!arrows || (size < FOR_ARROWS && !arrowsFromAfar)) return;
  const [slopes, spacing] = [unpack(arrows), size < FOR_ARROWS ? Math.ceil(18 / size) : 1];
  const inSight = panel.pixelsInSight(spacing);
  const lengths = inSight.map(({ index }) => Math.hypot(slopes[2 * index], slopes[2 * index + 1]));
  const longest = lengths.reduce((a, b) => Math.max(a, b), 0);
  const hasNumbers = showsNumbers(panel);
  const reach = ((hasNumbers ? 0.32 : 0.47) * spacing * size) / longest;
  const lines = inSight.flatMap(({ index, x, y }, place) => {
    const [dx, dy] = [reach * slopes[2 * index], reach * slopes[2 * index + 1]];
    const middle = y - (hasNumbers ? 0.14 * size : 0);
    const isVisible = lengths[place] * reach > 1.5;
    return isVisible ? arrow([x - dx, middle - dy], [x + dx, middle + dy], 3 + size / 10) : [];
  });
  stroke(context, lines, ORANGE, { width: 1.4, halo: true });
}

/** @param {PicturePanel} panel */
function showsNumbers({ data, pixelSize }) {
  const needed =
    data.shape[2] > 1 ? FOR_THREE_NUMBERS : data.arrows ? FOR_NUMBER_AND_ARROW : FOR_NUMBERS;
  return data.decimals !== null || pixelSize >= needed;
}

/** @type {(context: Context, panel: PicturePanel) => void} */
export function drawNumbers(context, panel) {
  if (!showsNumbers(panel)) return;
  const { shape, arrows, values } = panel.data;
  const decimals = panel.data.decimals ?? values.decimals; // to round twice could change a digit
  const [size, pixels] = [panel.pixelSize, panel.colors.pixels.data];
  const span = Math.max(Math.abs(panel.scale.low), Math.abs(panel.scale.high));
  const places = decimals ?? clamp((size < 56 ? 2 : 3) - Math.floor(Math.log10(span || 1)), 0, 99);
  /** @param {number} value */
  const short = (value) =>
    places > 6 ? write(value, 2) : `${Number(value.toFixed(Math.max(places, 0))) + 0}`;
  const cells = panel.pixelsInSight(1).map((cell) => ({
    ...cell,
    texts: panel.valuesAt(cell.index).map((value) => short(value).replace("-", "−")),
  }));
  const longest = Math.max(...cells.flatMap(({ texts }) => texts.map((text) => text.length)));
  const type = Math.min(
    size < 56 ? 13 : 15,
    size / (0.6 * longest + 0.4),
    (0.85 * size) / shape[2],
  );
  context.font = font(type);
  for (const { index, x, y, texts } of cells) {
    const [red, green, blue] = pixels.subarray(4 * index, 4 * index + 3);
    context.fillStyle = 0.299 * red + 0.587 * green + 0.114 * blue > 127 ? "black" : "white";
    const middle = y + (arrows ? 0.32 * size : 0);
    texts.forEach((text, line) => {
      context.fillText(text, x, middle + (line - (texts.length - 1) / 2) * type);
    });
  }
  const edges = cells.map(({ x, y }) =>
    box(x - size / 2, y - size / 2, x + size / 2, y + size / 2),
  );
  stroke(context, edges, "#80808060", { width: 0.7 });
}
