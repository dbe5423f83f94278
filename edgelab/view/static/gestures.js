// Mouse, pen and fingers, reduced to hovering, tapping, dragging and pinching.

/**
 * @typedef {{x: number, y: number}} Spot In the page's pixels, from the corner of the panel.
 * @typedef {{move: (to: Spot) => void, end?: () => void}} Drag
 * @typedef {object} Handlers
 * @property {(at: Spot | null) => void} hover
 * @property {(at: Spot) => void} [tap]
 * @property {(from: Spot, withShift: boolean) => Drag | undefined} [drag]
 * @property {(factor: number, from: Spot, to: Spot) => void} [zoom]
 */

const SLACK = 3; // pixels that a hand may slip during a tap

/** @type {(a: Spot, b: Spot) => number} */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
/** @type {(a: Spot, b: Spot) => Spot} */
const middle = (a, b) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

/**
 * @param {HTMLElement} target
 * @param {Handlers} on
 */
export function listen(target, on) {
  /** @type {Map<number, Spot>} */
  const pressed = new Map();
  /** @type {Spot | null} Where a press began, for as long as it may still be a tap. */
  let start = null;
  /** @type {Drag | undefined} */
  let drag;

  /** @param {MouseEvent} event */
  function spot(event) {
    const { left, top, width } = target.getBoundingClientRect();
    const shrink = target.offsetWidth / width; // a slide is scaled to fill the screen
    return { x: shrink * (event.clientX - left), y: shrink * (event.clientY - top) };
  }

  target.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    target.setPointerCapture(event.pointerId);
    target.focus({ preventScroll: true, focusVisible: false });
    pressed.set(event.pointerId, spot(event));
    drag?.end?.();
    [start, drag] = [pressed.size === 1 ? spot(event) : null, undefined];
    on.hover(spot(event));
  });

  target.addEventListener("pointermove", (event) => {
    const [here, before] = [spot(event), pressed.get(event.pointerId)];
    if (before) pressed.set(event.pointerId, here);
    const other = [...pressed.values()].find((finger) => finger !== here);
    if (before && other) {
      const factor = distance(here, other) / (distance(before, other) || 1);
      on.zoom?.(factor, middle(before, other), middle(here, other));
      return;
    }
    if (start && distance(start, here) > SLACK) {
      [drag, start] = [on.drag?.(start, event.shiftKey), null];
    }
    drag?.move(here);
    on.hover(here);
  });

  /** @param {PointerEvent} event */
  function release(event) {
    if (!pressed.delete(event.pointerId)) return;
    if (start && event.type === "pointerup") on.tap?.(start);
    drag?.end?.();
    [start, drag] = [null, undefined];
  }
  target.addEventListener("pointerup", release);
  target.addEventListener("pointercancel", release);

  // A finger cannot hover, so what it touched last stays marked.
  target.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") on.hover(null);
  });

  // Jupyter would take the press as a wish to select text or cells.
  target.addEventListener("mousedown", (event) => {
    if (event.button !== 0) return;
    event.preventDefault();
    event.stopPropagation();
  });

  // A touchpad's pinch arrives as Ctrl + wheel. The plain wheel is left to scroll the page.
  target.addEventListener(
    "wheel",
    (event) => {
      if (!on.zoom || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      event.stopPropagation();
      const turn = event.deltaY * (event.deltaMode ? 16 : 1);
      on.zoom(
        Math.exp(-Math.sign(turn) * Math.min(Math.abs(turn) / 100, 0.5)),
        spot(event),
        spot(event),
      );
      on.hover(spot(event));
    },
    { passive: false },
  );
}
