/** A row of colours to tap, and the browser's picker for any other. */

import { element } from "../dom.js";
import { Choices } from "./choices.js";
import { Binding } from "./fields.js";

/** @type {Record<string, string>} */
const NAMES = {
  "#ff0000": "Red",
  "#ff8000": "Orange",
  "#ffe000": "Yellow",
  "#00ff00": "Green",
  "#00e0ff": "Cyan",
  "#0000ff": "Blue",
  "#ff00ff": "Magenta",
  "#ffffff": "White",
};

export class Swatches {
  /** @type {HTMLElement} */
  root;
  #named;
  #other;
  #input = element("input", { type: "color", title: "Any colour", ariaLabel: "Any colour" });

  /** @param {(hex: string) => Promise<unknown>} choose */
  constructor(choose) {
    this.#named = new Choices("Colours", "", choose);
    this.#named.offer(Object.keys(NAMES), (button, hex) => {
      button.title = button.ariaLabel = NAMES[hex];
      button.style.background = hex;
    });
    this.#other = new Binding(this.#input, choose);
    this.root = element("div", { className: "swatches" }, this.#named.root, this.#input);
  }

  /** @param {string | null} hex */
  show(hex) {
    this.#named.press(hex);
    this.#other.show(hex);
    this.#input.classList.toggle("chosen", hex !== null && !(hex in NAMES));
  }
}
