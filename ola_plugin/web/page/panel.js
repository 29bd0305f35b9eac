/** One strip on the page: its live pixels, its controls and its readings. */

import { Controls } from "./controls.js";
import { watchPixels } from "./live-view.js";
import "./pixel-view.js";
import { profileButtons } from "./profiles.js";
import { showInfo, showState } from "./readings.js";

export class Panel {
  root = document.importNode(document.getElementById("strip").content.firstElementChild, true);
  #parts = {};
  #controls;
  #closing = new AbortController();

  constructor(info, link, complain) {
    this.info = info;
    for (const part of this.root.querySelectorAll("[data-part]")) {
      this.#parts[part.dataset.part] = part;
    }
    this.root.ariaLabel = info.name;
    this.#controls = new Controls(this.#parts, info, {
      send: (command) =>
        link.ask({ type: "command", strip: info.id, command }).catch((e) => complain(e.message)),
      sample: async (request) => (await link.get(`api/sample?${new URLSearchParams(request)}`)).json(),
      palettes: async () => (await link.get("api/palettes")).json(),
    });
    this.#parts.profiles.append(...profileButtons(link, info.id, complain));
    showInfo(this.#parts, info);
    watchPixels(this.#parts.pixels, link, info, this.#closing.signal);
  }

  show(state) {
    this.#controls.show(state);
    showState(this.#parts, this.info, state);
  }

  close() {
    this.#closing.abort();
  }
}
