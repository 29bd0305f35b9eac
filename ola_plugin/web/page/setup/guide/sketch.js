/** Little drawings of LEDs, for the answers. */

import { element } from "../../dom.js";
import { box } from "../widgets.js";

/**
 * Draw rows of LEDs, a letter each: R, G, B or W, or a dot for a dark one.
 * @param {...string} rows
 */
export function sketch(...rows) {
  const led = (/** @type {string} */ letter) =>
    element("i", { className: letter === "." ? "" : letter });
  return Object.assign(box("sketch", ...rows.map((row) => box("", ...[...row].map(led)))), {
    ariaHidden: "true",
  });
}
