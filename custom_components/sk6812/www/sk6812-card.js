/** The module that Home Assistant loads on every page: it announces and defines the card. */

// The front end replaces the element registry as it starts, and forgets what was defined before.
await customElements.whenDefined("home-assistant");
const [{ StripCard }, { stripLights }] = await Promise.all([
  import("./card.js"),
  import("./config.js"),
]);

if (!customElements.get("sk6812-card")) {
  customElements.define("sk6812-card", StripCard);
  (window.customCards ??= []).push({
    type: "sk6812-card",
    name: "SK6812 strip",
    description: "An LED strip's pixels, live, with its colours, effects, presets and a brush.",
    preview: true,
    getEntitySuggestion: (hass, entity) =>
      stripLights(hass).includes(entity) ? { config: { type: "custom:sk6812-card", entity } } : null,
  });
}
