/** The page as a whole: the token, the connection, and a panel for each strip. */

import { say } from "./dom.js";
import { Link } from "./link.js";
import { Panel } from "./panel.js";

const TOKEN_KEY = "sk6812-token";
const TOAST_MS = 6000;

const byId = (id) => document.getElementById(id);
const link = new Link();
let panels = new Map();
let token = stored((storage) => storage.getItem(TOKEN_KEY)) ?? "";
let toastTimer = 0;
let setup = null; // While the settings are open, aborting this tells them that they have closed.

/** Use the browser's storage, which a privacy setting may forbid. */
function stored(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

function toast(text) {
  say(byId("toast"), text);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => say(byId("toast"), ""), TOAST_MS);
}

function showLink(text, tone) {
  say(byId("link"), text);
  byId("link").dataset.tone = tone;
  byId("strips").inert = tone !== "good";
}

function showStrips(strips) {
  const before = panels;
  panels = new Map();
  for (const { info, state } of strips) {
    const known = before.get(info.id);
    const fits = JSON.stringify(known?.info) === JSON.stringify(info);
    panels.set(info.id, fits ? known : new Panel(info, link, toast));
    panels.get(info.id).show(state);
  }
  for (const [id, panel] of before) if (panels.get(id) !== panel) panel.close();
  byId("strips").replaceChildren(...Array.from(panels.values(), (panel) => panel.root));
}

function showSetup(open) {
  setup?.abort();
  setup = open ? new AbortController() : null;
  byId("setup").replaceChildren();
  byId("setup").hidden = !open;
  byId("strips").hidden = open;
  byId("settings").ariaExpanded = open;
  if (!open) return;
  const { signal } = setup;
  const strips = () => Array.from(panels.values(), (panel) => panel.info);
  const page = { root: byId("setup"), link, signal, strips, toast, close: () => showSetup(false) };
  import("./setup/setup.js")
    .then((module) => signal.aborted || module.open(page))
    .catch((error) => toast(error.message));
}

function askForToken(complaint) {
  link.close();
  showSetup(false);
  byId("settings").hidden = true;
  token = "";
  stored((storage) => storage.removeItem(TOKEN_KEY));
  showStrips([]);
  showLink("Locked", "");
  say(byId("login-error"), complaint);
  byId("forget").hidden = true;
  byId("login").hidden = false;
  byId("login").token.select();
}

link.addEventListener("strips", ({ detail: { node, strips } }) => {
  if (token) stored((storage) => storage.setItem(TOKEN_KEY, token));
  document.title = `${node.name} · sk6812`;
  say(byId("node-name"), node.name);
  say(byId("node-version"), `sk6812 ${node.version}`);
  byId("login").reset();
  byId("login").hidden = true;
  byId("forget").hidden = !token;
  showLink("Connected", "good");
  showStrips(strips);
  byId("settings").hidden = false;
  if (!strips.length && !setup) showSetup(true);
});
link.addEventListener("state", ({ detail }) => panels.get(detail.strip).show(detail.state));
link.addEventListener("lost", () => showLink("Reconnecting", "bad"));
link.addEventListener("refused", () => askForToken(token && "The node refuses that token."));

byId("settings").addEventListener("click", () => showSetup(!setup));
byId("forget").addEventListener("click", () => askForToken(""));
byId("login").addEventListener("submit", (event) => {
  event.preventDefault();
  token = event.target.token.value.trim();
  showLink("Connecting", "");
  link.open(token);
});
link.open(token);
