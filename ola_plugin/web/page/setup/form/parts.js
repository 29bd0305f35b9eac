/** The parts of a strip's form, but for its segments. */

/** @import { NodeApi } from "../api.js" */
/** @import { Table } from "../types.js" */
/** @import { Part } from "./fields.js" */

import { attempt, box, button, hint, notice } from "../widgets.js";
import { Field } from "./field.js";
import { allFields } from "./fields.js";
import { applies, mapField } from "./map.js";
import { outputField } from "./output.js";

const LAYOUT_PATTERN =
  "White marks the top left. A matrix has a red top row, a green left column and a blue diagonal.";

/** @type {(node: NodeApi, strip: Table) => Part} */
export function stripPart(node, strip) {
  const others = node.strips.filter(({ id }) => id !== strip.id);
  return allFields(node, "strip", strip, [outputField(node, strip, others)]);
}

/** @type {(node: NodeApi, strip: Table) => Part} */
export function layoutPart(node, { id, layout }) {
  const { root, fields } = allFields(node, "layout", layout, [mapField(node, layout)]);
  const show = () =>
    fields.forEach((field) => (field.root.hidden = !applies(layout, field.setting.key)));
  root.addEventListener("input", show);
  show();
  if (id) {
    const complaint = notice();
    const test = () =>
      attempt(root, complaint, () =>
        node.strip(id, { type: "pattern", name: "layout", seconds: 20 }),
      );
    root.append(
      box("actions start", button("Test the saved layout", test), hint(LAYOUT_PATTERN)),
      complaint,
    );
  }
  return { root, fields };
}

/** @type {(node: NodeApi, strip: Table) => Part} */
export function dmxPart(node, strip) {
  const dmx = strip.dmx ?? {}; // Kept while it is switched off, so that a slip loses nothing.
  const part = allFields(node, "dmx", dmx);
  const words = {
    label: "Take DMX",
    help: "From a lighting desk, xLights, LedFx and the like. A stream has the strip while it lasts.",
  };
  const taken = { on: Boolean(strip.dmx) };
  const { root } = new Field({ key: "on", kind: "flag" }, words, taken);
  root.addEventListener("input", () => {
    strip.dmx = taken.on ? dmx : undefined;
    part.root.hidden = !taken.on;
  });
  part.root.hidden = !taken.on;
  return {
    root: box("stack", root, part.root),
    get fields() {
      return taken.on ? part.fields : [];
    },
  };
}
