/** The tab for a colour or a white. */

/** @import { Part, Rgb, Send, Tab } from "../types.js" */

import { element } from "../../dom.js";
import { KELVIN, WHITES, colorOf, fromHex, fromHue, gradient, toHex, toHue } from "../colors.js";
import { DRAG, Slider } from "../fields.js";
import { Swatches } from "../swatches.js";

const HUES = [0, 60, 120, 180, 240, 300, 360].map((hue) => fromHue(hue, 100));

/** @type {(slider: Slider, colors: Rgb[]) => void} */
const dye = (slider, colors) => slider.input.style.setProperty("--track", gradient(colors));

/** @type {(send: Send) => Tab} */
export function colorTab(send) {
  /** @type {(hue: number, saturation: number) => Promise<unknown>} */
  const mix = (hue, saturation) => send("set", { rgb: fromHue(hue, saturation), ...DRAG });
  const swatches = new Swatches((hex) => send("set", { rgb: fromHex(hex), ...DRAG }));
  // From a white, a hue alone would change nothing.
  const hue = new Slider("Hue", (value) => mix(value, saturation.input.valueAsNumber || 100), {
    max: 359,
    words: (value) => `${value}°`,
  });
  /** @type {Slider} */
  const saturation = new Slider("Saturation", (value) => mix(hue.input.valueAsNumber, value));
  const white = new Slider("Temperature", (kelvin) => send("set", { kelvin, ...DRAG }), {
    ...KELVIN,
    words: (value) => `${value} K`,
  });
  dye(hue, HUES);
  dye(white, WHITES);

  /** @param {Part} part */
  function show({ look }) {
    const rgb = look.kelvin ? null : colorOf(look);
    const mixed = toHue(rgb ?? [0, 0, 0]);
    swatches.show(rgb && toHex(rgb));
    hue.show(mixed.hue);
    saturation.show(mixed.saturation);
    white.show(look.kelvin);
    dye(saturation, [fromHue(0, 0), fromHue(hue.input.valueAsNumber, 100)]);
  }

  return {
    name: "Colour",
    icon: "M12 3.5c3.5 4 6 7.2 6 10.5a6 6 0 0 1-12 0c0-3.3 2.5-6.5 6-10.5Z",
    root: element("div", {}, swatches.root, hue.root, saturation.root, white.root),
    suits: () => true,
    show,
  };
}
