/** A group of buttons of which one is chosen. It is one stop for Tab; the arrow keys move inside. */

import { element, fill } from "../dom.js";

export class Choices {
  /** @type {HTMLElement} */
  root;
  #choose;

  /**
   * @param {string} name
   * @param {string} className
   * @param {(value: string) => void} choose
   */
  constructor(name, className, choose) {
    this.root = element("div", { className, role: "toolbar", ariaLabel: name });
    this.#choose = choose;
    this.root.addEventListener("keydown", (event) => this.#step(event));
  }

  /**
   * Offer these values. If they are as before, the buttons stay, and so does the focus.
   * @param {string[]} values
   * @param {(button: HTMLButtonElement, value: string) => void} dress Gives a new button its looks.
   */
  offer(values, dress) {
    fill(this.root, values, (/** @type {string} */ value) => {
      const button = element("button", { type: "button", value, onclick: () => this.#choose(value) });
      dress(button, value);
      return button;
    });
  }

  /** @param {string | null} value */
  press(value) {
    const buttons = this.buttons;
    for (const button of buttons) button.ariaPressed = String(button.value === value);
    const focused = buttons.find((button) => button.matches(":focus"));
    this.#rest(focused ?? buttons.find((button) => button.value === value) ?? buttons[0]);
  }

  get buttons() {
    return [...this.root.querySelectorAll("button")];
  }

  /** @param {HTMLButtonElement} stop Where Tab enters the group. */
  #rest(stop) {
    for (const button of this.buttons) button.tabIndex = button === stop ? 0 : -1;
  }

  /** @param {KeyboardEvent} event */
  #step(event) {
    const buttons = this.buttons;
    const at = buttons.findIndex((button) => button === event.target);
    const row = buttons.filter((button) => button.offsetTop === buttons[0].offsetTop).length;
    const forward = getComputedStyle(this.root).direction === "rtl" ? -1 : 1;
    const to = {
      ArrowRight: at + forward,
      ArrowLeft: at - forward,
      ArrowDown: at + row,
      ArrowUp: at - row,
      Home: 0,
      End: buttons.length - 1,
    }[event.key];
    if (to === undefined || event.altKey) return;
    event.preventDefault();
    const next = buttons[Math.min(buttons.length - 1, Math.max(0, to))];
    this.#rest(next);
    next.focus();
  }
}
