/** A strip's controls: those that it shares with the card, its switches and its test patterns. */

import { StripControls } from "./controls/controls.js";
import { element, say, title } from "./dom.js";

const PATTERNS = {
  red: "Every pixel should be red. If not, change the strip's order.",
  green: "Every pixel should be green. If not, change the strip's order.",
  blue: "Every pixel should be blue. If not, change the strip's order.",
  white: "Every pixel should be white. If the far end looks yellow, it needs its own power feed.",
  order: "The strip should repeat one red, two green and three blue pixels, then a dark one.",
  ruler: "The first pixel is green and the last white. Every 10th is blue, every 50th red.",
  layout: "The strip should match the picture above. If not, change the layout's corner, direction or serpentine.",
};

function chip(text, value, onclick) {
  return element("button", { value, onclick }, text);
}

function press(group, value) {
  for (const button of group.children) button.ariaPressed = button.value === value;
}

export class Controls {
  #parts;
  #shared;
  #info;
  #state = null;

  constructor(parts, info, host) {
    this.#parts = parts;
    this.#info = info;
    this.#shared = Object.assign(new StripControls(host, parts.pixels), { tab: "Colour" });
    this.#shared.addEventListener("choose", () => this.show(this.#state));
    parts.light.append(this.#shared);

    const commands = {
      on: ({ checked }) => ({ type: "set", light: this.#shared.light || null, on: checked }),
      live: ({ checked }) => ({ type: "allow_live", allowed: checked }),
    };
    for (const [name, build] of Object.entries(commands)) {
      parts[name].addEventListener("input", async () => {
        await host.send(build(parts[name]));
        this.show(this.#state);
      });
    }
    for (const name of info.patterns) {
      const toggle = () =>
        host.send({ type: "pattern", name: this.#state.pattern === name ? null : name });
      parts.patterns.append(chip(title(name), name, toggle));
    }
  }

  show(state) {
    this.#state = state;
    const parts = this.#parts;
    this.#shared.show(this.#info, state);
    parts.on.checked = this.#shared.chosen.look.on;
    parts.live.checked = state.live_allowed;
    press(parts.patterns, state.pattern);
    const help = "A pattern shows for a minute. Press it again to end it.";
    say(parts.patternHelp, PATTERNS[state.pattern] ?? help);
  }
}
