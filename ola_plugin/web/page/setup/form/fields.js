/** The fields of a whole table, made from the node's description, and the node's errors beside them. */

/** @import { NodeApi } from "../api.js" */
/** @import { Setting, Table } from "../types.js" */
/** @import { Words } from "./words.js" */

import { element, title } from "../../dom.js";
import { Refusal } from "../api.js";
import { box } from "../widgets.js";
import { Field } from "./field.js";
import { WORDS } from "./words.js";

/** @typedef {{root: HTMLElement, fields: Field[]}} Part Some fields, laid out. */

/** How the node says where in the file a fault is. */
const PLACES = /^(?:(?:strip|segment) (?:(['"]).*?(?:\1|\.\.\.)|table): |(?:layout|dmx) table: )+/;

/** @type {(scope: string, key: string) => Words} */
export const wordsFor = (scope, key) =>
  Object.assign({}, ...Object.values(WORDS[scope]))[key] ?? { label: title(key) };

/**
 * Return the fields for some keys of a table.
 * @param {NodeApi} node
 * @param {string} scope "strip", or the key of one of its tables.
 * @param {Table} table
 * @param {string[]} keys
 * @param {Partial<Setting>} [changes] To the description of each.
 */
export function someFields(node, scope, table, keys, changes = {}) {
  const settings = keys.flatMap((key) =>
    node.settings(scope).filter((setting) => setting.key === key),
  );
  return settings.map(
    (setting) => new Field({ ...setting, ...changes }, wordsFor(scope, setting.key), table),
  );
}

/** @type {(fields: Field[]) => HTMLElement} */
export const grid = (fields) => box("fields", ...fields.map((field) => field.root));

/**
 * Lay out every setting of a table, in its groups.
 * @param {NodeApi} node
 * @param {string} scope
 * @param {Table} table
 * @param {Field[]} [special] Fields that take the place of the plain ones.
 * @returns {Part}
 */
export function allFields(node, scope, table, special = []) {
  const groups = Object.entries(WORDS[scope]).map(([name, words]) => ({
    name,
    keys: Object.keys(words),
  }));
  for (const { key, fields, item } of node.settings(scope)) {
    const known =
      key === "id" || fields || item?.fields || groups.some(({ keys }) => keys.includes(key));
    if (!known) groups[groups.length - 1].keys.push(key);
  }
  /** @type {Part} */
  const part = { root: box("stack"), fields: [] };
  for (const { name, keys } of groups) {
    const own = keys.flatMap(
      (key) =>
        special.find(({ setting }) => setting.key === key) ?? someFields(node, scope, table, [key]),
    );
    part.fields.push(...own);
    part.root.append(
      name ? element("details", {}, element("summary", {}, name), grid(own)) : grid(own),
    );
  }
  return part;
}

/** @type {(message: string) => string} */
export const withoutPlace = (message) => message.replace(PLACES, "");

/**
 * Check the fields, then send. Return the first field at fault, which shows why; throw other errors.
 * @param {Field[]} fields
 * @param {() => unknown} send
 * @param {(message: string) => Table | undefined} [tableOf] Several tables may have the key at fault.
 */
export async function submit(fields, send, tableOf = () => undefined) {
  const [wrong] = fields.filter((field) => !field.check());
  if (wrong) return wrong;
  try {
    await send();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const table = tableOf(error.message);
    const field = fields.find(
      (one) => one.setting.key === error.key && one.table === (table ?? one.table),
    );
    if (!field) throw error;
    const text = withoutPlace(error.message).replace(
      new RegExp(`^${error.key} `),
      `${field.words.label} `,
    );
    field.complain(text[0].toUpperCase() + text.slice(1));
    return field;
  }
}
