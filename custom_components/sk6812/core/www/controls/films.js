/** Moving previews of effects. They are fetched one by one, and played, only while in sight. */

/** @import { Host } from "./types.js" */

import { fromBase64 } from "../base64.js";

const CALM = matchMedia("(prefers-reduced-motion: reduce)");

/** @typedef {{request: string, frames: ImageData[], rateHz: number, shown?: ImageData}} Film */

/** @type {(pixels: Uint8Array, width: number, height: number) => ImageData[]} */
function framesOf(pixels, width, height) {
  const size = width * height;
  return Array.from({ length: pixels.length / (3 * size) }, (_, number) => {
    const frame = new ImageData(width, height);
    frame.data.fill(255);
    for (let dot = 0; dot < size; dot++) {
      const from = 3 * (number * size + dot);
      frame.data.set(pixels.subarray(from, from + 3), 4 * dot);
    }
    return frame;
  });
}

/**
 * Return the frame that stands for a film: a bright one, but not a rare flash.
 * @param {ImageData[]} frames
 */
function poster(frames) {
  const light = frames.map(({ data }) => data.reduce((sum, level) => sum + level, 0));
  return frames[light.indexOf(light.toSorted((a, b) => a - b)[Math.floor(0.8 * light.length)])];
}

export class Films {
  #host;
  /** @type {Record<string, string>} */
  #request = {};
  /** @type {Set<HTMLCanvasElement>} */
  #inSight = new Set();
  /** @type {WeakMap<HTMLCanvasElement, Film>} */
  #films = new WeakMap();
  #fetching = false;
  #playing = false;
  #sight = new IntersectionObserver((changes) => {
    for (const { target, isIntersecting } of changes) {
      const canvas = /** @type {HTMLCanvasElement} */ (target);
      this.#inSight[isIntersecting ? "add" : "delete"](canvas);
      if (!this.#films.get(canvas)?.frames.length) this.#films.delete(canvas); // Another try.
    }
    this.#fetch();
  });

  /** @param {Host} host */
  constructor(host) {
    this.#host = host;
  }

  /** @param {string} effect */
  screen(effect) {
    const canvas = document.createElement("canvas");
    canvas.dataset.effect = effect;
    this.#sight.observe(canvas);
    return canvas;
  }

  /** @param {Record<string, string>} request All of a sample's request but the effect. */
  show(request) {
    this.#request = request;
    this.#fetch();
  }

  async #fetch() {
    if (!this.#playing) this.#play(performance.now());
    if (this.#fetching) return;
    this.#fetching = true;
    for (let canvas; (canvas = this.#outdated()); ) {
      const asked = this.#request;
      const [width, height] = [Number(asked.width), Number(asked.height)];
      // Without a film the button still works: a newer node may have effects that the host lacks.
      const reply = await this.#host
        .sample({ ...asked, effect: String(canvas.dataset.effect) })
        .catch(() => null);
      const frames = reply ? framesOf(fromBase64(reply.pixels), width, height) : [];
      this.#films.set(canvas, { request: JSON.stringify(asked), frames, rateHz: reply?.rate_hz ?? 0 });
      Object.assign(canvas, { width, height });
      if (reply) canvas.getContext("2d")?.putImageData(poster(frames), 0, 0);
    }
    this.#fetching = false;
  }

  #outdated() {
    const request = JSON.stringify(this.#request);
    return [...this.#inSight].find((canvas) => this.#films.get(canvas)?.request !== request);
  }

  /** @param {number} timeMs */
  #play(timeMs) {
    this.#playing = !CALM.matches && this.#inSight.size > 0;
    if (!this.#playing) return;
    for (const canvas of this.#inSight) {
      const film = this.#films.get(canvas);
      const frame = film?.frames[Math.floor((timeMs / 1000) * film.rateHz) % film.frames.length];
      if (!film || !frame || frame === film.shown) continue;
      film.shown = frame;
      canvas.getContext("2d")?.putImageData(frame, 0, 0);
    }
    requestAnimationFrame((time) => this.#play(time));
  }
}
