/** Pixels travel in JSON as Base64. */

/** @param {string} text */
export function fromBase64(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  // Many times faster than `Uint8Array.from`, which matters with 120,000 pixels.
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}
