/** One strip on the page: its live pixels, its controls and its readings. */

import { Controls } from "./controls.js";
import "./pixel-view.js";
import { showInfo, showState } from "./readings.js";

const PREVIEW_MS = 50;
const STILL_PREVIEW_MS = 250;

export class Panel {
  root = document.importNode(document.getElementById("strip").content.firstElementChild, true);
  #parts = {};
  #link;
  #controls;
  #onScreen = false;
  #closed = false;
  #sight = new IntersectionObserver((seen) => (this.#onScreen = seen.at(-1).isIntersecting));

  constructor(info, link, complain) {
    this.info = info;
    this.#link = link;
    for (const part of this.root.querySelectorAll("[data-part]")) {
      this.#parts[part.dataset.part] = part;
    }
    this.root.ariaLabel = info.name;
    this.#parts.pixels.shape = info;
    this.#parts.pixels.pixels = new Uint8Array(3 * info.pixels);
    this.#controls = new Controls(this.#parts, info, (command) =>
      link.ask({ type: "command", strip: info.id, command }).catch((e) => complain(e.message)),
    );
    showInfo(this.#parts, info);
    this.#sight.observe(this.#parts.pixels);
    this.#watchPixels();
  }

  show(state) {
    this.#controls.show(state);
    showState(this.#parts, this.info, state);
  }

  close() {
    this.#closed = true;
    this.#sight.disconnect();
  }

  /** Ask for one preview at a time, and only while it can be seen. */
  async #watchPixels() {
    let shown = "";
    while (!this.#closed) {
      let pauseMs = STILL_PREVIEW_MS;
      if (this.#onScreen && !document.hidden) {
        // A lost connection is reported in the page's header.
        const reply = await this.#link.ask({ type: "pixels", strip: this.info.id }).catch(() => null);
        if (reply && reply.pixels !== shown) {
          shown = reply.pixels;
          this.#parts.pixels.pixels = Uint8Array.from(atob(shown), (char) => char.charCodeAt(0));
          pauseMs = PREVIEW_MS;
        }
      }
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
  }
}
