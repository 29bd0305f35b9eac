/** The last step: the supply's rating and a name, and the strip is saved. */

/** @import { Table } from "../types.js" */
/** @import { Step } from "./guide.js" */

import { Field } from "../form/field.js";
import { someFields } from "../form/fields.js";
import { isTrial } from "./trial.js";

const SHARE = 0.8; // Of a supply's rating, for a load that lasts.
const AMPS = { key: "max_current_ma", kind: "number", required: true, most: 300, unit: "A" };

/** @type {Step} */
export async function finish({ node, trial, questions }, strip) {
  await trial.darken();
  const chip = node.description.chips[strip.chip];
  const white = (strip.order ?? chip.order).includes("W") ? chip.white_ma : 0;
  const fullAmps = (strip.pixels * (3 * chip.color_ma + white + chip.idle_ma)) / 1000;
  const least = Math.floor((strip.pixels * chip.idle_ma) / SHARE / 100 + 2) / 10; // More than it draws when dark.
  const count = node.strips.filter((other) => !isTrial(other)).length;
  /** @type {Table} */
  const given = { name: count ? `Strip ${count + 1}` : "Strip" };
  const help =
    "On its label, such as “Output: 5 V, 4 A”. If it feeds other things too, give this strip's share.";
  const fields = [
    new Field({ ...AMPS, least }, { label: "The supply's current", help }, given),
    ...someFields(node, "strip", given, ["name"], { required: true, default: null }),
  ];
  const text =
    `With every LED at full, the strip would draw about ${fullAmps.toFixed(1)} A at ${chip.volts} V. ` +
    `A smaller supply is fine: the node dims the light to stay within ${100 * SHARE}% of its rating.`;
  const send = () =>
    trial.replace({
      name: given.name,
      ...strip,
      max_current_ma: Math.round(1000 * SHARE * given.max_current_ma),
    });
  await questions.ask({ title: "How strong is the power supply?", text }, [], {
    fields,
    send,
    label: "Finish",
  });
  const saved = node.strips[node.strips.length - 1];
  // The strip is saved, so a failure here must not repeat the step.
  await node
    .strip(saved.id, { type: "set", kelvin: 3000, brightness: 100, effect: "off" })
    .catch(() => null);
  return saved;
}
