/** The shapes of what the node sends, and of a screen. */

/** @import { NodeApi } from "./api.js" */

/**
 * @typedef {Record<string, any>} Table A strip, or one of its tables, with the keys of the file.
 *
 * @typedef {object} Setting One setting, as the node describes it.
 * @property {string} key
 * @property {string} kind
 * @property {boolean} [required]
 * @property {any} [default]
 * @property {number} [least]
 * @property {number} [most]
 * @property {boolean} [whole]
 * @property {string} [unit]
 * @property {number} [longest]
 * @property {string[]} [options]
 * @property {Setting} [item]
 * @property {Setting[]} [fields]
 *
 * @typedef {{order: string, volts: number, color_ma: number, white_ma: number, idle_ma: number}} Chip
 * @typedef {{severity: string, message: string}} Finding
 * @typedef {{output: string, label: string, gpios: number[], findings: Finding[]}} Offer
 *
 * @typedef {object} Description The answer of /api/settings.
 * @property {Setting[]} strip
 * @property {Record<string, Chip>} chips
 * @property {Offer[]} outputs
 * @property {(number | string)[]} header What pins 1 to 40 carry.
 *
 * @typedef {{id: string, pixels: number, width: number | null, height: number | null}} Info
 *
 * @typedef {object} Place What a screen is given.
 * @property {HTMLElement} root
 * @property {NodeApi} node
 * @property {AbortSignal} signal Aborts when the screen goes.
 * @property {(screen?: Screen) => void} go
 * @property {() => void} close Closes the settings.
 *
 * @typedef {(place: Place) => unknown} Screen
 */

export {};
