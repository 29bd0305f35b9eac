/** The tab that recalls, saves and deletes presets. */

/** @import { Host, Part, Tab } from "../types.js" */

import { element, say } from "../../dom.js";
import { Choices } from "../choices.js";

const LONGEST_NAME = 64;

/**
 * Presets are the whole strip's, whichever part is chosen.
 * @type {(host: Host) => Tab}
 */
export function presetTab(host) {
  /** @type {string[]} */
  let names = [];
  let deleting = false;

  const presets = new Choices("Presets", "chips scrolling", (name) => {
    host.send({ type: deleting ? "delete_preset" : "preset", name });
    if (deleting) remove.focus(); // The button that has the focus is about to go.
    arm(false);
  });
  const hint = element("p", { className: "hint", ariaLive: "polite" });
  const field = element("input", {
    type: "text",
    placeholder: "Name this look",
    ariaLabel: "Preset name",
    maxLength: LONGEST_NAME,
    oninput: () => draw(),
  });
  const save = element("button", { className: "primary" });
  const remove = element("button", { type: "button", onclick: () => arm(!deleting) });
  const form = element("form", {}, field, save, remove);
  form.addEventListener("submit", (/** @type {Event} */ event) => {
    event.preventDefault();
    host.send({ type: "save_preset", name: field.value.trim() });
    field.value = "";
    field.focus();
    arm(false);
  });

  /** @param {boolean} armed */
  function arm(armed) {
    deleting = armed;
    draw();
  }

  function draw() {
    const name = field.value.trim().toLowerCase();
    save.textContent = names.some((known) => known.toLowerCase() === name) ? "Replace" : "Save";
    save.disabled = !name;
    remove.textContent = deleting ? "Cancel" : "Delete";
    remove.hidden = presets.root.hidden = !names.length;
    presets.root.classList.toggle("deleting", deleting);
    const empty = names.length ? "" : "A preset keeps all that the strip shows, for one tap later.";
    say(hint, deleting ? "Choose the preset to delete." : empty);
  }

  /** @param {Part} part */
  function show({ state }) {
    names = state.presets;
    presets.offer(names, (button, name) => button.append(name));
    presets.press(state.preset);
    draw();
  }

  return {
    name: "Preset",
    icon: "M7.5 4h9A1.5 1.5 0 0 1 18 5.5V20l-6-4-6 4V5.5A1.5 1.5 0 0 1 7.5 4Z",
    root: element("div", {}, presets.root, hint, form),
    suits: ({ info }) => info.features.includes("presets"),
    show,
  };
}
