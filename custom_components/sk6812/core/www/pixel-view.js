/**
 * <sk6812-pixels>: a strip's LEDs, glowing on a dark track.
 *
 * pixels     Uint8Array of screen RGB, three bytes a pixel
 * columns    0 for a row, which wraps when its pixels would be too small; else a matrix's width
 * zigzag     whether every second row runs backwards
 * paintable  whether a pointer fires `paint` events, with the pixels' indices in `detail.indices`
 */

// Distances between LED centres, in CSS pixels. A finger needs more room than an eye.
const PITCH = { viewing: { least: 7, wrapped: 14 }, painting: { least: 20, wrapped: 24 } };
const MAX_PITCH = 34;
const MAX_MATRIX_HEIGHT = 420;
const WRAPPED_HEIGHT = 280;
const WRAPPED_ROW_SPACING = 1.5; // Keeps a wrapped strip from looking like a matrix.

// A constructed sheet needs no 'unsafe-inline' in a page's content security policy.
const STYLE = new CSSStyleSheet();
STYLE.replaceSync(`
  :host { display: block; padding: 16px 14px; border-radius: 12px; overflow: hidden;
          background: #0c0d11; box-shadow: inset 0 0 0 1px #ffffff14; }
  :host([hidden]) { display: none; }
  #room { display: flex; justify-content: center; align-items: center; min-height: 14px;
          contain: inline-size; }
  #board { position: relative; flex: none; user-select: none; -webkit-user-select: none; }
  #board.paintable { cursor: crosshair; touch-action: none; }
  canvas { position: absolute; inset: 0; width: 100%; height: 100%; pointer-events: none; }
`);

/** Choose columns, rows and the size of a cell for `count` pixels in `width` CSS pixels. */
function arrange(count, width, matrixColumns, pitches) {
  if (matrixColumns > 0) {
    const columns = Math.min(matrixColumns, count);
    const rows = Math.ceil(count / columns);
    const pitch = Math.min(MAX_PITCH, width / columns, Math.max(2, MAX_MATRIX_HEIGHT / rows));
    return { columns, rows, pitch, rowPitch: pitch };
  }
  let rows = 1;
  if (width / count < pitches.least) {
    // Pixels shrink before the rows grow taller than about WRAPPED_HEIGHT.
    const fitting = Math.sqrt((width * WRAPPED_HEIGHT) / (count * WRAPPED_ROW_SPACING));
    rows = Math.max(2, Math.round((count * Math.min(pitches.wrapped, fitting)) / width));
  }
  const columns = Math.ceil(count / rows);
  rows = Math.ceil(count / columns); // Rounding the columns up can leave the last rows empty.
  const pitch = Math.min(MAX_PITCH, width / columns);
  return { columns, rows, pitch, rowPitch: rows > 1 ? pitch * WRAPPED_ROW_SPACING : pitch };
}

function canvas(width = 1, height = 1) {
  return Object.assign(document.createElement("canvas"), { width, height });
}

class PixelView extends HTMLElement {
  #pixels = new Uint8Array();
  #columns = 0;
  #zigzag = false;
  #paintable = false;
  #room = Object.assign(document.createElement("div"), { id: "room" });
  #board = Object.assign(document.createElement("div"), { id: "board", role: "img" });
  #glow = canvas(); // One dot a pixel, which the browser stretches and blurs.
  #unlit = canvas();
  #lit = canvas();
  #cores = canvas();
  #grid = null;
  #frameRequest = 0;
  #strokes = new Map(); // By pointer: where it last was, and the pixels that it has painted.
  #resizes = new ResizeObserver(() => this.#redraw());

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = [STYLE];
    root.append(this.#room);
    this.#room.append(this.#board);
    this.#board.append(this.#glow, this.#unlit, this.#lit);
    this.#unlit.style.opacity = 0.11;
    this.#board.addEventListener("pointerdown", (event) => this.#press(event));
    this.#board.addEventListener("pointermove", (event) => this.#move(event));
    this.#board.addEventListener("lostpointercapture", (e) => this.#strokes.delete(e.pointerId));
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

  get paintable() {
    return this.#paintable;
  }

  set paintable(value) {
    this.#paintable = Boolean(value);
    this.#board.classList.toggle("paintable", this.#paintable);
    this.#redraw();
  }

  #redraw() {
    this.#frameRequest ||= requestAnimationFrame(() => {
      this.#frameRequest = 0;
      this.#layOut();
      if (this.#grid) this.#draw();
    });
  }

  /** Map a pixel to its cell, counted row by row, or a cell to its pixel: the fold is symmetric. */
  #fold(index) {
    const { columns } = this.#grid;
    const row = Math.floor(index / columns);
    return this.#zigzag && row % 2 ? (row + 1) * columns - 1 - (index % columns) : index;
  }

  #layOut() {
    const count = Math.floor(this.#pixels.length / 3);
    const width = this.#room.clientWidth;
    const key = [count, width, this.#columns, this.#zigzag, this.#paintable, devicePixelRatio].join();
    if (key === this.#grid?.key) return;
    this.#board.hidden = !count || !width;
    this.#grid = null;
    if (this.#board.hidden) return;

    const pitches = this.#paintable ? PITCH.painting : PITCH.viewing;
    const shape = arrange(count, width, this.#columns, pitches);
    const { columns, rows, pitch, rowPitch } = shape;
    this.#grid = { ...shape, key, count, image: new ImageData(columns, rows) };
    this.#board.ariaLabel = count === 1 ? "1 pixel" : `${count} pixels`;
    this.#board.style.width = `${columns * pitch}px`;
    this.#board.style.height = `${rows * rowPitch}px`;
    Object.assign(this.#glow, { width: columns, height: rows });
    this.#glow.style.filter = `blur(${Math.max(3, pitch * 0.5)}px)`;
    this.#glow.style.opacity = rows > 1 ? 0.32 : 0.8;
    this.#stamp(this.#unlit, 0.36, ["#fff", "#fff"]);
    this.#stamp(this.#cores, 0.3, ["#ffffff8c", "#ffffff00"]);
    Object.assign(this.#lit, { width: this.#unlit.width, height: this.#unlit.height });
  }

  /** Fill `target` with a disc for each pixel, shaded from its centre to its rim. */
  #stamp(target, radius, [centre, rim]) {
    const { count, columns, rows, pitch, rowPitch } = this.#grid;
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
    for (let spare = count; spare < columns * rows; spare++) {
      context.clearRect((this.#fold(spare) % columns) * across, (rows - 1) * down, across, down);
    }
  }

  /** Stretch one dot a pixel over the board and cut discs from it: four calls for any length. */
  #draw() {
    const { count, image } = this.#grid;
    const [pixels, dots] = [this.#pixels, image.data];
    for (let index = 0; index < count; index++) {
      const [from, to] = [3 * index, 4 * this.#fold(index)];
      // Brightness becomes opacity, so that a dim LED lets its unlit body show through.
      const level = Math.max(pixels[from], pixels[from + 1], pixels[from + 2]);
      for (let color = 0; color < 3; color++) {
        dots[to + color] = level && (255 * pixels[from + color]) / level;
      }
      dots[to + 3] = level;
    }
    this.#glow.getContext("2d").putImageData(image, 0, 0);
    const context = this.#lit.getContext("2d");
    context.imageSmoothingEnabled = false;
    for (const [operation, layer] of [
      ["copy", this.#glow],
      ["destination-in", this.#unlit],
      ["source-atop", this.#cores],
    ]) {
      context.globalCompositeOperation = operation;
      context.drawImage(layer, 0, 0, this.#lit.width, this.#lit.height);
    }
  }

  /** Return where a pointer is, in cells from the board's top left corner. */
  #locate(event) {
    const box = this.#board.getBoundingClientRect();
    return {
      x: ((event.clientX - box.left) / box.width) * this.#grid.columns,
      y: ((event.clientY - box.top) / box.height) * this.#grid.rows,
    };
  }

  #pixelAt(x, y) {
    const { count, columns, rows } = this.#grid;
    // A stroke along a thin strip may stray a cell above or below it.
    if (x < 0 || x >= columns || y < -1 || y >= rows + 1) return null;
    const row = Math.min(rows - 1, Math.max(0, Math.floor(y)));
    const index = this.#fold(row * columns + Math.floor(x));
    return index < count ? index : null;
  }

  #press(event) {
    if (!this.#paintable || !this.#grid || event.button !== 0) return;
    this.#board.setPointerCapture(event.pointerId);
    this.#strokes.set(event.pointerId, { last: this.#locate(event), painted: new Set() });
    this.#move(event);
  }

  #move(event) {
    if (!this.#grid) return;
    const here = this.#locate(event);
    const pointed = this.#pixelAt(here.x, here.y);
    this.#board.title = pointed === null ? "" : `Pixel ${pointed}`;
    const stroke = this.#strokes.get(event.pointerId);
    if (!stroke) return;

    // A quick stroke skips cells between two events, so walk the line that joins them.
    const [dx, dy] = [here.x - stroke.last.x, here.y - stroke.last.y];
    const steps = Math.max(1, Math.ceil(2 * Math.hypot(dx, dy)));
    const indices = [];
    for (let step = 1; step <= steps; step++) {
      const along = step / steps;
      const index = this.#pixelAt(stroke.last.x + dx * along, stroke.last.y + dy * along);
      if (index === null || stroke.painted.has(index)) continue;
      stroke.painted.add(index);
      indices.push(index);
    }
    stroke.last = here;
    if (indices.length) this.dispatchEvent(new CustomEvent("paint", { detail: { indices } }));
  }
}

if (!customElements.get("sk6812-pixels")) customElements.define("sk6812-pixels", PixelView);
