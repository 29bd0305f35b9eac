/** The list of a node's strips, with its backup. */

/** @import { Place, Table } from "./types.js" */

import { element } from "../dom.js";
import { downloadBackup, restoreButton } from "./backup.js";
import { stripForm } from "./form/strip-form.js";
import { guide } from "./guide/guide.js";
import { isTrial } from "./guide/trial.js";
import {
  attempt,
  box,
  button,
  confirmed,
  counted,
  headline,
  hint,
  notice,
  readOnlyNotice,
} from "./widgets.js";

/**
 * @param {Place} place
 * @param {string} [news] What has just been done.
 */
export function overview(place, news = "") {
  const { root, node, signal, go, close } = place;
  const complaint = notice();
  const disabled = !node.editable;

  /** @param {Table} strip */
  async function remove({ id, name }) {
    const warning = hint(
      "It goes dark, and its settings, its segments and its lights in Home Assistant are removed.",
    );
    if (!(await confirmed(`Remove ${name}?`, "Remove", [warning]))) return;
    await attempt(root, complaint, async () => {
      await node.change((strips) => strips.filter((strip) => strip.id !== id));
      go((next) => overview(next, `Removed ${name}.`));
    });
  }

  /** @param {Table} strip */
  function row(strip) {
    const name = strip.name ?? "Strip";
    const [verb, screen] = isTrial(strip)
      ? ["Set up", guide]
      : [disabled ? "View" : "Edit", stripForm(strip)];
    return element(
      "li",
      {},
      box(
        "titles",
        element("h3", {}, name),
        hint(isTrial(strip) ? "The guide was left halfway." : summary(strip)),
      ),
      button(verb, () => go(screen), { ariaLabel: `${verb} ${name}` }),
      button("Remove", () => remove({ ...strip, name }), {
        ariaLabel: `Remove ${name}`,
        className: "danger",
        disabled,
      }),
    );
  }

  root.append(
    box(
      "heading",
      headline("Strips"),
      node.strips.length ? button("Back to the lights", close) : "",
    ),
    disabled ? readOnlyNotice() : "",
    notice(news, "good"),
    node.strips.length
      ? element("ul", { className: "strips" }, ...node.strips.map(row))
      : hint("This node has no strip yet."),
    box(
      "actions start",
      button("Add a strip", () => go(guide), { className: "primary", disabled }),
    ),
    element(
      "section",
      {},
      element("h3", {}, "Backup"),
      hint(
        "One file holds the settings and presets of every strip, for this node or another. The token is not in it.",
      ),
      box(
        "actions start",
        button("Download a backup", () => attempt(root, complaint, () => downloadBackup(node))),
        disabled ? "" : restoreButton(complaint, go),
      ),
    ),
    complaint,
  );
  const follow = (/** @type {any} */ { detail }) => detail.node.edit === node.editable || go();
  node.link.addEventListener("strips", follow, { signal });
}

/** @param {Table} strip */
function summary({ pixels, output = "spi", layout, segment, dmx }) {
  const shape = layout?.map ? "map" : (layout?.width || layout?.panel) && "matrix";
  const facts = [
    counted(pixels, "LED"),
    output,
    shape,
    segment && counted(segment.length, "segment"),
    dmx && "DMX",
  ];
  return facts.filter(Boolean).join(" · ");
}
