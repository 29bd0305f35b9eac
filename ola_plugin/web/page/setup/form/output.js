/** The choice of an output, with a picture of the pins that it uses. */

/** @import { NodeApi } from "../api.js" */
/** @import { Table } from "../types.js" */

import { element } from "../../dom.js";
import { box, notice } from "../widgets.js";
import { Field } from "./field.js";
import { wordsFor } from "./fields.js";

/**
 * Return the data pins of an output, as far as they are known.
 * @param {NodeApi} node
 * @param {string} output
 */
export function gpiosOf(node, output = "spi") {
  const offer = node.description.outputs.find((one) => one.output === output);
  const runs =
    /^(?:pio|pwm|pcm):([\d\s,-]+)$/i.exec(output)?.[1].matchAll(/(\d\d?)(?:\s*-\s*(\d\d?))?/g) ??
    [];
  const typed = [...runs].flatMap(([, from, to = from]) =>
    Array.from(
      { length: Math.abs(+to - +from) + 1 },
      (_, step) => +from + step * Math.sign(+to - +from),
    ),
  );
  return offer?.gpios ?? typed.filter((gpio) => node.description.header.includes(gpio));
}

/** @type {(node: NodeApi, output: string, others: Table[]) => Table | undefined} */
export const userOf = (node, output, others) =>
  others.find((other) =>
    gpiosOf(node, other.output).some((gpio) => gpiosOf(node, output).includes(gpio)),
  );

/**
 * @param {NodeApi} node
 * @param {Table} strip
 * @param {Table[]} others The strips whose pins are taken.
 */
export function outputField(node, strip, others) {
  const { outputs, header } = node.description;
  const options = outputs.map(({ output, label }) => {
    const user = userOf(node, output, others);
    return new Option(user ? `${label}, used by ${user.name ?? "Strip"}` : label, output);
  });
  const select = element("select", {}, ...options, new Option("Other pins…", ""));
  const placeholder = "Such as pio:23,5,17 or spi:/dev/spidev1.0";
  const typed = element("input", {
    type: "text",
    ariaLabel: "Other output",
    placeholder,
    value: strip.output ?? "spi",
    autocapitalize: "off",
  });
  select.value = outputs.some(({ output }) => output === typed.value) ? typed.value : "";
  const about = box("stack");

  function show() {
    typed.hidden = Boolean(select.value);
    const findings = outputs.find(({ output }) => output === typed.value)?.findings ?? [];
    const gpios = gpiosOf(node, typed.value);
    about.replaceChildren(
      gpios.length ? headerPicture(header, gpios) : "",
      ...findings.map(({ message, severity }) => notice(message, severity)),
    );
  }

  const field = new Field(
    { key: "output", kind: "output" },
    wordsFor("strip", "output"),
    strip,
    select,
  );
  select.after(typed);
  field.root.append(about);
  field.root.addEventListener("input", () => {
    typed.value = select.value || typed.value;
    strip.output = typed.value.trim();
    show();
  });
  show();
  return field;
}

/**
 * Draw the board from above, with the header along its top edge.
 * @param {(number | string)[]} header
 * @param {number[]} gpios
 */
function headerPicture(header, gpios) {
  const data = gpios.map((gpio) => header.indexOf(gpio) + 1);
  const away = (/** @type {number} */ pin) =>
    Math.hypot(Math.ceil(pin / 2) - Math.ceil(data[0] / 2), (pin - data[0]) % 2);
  const [ground] = header
    .flatMap((what, at) => (what === "ground" ? [at + 1] : []))
    .sort((a, b) => away(a) - away(b));
  // The even pins are the outer row.
  const pins = header
    .map((_, at) => (at ^ 1) + 1)
    .map((pin) => {
      const className = data.includes(pin) ? "data" : pin === ground ? "ground" : "";
      const what = header[pin - 1];
      const title = `Pin ${pin}: ${typeof what === "number" ? "GPIO " : ""}${what}`;
      return element(
        "span",
        { className, title },
        className || pin <= 2 || pin >= 39 ? String(pin) : "",
      );
    });
  const edges = box("edges", element("span", {}, "← SD card"), element("span", {}, "USB ports →"));
  const board = element(
    "div",
    { className: "board", role: "img", ariaLabel: "The Pi's 40-pin header" },
    box("pins", ...pins),
    edges,
  );
  const legend = element(
    "figcaption",
    {},
    element(
      "span",
      { className: "data" },
      `Data (DIN) to ${data.length > 1 ? "pins" : "pin"} ${data.join(", ")}`,
    ),
    element("span", { className: "ground" }, `Ground to pin ${ground}`),
  );
  return element("figure", {}, board, legend);
}
