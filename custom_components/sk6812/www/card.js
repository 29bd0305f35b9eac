/** The card: a light's pixels, who controls them, and a brush. */

import "../core/www/pixel-view.js";
import { Brush } from "../core/www/brush.js";
import { FORM, checked, stripLights } from "./config.js";
import { PixelStream } from "./stream.js";
import { STYLE } from "./style.js";

const SWATCHES = {
  Red: "#ff0000",
  Orange: "#ff8000",
  Yellow: "#ffe000",
  Green: "#00ff00",
  Cyan: "#00e0ff",
  Blue: "#0000ff",
  Magenta: "#ff00ff",
  White: "#ffffff",
};
const DARK = [0, 0, 0];
const PROBLEM_MS = 8000;

// Nothing from outside this file enters the markup: names and messages are set as text.
const swatch = ([name, hex]) =>
  `<button class="swatch" value="${hex}" title="${name}" style="background: ${hex}"></button>`;
const MARKUP = `
  <ha-card>
    <header>
      <button id="power" class="round" title="Power"><ha-state-icon id="icon"></ha-state-icon></button>
      <button id="about"><span id="name"></span><span id="status"></span></button>
      <button id="brush" class="round" title="Paint"><ha-icon icon="mdi:brush"></ha-icon></button>
    </header>
    <sk6812-pixels id="pixels"></sk6812-pixels>
    <div id="palette" hidden>
      ${Object.entries(SWATCHES).map(swatch).join("")}
      <label id="custom" class="swatch">
        <ha-icon icon="mdi:plus"></ha-icon><input type="color" title="Other color" value="#ff6090">
      </label>
      <button class="swatch" value="#000000" title="Eraser"><ha-icon icon="mdi:eraser"></ha-icon></button>
      <span id="actions"><button id="fill">Fill</button><button id="clear">Clear</button></span>
    </div>
    <div id="console" role="status" hidden>
      <ha-icon icon="mdi:tune-vertical"></ha-icon>
      <div><span id="source"></span><span id="meaning"></span></div>
    </div>
    <input id="brightness" type="range" min="1" max="255" aria-label="Brightness">
    <div id="problem" role="alert" hidden></div>
  </ha-card>`;

const rgbOf = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/** Return the light's colour for the icon and slider, or the theme's where white would vanish. */
function tintOf({ state, attributes: { rgb_color: rgb } }) {
  if (state !== "on") return "";
  const vivid = rgb && Math.max(...rgb) - Math.min(...rgb) > 60;
  return vivid ? `rgb(${rgb})` : "var(--state-light-active-color, #ffc107)";
}

export class StripCard extends HTMLElement {
  #hass;
  #config;
  #parts;
  #frame = null;
  #failure = "";
  #failureTimer;
  #onScreen = false;
  #painting = false;
  #sliding = false;
  #brush = new Brush((data) => this.#perform("sk6812", "set_pixels", data), rgbOf(SWATCHES.Red));
  #stream = new PixelStream((frame) => this.#show(frame));
  #follow = () => {
    const wanted = this.#onScreen && !document.hidden && this.#light;
    this.#stream.follow(this.#hass?.connection, wanted ? this.#config.entity : null);
  };
  #visibility = new IntersectionObserver((changes) => {
    this.#onScreen = changes.at(-1).isIntersecting;
    this.#follow();
  });

  static getConfigForm() {
    return FORM;
  }

  static getStubConfig(hass) {
    return { entity: stripLights(hass)[0] ?? "" };
  }

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [STYLE];
    root.innerHTML = MARKUP;
    this.#parts = Object.fromEntries([...root.querySelectorAll("[id]")].map((e) => [e.id, e]));
    this.#wireControls();
    this.#wireBrush();
  }

  setConfig(config) {
    const before = this.#config;
    this.#config = checked(config);
    if (this.#config.entity !== before?.entity) {
      this.#frame = null;
      this.#parts.pixels.pixels = null;
    }
    Object.assign(this.#parts.pixels, { columns: this.#config.columns, zigzag: this.#config.zigzag });
    this.#render();
  }

  set hass(hass) {
    const before = this.#hass;
    this.#hass = hass;
    const entity = this.#config?.entity;
    const same = ["entities", "formatEntityState"].every((key) => hass[key] === before?.[key]);
    if (!same || hass.states[entity] !== before.states[entity]) this.#render();
  }

  getCardSize() {
    return Math.ceil(this.offsetHeight / 50) || 4;
  }

  getGridOptions() {
    return { columns: 12, rows: "auto", min_columns: 6, min_rows: 3 };
  }

  connectedCallback() {
    this.#visibility.observe(this);
    document.addEventListener("visibilitychange", this.#follow);
  }

  disconnectedCallback() {
    this.#visibility.disconnect();
    document.removeEventListener("visibilitychange", this.#follow);
    this.#onScreen = false;
    this.#follow();
  }

  /** The light's state object, if the card's entity is a light of this integration. */
  get #light() {
    const entity = this.#config?.entity;
    return this.#hass?.entities[entity]?.platform === "sk6812" ? this.#hass.states[entity] : null;
  }

  #wireControls() {
    const { power, about, brightness } = this.#parts;
    power.onclick = () => this.#perform("light", "toggle");
    about.onclick = () => {
      const detail = { entityId: this.#config.entity };
      this.dispatchEvent(new CustomEvent("hass-more-info", { detail, bubbles: true, composed: true }));
    };
    brightness.oninput = () => {
      this.#sliding = true;
      this.#renderLevel();
    };
    brightness.onchange = async () => {
      await this.#perform("light", "turn_on", { brightness: brightness.valueAsNumber });
      this.#sliding = false;
    };
    // A drag that ends where it began fires no `change`.
    brightness.onpointerup = brightness.onpointercancel = () => (this.#sliding = false);
  }

  #wireBrush() {
    const { brush, pixels, palette, custom, fill, clear } = this.#parts;
    const swatches = [...palette.querySelectorAll(".swatch")];
    const choose = (chosen, hex) => {
      this.#brush.color = rgbOf(hex);
      for (const each of swatches) each.classList.toggle("chosen", each === chosen);
    };
    for (const each of swatches.filter((each) => each !== custom)) {
      each.onclick = () => choose(each, each.value);
    }
    custom.control.onclick = custom.control.oninput = () => {
      custom.style.background = custom.control.value;
      choose(custom, custom.control.value);
    };
    choose(swatches[0], swatches[0].value);
    brush.onclick = () => {
      this.#painting = !this.#painting;
      this.#render();
    };
    const all = () => Array(pixels.pixels.length / 3).keys();
    pixels.addEventListener("paint", ({ detail }) => this.#brush.paint(detail.indices));
    fill.onclick = () => this.#brush.paint(all());
    clear.onclick = () => this.#brush.paint(all(), DARK);
  }

  async #perform(domain, service, data = {}) {
    try {
      await this.#hass.callService(domain, service, data, { entity_id: this.#config.entity }, false);
    } catch (error) {
      this.#fail(error?.message ?? "Home Assistant did not answer. Check the connection.");
    }
  }

  #fail(message) {
    this.#failure = message;
    clearTimeout(this.#failureTimer);
    if (message) this.#failureTimer = setTimeout(() => this.#fail(""), PROBLEM_MS);
    this.#render();
  }

  #show(frame) {
    const status = (frame) => JSON.stringify(frame && { ...frame, pixels: null });
    const news = status(frame) !== status(this.#frame);
    this.#frame = frame;
    // Without a frame the pixels stay, dark, so that the dashboard does not jump.
    const view = this.#parts.pixels;
    view.pixels = frame?.pixels ?? new Uint8Array(view.pixels.length);
    if (news) this.#render();
  }

  #render() {
    if (!this.#hass || !this.#config) return;
    const { pixels, palette, brush, brightness, problem } = this.#parts;
    const light = this.#light;
    const usable = Boolean(light) && light.state !== "unavailable";
    const painting = this.#painting && usable && !this.#config.hide_brush;
    this.#follow();
    this.#renderHeader(light, usable);
    this.#renderConsole();

    pixels.hidden = !light;
    pixels.classList.toggle("stale", !usable);
    pixels.paintable = painting;
    palette.hidden = !painting;
    brush.hidden = !light || this.#config.hide_brush;
    brush.disabled = brightness.disabled = !usable;
    brush.ariaPressed = painting;
    brightness.hidden = !light || this.#config.hide_brightness;
    if (!this.#sliding) brightness.value = light?.attributes.brightness ?? 1;
    this.#renderLevel();

    const missing = this.#config.entity
      ? `${this.#config.entity} is not an SK6812 light. Edit the card and choose one.`
      : "Edit the card and choose an SK6812 light.";
    problem.textContent = light ? this.#failure : missing;
    problem.hidden = !problem.textContent;
  }

  #renderHeader(light, usable) {
    const { power, icon, about, name, status } = this.#parts;
    const hass = this.#hass;
    power.disabled = !usable;
    power.ariaPressed = light?.state === "on";
    about.disabled = !light;
    Object.assign(icon, { hass, stateObj: light, icon: light ? undefined : "mdi:led-strip-variant" });
    this.style.setProperty("--tint", light ? tintOf(light) : "");
    name.textContent = this.#config.name || light?.attributes.friendly_name || "SK6812 strip";

    const words = light ? [hass.formatEntityState(light)] : [];
    if (light?.state === "on") {
      const { brightness, effect } = light.attributes;
      if (brightness) words.push(`${Math.max(1, Math.round(brightness / 2.55))}%`);
      if (effect && effect !== "off") words.push(hass.formatEntityAttributeValue(light, "effect"));
    }
    // The light's own state lies beneath a stream: a bare "Off" would belie the lit pixels.
    if (light && this.#frame?.live) words[0] = `Live, then ${words[0].toLowerCase()}`;
    status.textContent = words.join(" · ");
  }

  #renderConsole() {
    const { console: banner, source, meaning } = this.#parts;
    const { live, holding, sources = [] } = this.#frame ?? {};
    banner.hidden = !live && !holding;
    banner.classList.toggle("holding", Boolean(holding));
    source.textContent = holding ? "The console has stopped" : `Live: ${sources.join(", ") || "DMX"}`;
    meaning.textContent = holding
      ? "The strip waits for it. Change the light to take over."
      : "A console has control. Your changes show when it stops.";
  }

  #renderLevel() {
    const { brightness } = this.#parts;
    brightness.style.setProperty("--level", (brightness.valueAsNumber - 1) / 254);
  }
}
