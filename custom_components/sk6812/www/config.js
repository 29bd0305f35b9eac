/** The card's settings: their checks, and the form of the visual editor. */

const MAX_COLUMNS = 5000;
const DEFAULTS = {
  columns: 0,
  zigzag: false,
  hide_brightness: false,
  hide_controls: false,
  hide_brush: false,
};
const LABELS = {
  entity: "Light",
  name: "Name",
  columns: "Matrix columns",
  zigzag: "Zigzag",
  hide_brightness: "Hide the brightness slider",
  hide_controls: "Hide segments, colours, effects and presets",
  hide_brush: "Hide the brush",
};
const HELP = {
  entity: "A strip, or one of its segments.",
  columns: "Leave empty for the strip's own layout.",
  zigzag: "Every second row runs backwards.",
};

/** Return the IDs of the integration's lights. */
export function stripLights(hass) {
  return Object.values(hass.entities)
    .filter(({ platform, entity_id }) => platform === "sk6812" && entity_id.startsWith("light."))
    .map(({ entity_id }) => entity_id);
}

/** Return the settings with their defaults, or throw an error that says what to mend. */
export function checked(given) {
  const config = { ...DEFAULTS };
  for (const [key, value] of Object.entries(given)) config[key] = value ?? DEFAULTS[key];
  if (config.entity && !String(config.entity).startsWith("light.")) {
    throw new Error("entity must be the light of an SK6812 strip or segment, such as light.desk.");
  }
  if (!Number.isInteger(config.columns) || config.columns < 0 || config.columns > MAX_COLUMNS) {
    throw new Error(`columns must be a whole number up to ${MAX_COLUMNS}. It may be left out.`);
  }
  for (const [key, usual] of Object.entries(DEFAULTS)) {
    if (typeof config[key] !== typeof usual) throw new Error(`${key} must be true or false.`);
  }
  return config;
}

const toggle = (name) => ({ name, selector: { boolean: {} } });

export const FORM = {
  schema: [
    {
      name: "entity",
      required: true,
      selector: { entity: { filter: { integration: "sk6812", domain: "light" } } },
    },
    { name: "name", selector: { text: {} } },
    { name: "columns", selector: { number: { min: 0, max: MAX_COLUMNS, mode: "box" } } },
    toggle("zigzag"),
    toggle("hide_brightness"),
    toggle("hide_controls"),
    toggle("hide_brush"),
  ],
  computeLabel: ({ name }) => LABELS[name],
  computeHelper: ({ name }) => HELP[name],
};
