/** Finds how the wire runs through the picture. */

/** @import { Table } from "../types.js" */
/** @import { Step, Tools } from "./guide.js" */

import { watchPixels } from "../../live-view.js";
import { PixelView } from "../../pixel-view.js";
import { someFields, wordsFor } from "../form/fields.js";
import { mapField } from "../form/map.js";
import { sketch } from "./sketch.js";

/** @typedef {(tools: Tools, strip: Table) => Promise<Table | undefined>} Finder Returns a layout. */

/** @type {Step} */
export async function findLayout(tools, strip) {
  for (;;) {
    await tools.trial.run(strip);
    const find = await tools.questions.ask(
      { title: "How are the LEDs arranged?", text: "Effects, text and segments follow the shape." },
      [
        { value: line, label: "In a line", picture: sketch("WWWWWW") },
        { value: matrix, label: "In a matrix", picture: sketch("WWWW", "WWWW", "WWWW") },
        { value: mapped, label: "As in a map file", picture: sketch("..W..", ".WWW.", "WWWWW") },
      ],
    );
    const layout = await find(tools, strip);
    if (find === line || (await confirm(tools, { ...strip, layout }))) return { ...strip, layout };
  }
}

/** @type {Finder} */
async function line({ trial, questions }) {
  await trial.light({ start: 0, letter: "G" });
  return questions.ask(
    {
      title: "At which end is the green LED?",
      text: "Effects run from the left. For a ring or an upright strip, choose left.",
    },
    [
      { value: undefined, label: "Left", picture: sketch("G.....") },
      { value: { start: "top-right" }, label: "Right", picture: sketch(".....G") },
    ],
  );
}

/** @type {Finder} */
async function mapped({ node, trial, questions }, strip) {
  /** @type {Table} */
  const layout = {};
  const field = mapField(node, layout);
  field.setting.required = true;
  const question = {
    title: "Which map describes them?",
    text: "The map gives each LED its place in the picture.",
  };
  await questions.ask(question, [], {
    fields: [field],
    send: () => trial.run({ ...strip, layout }),
  });
  return layout;
}

/** @type {Finder} */
async function matrix(tools, strip) {
  const { trial, questions } = tools;
  const size = await askSize(tools, strip);
  // Unfolded, the picture's pixels count along the wire.
  await trial.run({ ...strip, layout: { skip: size.skip } });
  const { pixels } = await trial.darken();
  const [columns, rows] = size.panel ?? [size.width, Math.ceil(pixels / size.width)];
  const within = size.panel ? " of its panel" : "";
  const first = { start: 0, letter: "G" };

  await trial.light(first);
  const corners = Object.entries(wordsFor("layout", "start").options ?? {});
  const start = await questions.ask(
    {
      title: `In which corner${within} is the green LED?`,
      text: "Look from the front, with the matrix the way up that it will hang.",
    },
    corners.map(([value, label]) => ({
      value,
      label,
      picture: turned(["G...", "....", "....", "...."], value),
    })),
  );
  if (columns === 1 || rows === 1) return { ...size, start };

  await trial.light(first, { start: 1, letter: "R" });
  const second = ["GR..", "....", "....", "...."];
  const vertical = await questions.ask(
    { title: "Where is the red LED?", text: "It is the second on the wire." },
    [
      { value: false, label: "In the same row", picture: turned(second, start) },
      { value: true, label: "In the same column", picture: turned(second, start, true) },
    ],
  );

  const run = vertical ? rows : columns;
  await trial.light({ start: 0, count: run, letter: "R" }, first, { start: run, letter: "B" });
  const serpentine = await questions.ask(
    {
      title: "Where is the blue LED?",
      text: `It is the first of the second ${vertical ? "column" : "row"}${within}.`,
    },
    [
      {
        value: true,
        label: "At the far end",
        picture: turned(["GRRR", "...B", "....", "...."], start, vertical),
      },
      {
        value: false,
        label: "Next to the green one",
        picture: turned(["GRRR", "B...", "....", "...."], start, vertical),
      },
    ],
  );
  return { ...size, start, vertical, serpentine };
}

/** @type {(tools: Tools, strip: Table) => Promise<Table>} */
async function askSize({ node, trial, questions }, strip) {
  /** @type {Table} */
  const layout = {};
  const [width] = someFields(node, "layout", layout, ["width"], { required: true });
  Object.assign(width.control, { placeholder: "" });
  const fields = [width, ...someFields(node, "layout", layout, ["panel", "skip"])];
  const question = {
    title: "How wide is the matrix?",
    text: "Count the LEDs across its top. Most matrices need nothing else here.",
  };
  return (
    await questions.ask(question, [], { fields, send: () => trial.run({ ...strip, layout }) })
  ).layout;
}

/**
 * Sketch a square whose wire starts in rows at the top left, as it looks when wired otherwise.
 * @type {(rows: string[], start: string, vertical?: boolean) => HTMLElement}
 */
function turned(rows, start, vertical = false) {
  const cells = rows.map((row, y) => [...row].map((letter, x) => (vertical ? rows[x][y] : letter)));
  if (start.endsWith("right")) cells.forEach((row) => row.reverse());
  if (start.startsWith("bottom")) cells.reverse();
  return sketch(...cells.map((row) => row.join("")));
}

/** @type {(tools: Tools, strip: Table) => Promise<boolean>} */
async function confirm({ node, trial, questions }, strip) {
  await trial.run(strip);
  const [view, watching] = [new PixelView(), new AbortController()];
  watchPixels(view, node.link, await trial.showLayout(), watching.signal);
  const question = {
    title: "Do the LEDs look like this?",
    text: "Slanted or scattered lines mean that the size is wrong.",
    above: [view],
  };
  const answers = [
    { value: true, label: "Yes" },
    { value: false, label: "No, try again" },
  ];
  return questions.ask(question, answers).finally(() => watching.abort());
}
