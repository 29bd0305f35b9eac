/** The tab that writes on a matrix. */

/** @import { Part, Send, Tab } from "../types.js" */

import { element } from "../../dom.js";
import { Slider } from "../fields.js";

const LEAST_ROWS = 5;
const LONGEST_TEXT = 500;

/** @type {(send: Send) => Tab} */
export function textTab(send) {
  const field = element("input", {
    type: "text",
    placeholder: "Text to show",
    ariaLabel: "Text to show",
    maxLength: LONGEST_TEXT,
  });
  const form = element("form", {}, field, element("button", { className: "primary" }, "Show"));
  form.addEventListener("submit", (/** @type {Event} */ event) => {
    event.preventDefault();
    send("text", { text: field.value });
  });
  const speed = new Slider("Speed", (value) => send("tune", { speed: value }));
  let reported = "";

  /** @param {Part} part */
  function show({ text, tuning }) {
    // A clock may change the text at any moment, and must not wipe what is being typed.
    if (field.value === reported) field.value = text;
    reported = text;
    speed.show(tuning?.speed);
  }

  return {
    name: "Text",
    icon: "M5 8V5h14v3M12 5v14M9 19h6",
    root: element("div", {}, form, speed.root),
    suits: ({ info, rows }) => info.features.includes("text") && rows >= LEAST_ROWS,
    show,
  };
}
