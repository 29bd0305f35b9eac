/** Building blocks. Whatever comes from the node enters the page as text, never as HTML. */

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Set an element's text, and hide it if there is none. */
export function say(target, text) {
  if (target.textContent !== text) target.textContent = text;
  target.hidden = !text;
}

const filledFrom = new WeakMap();

/** Fill an element with a child for each item; if they are as before, a selection survives. */
export function fill(target, items, build) {
  const key = JSON.stringify(items);
  if (filledFrom.get(target) === key) return;
  filledFrom.set(target, key);
  target.replaceChildren(...items.map(build));
}

/** Turn a key such as "fairy_lights" into "Fairy lights". */
export function title(key) {
  return key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");
}
