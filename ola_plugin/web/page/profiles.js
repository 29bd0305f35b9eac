/** Buttons that download a strip's profile for a desk or a sequencer. */

/** @import { Link } from "./link.js" */

import { element } from "./dom.js";

const FORMATS = { qxf: "QLC+", gdtf: "GDTF", xmodel: "xLights" };
const DOWNLOAD_MS = 60_000; // How long the browser gets to take the file.

/** @param {Response} response */
function fileName({ headers }) {
  const header = headers.get("Content-Disposition") ?? "";
  const encoded = /filename\*=utf-8''([^;]+)/i.exec(header)?.[1];
  return encoded ? decodeURIComponent(encoded) : /filename="([^"]+)"/.exec(header)?.[1];
}

/**
 * A plain link could not carry the token.
 * @param {Link} link
 * @param {string} strip
 * @param {string} format
 */
async function download(link, strip, format) {
  const response = await link.get(`api/strips/${encodeURIComponent(strip)}/export/${format}`);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: fileName(response) ?? `${strip}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

/**
 * @param {Link} link
 * @param {string} strip Its id.
 * @param {(text: string) => void} complain
 */
export function profileButtons(link, strip, complain) {
  return Object.entries(FORMATS).map(([format, name]) => {
    const onclick = () => download(link, strip, format).catch((error) => complain(error.message));
    return element("button", { title: `Download the .${format} file`, onclick }, name);
  });
}
