/** The field that takes a map file. */

/** @import { NodeApi } from "../api.js" */
/** @import { Table } from "../types.js" */

import { element } from "../../dom.js";
import { box, button, counted, fileButton, reason } from "../widgets.js";
import { Field } from "./field.js";
import { wordsFor } from "./fields.js";

/**
 * The node reads the file, and its content goes into `layout.map`.
 * @param {NodeApi} node
 * @param {Table} layout
 */
export function mapField(node, layout) {
  const summary = element("span", { role: "status" });
  const remove = button("Remove the map", () => take(undefined));
  const choose = fileButton("Choose a map file", async (file) => {
    try {
      take((await node.call("POST", "map", file)).map);
    } catch (error) {
      field.complain(`${file.name}: ${reason(error)}`);
    }
  });
  const control = Object.assign(box("actions start", choose, remove, summary), { role: "group" });
  const field = new Field({ key: "map", kind: "map" }, wordsFor("layout", "map"), layout, control);

  function show() {
    const { map } = layout;
    const leds = map?.places.filter((/** @type {number} */ cell) => cell >= 0).length;
    summary.textContent = map
      ? counted(leds, "LED") + (map.width ? ` on a grid of ${map.width} × ${map.height}` : "")
      : "";
    remove.hidden = !map;
  }

  /** @param {Table | undefined} map */
  function take(map) {
    layout.map = map;
    show();
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }

  show();
  return field;
}

/**
 * Say whether a layout's key counts: a map places every LED, but may lack a width.
 * @type {(layout: Table, key: string) => boolean}
 */
export const applies = ({ map }, key) => !map || key === "map" || (key === "width" && !map.width);
