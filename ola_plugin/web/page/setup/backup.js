/** Saving a node's settings and presets to a file, and restoring them. */

/** @import { NodeApi } from "./api.js" */
/** @import { Place, Screen, Table } from "./types.js" */

import { element, say } from "../dom.js";
import { outputField } from "./form/output.js";
import { overview } from "./overview.js";
import {
  attempt,
  box,
  button,
  counted,
  fileButton,
  headline,
  hint,
  notice,
  reason,
} from "./widgets.js";

const MOST_BYTES = 32 * 2 ** 20;
const MOST_STRIPS = 32;

/** @param {NodeApi} node */
export async function downloadBackup(node) {
  const text = JSON.stringify(await node.call("GET", "backup"));
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  element("a", {
    href,
    download: `sk6812-${node.name}-${new Date().toLocaleDateString("sv")}.json`,
  }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Return a button that reads a backup, and goes on to the screen that restores it.
 * @param {HTMLElement} complaint
 * @param {(screen: Screen) => void} go
 */
export function restoreButton(complaint, go) {
  return fileButton("Restore a backup", async (file) => {
    try {
      const backup = await read(file);
      go((place) => restore(place, backup));
    } catch (error) {
      say(complaint, reason(error));
    }
  });
}

/** @type {(file: File) => Promise<Table>} */
async function read(file) {
  const cure = "Choose a file that “Download a backup” made.";
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is too large for a backup. ${cure}`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  // An editor may have saved it again. JSON starts with ASCII, so a zero byte gives UTF-16 away.
  const zero = bytes.subarray(0, 4).indexOf(0);
  const encoding = zero < 0 ? "utf-8" : zero % 2 ? "utf-16le" : "utf-16be";
  let backup;
  try {
    backup = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    throw new Error(`${file.name} is damaged, or is not JSON in UTF-8 or UTF-16. ${cure}`);
  }
  const strips = backup?.backup && backup.strip;
  if (
    !Array.isArray(strips) ||
    strips.length > MOST_STRIPS ||
    !strips.every((strip) => strip?.constructor === Object)
  ) {
    throw new Error(`${file.name} is not a backup of a node. ${cure}`);
  }
  return backup;
}

/**
 * Show what a backup holds. Each output can be changed, since another board has other outputs.
 * @param {Place} place
 * @param {Table} backup
 */
function restore({ root, node, go }, backup) {
  const complaint = notice();
  /** @type {Table[]} */
  const strips = backup.strip;
  const replaced = node.strips.map(({ name = "Strip" }) => name).join(", ");
  const send = async () => {
    await node.call("PUT", "backup", backup);
    go((place) => overview(place, `Restored ${counted(strips.length, "strip")}.`));
  };
  root.append(
    headline("Restore this backup?"),
    hint(
      `It holds ${counted(strips.length, "strip")}. Check that each has the output that it is wired to here.`,
    ),
    ...strips.map((strip) =>
      element(
        "section",
        {},
        element("h3", {}, String(strip.name ?? "Strip")),
        outputField(node, strip, []).root,
      ),
    ),
    notice(replaced && `This replaces what the node has now: ${replaced}.`, "warning"),
    complaint,
    box(
      "actions",
      button("Cancel", () => go()),
      button("Restore", () => attempt(root, complaint, send), { className: "primary" }),
    ),
  );
}
