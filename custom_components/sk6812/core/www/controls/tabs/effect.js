/** The tab for an effect, its speed and its intensity. */

/** @import { Host, Part, Send, Tab } from "../types.js" */

import { element, title } from "../../dom.js";
import { Choices } from "../choices.js";
import { colorOf, toHex } from "../colors.js";
import { Slider } from "../fields.js";
import { Films } from "../films.js";

/** @type {Record<string, string>} The effects that have no film. */
const PLAIN = { off: "Solid", pixels: "Painting" };
const FILM_SIZE = { strip: { width: "24", height: "1" }, matrix: { width: "20", height: "12" } };

/** @param {Part} part */
function filmRequest({ look, tuning, rows }) {
  const custom = tuning?.palette === "custom" ? tuning.colors?.map(toHex).join() : null;
  const palette = custom ?? tuning?.palette ?? "auto";
  return { ...FILM_SIZE[rows > 1 ? "matrix" : "strip"], palette, color: toHex(colorOf(look)) };
}

/** @type {(send: Send, host: Host) => Tab} */
export function effectTab(send, host) {
  const films = new Films(host);
  const effects = new Choices("Effects", "tiles scrolling", (effect) => send("set", { effect }));
  const speed = new Slider("Speed", (value) => send("tune", { speed: value }));
  const intensity = new Slider("Intensity", (value) => send("tune", { intensity: value }));

  /** @param {Part} part */
  function show(part) {
    const { info, look, tuning } = part;
    const moving = info.effects.filter((name) => !(name in PLAIN) && name !== "text");
    effects.offer(["off", ...moving, "pixels"], (button, name) => {
      const face = name in PLAIN ? element("i", { className: name }) : films.screen(name);
      button.append(face, element("span", {}, PLAIN[name] ?? title(name)));
    });
    effects.press(part.effect);
    effects.root.classList.toggle("matrix", part.rows > 1);
    effects.root.style.setProperty("--solid", toHex(colorOf(look)));
    films.show(filmRequest(part));
    speed.root.hidden = intensity.root.hidden = !tuning;
    speed.show(tuning?.speed);
    intensity.show(tuning?.intensity);
  }

  return {
    name: "Effect",
    icon: "M10 6c.8 4.5 2.5 6.2 7 7-4.5.8-6.2 2.5-7 7-.8-4.5-2.5-6.2-7-7 4.5-.8 6.2-2.5 7-7ZM18.5 3v5M16 5.5h5",
    root: element("div", {}, effects.root, speed.root, intensity.root),
    suits: () => true,
    show,
  };
}
