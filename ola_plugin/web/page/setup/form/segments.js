/** A strip's segments: dragged out on the live view, or typed. */

/** @import { PixelView } from "../../pixel-view.js" */
/** @import { NodeApi } from "../api.js" */
/** @import { Table } from "../types.js" */
/** @import { Field } from "./field.js" */

import { element } from "../../dom.js";
import { box, button, hint } from "../widgets.js";
import { grid, someFields } from "./fields.js";

const RUN = ["start", "pixels"];
const RECTANGLE = ["x", "y", "width", "height"];

export class Segments {
  /** @type {Field[]} */
  fields = [];
  #list = box("stack");
  #kinds = [true, false].map((rectangles) =>
    button(rectangles ? "Rectangles" : "Runs of pixels", () => {
      this.#rectangles = rectangles;
      this.showView();
    }),
  );
  #chips = element(
    "div",
    { className: "chips", role: "group", ariaLabel: "Shape of a segment" },
    ...this.#kinds,
  );
  #help = hint();
  #add = button("Add a segment", () => this.#take(this.#free()));
  root = box("stack", this.#help, this.#chips, this.#list, box("actions start", this.#add));
  #rectangles = true;
  /** @type {Table | null} The segment that the next drag moves. */
  #moving = null;
  #node;
  #strip;
  #view;

  /**
   * @param {NodeApi} node
   * @param {Table} strip Its list of segments is changed in place.
   * @param {PixelView} view
   */
  constructor(node, strip, view) {
    this.#node = node;
    this.#strip = strip;
    this.#view = view;
    this.root.addEventListener("input", () => this.showView());
    this.#showList();
  }

  /** @returns {Table[]} */
  get #segments() {
    return this.#strip.segment;
  }

  get #kind() {
    return this.#view.shape?.width && this.#rectangles ? "rectangle" : "run";
  }

  /** Outline the segments on the view and, while this part is on the screen, let it be dragged on. */
  showView() {
    const open = !this.root.hidden && this.#node.editable;
    /** @type {any[]} */
    const marks = this.#segments.map((one) => ({ x: 0, y: 0, ...one, label: one.name }));
    this.#view.marks = marks.filter((mark) =>
      keysOf(mark).every((key) => typeof mark[key] === "number"),
    );
    this.#view.selecting = open ? this.#kind : null;
    this.#help.textContent = this.#moving
      ? `Drag across the picture above to place ${this.#moving.name ?? "the segment"}.`
      : "A segment is a light of its own. Drag across the picture above to make one. Pixels count from 0.";
    this.#chips.hidden = !this.#view.shape?.width;
    this.#kinds.forEach((one, at) => (one.ariaPressed = String(this.#rectangles === !at)));
  }

  /**
   * Make a segment of a region, or move the chosen one there.
   * @param {Table} region
   */
  select(region) {
    this.#take(region, this.#moving);
  }

  /**
   * @param {Table} region
   * @param {Table | null} [moved]
   */
  #take(region, moved) {
    const segment = moved ?? { name: this.#freeName() };
    if (!moved) this.#segments.push(segment);
    for (const key of [...RUN, ...RECTANGLE]) delete segment[key];
    Object.assign(segment, region);
    this.#changed();
    const name = this.fields.find(({ table }) => table === segment)?.control;
    name?.focus();
    if (name instanceof HTMLInputElement && !moved) name.select();
  }

  #changed() {
    this.#moving = null;
    this.#showList();
    this.root.dispatchEvent(new Event("input", { bubbles: true }));
  }

  #freeName() {
    let number = this.#segments.length + 1;
    while (this.#segments.some(({ name }) => name === `Segment ${number}`)) number++;
    return `Segment ${number}`;
  }

  /** Return a region after the last segment, as a start for typing. */
  #free() {
    const after = (/** @type {string} */ from, /** @type {string} */ size) =>
      Math.max(
        0,
        ...this.#segments.map((one) => (one[from] ?? 0) + one[size]).filter(Number.isInteger),
      );
    const {
      width,
      height,
      pixels = this.#strip.pixels,
    } = /** @type {Table} */ (this.#view.shape ?? {});
    const [x, start] = [after("x", "width"), after("start", "pixels")];
    if (this.#kind === "rectangle") return { x, y: 0, width: Math.max(1, width - x), height };
    return { start, pixels: Math.max(1, pixels - start || 1) };
  }

  #showList() {
    this.fields = [];
    this.#list.replaceChildren(...this.#segments.map((segment) => this.#row(segment)));
  }

  /** @param {Table} segment */
  #row(segment) {
    const some = (/** @type {string[]} */ keys, changes = {}) =>
      someFields(this.#node, "segment", segment, keys, changes);
    const place = keysOf(segment).flatMap((key) =>
      some([key], { required: key !== "x" && key !== "y" }),
    );
    const [fields, [reverse]] = [[...some(["name"]), ...place], some(["reverse"])];
    this.fields.push(...fields, reverse);
    const move = button(
      "Drag again",
      () => {
        this.#moving = this.#moving === segment ? null : segment;
        for (const one of this.#list.querySelectorAll("[aria-pressed]"))
          one.ariaPressed = String(one === move && Boolean(this.#moving));
        this.showView();
        this.#view.scrollIntoView({ block: "nearest" });
      },
      { ariaPressed: false },
    );
    const remove = button(
      "Remove",
      () => {
        this.#segments.splice(this.#segments.indexOf(segment), 1);
        this.#changed();
        this.#add.focus();
      },
      { className: "danger" },
    );
    const properties = { className: "segment", role: "group", ariaLabel: segment.name };
    return element("div", properties, grid(fields), box("actions", reverse.root, move, remove));
  }
}

/** @type {(segment: Table) => string[]} */
const keysOf = (segment) => (RECTANGLE.slice(2).some((key) => key in segment) ? RECTANGLE : RUN);
