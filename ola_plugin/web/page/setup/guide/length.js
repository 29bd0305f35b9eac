/**
 * Finds the count of LEDs a digit at a time. The guide lights every hundredth LED, then every tenth
 * past the last of those, then each one; so no one counts past ten, however the strip is folded.
 */

/** @import { NodeApi } from "../api.js" */
/** @import { Table } from "../types.js" */
/** @import { Step, Tools } from "./guide.js" */

import { Refusal } from "../api.js";
import { Field } from "../form/field.js";
import { withoutPlace } from "../form/fields.js";
import { gpiosOf } from "../form/output.js";
import { counted, notice } from "../widgets.js";
import { sketch } from "./sketch.js";

const MARKS = 10;

/**
 * Return an output of its own for each data pin of an output.
 * @type {(node: NodeApi, output: string) => string[]}
 */
export function lanesOf(node, output) {
  const gpios = gpiosOf(node, output);
  return gpios.length > 1 ? gpios.map((gpio) => `${output.split(":")[0]}:${gpio}`) : [output];
}

/** @type {Step} */
export async function findLength(tools, strip) {
  const lanes = lanesOf(tools.node, strip.output);
  /** @type {number[]} */
  const lengths = [];
  for (const output of lanes) {
    const where = lanes.length > 1 ? ` on GPIO ${output.split(":")[1]}` : "";
    const lane = new Lane(tools, { ...strip, output }, where);
    let length;
    do length = await lane.count(lengths.at(-1));
    while (!(await lane.confirm(length)));
    lengths.push(length);
  }
  const pixels = lengths.reduce((sum, length) => sum + length);
  return { ...strip, pixels, lane_pixels: new Set(lengths).size > 1 ? lengths : undefined };
}

class Lane {
  /** Why the output takes no more LEDs, if it has refused some. */
  #refusal = "";

  /**
   * @param {Tools} tools
   * @param {Table} wire
   * @param {string} where
   */
  constructor(tools, wire, where) {
    this.tools = tools;
    this.wire = wire;
    this.where = where;
  }

  /** @param {number} [likely] */
  async count(likely) {
    let found = 0;
    for (const step of [100, 10, 1]) {
      for (let lit = MARKS; lit === MARKS; found += lit * step) {
        const marks = await this.#reach(found, step, MARKS);
        if (!marks) break;
        await this.tools.trial.light(
          ...Array.from({ length: marks }, (_, at) => ({
            start: found + (at + 1) * step - 1,
            letter: "G",
          })),
        );
        const answer = await this.#ask(found, step, marks, likely);
        if (answer.total) return answer.total;
        lit = answer.lit ?? 0;
      }
    }
    if (!found) throw new Error("No LED was lit. Check the strip's supply and wiring.");
    return found;
  }

  /**
   * Mark the first LED, the last, and a few that should not exist.
   * @param {number} length
   */
  async confirm(length) {
    const { trial, questions } = this.tools;
    const beyond = await this.#reach(length, 1, 3);
    if (!beyond) await trial.run({ ...this.wire, pixels: length });
    const past = beyond ? [{ start: length, count: beyond, letter: "B" }] : [];
    await trial.light({ start: 0, letter: "G" }, { start: length - 1, letter: "R" }, ...past);
    const question = {
      title: `Is it ${counted(length, "LED")}${this.where}?`,
      text: "Then the first is green, the very last is red, and none is blue.",
      above: [
        notice(
          beyond ? "" : `This output takes no more. If the strip is longer: ${this.#refusal}`,
          "warning",
        ),
      ],
    };
    return questions.ask(question, [
      { value: true, label: "Yes", picture: sketch("G....R") },
      { value: false, label: "No, count again", picture: sketch("G..RBB") },
    ]);
  }

  /**
   * Run the trial with room for as many marks past `found` as the output takes; return how many.
   * @type {(found: number, step: number, marks: number) => Promise<number>}
   */
  async #reach(found, step, marks) {
    for (; marks; marks--) {
      try {
        await this.tools.trial.run({ ...this.wire, pixels: found + marks * step });
        break;
      } catch (error) {
        if (!(error instanceof Refusal && ["invalid", "unusable"].includes(error.code)))
          throw error;
        this.#refusal = withoutPlace(error.message);
      }
    }
    return marks;
  }

  /** @type {(found: number, step: number, marks: number, likely?: number) => Promise<{lit?: number, total?: number}>} */
  #ask(found, step, marks, likely) {
    const { node, trial, questions } = this.tools;
    const typed = { pixels: likely };
    const [setting] = node.settings().filter(({ key }) => key === "pixels");
    const field = new Field(setting, { label: "Or type the whole count" }, typed);
    const which = step === 1 ? "Each LED" : `Every ${step}th LED`;
    const send = async () => ({ total: (await trial.run({ ...this.wire, ...typed })).pixels });
    return questions.ask(
      {
        title: `How many LEDs are lit${this.where}?`,
        text: `${which}${found ? ` after the first ${found}` : ""} is green now. Look along the whole strip; there may be none.`,
      },
      Array.from({ length: marks + 1 }, (_, lit) => ({
        value: /** @type {{lit?: number, total?: number}} */ ({ lit }),
        label: String(lit),
      })),
      { fields: [field], send },
    );
  }
}
