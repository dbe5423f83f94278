// What the pointer and the keys do on a picture.

import { listen } from "./gestures.js";
import { clamp, isSamePair } from "./numbers.js";
import { ARROWS } from "./panel.js";

/** @import {Drag, Spot} from "./gestures.js" */
/** @import {PicturePanel} from "./picture.js" */
/** @import {Pair} from "./scene.js" */

const TRAVEL_A_STEP = 4; // pixels that the hand moves to change a weight by one step
const GRIP = 14; // pixels from the clicked pixel's mark, within which a drag takes hold of it

/** @param {PicturePanel} panel */
export function handlePointer(panel) {
  const { viewer } = panel;
  /** @type {Pair | null} The pointer stays on a weight, however far the hand has dragged it. */
  let held = null;
  /** @param {Spot} spot */
  const fraction = ({ x, y }) => [x / panel.width, y / panel.height];

  /** @type {(from: Spot) => Drag} */
  function dragWeight(from) {
    const pixel = panel.toPixel(from);
    const [start] = panel.valuesAt(panel.indexOf(pixel));
    held = pixel;
    return {
      move: ({ x, y }) => weigh(panel, pixel, start, (x - from.x + from.y - y) / TRAVEL_A_STEP),
      end() {
        held = null;
      },
    };
  }

  /** @type {(from: Spot) => Drag} */
  function pan(from) {
    let last = from;
    return {
      move(to) {
        viewer.moveCamera(panel, 1, fraction(last), fraction(to));
        last = to;
      },
    };
  }

  /** @param {Spot} spot */
  function isOnPick({ x, y }) {
    const [left, top] = viewer.picked ? panel.toScreen(viewer.picked) : [Infinity, 0];
    return Math.hypot(x - left, y - top) < Math.max(GRIP, 0.7 * panel.pixelSize);
  }

  listen(panel.stage, {
    hover: (at) => viewer.pointAtPixel(panel, held ?? (at && panel.toPixel(at))),
    tap: (at) => panel.isClickable && viewer.pick(panel.toPixel(at)),
    zoom: (factor, from, to) => viewer.moveCamera(panel, factor, fraction(from), fraction(to)),
    drag(from, withShift) {
      if (panel.data.weights) return dragWeight(from);
      const isZoomed = panel.camera.zoom > 1;
      if (!withShift && !viewer.profile.isArmed) {
        // A cut-out often follows the chosen pixel, and would run away from under the hand.
        const isWhole = isSamePair(panel.data.shape, panel.data.whole);
        if (panel.isClickable && isWhole && (!isZoomed || isOnPick(from))) {
          return { move: (to) => viewer.pick(panel.toPixel(to)) };
        }
        if (isZoomed) return pan(from);
      }
      const start = panel.toPixel(from);
      return {
        move: (to) => viewer.profile.setLine(panel, start, panel.toPixel(to)),
        end: () => viewer.arrange(),
      };
    },
  });
}

/** @type {(panel: PicturePanel, pixel: Pair, start: number, steps: number) => void} */
function weigh({ data, viewer }, pixel, start, steps) {
  const { name = "", step = 1 } = data.weights ?? {};
  const weight = Number((Math.round(start / step + steps) * step).toPrecision(12));
  viewer.askLatest({ type: "weigh", name, pixel, weight });
}

/** @type {(panel: PicturePanel, event: KeyboardEvent) => boolean} */
export function handleKey(panel, { key, shiftKey }) {
  const { viewer, data } = panel;
  const here = panel.focusedPixel();
  const way = ARROWS[key];
  const change = { "+": 1, "=": 1, "-": -1 }[key];
  if (way) {
    const [row, column] = [0, 1].map((i) => {
      const place = (here[i] - data.origin[i]) / data.stride[i] + way[i] * (shiftKey ? 10 : 1);
      return data.origin[i] + data.stride[i] * clamp(place, 0, data.shape[i] - 1);
    });
    goTo(panel, [row, column]);
  } else if (change && data.weights) {
    // Quick presses count from the last request, which the panel does not show yet.
    const { pixel, weight } = viewer.unanswered ?? {};
    const start = isSamePair(pixel, here) ? weight : panel.valuesAt(panel.indexOf(here))[0];
    weigh(panel, here, start, change);
    viewer.pointAtPixel(panel, here);
  } else if (change) {
    viewer.zoom(2 ** change, panel);
  } else if (key === "0") {
    viewer.zoom(0, panel);
  } else if ((key === "Enter" && !shiftKey) || key === " ") {
    viewer.pointAtPixel(panel, here);
    if (panel.isClickable) viewer.pick(here);
  } else if (key === "p" && !data.weights) {
    viewer.profile.anchor = viewer.profile.anchor ? null : here;
  } else {
    return false;
  }
  return true;
}

/** @type {(panel: PicturePanel, pixel: Pair) => void} */
function goTo(panel, pixel) {
  const { viewer } = panel;
  const [x, y] = panel.toScreen(pixel);
  const place = [x / panel.width, y / panel.height];
  const inSight = place.map((part) => clamp(part, 0.1, 0.9));
  if (`${place}` !== `${inSight}`) viewer.moveCamera(panel, 1, place, inSight);
  if (viewer.profile.anchor) {
    viewer.profile.setLine(panel, viewer.profile.anchor, pixel);
    viewer.arrange();
  } else if (panel.isClickable) {
    viewer.pick(pixel);
  }
  viewer.pointAtPixel(panel, pixel);
}
