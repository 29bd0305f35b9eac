/** The card: a light's pixels, who controls them, and the controls. */

import { StripControls } from "../core/www/controls/controls.js";
import "../core/www/pixel-view.js";
import { actionFor } from "./actions.js";
import { FORM, checked, stripLights } from "./config.js";
import { PixelStream, StripStream } from "./stream.js";
import { STYLE } from "./style.js";

const PROBLEM_MS = 8000;

// Nothing from outside this file enters the markup: names and messages are set as text.
const MARKUP = `
  <ha-card>
    <header>
      <button id="power" class="round" title="Power"><ha-state-icon id="icon"></ha-state-icon></button>
      <button id="about"><span id="name"></span><span id="status"></span></button>
    </header>
    <sk6812-pixels id="pixels"></sk6812-pixels>
    <div id="console" role="status" hidden>
      <ha-icon icon="mdi:tune-vertical"></ha-icon>
      <div><span id="source"></span><span id="meaning"></span></div>
    </div>
    <div id="problem" role="alert" hidden></div>
  </ha-card>`;

/** Return the light's colour for the icon, or the theme's where white would vanish. */
function tintOf({ state, attributes: { rgb_color: rgb } }) {
  if (state !== "on") return "";
  const vivid = rgb && Math.max(...rgb) - Math.min(...rgb) > 60;
  return vivid ? `rgb(${rgb})` : "var(--state-light-active-color, #ffc107)";
}

export class StripCard extends HTMLElement {
  #hass;
  #config;
  #parts;
  #controls;
  #frame = null;
  #strip = null; // The last that was heard of it, which stays on show while it is out of reach.
  #reachable = false;
  #failure = "";
  #failureTimer;
  #onScreen = false;
  #streams = [
    new PixelStream((frame) => this.#show(frame)),
    new StripStream((strip) => {
      this.#reachable = Boolean(strip);
      this.#strip = strip ?? this.#strip;
      this.#render();
    }),
  ];
  #follow = () => {
    const wanted = this.#onScreen && !document.hidden && this.#light;
    const entity = wanted ? this.#config.entity : null;
    for (const stream of this.#streams) stream.follow(this.#hass?.connection, entity);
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
  }

  setConfig(config) {
    const before = this.#config;
    this.#config = checked(config);
    if (this.#config.entity !== before?.entity) {
      this.#frame = this.#strip = null;
      this.#parts.pixels.pixels = null;
    }
    Object.assign(this.#parts.pixels, { columns: this.#config.columns, zigzag: this.#config.zigzag });
    this.#render();
  }

  set hass(hass) {
    const before = this.#hass;
    this.#hass = hass;
    const entity = this.#chosen?.entity_id ?? this.#config?.entity;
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

  /** The entity of the part that is chosen in the controls, once the strip is known. */
  get #chosen() {
    return this.#strip?.entities.lights[this.#controls.light];
  }

  #wireControls() {
    const { power, about, pixels, problem } = this.#parts;
    const entity = () => this.#chosen?.entity_id ?? this.#config.entity;
    power.onclick = () => this.#perform("light", "toggle", {}, entity());
    about.onclick = () => {
      const detail = { entityId: entity() };
      this.dispatchEvent(new CustomEvent("hass-more-info", { detail, bubbles: true, composed: true }));
    };
    const host = {
      send: (command) => this.#perform(...actionFor(command, this.#strip.entities)),
      sample: (request) => this.#hass.callWS({ type: "sk6812/sample", request }),
      palettes: () => this.#hass.callWS({ type: "sk6812/palettes" }),
    };
    this.#controls = new StripControls(host, pixels);
    this.#controls.addEventListener("choose", () => this.#render());
    problem.before(this.#controls);
  }

  async #perform(domain, service, data, entity) {
    try {
      await this.#hass.callService(domain, service, data, { entity_id: entity }, false);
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
    const { pixels, problem } = this.#parts;
    const light = this.#light;
    const usable = Boolean(light) && light.state !== "unavailable";
    this.#follow();
    this.#renderControls(light && this.#strip, usable && this.#reachable);
    this.#renderHeader((light && this.#hass.states[this.#chosen?.entity_id]) ?? light, usable);
    this.#renderConsole();
    pixels.hidden = !light;
    pixels.classList.toggle("stale", !usable);

    const missing = this.#config.entity
      ? `${this.#config.entity} is not an SK6812 light. Edit the card and choose one.`
      : "Edit the card and choose an SK6812 light.";
    problem.textContent = light ? this.#failure : missing;
    problem.hidden = !problem.textContent;
  }

  #renderControls(strip, usable) {
    const { hide_brightness: brightness, hide_controls: pickers, hide_brush: brush } = this.#config;
    this.#parts.pixels.shape = strip?.info;
    this.#controls.hidden = !strip || (brightness && pickers && brush);
    if (!strip) return;
    const { lights, master } = strip.entities;
    this.#controls.show(strip.info, strip.state, {
      hide: { brightness, pickers, brush },
      mayControl: (id) => usable && Boolean(lights[id]?.control),
      mayDim: usable && Boolean(master?.control),
    });
  }

  #renderHeader(light, usable) {
    const { power, icon, about, name, status } = this.#parts;
    const hass = this.#hass;
    power.disabled = !usable || this.#chosen?.control === false;
    power.ariaPressed = light?.state === "on";
    about.disabled = !light;
    Object.assign(icon, { hass, stateObj: light, icon: light ? undefined : "mdi:led-strip-variant" });
    this.style.setProperty("--tint", light ? tintOf(light) : "");
    const given = this.#controls.light ? "" : this.#config.name;
    name.textContent = given || light?.attributes.friendly_name || "SK6812 strip";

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
}
