/** Small parts that every screen of the settings uses. */

/** @typedef {Node | string} Child */

import { element, say } from "../dom.js";

/** @type {(className: string, ...children: Child[]) => HTMLElement} */
export const box = (className, ...children) => element("div", { className }, ...children);

/** @type {(...children: Child[]) => HTMLElement} */
export const hint = (...children) => element("p", { className: "quiet" }, ...children);

/** @type {(label: Child, onclick: () => unknown, properties?: object) => HTMLButtonElement} */
export const button = (label, onclick, properties = {}) =>
  element("button", { type: "button", onclick, ...properties }, label);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(error: unknown) => string} */
export const reason = (error) => (error instanceof Error ? error.message : String(error));

/**
 * Return a message that is hidden while it has no text.
 * @returns {HTMLElement}
 */
export function notice(text = "", tone = "error") {
  const made = element("p", {
    className: `notice ${tone}`,
    role: tone === "error" ? "alert" : "status",
  });
  say(made, text);
  return made;
}

/**
 * Return a screen's title. It takes the focus, so that keyboards and screen readers start there.
 * @param {string} text
 * @returns {HTMLElement}
 */
export function headline(text) {
  const made = element("h2", { tabIndex: -1 }, text);
  queueMicrotask(() => made.focus());
  return made;
}

/**
 * Run an action while `area` takes no input, and put the reason of a failure into `complaint`.
 * @template T
 * @param {HTMLElement} area
 * @param {HTMLElement} complaint
 * @param {() => Promise<T>} action
 */
export async function attempt(area, complaint, action) {
  const focused = document.activeElement;
  say(complaint, "");
  area.inert = true;
  try {
    return await action();
  } catch (error) {
    say(complaint, reason(error));
    complaint.scrollIntoView({ block: "nearest" });
  } finally {
    area.inert = false;
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  }
}

/**
 * Return a button that asks for a file.
 * @param {string} label
 * @param {(file: File) => unknown} take
 */
export function fileButton(label, take) {
  const input = element("input", { type: "file", hidden: true });
  input.addEventListener("change", () => {
    const [file] = input.files;
    input.value = ""; // Else the same file, once corrected, could not be chosen again.
    if (file) take(file);
  });
  return box(
    "file",
    button(label, () => input.click()),
    input,
  );
}

/**
 * Ask in a dialog, and say whether the answer was yes.
 * @param {string} question
 * @param {string} yes
 * @param {Child[]} body
 * @returns {Promise<boolean>}
 */
export function confirmed(question, yes, body) {
  const agree = element("button", { className: "primary", value: "yes" }, yes);
  const actions = box(
    "actions",
    button("Cancel", () => dialog.close()),
    agree,
  );
  const form = element(
    "form",
    { method: "dialog", className: "stack" },
    element("h2", {}, question),
    ...body,
    actions,
  );
  const dialog = element("dialog", { className: "setup", ariaLabel: question }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}

/** Return the cure for a node that may not be edited. */
export function readOnlyNotice() {
  const code = (/** @type {string} */ text) => element("code", {}, text);
  return element(
    "p",
    { className: "notice warning" },
    ...[
      "This node's settings can only be read here. To change them, put ",
      code("edit = true"),
      " under ",
    ],
    ...[code("[web]"), " in the node's file, and run ", code("sudo systemctl reload sk6812"), "."],
  );
}
