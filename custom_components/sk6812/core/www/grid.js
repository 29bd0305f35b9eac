/** Where a strip's pixels stand on the screen. */

/**
 * @typedef {object} Shape A picture, as a strip's `info` describes it.
 * @property {number | null} [width] Absent on a plain strip.
 * @property {number | null} [height]
 * @property {number[]} [cells] y * width + x of each pixel; empty when the grid is full.
 *
 * @typedef {{start: number, pixels: number}} Run
 * @typedef {{x: number, y: number, width: number, height: number}} Rectangle
 * @typedef {Run | Rectangle} Region
 * @typedef {{x: number, y: number}} Point In cells from the top left corner, with fractions.
 * @typedef {{least: number, wrapped: number}} Pitches
 */

// Distances between LED centres, in CSS pixels. A finger needs more room than an eye.
const PITCH = { viewing: { least: 7, wrapped: 14 }, touching: { least: 20, wrapped: 24 } };
const MAX_PITCH = 34;
const MATRIX_HEIGHT = { least: 48, usual: 420, most: 840 };
const WRAPPED_HEIGHT = 280;
const WRAPPED_ROW_SPACING = 1.5; // Keeps a wrapped strip from looking like a matrix.
const SPARSE_DOT = { least: 2.5, most: 8, share: 0.4 }; // Its share of the mean distance.
const REACH = 12; // How far a pointer may miss a pixel of a map, in CSS pixels.

/** @type {(value: number, least: number, most: number) => number} */
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

/**
 * @param {Region} region
 * @returns {region is Rectangle}
 */
function isRectangle(region) {
  return "width" in region && region.width != null;
}

/** @type {(shape: Shape, index: number) => Point} */
function placeOf({ width, cells }, index) {
  const [cell, columns] = [cells?.[index] ?? index, width ?? Infinity];
  return { x: cell % columns, y: Math.floor(cell / columns) };
}

/**
 * Return how many rows of a picture a region spans.
 * @param {Shape} shape
 * @param {Region} region
 */
export function rowsOf(shape, region) {
  if (isRectangle(region)) return region.height;
  return placeOf(shape, region.start + region.pixels - 1).y - placeOf(shape, region.start).y + 1;
}

/**
 * Whether a pixel of a picture lies in a region.
 * @param {Shape} shape
 * @param {Region} region
 * @param {number} index
 */
export function contains(shape, region, index) {
  if (!isRectangle(region)) return index >= region.start && index < region.start + region.pixels;
  const place = placeOf(shape, index);
  const [x, y] = [place.x - region.x, place.y - region.y];
  return x >= 0 && x < region.width && y >= 0 && y < region.height;
}

/** @type {(columns: number, rows: number, room: number) => Grid["size"]} */
function matrixSize(columns, rows, room) {
  const pitch = Math.min(MAX_PITCH, room / columns, Math.max(2, MATRIX_HEIGHT.usual / rows));
  // Cells are square, unless that would make a hairline of the picture, or a tower.
  const visible = Math.max(pitch, Math.min(2, MATRIX_HEIGHT.least / rows));
  return { columns, rows, pitch, rowPitch: Math.min(visible, MATRIX_HEIGHT.most / rows) };
}

/** @type {(count: number, room: number, pitches: Pitches) => Grid["size"]} */
function rowSize(count, room, pitches) {
  let rows = 1;
  if (room / count < pitches.least) {
    // Pixels shrink before the rows grow taller than about WRAPPED_HEIGHT.
    const fitting = Math.sqrt((room * WRAPPED_HEIGHT) / (count * WRAPPED_ROW_SPACING));
    rows = Math.max(2, Math.round((count * Math.min(pitches.wrapped, fitting)) / room));
  }
  const columns = Math.ceil(count / rows);
  rows = Math.ceil(count / columns); // Rounding the columns up can leave the last rows empty.
  const pitch = Math.min(MAX_PITCH, room / columns);
  return { columns, rows, pitch, rowPitch: rows > 1 ? pitch * WRAPPED_ROW_SPACING : pitch };
}

export class Grid {
  /** @type {{columns: number, rows: number, pitch: number, rowPitch: number}} */
  size;
  /** The cell of each pixel, counted row by row. */
  cells;
  /** The pixel in each cell, or -1. */
  #pixels;
  #zigzag;
  /** Whether the screen's rows and columns are the picture's own. */
  #faithful;

  /**
   * @param {object} options
   * @param {number} options.count
   * @param {number} options.room The width to be had, in CSS pixels.
   * @param {Shape | null} options.shape
   * @param {number} options.columns Above 0, it takes the place of the shape.
   * @param {boolean} options.zigzag
   * @param {boolean} options.touched Whether single pixels are to be hit.
   */
  constructor({ count, room, shape, columns, zigzag, touched }) {
    const own = columns ? null : shape;
    const mapped = own?.cells?.length === count ? own.cells : null;
    if (own?.width && own.height && (mapped || (own.height > 1 && own.width * own.height >= count))) {
      this.size = matrixSize(own.width, own.height, room);
    } else if (columns) {
      this.size = matrixSize(Math.min(columns, count), Math.ceil(count / columns), room);
    } else {
      this.size = rowSize(count, room, touched ? PITCH.touching : PITCH.viewing);
    }
    this.#zigzag = zigzag;
    this.#faithful = this.size.columns === shape?.width && !zigzag;
    this.cells = new Int32Array(count).map((_, index) => this.#fold(mapped?.[index] ?? index));
    this.#pixels = new Int32Array(this.size.columns * this.size.rows).fill(-1);
    this.cells.forEach((cell, index) => (this.#pixels[cell] = index));
  }

  /** On a map whose cells are too small to see, how wide an LED may be drawn beyond its own; or 0. */
  get sparseDot() {
    const { columns, rows, pitch, rowPitch } = this.size;
    const distance = Math.sqrt((columns * pitch * rows * rowPitch) / this.cells.length);
    const dot = Math.min(SPARSE_DOT.most, SPARSE_DOT.share * distance);
    return dot > Math.max(pitch, SPARSE_DOT.least) ? dot : 0;
  }

  /**
   * Return the pixel at a point or, in a gap, the nearest within reach; else null.
   * @param {Point} point
   */
  pixelAt(point) {
    const { columns, rows, pitch } = this.size;
    // A stroke along a thin strip may stray a cell above or below it.
    if (point.x < 0 || point.x >= columns || point.y < -1 || point.y >= rows + 1) return null;
    const [column, row] = this.#cellAt(point);
    if (this.#pixels[row * columns + column] >= 0) return this.#pixels[row * columns + column];
    const reach = Math.floor(REACH / pitch);
    let [nearest, least] = [-1, Infinity];
    for (let y = Math.max(0, row - reach); y <= Math.min(rows - 1, row + reach); y++) {
      for (let x = Math.max(0, column - reach); x <= Math.min(columns - 1, column + reach); x++) {
        const [index, distance] = [this.#pixels[y * columns + x], Math.hypot(x - column, y - row)];
        if (index >= 0 && distance < least) [nearest, least] = [index, distance];
      }
    }
    return nearest < 0 ? null : nearest;
  }

  /**
   * Return the rectangle of cells with two points in its corners.
   * @param {Point[]} corners
   * @returns {Rectangle}
   */
  rectangle(corners) {
    const [[x1, y1], [x2, y2]] = corners.map((point) => this.#cellAt(point));
    const [x, y] = [Math.min(x1, x2), Math.min(y1, y2)];
    return { x, y, width: Math.abs(x1 - x2) + 1, height: Math.abs(y1 - y2) + 1 };
  }

  /**
   * Return the run of pixels between two points. One in a gap counts as the pixel before it.
   * @param {Point[]} ends
   * @returns {Run}
   */
  run(ends) {
    const [first, second] = ends.map((point) => {
      const [column, row] = this.#cellAt(point);
      const upToHere = this.#pixels.subarray(0, row * this.size.columns + column + 1);
      return upToHere.findLast((index) => index >= 0) ?? 0;
    });
    return { start: Math.min(first, second), pixels: Math.abs(first - second) + 1 };
  }

  /**
   * Return the rectangles of cells that cover a region.
   * @param {Region} region
   * @returns {Rectangle[]}
   */
  cover(region) {
    if (isRectangle(region)) return this.#faithful ? [region] : [];
    const { columns } = this.size;
    const own = this.cells.subarray(region.start, region.start + region.pixels);
    if (!own.length) return [];
    const [from, to] = [this.#fold(own[0]), this.#fold(own[own.length - 1]) + 1];
    // The end of one row, some whole rows, and the start of another.
    const wholeFrom = Math.min(to, Math.ceil(from / columns) * columns);
    const wholeTo = Math.max(wholeFrom, Math.floor(to / columns) * columns);
    return [[from, wholeFrom], [wholeFrom, wholeTo], [wholeTo, to]]
      .filter(([start, stop]) => stop > start)
      .map(([start, stop]) => {
        const [width, y] = [Math.min(columns, stop - start), Math.floor(start / columns)];
        const x = Math.min(this.#fold(start) % columns, this.#fold(start + width - 1) % columns);
        return { x, y, width, height: (stop - start) / width };
      });
  }

  /** @param {Point} point */
  #cellAt({ x, y }) {
    const { columns, rows } = this.size;
    return [clamp(Math.floor(x), 0, columns - 1), clamp(Math.floor(y), 0, rows - 1)];
  }

  /**
   * Mirror a cell of every second row, in a zigzag. Doing it twice undoes it.
   * @param {number} cell
   */
  #fold(cell) {
    const { columns } = this.size;
    const row = Math.floor(cell / columns);
    return this.#zigzag && row % 2 ? (row + 1) * columns - 1 - (cell % columns) : cell;
  }
}
