// Making elements. Text always goes in as text, so a title or a file name cannot become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * @param {string} text
 * @param {string} name What a screen reader says, and a resting pointer shows.
 * @param {() => void} onClick
 */
export function button(text, name, onClick) {
  const made = element("button", { type: "button", "aria-label": name, title: name }, text);
  made.addEventListener("click", onClick);
  return made;
}

/**
 * Leave an element alone if its text is right: a screen reader would say it again.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * Clear a canvas, and return a context that counts in the page's pixels, on any screen.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 * @param {number} density The canvas's pixels to one of the page.
 */
export function freshContext(canvas, width, height, density) {
  const [across, down] = [width, height].map((side) => Math.max(1, Math.round(side * density)));
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  if (canvas.width !== across || canvas.height !== down) {
    [canvas.width, canvas.height] = [across, down];
  }
  context.setTransform(across / width, 0, 0, down / height, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = font(12);
  [context.textAlign, context.textBaseline, context.lineJoin] = ["center", "middle", "round"];
  return context;
}

/** @param {number} size */
export const font = (size) => `${size}px system-ui, sans-serif`;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {string} title
 */
export function download(canvas, title) {
  const name = title.replace(/[^\p{L}\p{N}]+/gu, " ").trim();
  canvas.toBlob((blob) => {
    if (!blob) return;
    const href = URL.createObjectURL(blob);
    element("a", { href, download: `${name.slice(0, 80) || "panel"}.png` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}
