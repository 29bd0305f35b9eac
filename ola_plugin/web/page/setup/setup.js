/** The node's settings: which screen shows, and the way from one to another. */

/** @import { Link } from "../link.js" */
/** @import { Screen } from "./types.js" */

import { element } from "../dom.js";
import { NodeApi } from "./api.js";
import { resumeForm } from "./form/strip-form.js";
import { guide } from "./guide/guide.js";
import { isTrial } from "./guide/trial.js";
import { overview } from "./overview.js";
import { button, notice, reason } from "./widgets.js";

const styled = new Promise((resolve) => {
  const href = new URL("setup.css", import.meta.url);
  document.head.append(
    element("link", { rel: "stylesheet", href, onload: resolve, onerror: resolve }),
  );
});

/** @type {Screen} */
function first(place) {
  const empty = place.node.strips.every(isTrial);
  return (resumeForm() ?? (empty && place.node.editable ? guide : overview))(place);
}

/**
 * Fill `root` with the settings, until `signal` aborts.
 * @param {{root: HTMLElement, link: Link, signal: AbortSignal, close: () => void}} page
 */
export async function open({ root, link, signal, close }) {
  const node = new NodeApi(link);
  let shown = new AbortController();

  /** Read the node's settings again, and show a screen. */
  async function go(screen = first) {
    shown.abort();
    const own = (shown = new AbortController());
    const card = element("div", { className: "card" });
    const failure = await node.load().catch(reason);
    if (own.signal.aborted || signal.aborted) return;
    root.replaceChildren(card);
    if (failure)
      card.append(
        notice(failure),
        button("Try again", () => go(screen)),
      );
    else screen({ root: card, node, signal: own.signal, go, close });
  }

  signal.addEventListener("abort", () => shown.abort());
  await styled;
  await go();
}
