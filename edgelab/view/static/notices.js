// The line above the panels. It has a fixed height, so nothing moves when it has something to say.

import { element, setText } from "./dom.js";

export const TIME_TO_TYPE = 1000; // milliseconds without a key, after which a text is finished

export class Notices {
  #line = element("span", { role: "status" });
  #hint = element("span", { class: "edgelab-hint" });
  /** @type {HTMLElement | null} */
  #alert = null;
  #timer = 0;
  element = element("div", { class: "edgelab-notices" }, this.#line, " ", this.#hint);

  /** @param {{note: string, hint: string, error: string, isTyping?: boolean}} words */
  show({ note, hint, error, isTyping }) {
    setText(this.#line, note);
    setText(this.#hint, hint);
    this.element.title = `${note} ${hint}`.trim();
    clearTimeout(this.#timer);
    if (error && error === this.#alert?.textContent) return;
    this.#alert?.remove();
    this.#alert = null;
    if (error && isTyping) this.#timer = setTimeout(() => this.#raise(error), TIME_TO_TYPE);
    else if (error) this.#raise(error);
  }

  /** @param {string} error */
  #raise(error) {
    this.#alert = element("div", { role: "alert" }, error);
    // The mark under a mistake in a mask stays in its place only if all letters are equally wide.
    this.#alert.classList.toggle("edgelab-code", error.includes("\n"));
    this.element.append(this.#alert);
  }
}
