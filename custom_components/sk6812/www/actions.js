/** The controls speak in a strip's commands. Home Assistant gets actions, which it checks and logs. */

/** @import { Fields } from "../core/www/controls/types.js" */

/**
 * @typedef {{entity_id: string, control: boolean}} Entity
 * @typedef {{lights: Record<string, Entity>, master: Entity | null}} Entities Lights by segment id.
 */

/** @type {Record<string, [string, Record<string, string>?]>} An action, and the fields it renames. */
const ACTIONS = {
  set: ["light.turn_on", { rgb: "rgb_color", kelvin: "color_temp_kelvin" }],
  tune: ["sk6812.set_effect"],
  text: ["sk6812.show_text"],
  paint: ["sk6812.set_pixels"],
  preset: ["sk6812.recall_preset"],
  save_preset: ["sk6812.save_preset"],
  delete_preset: ["sk6812.delete_preset"],
};

/**
 * Return the action for a command, as its domain, name, data and entity.
 * @param {Fields} command
 * @param {Entities} entities
 */
export function actionFor({ type, light, ...fields }, { lights, master }) {
  if (type === "master") return ["number", "set_value", { value: fields.percent }, master?.entity_id];
  const [action, renamed = {}] = ACTIONS[String(type)];
  const data = Object.entries(fields).map(([key, value]) => [renamed[key] ?? key, value]);
  return [...action.split("."), Object.fromEntries(data), lights[String(light ?? "")].entity_id];
}
