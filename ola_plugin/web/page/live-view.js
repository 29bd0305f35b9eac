/** Keeps a pixel view in step with a strip. */

/** @import { Link } from "./link.js" */
/** @import { PixelView } from "./pixel-view.js" */
/** @import { Shape } from "./grid.js" */

import { fromBase64 } from "./base64.js";

const MOVING_MS = 50;
const STILL_MS = 250;
const PIXELS_PER_MS = 200; // Past 10,000 pixels, previews come less often, to spare the Pi.

/**
 * Ask for one preview at a time, only while the view can be seen, until `signal` aborts.
 * @param {PixelView} view
 * @param {Link} link
 * @param {Shape & {id: string, pixels: number}} info
 * @param {AbortSignal} signal
 */
export async function watchPixels(view, link, info, signal) {
  view.shape = info;
  view.pixels = new Uint8Array(3 * info.pixels);
  let onScreen = false;
  const sight = new IntersectionObserver((seen) => (onScreen = seen[seen.length - 1].isIntersecting));
  sight.observe(view);
  let shown = "";
  while (!signal.aborted) {
    let pauseMs = STILL_MS;
    if (onScreen && !document.hidden) {
      // A lost connection is reported in the page's header.
      const reply = await link.ask({ type: "pixels", strip: info.id }).catch(() => null);
      if (reply && reply.pixels !== shown && !signal.aborted) {
        shown = reply.pixels;
        view.pixels = fromBase64(shown);
        pauseMs = MOVING_MS;
      }
    }
    await new Promise((resolve) => setTimeout(resolve, Math.max(pauseMs, info.pixels / PIXELS_PER_MS)));
  }
  sight.disconnect();
}
