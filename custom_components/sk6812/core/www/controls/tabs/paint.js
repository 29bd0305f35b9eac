/** The tab that turns the pixel view into a canvas. */

/** @import { PixelView } from "../../pixel-view.js" */
/** @import { Fields, Host, Tab } from "../types.js" */

import { Brush } from "../../brush.js";
import { element } from "../../dom.js";
import { fromHex } from "../colors.js";
import { Swatches } from "../swatches.js";

const FIRST_COLOR = "#ff0000";
const DARK = "#000000";

/**
 * The brush paints the whole picture, whichever part is chosen.
 * @type {(host: Host, view: PixelView) => Tab}
 */
export function paintTab(host, view) {
  const brush = new Brush((/** @type {Fields} */ fields) => host.send({ type: "paint", ...fields }));
  /** @type {(text: string, onclick: () => void) => HTMLButtonElement} */
  const button = (text, onclick) => element("button", { onclick }, text);
  const all = () => Array(view.pixels.length / 3).keys();
  const swatches = new Swatches(async (hex) => dip(hex));
  const eraser = button("Eraser", () => dip(DARK));
  const fill = button("Fill", () => brush.paint(all()));
  const clear = button("Clear", () => brush.paint(all(), fromHex(DARK)));

  /** @param {string} hex */
  function dip(hex) {
    brush.color = fromHex(hex);
    swatches.show(hex === DARK ? null : hex);
    eraser.ariaPressed = String(hex === DARK);
  }

  dip(FIRST_COLOR);
  view.addEventListener("paint", (event) => {
    brush.paint(/** @type {CustomEvent} */ (event).detail.indices);
  });
  const tools = element("div", { className: "chips" }, eraser, fill, clear);
  return {
    name: "Paint",
    icon: "M20 4 11 11.5l1.8 1.8ZM9.5 14c-3-1-4 1.5-4.3 3.2C5 18.5 4.4 19 3.5 19.5c3.5 1.3 8-.5 6-5.5Z",
    root: element("div", {}, swatches.root, tools),
    suits: () => true,
    show() {},
  };
}
