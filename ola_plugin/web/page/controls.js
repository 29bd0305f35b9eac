/** A strip's controls: they send commands, and show what the node reports back. */

import { element, say, title } from "./dom.js";

const DRAG_TRANSITION_S = 0.15;
const EFFECT_NAMES = { off: "Plain colour", pixels: "Painted pixels" };
const SWATCHES = {
  Red: "#ff0000",
  Orange: "#ff7a00",
  Yellow: "#ffd500",
  Green: "#00ff40",
  Cyan: "#00e5ff",
  Blue: "#0040ff",
  Violet: "#9500ff",
  Pink: "#ff2d95",
};
const PATTERNS = {
  red: "Every pixel should be red. If not, change the strip's order.",
  green: "Every pixel should be green. If not, change the strip's order.",
  blue: "Every pixel should be blue. If not, change the strip's order.",
  white: "Every pixel should be white. If the far end looks yellow, it needs its own power feed.",
  order: "The strip should repeat one red, two green and three blue pixels, then a dark one.",
  ruler: "The first pixel is green and the last white. Every 10th is blue, every 50th red.",
};

const toRgb = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
const toHex = (rgb) => `#${rgb.map((level) => level.toString(16).padStart(2, "0")).join("")}`;

function chip(text, value, onclick) {
  return element("button", { value, onclick }, text);
}

function press(group, value) {
  for (const button of group.children) button.ariaPressed = button.value === value;
}

export class Controls {
  #parts;
  #send;
  #state = null;
  #light = ""; // A segment's id, or nothing for the whole strip.
  #unsent = new Map(); // The newest command of each control that the node has yet to confirm.

  constructor(parts, info, send) {
    this.#parts = parts;
    this.#send = send;
    const set = (fields) => ({ type: "set", light: this.#light || null, ...fields });
    const drag = (fields) => set({ transition: DRAG_TRANSITION_S, ...fields });
    const commands = {
      on: ({ checked }) => set({ on: checked }),
      rgb: ({ value }) => drag({ rgb: toRgb(value) }),
      brightness: ({ value }) => drag({ brightness: Number(value) }),
      kelvin: ({ value }) => drag({ kelvin: Number(value) }),
      effect: ({ value }) => set({ effect: value }),
      palette: ({ value }) => ({ type: "tune", palette: value }),
      speed: ({ value }) => ({ type: "tune", speed: Number(value) }),
      intensity: ({ value }) => ({ type: "tune", intensity: Number(value) }),
      live: ({ checked }) => ({ type: "allow_live", allowed: checked }),
    };
    for (const [name, build] of Object.entries(commands)) {
      parts[name].addEventListener("input", () => this.#follow(name, build(parts[name])));
    }

    parts.effect.append(...info.effects.map((key) => new Option(EFFECT_NAMES[key] ?? title(key), key)));
    parts.palette.append(...info.palettes.map((key) => new Option(`${title(key)} palette`, key)));
    for (const [name, hex] of Object.entries(SWATCHES)) {
      const swatch = chip("", hex, () => send(set({ rgb: toRgb(hex) })));
      swatch.title = swatch.ariaLabel = name;
      swatch.style.background = hex;
      parts.swatches.append(swatch);
    }
    for (const name of Object.keys(PATTERNS)) {
      const toggle = () => send({ type: "pattern", name: this.#state.pattern === name ? null : name });
      parts.patterns.append(chip(title(name), name, toggle));
    }
    parts.lights.hidden = !info.segments.length;
    for (const { id, name } of [{ id: "", name: "Whole strip" }, ...info.segments]) {
      parts.lights.append(chip(name, id, () => this.#choose(id)));
    }
  }

  show(state) {
    this.#state = state;
    const parts = this.#parts;
    const looks = Object.values(state.looks);
    const look = this.#light ? state.looks[this.#light] : (looks.find(({ on }) => on) ?? looks[0]);
    const color = look.rgb ?? look.rgbw?.slice(0, 3);
    const { brightness, kelvin, effect, on } = look;
    const values = { on, brightness, kelvin, effect, rgb: color && toHex(color), ...state.tuning };
    for (const [name, value] of Object.entries({ ...values, live: state.live_allowed })) {
      if (value == null || this.#unsent.has(name)) continue;
      parts[name][typeof value === "boolean" ? "checked" : "value"] = value;
    }
    this.#label("brightness", `${Math.max(1, Math.round(brightness / 2.55))} %`);
    this.#label("kelvin", kelvin ? `${kelvin} K` : "–");
    this.#label("speed", `${state.tuning.speed} %`);
    this.#label("intensity", `${state.tuning.intensity} %`);
    parts.kelvin.classList.toggle("unused", !kelvin);
    press(parts.lights, this.#light);
    press(parts.swatches, values.rgb);
    press(parts.patterns, state.pattern);
    const help = "A pattern shows for a minute. Press it again to end it.";
    say(parts.patternHelp, PATTERNS[state.pattern] ?? help);
  }

  #label(name, text) {
    const input = this.#parts[name];
    input.nextElementSibling.value = input.ariaValueText = text;
    input.style.setProperty("--share", (input.value - input.min) / (input.max - input.min));
  }

  #choose(light) {
    this.#light = light;
    this.show(this.#state);
  }

  /** Send a control's commands one at a time, skipping those that a drag has overtaken. */
  async #follow(name, command) {
    const busy = this.#unsent.has(name);
    this.#unsent.set(name, command);
    if (busy) return;
    for (let sent = null; sent !== this.#unsent.get(name); ) {
      sent = this.#unsent.get(name);
      await this.#send(sent);
    }
    this.#unsent.delete(name);
    this.show(this.#state);
  }
}
