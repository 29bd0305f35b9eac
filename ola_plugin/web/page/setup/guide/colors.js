/** Finds the chip and the colour order, by lighting one byte of each pixel at a time. */

/** @import { Step, Tools } from "./guide.js" */
/** @import { Table } from "../types.js" */

import { element } from "../../dom.js";
import { Field } from "../form/field.js";
import { wordsFor } from "../form/fields.js";
import { lanesOf } from "./length.js";
import { sketch } from "./sketch.js";

const LIT = 12;
/** @type {Record<string, string>} */
const NAMES = { R: "Red", G: "Green", B: "Blue", W: "White" };
const CURES = [
  "Is the strip's supply switched on?",
  "Does the data wire enter at the end marked DIN? The arrows on the strip point away from it.",
  "Is the Pi's ground joined to the strip's?",
  "Is the wire on the right pin? Go back to see the picture.",
  "A 5 V strip may ignore the Pi's 3.3 V, or flicker, without a level shifter such as a 74AHCT125.",
];

/** @type {(letter: string) => {value: string, label: string, picture: HTMLElement}} */
const colorAnswer = (letter) => ({
  value: letter,
  label: NAMES[letter],
  picture: sketch(letter.repeat(4)),
});

/** @type {Step} */
export async function findColors(tools, strip) {
  const { chips } = tools.node.description;
  const { volts, named } = await askChip(tools);
  const fitting = Object.keys(chips).filter((name) => chips[name].volts === volts);
  const wire = {
    output: lanesOf(tools.node, strip.output)[0],
    chip: named ?? fitting[0],
    pixels: LIT,
  };
  const order = await findOrder(tools, wire);
  const chip =
    named ?? fitting.find((name) => chips[name].order.length === order.length) ?? wire.chip;
  return { ...strip, chip, order: order === chips[chip].order ? undefined : order };
}

/**
 * The voltage cannot be seen in the light, and it decides the timing.
 * @type {(tools: Tools) => Promise<{volts: number, named?: string}>}
 */
function askChip({ node, questions }) {
  const { chips } = node.description;
  const voltages = new Set(Object.values(chips).map(({ volts }) => volts));
  /** @type {Table} */
  const chosen = {};
  const words = { ...wordsFor("strip", "chip"), label: "Or choose its chip", empty: "" };
  const field = new Field(
    { key: "chip", kind: "choice", required: true, options: Object.keys(chips) },
    words,
    chosen,
  );
  return questions.ask(
    {
      title: "Which voltage is the strip made for?",
      text: "It is printed on the strip, beside the copper pads.",
    },
    [...voltages].map((volts) => ({ value: { volts }, label: `${volts} V` })),
    { fields: [field], send: () => ({ volts: chips[chosen.chip].volts, named: chosen.chip }) },
  );
}

/** @type {(tools: Tools, wire: Table) => Promise<string>} */
async function findOrder(tools, wire) {
  const { trial, questions } = tools;
  // With this order, each letter stands for a place among a pixel's bytes.
  let places = "RGB";
  let order = await firstLook(tools, { ...wire, order: places });
  if (!order) await trial.run({ ...wire, order: (places = "RGBW") });
  const left = () => [...places].filter((letter) => !order.includes(letter));
  while (left().length > 1) {
    await trial.light({ start: 0, count: LIT, letter: places[order.length] });
    const text = order
      ? "The same LEDs have changed colour."
      : "So the strip has a white LED too. Now the first LEDs should all be alike.";
    order += await questions.ask(
      { title: "Which colour are they now?", text },
      left().map(colorAnswer),
    );
  }
  return order + left()[0];
}

/**
 * Return the colour of the first byte, or nothing if pixels of three bytes do not fit the strip.
 * @type {(tools: Tools, wire: Table) => Promise<string>}
 */
async function firstLook({ trial, questions }, wire) {
  for (;;) {
    await trial.run(wire);
    await trial.light({ start: 0, count: LIT, letter: "R" });
    const seen = await questions.ask(
      { title: "What does the strip show?", text: "Its first few LEDs should be lit, dimly." },
      [
        ...[..."RGB"].map(colorAnswer),
        { value: "", label: "Several colours", picture: sketch("WBRW") },
        { value: "nothing", label: "Nothing, or flicker", picture: sketch("....") },
      ],
    );
    if (seen !== "nothing") return seen;
    const above = [element("ul", {}, ...CURES.map((cure) => element("li", {}, cure)))];
    await questions.ask(
      { title: "Check the wiring", text: "Switch the power off before you move a wire.", above },
      [{ value: 0, label: "Try again" }],
    );
  }
}
