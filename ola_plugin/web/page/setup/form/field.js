/** One setting on the screen: its label, control, help and error. */

/** @import { Setting, Table } from "../types.js" */
/** @import { Words } from "./words.js" */

import { element, say } from "../../dom.js";
import { box, hint, notice } from "../widgets.js";

let made = 0;

/** Writes what is entered into its table at once. A setting at its default is left out of it. */
export class Field {
  #error = notice();

  /**
   * @param {Setting} setting
   * @param {Words} words
   * @param {Table} table
   * @param {HTMLElement} [control] In place of the one that suits the setting's kind.
   */
  constructor(setting, words, table, control) {
    this.setting = setting;
    this.words = words;
    this.table = table;
    this.control = control ?? this.#control();
    const id = (this.control.id = `field-${made++}`);
    const text = setting.unit ? `${words.label} (${setting.unit})` : words.label;
    const label = element("label", { htmlFor: id, id: `${id}-label` }, text);
    const notes = box("notes", this.#error, words.help ? hint(words.help) : "");
    notes.id = `${id}-notes`;
    this.control.setAttribute("aria-labelledby", label.id);
    this.control.setAttribute("aria-describedby", notes.id);
    this.root = box(`field ${setting.kind}`, label, this.control, notes);
    this.root.dataset.key = setting.key;
    this.root.addEventListener("input", () => this.complain(""));
  }

  /** @param {string} text */
  complain(text) {
    say(this.#error, text);
    this.control.ariaInvalid = String(Boolean(text));
  }

  /** Bring it into view, and give it the keyboard. */
  reveal() {
    this.root.closest("details")?.setAttribute("open", "");
    (this.control.querySelector("input:not([hidden]), button") ?? this.control).focus({
      preventScroll: true,
    });
    this.root.scrollIntoView({ block: "center" });
  }

  /** Complain of what is plain without asking the node, and say whether all is well. */
  check() {
    const { key, kind, required, least = 0, most = Infinity, whole } = this.setting;
    const value = this.table[key];
    const fits =
      kind !== "number" || (typeof value === "number" && value >= least && value <= most);
    const good = value === undefined ? !required : fits;
    const wanted =
      kind === "number"
        ? `Enter a ${whole ? "whole " : ""}number from ${least} to ${most}.`
        : "Fill this in.";
    this.complain(good ? "" : wanted);
    return good;
  }

  /** @param {unknown} value */
  #set(value) {
    if (value === "" || value === this.setting.default) delete this.table[this.setting.key];
    else this.table[this.setting.key] = value;
  }

  /** @returns {any} */
  #control() {
    const { key, kind, options, item } = this.setting;
    const value = this.table[key] ?? this.setting.default;
    if (kind === "flag") {
      const input = element("input", { type: "checkbox", role: "switch", checked: value });
      input.oninput = () => this.#set(input.checked);
      return input;
    }
    if (options) return this.#select(options, value);
    return item?.options ? this.#boxes(item.options, value) : this.#typed();
  }

  /** @type {(options: string[], value: string | null) => HTMLElement} */
  #select(options, value) {
    const choices = options.map(
      (option) => new Option(this.words.options?.[option] ?? option, option),
    );
    if (!this.setting.default) choices.unshift(new Option(this.words.empty, ""));
    const select = element("select", { oninput: () => this.#set(select.value) }, ...choices);
    select.value = value ?? "";
    return select;
  }

  /** @type {(options: string[], value: string[]) => HTMLElement} */
  #boxes(options, value) {
    const boxes = options.map((option) =>
      element("input", { type: "checkbox", value: option, checked: value.includes(option) }),
    );
    const oninput = () => this.#set(options.filter((_, at) => boxes[at].checked));
    const labels = boxes.map((input) =>
      element("label", {}, input, this.words.options?.[input.value] ?? input.value),
    );
    return element("div", { className: "boxes", role: "group", oninput }, ...labels);
  }

  #typed() {
    const { key, kind, whole, longest } = this.setting;
    const shown = (/** @type {unknown} */ value) =>
      [value ?? []].flat().join(kind === "size" ? "x" : ", ");
    const input = element("input", {
      type: "text",
      value: shown(this.table[key]),
      placeholder: shown(this.setting.default) || (this.words.empty ?? ""),
      inputMode: kind !== "number" ? "text" : whole ? "numeric" : "decimal",
      autocomplete: "off",
      spellcheck: false,
      oninput: () => this.#set(read(this.setting, input.value.trim())),
    });
    if (longest) input.maxLength = longest;
    return input;
  }
}

/**
 * Return what a text means. What is not understood here stays text, for a check to explain.
 * @param {Setting} setting
 * @param {string} text
 * @returns {unknown}
 */
function read({ kind, whole, item }, text) {
  if (item && text)
    return text
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map((word) => read(item, word));
  // A phone may offer only a decimal comma. In a whole number, "1,000" must not become 1.
  const isNumber = kind === "number" && (whole ? /^\d+$/ : /^\d*[.,]?\d+$/).test(text);
  return isNumber ? Number(text.replace(",", ".")) : text;
}
