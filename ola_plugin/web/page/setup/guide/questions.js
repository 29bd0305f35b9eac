/** The guide's screen, which puts one question at a time. */

/** @import { Field } from "../form/field.js" */
/** @import { Screen } from "../types.js" */
/** @import { Child } from "../widgets.js" */

import { element } from "../../dom.js";
import { submit } from "../form/fields.js";
import { attempt, box, button, headline, hint, notice } from "../widgets.js";

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {string} text
 * @property {Child[]} [above] What stands over the answers.
 * @property {Child[]} [below]
 */

/**
 * @template T
 * @typedef {{value: T, label: string, picture?: HTMLElement}} Answer
 */

/**
 * @template T
 * @typedef {object} Entry Fields, and what to do with them; if that fails, the question stays.
 * @property {Field[]} fields
 * @property {() => T | Promise<T>} send
 * @property {string} [label]
 */

/** Thrown in place of an answer, to go back a step or to leave the guide for another screen. */
export class Detour extends Error {
  /** @param {"back" | Screen} to */
  constructor(to) {
    super();
    this.to = to;
  }
}

export class Questions {
  /** How many have been put in this step. */
  count = 0;
  #root;
  #signal;
  /** @type {(error: Error) => void} */
  #reject = () => {};

  /**
   * @param {HTMLElement} root
   * @param {AbortSignal} signal
   */
  constructor(root, signal) {
    this.#root = root;
    this.#signal = signal;
    signal.addEventListener("abort", () => this.#reject(signal.reason));
  }

  /** @param {Detour["to"]} to */
  turn(to) {
    if (!this.#root.querySelector("[inert]")) this.#reject(new Detour(to)); // Not while the node works.
  }

  /**
   * Wait for one of the answers, or for what the entry gives.
   * @template T
   * @param {Question} question
   * @param {Answer<T>[]} answers
   * @param {Entry<T>} [entry]
   * @returns {Promise<T>}
   */
  async ask({ title, text, above = [], below = [] }, answers, entry) {
    this.#signal.throwIfAborted();
    this.count++;
    const shown = box("question");
    /** @type {unknown} */
    let sending;
    try {
      return await new Promise((resolve, reject) => {
        this.#reject = reject;
        const buttons = answers.map(({ value, label, picture }) => {
          const made = button(label, () => resolve(value));
          made.prepend(picture ?? "");
          return made;
        });
        const list = Object.assign(box("answers", ...buttons), {
          role: "group",
          ariaLabel: "Answers",
        });
        shown.append(headline(title), hint(text), ...above, buttons.length ? list : "");
        if (entry)
          shown.append(
            entryForm({ ...entry, send: () => (sending = entry.send()) }, resolve, !buttons.length),
          );
        shown.append(...below);
        this.#root.replaceChildren(shown);
      });
    } finally {
      shown.inert = true; // A second tap must not answer the next question.
      await Promise.allSettled([sending]); // Whoever tidies up must find what it has made.
    }
  }
}

/** @type {<T>(entry: Entry<T>, resolve: (value: T) => void, alone: boolean) => HTMLElement} */
function entryForm({ fields, send, label = "Next" }, resolve, alone) {
  const complaint = notice();
  const next = element("button", { className: alone ? "primary" : "" }, label);
  const form = element("form", { className: alone ? "stack" : "shortcut", noValidate: true });
  form.append(...fields.map((field) => field.root), next, complaint);
  form.addEventListener("submit", async (/** @type {Event} */ event) => {
    event.preventDefault();
    const wrong = await attempt(form, complaint, () =>
      submit(fields, async () => resolve(await send())),
    );
    wrong?.reveal();
  });
  return form;
}
