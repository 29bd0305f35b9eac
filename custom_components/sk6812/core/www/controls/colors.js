/** Colours for the screen. */

/** @import { Look, Rgb } from "./types.js" */

export const KELVIN = { min: 2000, max: 6500, step: 50 };
/** How the warmest, the middle and the coolest white are drawn. */
export const WHITES = [
  [255, 154, 46],
  [255, 220, 176],
  [207, 224, 255],
];

/** @type {(hex: string) => Rgb} */
export const fromHex = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

/** @type {(rgb: Rgb) => string} */
export const toHex = (rgb) => `#${rgb.map((level) => level.toString(16).padStart(2, "0")).join("")}`;

/** @type {(colors: Rgb[]) => string} */
export const gradient = (colors) => `linear-gradient(90deg, ${colors.map(toHex)})`;

/**
 * Return the brightest colour of a hue, in degrees, and a saturation, in percent.
 * @type {(hue: number, saturation: number) => Rgb}
 */
export function fromHue(hue, saturation) {
  return [5, 3, 1].map((offset) => {
    const sixth = (offset + hue / 60) % 6;
    return Math.round(255 - 2.55 * saturation * Math.max(0, Math.min(sixth, 4 - sixth, 1)));
  });
}

/**
 * Undo `fromHue`. A grey has no hue.
 * @type {(rgb: Rgb) => {hue: number | null, saturation: number}}
 */
export function toHue([red, green, blue]) {
  const most = Math.max(red, green, blue);
  const spread = most - Math.min(red, green, blue);
  if (!spread) return { hue: null, saturation: 0 };
  const sixths =
    most === red
      ? (green - blue) / spread
      : most === green
        ? 2 + (blue - red) / spread
        : 4 + (red - green) / spread;
  return { hue: Math.round(60 * (sixths + 6)) % 360, saturation: Math.round((100 * spread) / most) };
}

/**
 * Return roughly the colour of a look at full brightness.
 * @type {(look: Look) => Rgb}
 */
export function colorOf({ rgb, rgbw, kelvin }) {
  if (rgbw) return rgbw.slice(0, 3).map((level) => Math.min(255, level + rgbw[3]));
  if (!kelvin) return rgb ?? [255, 255, 255];
  const place = (2 * (kelvin - KELVIN.min)) / (KELVIN.max - KELVIN.min);
  const [from, to] = WHITES.slice(place < 1 ? 0 : 1);
  const share = place < 1 ? place : place - 1;
  return from.map((level, at) => Math.round(level + (to[at] - level) * share));
}
