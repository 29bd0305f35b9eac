/** Inputs that send as they are moved, and otherwise show what the strip reports. */

import { element } from "../dom.js";

/** A drag's steps blend into each other, and do not lag by the strip's usual transition. */
export const DRAG = { transition: 0.15 };
const SETTLE_MS = 400; // The state that a command causes may arrive just after its reply.

/** Keeps an input and a strip in step, without pulling the input from under a finger. */
export class Binding {
  #input;
  #send;
  #draw;
  /** @type {string | null} */
  #reported = null;
  #pressed = false;
  #sending = false;
  #settling = 0;

  /**
   * @param {HTMLInputElement} input
   * @param {(value: string) => Promise<unknown>} send
   * @param {() => void} [draw] Called whenever the input's value may have changed.
   */
  constructor(input, send, draw = () => {}) {
    this.#input = input;
    this.#send = send;
    this.#draw = draw;
    input.addEventListener("input", () => this.#follow());
    input.addEventListener("pointerdown", () => (this.#pressed = true));
    for (const type of ["pointerup", "pointercancel", "blur"]) {
      input.addEventListener(type, () => {
        this.#pressed = false;
        this.show(this.#reported);
      });
    }
  }

  /** @param {string | null} value Null leaves the input where it is. */
  show(value) {
    this.#reported = value;
    const busy = this.#pressed || this.#sending || this.#settling;
    if (value !== null && !busy) this.#input.value = value;
    this.#draw();
  }

  /** Send one value at a time, skipping those that a drag has overtaken. */
  async #follow() {
    this.#draw();
    if (this.#sending) return;
    this.#sending = true;
    for (let sent = null; sent !== this.#input.value; ) {
      sent = this.#input.value;
      await this.#send(sent);
    }
    this.#sending = false;
    clearTimeout(this.#settling);
    this.#settling = setTimeout(() => {
      this.#settling = 0;
      this.show(this.#reported);
    }, SETTLE_MS);
  }
}

/** A slider with its name and its value. */
export class Slider {
  /** @type {HTMLElement} */
  root;
  /** @type {HTMLInputElement} */
  input;
  #binding;
  #unused = false;

  /**
   * @param {string} name
   * @param {(value: number) => Promise<unknown>} send
   * @param {{min?: number, max?: number, step?: number, words?: (value: number) => string}} [scale]
   */
  constructor(name, send, { min = 0, max = 100, step = 1, words = (value) => `${value}%` } = {}) {
    const input = element("input", { type: "range", min, max, step, ariaLabel: name });
    const value = element("span", { className: "value", ariaHidden: true });
    this.input = input;
    this.root = element("label", { className: "slider" }, element("span", {}, name), input, value);
    // Back to where an unused slider was left is no move, but it is a choice.
    input.addEventListener("click", () => this.#unused && input.dispatchEvent(new Event("input")));
    this.#binding = new Binding(
      input,
      (text) => send(Number(text)),
      () => {
        input.ariaValueText = this.#unused ? "Not in use" : words(input.valueAsNumber);
        value.textContent = this.#unused ? "–" : input.ariaValueText;
        input.classList.toggle("unused", this.#unused);
        input.style.setProperty("--share", (input.valueAsNumber - min) / (max - min));
      },
    );
  }

  /** @param {number | null | undefined} value None where the slider has no say just now. */
  show(value) {
    this.#unused = value == null;
    this.#binding.show(value == null ? null : String(value));
  }
}
