/** Turns strokes into paint commands, one at a time, so that none overtakes another. */

const MAX_SPANS = 1000; // A command's limit.

/** Return a map of index to colour as runs of neighbours that share a colour. */
function spansOf(colors) {
  const spans = [];
  for (const [index, color] of [...colors].sort(([a], [b]) => a - b)) {
    const last = spans.at(-1);
    if (last?.colors[0] === color && last.start + last.count === index) last.count++;
    else spans.push({ start: index, count: 1, colors: [color] });
  }
  return spans;
}

export class Brush {
  color;
  #setPixels;
  #waiting = new Map();
  #busy = false;

  /** `setPixels` sends a command with the fields given, and never rejects. */
  constructor(setPixels, color) {
    this.#setPixels = setPixels;
    this.color = color;
  }

  /** Paint pixels. What comes while a call is under way goes out together in the next. */
  async paint(indices, color = this.color) {
    for (const index of indices) this.#waiting.set(index, color);
    if (this.#busy) return;
    this.#busy = true;
    while (this.#waiting.size) {
      const spans = spansOf(this.#waiting);
      this.#waiting.clear();
      while (spans.length) {
        await this.#setPixels({ spans: spans.splice(0, MAX_SPANS), transition: 0 });
      }
    }
    this.#busy = false;
  }
}
