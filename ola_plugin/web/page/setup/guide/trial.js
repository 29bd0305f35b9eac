/** The stand-in strip through which the guide lights the LEDs while it finds their settings. */

/** @import { NodeApi } from "../api.js" */
/** @import { Table } from "../types.js" */

const LEVEL = 80;
const FIXED = {
  id: "unfinished-strip",
  name: "Unfinished strip",
  gamma: 1,
  transition: 0,
  power_on: "off",
  // The supply is not proven yet. Dark LEDs are left out of the sum, as most may not exist.
  max_current_ma: 400,
  idle_ma: 0,
};

/** @type {(strip: Table) => boolean} */
export const isTrial = (strip) => strip.id === FIXED.id;

export class Trial {
  #node;
  /** @type {string} */
  #order = "RGB";

  /** @param {NodeApi} node */
  constructor(node) {
    this.#node = node;
  }

  /**
   * Run it, dark, with these settings. Return them as the node spells them.
   * @param {Table} settings
   * @returns {Promise<Table>}
   */
  async run(settings) {
    // Else its last picture would show again, read under the new settings.
    if (this.#node.strips.some(isTrial)) await this.darken().catch(() => null);
    await this.replace({ ...settings, ...FIXED });
    this.#order = settings.order ?? "RGB";
    return this.#node.strips[this.#node.strips.length - 1];
  }

  /**
   * Light some pixels, each in one of its LEDs, and darken the others.
   * @param {...{start: number, count?: number, letter: string}} marks
   */
  async light(...marks) {
    const spans = marks.map(({ start, count = 1, letter }) => {
      const color = [..."RGBW".slice(0, this.#order.length)].map((one) =>
        one === letter ? LEVEL : 0,
      );
      return { start, count, colors: [color] };
    });
    await this.#node.strip(FIXED.id, { type: "paint", spans, clear: true, brightness: 255 });
  }

  /** Show the layout pattern, and return the strip's info. */
  showLayout() {
    return this.#node.strip(FIXED.id, { type: "pattern", name: "layout", seconds: 3600 });
  }

  /** Darken it, and return its info. */
  darken() {
    return this.#node.strip(FIXED.id, { type: "set", on: false });
  }

  /**
   * Put a strip in its place or, given none, just remove it.
   * @param {...Table} strip
   */
  replace(...strip) {
    return this.#node.change((strips) => [...strips.filter((other) => !isTrial(other)), ...strip]);
  }
}
