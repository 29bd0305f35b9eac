/**
 * <sk6812-pixels>: a strip's LEDs, glowing on a dark track.
 *
 * pixels     Uint8Array of screen RGB, three bytes a pixel
 * shape      the picture's `width`, `height` and `cells`; without one, a row that wraps if need be
 * columns    above 0, a matrix's width, in place of the shape
 * zigzag     whether every second row runs backwards
 * marks      runs and rectangles to outline, each with an optional `label`
 * paintable  whether a pointer fires `paint` events, with the pixels' indices in `detail.indices`
 * selecting  "run" or "rectangle": a drag ends in a `select` event, with that region as `detail`
 *
 * While it neither paints nor selects, a click on a pixel fires `tap`, with `detail.index`.
 */

import { element } from "./dom.js";
import { Grid } from "./grid.js";
import { scatter } from "./scatter.js";

const LEAST_CORED_CELL = 5; // Device pixels. In less, a white core would wash the colour out.

// A constructed sheet needs no 'unsafe-inline' in a page's content security policy.
const STYLE = new CSSStyleSheet();
STYLE.replaceSync(`
  :host { display: block; padding: 16px 14px; border-radius: 12px; overflow: hidden;
          background: #0c0d11; box-shadow: inset 0 0 0 1px #ffffff14; }
  :host([hidden]) { display: none; }
  #room { display: flex; justify-content: center; align-items: center; min-height: 14px;
          contain: inline-size; }
  #board { position: relative; isolation: isolate; flex: none; user-select: none; -webkit-user-select: none; }
  #board.touched { cursor: crosshair; touch-action: none; }
  canvas { position: absolute; inset: calc(var(--spill) / -2); pointer-events: none;
           width: calc(100% + var(--spill)); height: calc(100% + var(--spill)); }
  .mark { position: absolute; margin: -2px; padding: 1px; border: 1px solid #ffffffd9;
          border-radius: 7px; box-shadow: 0 0 0 1px #0008; pointer-events: none; z-index: 1; }
  .mark span { position: absolute; top: -8px; left: 4px; max-width: calc(100% - 12px); padding: 0 4px;
               border-radius: 4px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
               background: #fff; color: #0c0d11; font: 600 10px/14px system-ui, sans-serif; }
`);

function canvas(width = 1, height = 1) {
  return Object.assign(document.createElement("canvas"), { width, height });
}

/** Stretch one canvas over another. */
function overlay(target, layer, operation) {
  const context = target.getContext("2d");
  context.imageSmoothingEnabled = false;
  context.globalCompositeOperation = operation;
  context.drawImage(layer, 0, 0, target.width, target.height);
}

export class PixelView extends HTMLElement {
  #pixels = new Uint8Array();
  /** @type {import("./grid.js").Shape | null | undefined} */
  #shape = null;
  #columns = 0;
  #zigzag = false;
  /** @type {(import("./grid.js").Region & {label?: string})[]} */
  #marks = [];
  #paintable = false;
  /** @type {"run" | "rectangle" | null} */
  #selecting = null;
  #room = Object.assign(document.createElement("div"), { id: "room" });
  #board = Object.assign(document.createElement("div"), { id: "board", role: "img" });
  #glow = canvas(); // One dot a pixel, which the browser stretches and blurs.
  #unlit = canvas();
  #lit = canvas();
  #cores = canvas();
  #outlines = element("div");
  #grid = null;
  #laidOut = [];
  #image = null;
  #frameRequest = 0;
  #strokes = new Map(); // By pointer: where it began and last was, and the pixels that it has painted.
  #resizes = new ResizeObserver(() => this.#redraw());

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [STYLE];
    root.append(this.#room);
    this.#room.append(this.#board);
    this.#board.append(this.#outlines, this.#glow, this.#unlit, this.#lit);
    this.#unlit.style.opacity = 0.11;
    this.#board.addEventListener("pointerdown", (event) => this.#press(event));
    this.#board.addEventListener("pointermove", (event) => this.#move(event));
    this.#board.addEventListener("pointerup", (event) => this.#release(event));
    this.#board.addEventListener("click", (event) => this.#tap(event));
    this.#board.addEventListener("lostpointercapture", (event) => {
      this.#strokes.delete(event.pointerId);
      this.#outline();
    });
  }

  connectedCallback() {
    this.#resizes.observe(this.#room);
  }

  disconnectedCallback() {
    this.#resizes.disconnect();
  }

  get pixels() {
    return this.#pixels;
  }

  set pixels(value) {
    this.#pixels = value ?? new Uint8Array();
    this.#redraw();
  }

  get shape() {
    return this.#shape;
  }

  set shape(value) {
    this.#shape = value;
    this.#redraw();
  }

  get columns() {
    return this.#columns;
  }

  set columns(value) {
    this.#columns = Math.max(0, Math.floor(value) || 0);
    this.#redraw();
  }

  get zigzag() {
    return this.#zigzag;
  }

  set zigzag(value) {
    this.#zigzag = Boolean(value);
    this.#redraw();
  }

  get marks() {
    return this.#marks;
  }

  set marks(value) {
    this.#marks = value ?? [];
    this.#outline();
  }

  get paintable() {
    return this.#paintable;
  }

  set paintable(value) {
    this.#paintable = Boolean(value);
    this.#redraw();
  }

  get selecting() {
    return this.#selecting;
  }

  set selecting(value) {
    this.#selecting = value || null;
    this.#redraw();
  }

  get #touched() {
    return this.#paintable || Boolean(this.#selecting);
  }

  #redraw() {
    this.#frameRequest ||= requestAnimationFrame(() => {
      this.#frameRequest = 0;
      this.#layOut();
      if (this.#grid?.sparseDot) this.#drawSparse();
      else if (this.#grid) this.#draw();
    });
  }

  #layOut() {
    const count = Math.floor(this.#pixels.length / 3);
    const room = this.#room.clientWidth;
    const [shape, columns, zigzag] = [this.#shape, this.#columns, this.#zigzag];
    const options = { count, room, shape, columns, zigzag, touched: this.#touched };
    const key = [...Object.values(options), devicePixelRatio];
    if (key.every((value, at) => value === this.#laidOut[at])) return;
    this.#laidOut = key;
    this.#board.classList.toggle("touched", this.#touched);
    this.#board.hidden = !count || !room;
    this.#grid = this.#board.hidden ? null : new Grid(options);
    if (this.#grid) this.#prepare();
  }

  #prepare() {
    const { columns, rows, pitch, rowPitch } = this.#grid.size;
    const count = this.#grid.cells.length;
    this.#board.ariaLabel = count === 1 ? "1 pixel" : `${count} pixels`;
    this.#board.style.width = `${columns * pitch}px`;
    this.#board.style.height = `${rows * rowPitch}px`;
    this.#board.style.setProperty("--spill", `${this.#grid.sparseDot}px`);
    this.#glow.style.filter = `blur(${Math.max(3, pitch * 0.5)}px)`;
    this.#glow.style.opacity = rows > 1 ? 0.32 : 0.8;
    this.#outline();
    if (this.#grid.sparseDot) scatter(this.#unlit, this.#grid, new Uint8Array(3 * count).fill(255));
    else this.#cutDiscs();
  }

  #cutDiscs() {
    const { columns, rows } = this.#grid.size;
    this.#image = new ImageData(columns, rows);
    Object.assign(this.#glow, { width: columns, height: rows });
    this.#stamp(this.#unlit, 0.36, ["#fff", "#fff"]);
    this.#stamp(this.#cores, 0.3, ["#ffffff8c", "#ffffff00"]);
    Object.assign(this.#lit, { width: this.#unlit.width, height: this.#unlit.height });

    // Keep the discs that have a pixel.
    for (const cell of this.#grid.cells) this.#image.data[4 * cell + 3] = 255;
    this.#glow.getContext("2d").putImageData(this.#image, 0, 0);
    overlay(this.#unlit, this.#glow, "destination-in");
  }

  /** Fill `target` with a disc for each cell, shaded from its centre to its rim. */
  #stamp(target, radius, [centre, rim]) {
    const { columns, rows, pitch, rowPitch } = this.#grid.size;
    // Whole device pixels a cell, or neighbouring discs would differ in size.
    const across = Math.max(1, Math.round(pitch * devicePixelRatio));
    const down = Math.max(1, Math.round(rowPitch * devicePixelRatio));
    const disc = canvas(across, down).getContext("2d");
    const [x, y] = [across / 2, down / 2];
    disc.fillStyle = disc.createRadialGradient(x, y, 0, x, y, radius * across);
    disc.fillStyle.addColorStop(0, centre);
    disc.fillStyle.addColorStop(1, rim);
    disc.arc(x, y, Math.max(0.8, radius * across), 0, 2 * Math.PI);
    disc.fill();

    Object.assign(target, { width: columns * across, height: rows * down });
    const context = target.getContext("2d");
    context.fillStyle = context.createPattern(disc.canvas, "repeat");
    context.fillRect(0, 0, target.width, target.height);
  }

  /** Stretch one dot a pixel over the board and cut discs from it: four calls for any length. */
  #draw() {
    const [{ cells }, image] = [this.#grid, this.#image];
    const [pixels, dots] = [this.#pixels, image.data];
    for (let index = 0; index < cells.length; index++) {
      const [from, to] = [3 * index, 4 * cells[index]];
      // Brightness becomes opacity, so that a dim LED lets its unlit body show through.
      const level = Math.max(pixels[from], pixels[from + 1], pixels[from + 2]);
      for (let color = 0; color < 3; color++) {
        dots[to + color] = level && (255 * pixels[from + color]) / level;
      }
      dots[to + 3] = level;
    }
    this.#glow.getContext("2d").putImageData(image, 0, 0);
    overlay(this.#lit, this.#glow, "copy");
    overlay(this.#lit, this.#unlit, "destination-in");
    const roomy = this.#grid.size.pitch * devicePixelRatio >= LEAST_CORED_CELL;
    if (roomy) overlay(this.#lit, this.#cores, "source-atop");
  }

  #drawSparse() {
    scatter(this.#lit, this.#grid, this.#pixels);
    Object.assign(this.#glow, { width: this.#lit.width, height: this.#lit.height });
    overlay(this.#glow, this.#lit, "copy");
  }

  #outline(...dragged) {
    if (!this.#grid) return;
    const { pitch, rowPitch } = this.#grid.size;
    const boxes = [...this.#marks, ...dragged].flatMap((mark) =>
      this.#grid.cover(mark).map(({ x, y, width, height }, at) => {
        const box = element("div", { className: "mark" });
        if (mark.label && !at) box.append(element("span", {}, mark.label));
        // In a wrapped strip, the room between rows is no part of a pixel.
        const slack = Math.max(0, rowPitch - pitch);
        box.style.inset = `${y * rowPitch + slack / 2}px auto auto ${x * pitch}px`;
        box.style.width = `${width * pitch}px`;
        box.style.height = `${height * rowPitch - slack}px`;
        return box;
      }),
    );
    this.#outlines.replaceChildren(...boxes);
  }

  /** Return where a pointer is, in cells from the board's top left corner. */
  #locate(event) {
    const box = this.#board.getBoundingClientRect();
    return {
      x: ((event.clientX - box.left) / box.width) * this.#grid.size.columns,
      y: ((event.clientY - box.top) / box.height) * this.#grid.size.rows,
    };
  }

  #press(event) {
    if (!this.#touched || !this.#grid || event.button !== 0) return;
    this.#board.setPointerCapture(event.pointerId);
    const here = this.#locate(event);
    this.#strokes.set(event.pointerId, { first: here, last: here, painted: new Set() });
    this.#move(event);
  }

  #move(event) {
    if (!this.#grid) return;
    const here = this.#locate(event);
    const pointed = this.#grid.pixelAt(here);
    this.#board.title = pointed === null ? "" : `Pixel ${pointed}`;
    const stroke = this.#strokes.get(event.pointerId);
    if (!stroke) return;
    if (this.#selecting) this.#outline(this.#grid[this.#selecting]([stroke.first, here]));
    else this.#paint(stroke, here);
  }

  #release(event) {
    const stroke = this.#strokes.get(event.pointerId);
    if (!stroke || !this.#selecting || !this.#grid) return;
    this.#fire("select", this.#grid[this.#selecting]([stroke.first, this.#locate(event)]));
  }

  #tap(event) {
    const index = this.#grid && !this.#touched ? this.#grid.pixelAt(this.#locate(event)) : null;
    if (index !== null) this.#fire("tap", { index });
  }

  #paint(stroke, here) {
    // A quick stroke skips cells between two events, so walk the line that joins them.
    const [dx, dy] = [here.x - stroke.last.x, here.y - stroke.last.y];
    const steps = Math.max(1, Math.ceil(2 * Math.hypot(dx, dy)));
    const indices = [];
    for (let step = 1; step <= steps; step++) {
      const along = step / steps;
      const point = { x: stroke.last.x + dx * along, y: stroke.last.y + dy * along };
      const index = this.#grid.pixelAt(point);
      if (index === null || stroke.painted.has(index)) continue;
      stroke.painted.add(index);
      indices.push(index);
    }
    stroke.last = here;
    if (indices.length) this.#fire("paint", { indices });
  }

  #fire(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }
}

if (!customElements.get("sk6812-pixels")) customElements.define("sk6812-pixels", PixelView);
