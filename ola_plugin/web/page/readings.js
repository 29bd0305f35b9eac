/** What a strip reports, put into words: status, draw, DMX sources, patch and findings. */

import { element, fill, say, title } from "./dom.js";

const PROTOCOLS = { sacn: "sACN", artnet: "Art-Net", ddp: "DDP", ola: "OLA" };
const OPEN_PATCH_ROWS = 6;

const protocolName = (key) => PROTOCOLS[key] ?? key;
const amps = (ma) => (ma < 1000 ? `${Math.round(ma)} mA` : `${(ma / 1000).toFixed(2)} A`);
const energy = (wh) => (wh < 1000 ? `${wh.toFixed(1)} Wh` : `${(wh / 1000).toFixed(2)} kWh`);
const row = (...cells) => element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));

/** A tinted box. The node's messages put what is to be typed between backticks. */
function notice([tone, text]) {
  const runs = text.split(/`([^`]+)`/).map((run, at) => (at % 2 ? element("code", {}, run) : run));
  return element("p", { className: `notice ${tone}` }, ...runs);
}

/** Write 1, 2, 3, 7 as "1–3, 7". */
function ranges(numbers) {
  const runs = [];
  for (const number of numbers) {
    if (runs.at(-1)?.[1] === number - 1) runs.at(-1)[1] = number;
    else runs.push([number, number]);
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}–${last}`)).join(", ");
}

function status(state) {
  if (state.error) return ["Fault", "bad"];
  if (state.pattern) return ["Test pattern", "busy"];
  if (state.live) return ["Live DMX", "busy"];
  if (state.holding) return ["Stream lost", "busy"];
  return Object.values(state.looks).some((look) => look.on) ? ["On", "good"] : ["Off", ""];
}

function notices(state) {
  if (state.error) return [["error", state.error]];
  if (state.pattern || !(state.live || state.holding)) return [];
  if (state.holding) return [["note", "The stream has ended. Change the light to take the strip back."]];
  const sender = state.sources.find((source) => source.active)?.name || "A console";
  return [["note", `${sender} has control. The light shows when it stops or you switch DMX off.`]];
}

function sourceRow(source) {
  const origin = [protocolName(source.protocol), source.address].filter(Boolean).join(" · ");
  const made = row(
    element("div", {}, source.name || "Unnamed", element("small", {}, origin)),
    ranges(source.universes),
    element("div", {}, source.priority, element("small", {}, source.per_address ? "per address" : "")),
    `${source.rate_hz} Hz`,
  );
  made.className = source.active ? "active" : "standby";
  made.title = source.active ? "In control" : "Hidden by a higher priority";
  return made;
}

function dmxSummary(info, state) {
  if (!info.protocols.length) {
    return "This strip takes no DMX. Switch it on under Settings, or in the node's file.";
  }
  const protocols = new Intl.ListFormat("en-GB").format(info.protocols.map(protocolName));
  if (!state.live_allowed) return `Live input is off, so ${protocols} cannot take the strip.`;
  return state.sources.length ? "" : `Listening for ${protocols}. Nothing is sending.`;
}

function showDraw(parts, info, state) {
  say(parts.current, amps(state.current_ma));
  say(parts.power, `${((state.current_ma * info.volts) / 1000).toFixed(1)} W`);
  say(parts.energy, energy(state.energy_wh));
  say(parts.rate, `${Math.round(state.frame_rate)} fps`);
  const limit = info.max_current_ma;
  parts.load.value = limit ? state.current_ma / limit : 0;
  parts.load.classList.toggle("full", state.limited);
  const limited = state.limited ? "Dimmed to stay within" : "Within";
  say(parts.limit, limit ? `${limited} the limit of ${amps(limit)}.` : "No current limit is set.");
}

/** Show what stays the same while a strip runs. */
export function showInfo(parts, info) {
  const length = info.pixels === 1 ? "1 pixel" : `${info.pixels} pixels`;
  const size = info.height > 1 && `${info.width} × ${info.height}`;
  const facts = [length, size, info.chip.toUpperCase(), info.order, info.output];
  say(parts.name, info.name);
  say(parts.facts, facts.filter(Boolean).join(" · "));
  parts.load.hidden = !info.max_current_ma;
  parts.live.hidden = parts.profiles.parentElement.hidden = !info.protocols.length;
  parts.patch.hidden = !info.patch.length;
  parts.patch.open = info.patch.length <= OPEN_PATCH_ROWS;
  fill(parts.patch.querySelector("tbody"), info.patch, (line) =>
    row(line.universe, `${line.first_slot}–${line.last_slot}`, line.content),
  );
}

export function showState(parts, info, state) {
  const [text, tone] = status(state);
  say(parts.status, text);
  parts.status.dataset.tone = tone;
  fill(parts.notices, notices(state), notice);
  showDraw(parts, info, state);

  say(parts.dmx, dmxSummary(info, state));
  const sources = state.sources.map((source) => ({ ...source, rate_hz: Math.round(source.rate_hz) }));
  parts.sources.hidden = !sources.length;
  fill(parts.sources.tBodies[0], sources, sourceRow);
  const drops = Object.entries(state.drops)
    .filter(([, count]) => count)
    .map(([reason, count]) => `${title(reason).toLowerCase()} ${count}`);
  say(parts.drops, drops.length ? `Packets dropped: ${drops.join(", ")}.` : "");

  const findings = state.findings.map(({ severity, message }) => [severity, message]);
  fill(parts.findings, findings.length ? findings : [["good", "Nothing to put right."]], notice);
}
