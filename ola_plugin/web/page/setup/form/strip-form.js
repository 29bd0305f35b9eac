/** The form of one strip: four tabs and its live view, saved as one. */

/** @import { Place, Screen, Table } from "../types.js" */
/** @import { Part } from "./fields.js" */

import { element, say } from "../../dom.js";
import { watchPixels } from "../../live-view.js";
import { PixelView } from "../../pixel-view.js";
import { overview } from "../overview.js";
import { attempt, box, button, confirmed, headline, notice, readOnlyNotice } from "../widgets.js";
import { submit } from "./fields.js";
import { applies } from "./map.js";
import { merge, same } from "./merge.js";
import { dmxPart, layoutPart, stripPart } from "./parts.js";
import { Segments } from "./segments.js";

const TABS = ["Strip", "Layout", "Segments", "DMX"];

/** @type {Screen | null} A form with changes that are not saved. It outlasts a closing of the settings. */
let unsaved = null;
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

export const resumeForm = () => unsaved;

/**
 * Return the screen that edits a strip. One without an id is new.
 * @type {(strip: Table, tab?: string) => Screen}
 */
export function stripForm(strip, tab = TABS[0]) {
  return (place) => {
    const saved = place.node.strips.find(({ id }) => id === strip.id);
    new StripForm(place, saved ?? {}, saved ?? strip, tab);
  };
}

class StripForm {
  #place;
  /** The strip as the node had it when the changes began. */
  #base;
  #tab;
  /** @type {Table} */
  #draft = {};
  /** @type {Part[]} */
  #parts = [];
  /** @type {Segments | undefined} */
  #segments;
  #title = headline("");
  #view = new PixelView();
  #watching = new AbortController();
  #tabs = TABS.map((name) => button(name, () => this.#open(name), { role: "tab" }));
  #panel = element("fieldset", { role: "tabpanel" });
  #reshaped = notice("", "note");
  #picture = box("stack", this.#view, this.#reshaped);
  #complaint = notice();
  #status = element("span", { className: "quiet", role: "status" });

  /**
   * @param {Place} place
   * @param {Table} base
   * @param {Table} draft
   * @param {string} tab
   */
  constructor(place, base, draft, tab) {
    this.#place = place;
    this.#base = base;
    this.#tab = tab;
    const { root, node, signal } = place;
    const onkeydown = (/** @type {KeyboardEvent} */ event) => this.#step(event.key);
    const save = element("button", { className: "primary", disabled: !node.editable }, "Save");
    const form = element(
      "form",
      { className: "stack", noValidate: true },
      element("div", { className: "tabs", role: "tablist", onkeydown }, ...this.#tabs),
      this.#picture,
      this.#panel,
      box("bar", this.#complaint, box("actions", this.#status, save)),
    );
    form.addEventListener("input", () => this.#noteChanges());
    form.addEventListener("submit", (/** @type {Event} */ event) => {
      event.preventDefault();
      save.focus(); // The fields are built anew, and the focus would go with them.
      this.#save(form);
    });
    this.#panel.disabled = !node.editable;
    this.#view.addEventListener("select", (/** @type {any} */ { detail }) =>
      this.#segments?.select(detail),
    );
    node.link.addEventListener("strips", () => this.#watch(), { signal });
    signal.addEventListener("abort", () => this.#watching.abort());
    root.append(
      box(
        "heading",
        this.#title,
        button("All strips", () => this.#leave()),
      ),
      node.editable ? "" : readOnlyNotice(),
      form,
    );
    this.#fill(draft);
    this.#watch();
  }

  /** @param {Table} strip */
  #fill(strip) {
    const { node } = this.#place;
    const { layout = {}, segment = [], ...rest } = structuredClone(strip);
    const draft = (this.#draft = { ...rest, layout, segment });
    this.#segments = new Segments(node, draft, this.#view);
    this.#parts = [
      stripPart(node, draft),
      layoutPart(node, draft),
      this.#segments,
      dmxPart(node, draft),
    ];
    this.#panel.replaceChildren(...this.#parts.map((part) => part.root));
    this.#title.textContent = this.#base.id ? (this.#base.name ?? "Strip") : "New strip";
    this.#open(this.#tab);
    this.#noteChanges();
  }

  /** @param {string} tab */
  #open(tab) {
    this.#tab = this.#panel.ariaLabel = tab;
    TABS.forEach((name, at) => {
      Object.assign(this.#tabs[at], {
        ariaSelected: name === tab,
        tabIndex: name === tab ? 0 : -1,
      });
      this.#parts[at].root.hidden = name !== tab;
    });
    this.#picture.hidden = !["Layout", "Segments"].includes(tab);
    this.#segments?.showView();
  }

  /** @param {string} key */
  #step(key) {
    const step = { ArrowRight: 1, ArrowLeft: TABS.length - 1 }[key];
    if (!step) return;
    const at = (TABS.indexOf(this.#tab) + step) % TABS.length;
    this.#open(TABS[at]);
    this.#tabs[at].focus();
  }

  async #watch() {
    const { node, signal } = this.#place;
    const info = this.#base.id && (await node.strip(this.#base.id).catch(() => null));
    this.#watching.abort();
    this.#watching = new AbortController();
    this.#view.hidden = !info;
    if (info && !signal.aborted) watchPixels(this.#view, node.link, info, this.#watching.signal);
    this.#segments?.showView();
  }

  #noteChanges() {
    const [base, draft, mine] = [this.#base, this.#draft, tidy(this.#draft)];
    const changed = !same(tidy(base), mine);
    unsaved = changed ? (place) => new StripForm(place, base, draft, this.#tab) : null;
    this.#status.textContent = changed ? "Not saved yet" : "";
    const reshaped = !same([base.pixels, tidy(base).layout], [mine.pixels, mine.layout]);
    say(this.#reshaped, reshaped ? "Save to see the picture in its new shape." : "");
  }

  /** @param {HTMLElement} form */
  async #save(form) {
    const fields = this.#parts.flatMap((part) => part.fields).filter((field) => !field.root.hidden);
    const send = () =>
      submit(
        fields,
        () => this.#send(),
        (message) => tableOf(this.#draft, message),
      );
    const wrong = await attempt(form, this.#complaint, send);
    if (!wrong) return;
    this.#open(TABS[this.#parts.findIndex((part) => part.fields.includes(wrong))]);
    wrong.reveal();
  }

  async #send() {
    const { node } = this.#place;
    let at = 0;
    await node.change((strips) => {
      const theirs = strips.find(({ id }) => id === this.#base.id);
      if (!same(theirs ?? {}, this.#base)) this.#catchUp(theirs);
      at = theirs ? strips.indexOf(theirs) : strips.length;
      return strips.toSpliced(at, 1, tidy(this.#draft));
    });
    this.#base = node.strips[at];
    this.#fill(this.#base);
    this.#status.textContent = "Saved";
    await this.#watch();
  }

  /**
   * Take in what was saved elsewhere, and stop this save for the result to be looked at.
   * @param {Table | undefined} theirs
   */
  #catchUp(theirs) {
    const merged = theirs ? merge(tidy(this.#base), tidy(this.#draft), tidy(theirs)) : this.#draft;
    this.#base = theirs ?? {};
    this.#fill(merged);
    throw new Error(
      theirs
        ? "This strip was changed elsewhere meanwhile. The form now has those changes and yours. Check it, and save again."
        : "This strip was removed elsewhere meanwhile. Save again to bring it back.",
    );
  }

  async #leave() {
    if (unsaved && !(await confirmed("Leave without saving?", "Discard changes", []))) return;
    unsaved = null;
    this.#place.go(overview);
  }
}

/**
 * Return a strip as the file should have it, without empty tables or keys that a map overrules.
 * @type {(strip: Table) => Table}
 */
function tidy({ layout = {}, segment = [], ...strip }) {
  const keys = Object.entries(layout).filter(
    ([key, value]) => value !== undefined && applies(layout, key),
  );
  return {
    ...strip,
    layout: keys.length ? Object.fromEntries(keys) : undefined,
    segment: segment.length ? segment : undefined,
  };
}

/**
 * Return the table that an error of the node speaks of, where it names one.
 * @type {(strip: Table, message: string) => Table | undefined}
 */
function tableOf(strip, message) {
  const table = /\b(layout|dmx) table: /.exec(message)?.[1];
  if (table) return strip[table];
  if (!/\bsegments? ['"]/.test(message)) return undefined;
  const named = (/** @type {Table} */ { name }) =>
    [`'${name}'`, `"${name}"`].some((quoted) => message.includes(quoted));
  return strip.segment.findLast(named) ?? {};
}
