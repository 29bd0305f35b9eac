/** The guide that finds a new strip's settings, step by step. */

/** @import { NodeApi } from "../api.js" */
/** @import { Place, Screen, Table } from "../types.js" */

import { element } from "../../dom.js";
import { restoreButton } from "../backup.js";
import { withoutPlace } from "../form/fields.js";
import { gpiosOf, outputField, userOf } from "../form/output.js";
import { stripForm } from "../form/strip-form.js";
import { overview } from "../overview.js";
import { box, button, counted, headline, hint, notice, reason } from "../widgets.js";
import { findColors } from "./colors.js";
import { findLayout } from "./layout.js";
import { findLength } from "./length.js";
import { Detour, Questions } from "./questions.js";
import { finish } from "./supply.js";
import { Trial, isTrial } from "./trial.js";

/**
 * @typedef {{node: NodeApi, trial: Trial, questions: Questions}} Tools
 * @typedef {(tools: Tools, strip: Table) => Promise<Table>} Step Returns the strip with more settings.
 */

/** @type {[string, Step][]} */
const STEPS = [
  ["Output", chooseOutput],
  ["Colours", findColors],
  ["Length", findLength],
  ["Layout", findLayout],
  ["Power", finish],
];

/** @param {Place} place */
export async function guide({ root, node, signal, go }) {
  const stage = box("stage");
  const tools = { node, trial: new Trial(node), questions: new Questions(stage, signal) };
  const { trial, questions } = tools;
  const progress = element(
    "ol",
    { className: "steps", ariaLabel: "Steps" },
    ...STEPS.map(([name]) => element("li", {}, name)),
  );
  const back = button("Back", () => questions.turn("back"));
  /** @type {Table[]} What was known before each step so far. */
  const known = [{}];
  const byHand = button(
    "Enter settings by hand",
    () => questions.turn(stripForm(known[known.length - 1])),
    { className: "plain" },
  );
  root.classList.add("guide");
  root.append(
    progress,
    stage,
    box(
      "actions foot",
      back,
      byHand,
      button("Cancel", () => questions.turn(overview), { className: "plain" }),
    ),
  );

  /** @type {Screen | undefined} */
  let next;
  while (!next && !signal.aborted) {
    const at = known.length - 1;
    STEPS.forEach((_, step) => (progress.children[step].ariaCurrent = step === at ? "step" : null));
    back.hidden = !at;
    try {
      known.push(await persist(STEPS[at][1], tools, known[at]));
      if (known.length > STEPS.length) next = (place) => done(place, known[STEPS.length]);
    } catch (error) {
      if (!(error instanceof Detour)) break;
      if (error.to !== "back") next = error.to;
      else if (questions.count === 1) known.pop();
    }
  }
  // If the node cannot be reached, the list of strips will show what is left over.
  if (node.strips.some(isTrial)) await trial.replace().catch(() => null);
  if (!signal.aborted) go(next);
}

/**
 * Run a step, again and again while the node fails it.
 * @type {(step: Step, tools: Tools, strip: Table) => Promise<Table>}
 */
async function persist(step, tools, strip) {
  for (;;) {
    tools.questions.count = 0;
    try {
      return await step(tools, strip);
    } catch (error) {
      if (error instanceof Detour) throw error;
      const above = [notice(withoutPlace(reason(error)))];
      await tools.questions.ask(
        { title: "That did not work", text: "The earlier steps are kept.", above },
        [{ value: 0, label: "Try again" }],
      );
    }
  }
}

/** @type {Step} */
async function chooseOutput({ node, trial, questions }) {
  const others = node.strips.filter((strip) => !isTrial(strip));
  const free = node.description.outputs.find(({ output }) => !userOf(node, output, others));
  const strip = { output: node.strips.find(isTrial)?.output ?? free?.output };
  const field = outputField(node, strip, others);
  const complaint = notice();
  const restore = restoreButton(complaint, (screen) => questions.turn(screen));
  const question = {
    title: "Where is the strip connected?",
    text: "Wire it with the power off. Give the strip a supply of its own, and a 5 V strip a level shifter on its data line.",
    below: others.length
      ? []
      : [box("actions aside", hint("Moving from another node?"), restore), complaint],
  };
  // Any count does here, as long as the pins can share it.
  const send = () =>
    trial.run({ ...strip, pixels: Math.max(1, gpiosOf(node, strip.output).length) });
  const { output } = await questions.ask(question, [], { fields: [field], send });
  if (output === "virtual") throw new Detour(stripForm({ output })); // There is nothing to look at.
  return { output };
}

/**
 * @param {Place} place
 * @param {Table} strip
 */
function done({ root, go, close }, strip) {
  root.classList.add("guide");
  root.append(
    headline(`${strip.name} is ready`),
    hint(`Its ${counted(strip.pixels, "LED")} should now glow a soft white.`),
    element(
      "p",
      {},
      "Home Assistant lists a node on its network under Settings → Devices & services. Add it there with the node's token.",
    ),
    box(
      "answers",
      button("Go to the light", close, { className: "primary" }),
      button("Divide it into segments", () => go(stripForm(strip, "Segments"))),
      button("Set up DMX", () => go(stripForm(strip, "DMX"))),
    ),
  );
}
