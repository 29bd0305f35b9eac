/** The tab for a palette, built in or the user's own. */

/** @import { Host, Part, Rgb, Send, Tab } from "../types.js" */

import { element, say, title } from "../../dom.js";
import { Choices } from "../choices.js";
import { fromHex, gradient, toHex } from "../colors.js";
import { Binding } from "../fields.js";

const CUSTOM = "custom";
const STOPS = { least: 2, most: 16 };
const FIRST_COLORS = ["#ff2d95", "#ffb000", "#00c8ff"].map(fromHex); // Until the light has its own.
const STILL = ["off", "pixels"];

/** The colours of the user's own palette, to be changed, added and removed. */
class Stops {
  /** @type {HTMLElement} */
  root;
  #fields;
  #add;
  #remove;

  /** @param {(colors: Rgb[]) => Promise<unknown>} send */
  constructor(send) {
    this.#fields = Array.from({ length: STOPS.most }, (_, at) => {
      const input = element("input", { type: "color", ariaLabel: `Colour ${at + 1}` });
      return { input, binding: new Binding(input, () => send(this.colors)) };
    });
    /** @type {(text: string, name: string, change: () => Rgb[]) => HTMLButtonElement} */
    const button = (text, name, change) =>
      element("button", { title: name, ariaLabel: name, onclick: () => send(change()) }, text);
    this.#add = button("+", "Add a colour", () => [...this.colors, this.colors[0]]);
    this.#remove = button("−", "Remove the last colour", () => this.colors.slice(0, -1));
    const inputs = this.#fields.map(({ input }) => input);
    this.root = element("div", { className: "stops" }, ...inputs, this.#remove, this.#add);
    this.show(FIRST_COLORS);
  }

  /** @returns {Rgb[]} As they stand in the inputs, which may be ahead of the strip. */
  get colors() {
    return this.#fields.filter(({ input }) => !input.hidden).map(({ input }) => fromHex(input.value));
  }

  /** @param {Rgb[]} colors */
  show(colors) {
    this.#fields.forEach(({ input, binding }, at) => {
      input.hidden = at >= colors.length;
      if (!input.hidden) binding.show(toHex(colors[at]));
    });
    this.#add.disabled = colors.length >= STOPS.most;
    this.#remove.disabled = colors.length <= STOPS.least;
  }
}

/** @type {(send: Send, host: Host) => Tab} */
export function paletteTab(send, host) {
  const stops = new Stops((colors) => send("tune", { colors }));
  const palettes = new Choices("Palettes", "tiles palettes", (palette) =>
    send("tune", palette === CUSTOM ? { colors: stops.colors } : { palette }),
  );
  const hint = element("p", { className: "hint" });
  /** @type {Promise<Record<string, Rgb[]>> | null} */
  let builtIn = null;

  async function dye() {
    builtIn ??= host.palettes().catch(() => {
      builtIn = null; // The names do until the next try.
      return {};
    });
    /** @type {Record<string, Rgb[]>} */
    const known = { ...(await builtIn), [CUSTOM]: stops.colors };
    for (const { value, style } of palettes.buttons) {
      if (known[value]) style.setProperty("--face", gradient(known[value]));
    }
  }

  /** @param {Part} part */
  function show({ info, look, tuning }) {
    palettes.offer(info.palettes, (button, name) =>
      button.append(element("i", { className: name }), element("span", {}, title(name))),
    );
    palettes.press(tuning?.palette ?? null);
    if (tuning?.colors) stops.show(tuning.colors);
    stops.root.hidden = tuning?.palette !== CUSTOM;
    say(hint, STILL.includes(look.effect) ? "A palette shows once an effect runs." : "");
    dye();
  }

  return {
    name: "Palette",
    icon: "M5.5 6h13A2.5 2.5 0 0 1 21 8.5v7a2.5 2.5 0 0 1-2.5 2.5h-13A2.5 2.5 0 0 1 3 15.5v-7A2.5 2.5 0 0 1 5.5 6ZM9 6v12M15 6v12",
    root: element("div", {}, palettes.root, stops.root, hint),
    suits: ({ tuning }) => Boolean(tuning),
    show,
  };
}
