/** <sk6812-controls>: all that changes a strip's light, for the card and the node's page alike. */

/** @import { PixelView } from "../pixel-view.js" */
/** @import { Host, Info, Part, Send, State, Tab } from "./types.js" */

import { element } from "../dom.js";
import { contains } from "../grid.js";
import { Choices } from "./choices.js";
import { colorOf, toHex, toHue } from "./colors.js";
import { DRAG, Slider } from "./fields.js";
import { partOf } from "./part.js";
import { STYLE } from "./style.js";
import { colorTab } from "./tabs/color.js";
import { effectTab } from "./tabs/effect.js";
import { paintTab } from "./tabs/paint.js";
import { paletteTab } from "./tabs/palette.js";
import { presetTab } from "./tabs/preset.js";
import { textTab } from "./tabs/text.js";

/**
 * @typedef {object} Limits
 * @property {{brightness?: boolean, pickers?: boolean, brush?: boolean}} [hide]
 * @property {(id: string) => boolean} [mayControl] Of a segment's id, or "" for the whole strip.
 * @property {boolean} [mayDim] Whether the master may be moved.
 */

const SUN =
  "M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8ZM12 2.5v2M12 19.5v2M2.5 12h2M19.5 12h2" +
  "M5.3 5.3l1.4 1.4M17.3 17.3l1.4 1.4M5.3 18.7l1.4-1.4M17.3 6.7l1.4-1.4";
const PALE_PERCENT = 25; // A colour with less saturation would vanish on a light theme.

/** @param {string} path */
function icon(path) {
  const holder = element("span", { className: "icon" });
  holder.innerHTML = `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${path}"/></svg>`;
  return holder;
}

/** Fires `choose` when another part is chosen. */
export class StripControls extends HTMLElement {
  /** A segment's id, or "" for the whole strip. */
  light = "";
  /** The name of the tab that is open, if one is. */
  tab = "";
  #view;
  /** @type {{info: Info, state: State, limits: Limits} | null} */
  #strip = null;
  #parts = new Choices("Part of the strip", "chips parts scrolling", (id) => this.#choose(id));
  #bar = new Choices("Controls", "tabs", (name) => this.#open(name));
  #brightness;
  #master;
  #tabs;
  #presets;
  #paint;
  /** @type {HTMLFieldSetElement} */
  #sheet = element("fieldset");

  /**
   * @param {Host} host
   * @param {PixelView} view The strip's pixels, for choosing a segment and for painting.
   */
  constructor(host, view) {
    super();
    this.#view = view;
    /** @type {Send} */
    const send = (type, fields) => host.send({ type, light: this.light || null, ...fields });
    this.#brightness = new Slider("Brightness", (brightness) => send("set", { brightness, ...DRAG }), {
      min: 1,
      max: 255,
      words: (value) => `${Math.max(1, Math.round(value / 2.55))}%`,
    });
    this.#brightness.root.classList.add("main");
    this.#brightness.root.firstChild?.replaceWith(icon(SUN));
    this.#master = new Slider("Master", (percent) => host.send({ type: "master", percent, ...DRAG }));
    this.#master.root.hidden = true;
    this.#presets = presetTab(host);
    this.#paint = paintTab(host, view);
    const looks = [colorTab(send), effectTab(send, host), paletteTab(send, host), textTab(send)];
    this.#tabs = [...looks, this.#presets, this.#paint];
    this.#sheet.append(...this.#tabs.map(({ root }) => root));

    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [STYLE];
    root.append(this.#parts.root, this.#brightness.root, this.#master.root, this.#bar.root, this.#sheet);
    view.addEventListener("tap", (event) => this.#tap(/** @type {CustomEvent} */ (event).detail.index));
  }

  /**
   * @param {Info} info
   * @param {State} state
   * @param {Limits} [limits]
   */
  show(info, state, limits = {}) {
    this.#strip = { info, state, limits };
    if (!info.segments.some(({ id }) => id === this.light)) this.light = "";
    this.#render();
  }

  /** The chosen part, once a strip is shown. */
  get chosen() {
    return this.#strip && partOf(this.#strip.info, this.#strip.state, this.light);
  }

  /** @param {string} id */
  #choose(id) {
    this.light = id;
    if (id && this.tab === this.#paint.name) this.tab = "";
    this.#render();
    this.dispatchEvent(new Event("choose"));
  }

  /**
   * Choose the segment that holds a pixel or, on a second tap, the whole strip again.
   * @param {number} index
   */
  #tap(index) {
    if (this.#parts.root.hidden) return;
    const info = this.#strip?.info;
    const id = info?.segments.find((segment) => contains(info, segment, index))?.id;
    this.#choose(id && id !== this.light ? id : "");
  }

  /** @param {string} name */
  #open(name) {
    this.tab = name === this.tab ? "" : name;
    this.#choose(this.tab === this.#paint.name ? "" : this.light);
    // A long list opens at what is chosen in it.
    const chosen = this.#sheet.querySelector(":not([hidden]) > .scrolling > [aria-pressed=true]");
    if (chosen instanceof HTMLElement) chosen.parentElement?.scroll(0, chosen.offsetTop - 48);
  }

  #render() {
    const part = this.chosen;
    if (!part || !this.#strip) return;
    const { hide = {}, mayControl = () => true, mayDim = true } = this.#strip.limits;
    const { info, state, look } = part;
    this.#renderParts(part, Boolean(hide.pickers));

    const rgb = colorOf(look);
    const tint = toHue(rgb).saturation < PALE_PERCENT ? "#ffc107" : toHex(rgb);
    this.#brightness.root.style.setProperty("--tint", look.on ? tint : "#9e9e9e");
    this.#brightness.root.hidden = Boolean(hide.brightness);
    this.#brightness.input.disabled = !mayControl(this.light);
    this.#brightness.show(look.brightness);

    // Beside one light's brightness a master is only noise, until something else turns it down.
    const useful = info.segments.length || state.master < 100 || !this.#master.root.hidden;
    this.#master.root.hidden = !(useful && info.features.includes("master") && !hide.brightness);
    this.#master.input.disabled = !mayDim;
    this.#master.show(state.master);

    const wanted = this.#tabs.filter((tab) => !(tab === this.#paint ? hide.brush : hide.pickers));
    const open = this.#renderTabs(wanted.filter((tab) => tab.suits(part)));
    this.#sheet.disabled = !mayControl(open === this.#presets ? "" : this.light);
    this.#view.paintable = open === this.#paint && !this.#sheet.disabled;
    open?.show(part);
  }

  /**
   * @param {Part} part
   * @param {boolean} hidden
   */
  #renderParts({ info, state }, hidden) {
    const { segments } = info;
    this.#parts.root.hidden = hidden || !segments.length;
    this.#parts.offer(["", ...segments.map(({ id }) => id)], () => {});
    this.#parts.press(this.light);
    this.#parts.buttons.forEach((button, at) => {
      button.textContent = segments[at - 1]?.name ?? "Whole strip";
      const look = at ? state.looks[button.value] : null;
      button.style.setProperty("--lit", look?.on ? toHex(colorOf(look)) : "transparent");
    });
    this.#view.marks = segments.filter(({ id }) => id === this.light);
  }

  /**
   * Offer these tabs, and return the one that is open.
   * @param {Tab[]} offered
   */
  #renderTabs(offered) {
    const icons = Object.fromEntries(offered.map((tab) => [tab.name, tab.icon]));
    this.#bar.offer(Object.keys(icons), (button, name) => {
      button.title = button.ariaLabel = name;
      button.append(icon(icons[name]), element("span", {}, name));
    });
    this.#bar.press(this.tab);
    this.#bar.root.hidden = !offered.length;
    const open = offered.find(({ name }) => name === this.tab);
    for (const tab of this.#tabs) tab.root.hidden = tab !== open;
    this.#sheet.hidden = !open;
    return open;
  }
}

if (!customElements.get("sk6812-controls")) customElements.define("sk6812-controls", StripControls);
