/** Joins what was typed here with what someone else has saved meanwhile. */

/** @import { Table } from "../types.js" */

/** @type {(value: any) => boolean} */
const isTable = (value) => value?.constructor === Object;

/** @type {(a: any, b: any) => boolean} */
export function same(a, b) {
  if (!(a instanceof Object && b instanceof Object)) return a === b;
  return Object.keys({ ...a, ...b }).every((key) => same(a[key], b[key]));
}

/**
 * Return their table with my changes to `base`. Where both changed a key, mine counts.
 * @param {Table} base
 * @param {Table} mine
 * @param {Table} theirs
 */
export function merge(base, mine, theirs) {
  /** @type {Table} */
  const merged = {};
  for (const key of Object.keys({ ...theirs, ...mine })) {
    const [old, my, their] = [base[key], mine[key], theirs[key]];
    let value = my;
    if (same(old, my)) value = their;
    else if (key === "segment") value = mergeSegments(old, my, their);
    else if (key !== "map" && isTable(my) && isTable(their)) value = merge(old ?? {}, my, their);
    if (value !== undefined) merged[key] = value;
  }
  return merged;
}

/** @type {(base?: Table[], mine?: Table[], theirs?: Table[]) => Table[]} */
function mergeSegments(base = [], mine = [], theirs = []) {
  // Segments that are new here have no id yet.
  const byId = (/** @type {Table[]} */ list) =>
    Object.fromEntries(list.map((one, at) => [`${one.id ? "id" : at} ${one.id}`, one]));
  return Object.values(merge(byId(base), byId(mine), byId(theirs)));
}
