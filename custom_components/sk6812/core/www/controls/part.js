/** What a strip's state says about the whole strip, or about one segment. */

/** @import { Info, Part, State } from "./types.js" */

import { rowsOf } from "../grid.js";

/**
 * @param {Info} info
 * @param {State} state
 * @param {string} id A segment's, or "" for the whole strip.
 * @returns {Part}
 */
export function partOf(info, state, id) {
  const segment = info.segments.find((each) => each.id === id);
  const keys = id ? [id] : Object.keys(state.looks);
  const lit = keys.filter((key) => state.looks[key].on);
  // The whole strip goes by its first lit part.
  const key = lit[0] ?? keys[0];
  const look = state.looks[key];
  const alike = lit.every((other) => state.looks[other].effect === look.effect);
  const stripTuning = id ? null : state.tuning;
  return {
    id,
    info,
    state,
    look,
    effect: alike ? look.effect : null,
    tuning: info.features.includes("segment_tuning") ? state.tunings[key] : stripTuning,
    text: look.effect === "text" ? (state.texts[key] ?? "") : "",
    rows: segment ? rowsOf(info, segment) : (info.height ?? 1),
  };
}
