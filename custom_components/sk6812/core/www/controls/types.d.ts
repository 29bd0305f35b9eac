/** What the controls know of a strip and its host. Strips and commands are as in docs/api.md. */

import type { Region, Shape } from "../grid.js";

export type Rgb = number[];
export type Fields = Record<string, unknown>;
export type Segment = Region & { id: string; name: string };

export interface Info extends Shape {
  pixels: number;
  segments: Segment[];
  effects: string[];
  palettes: string[];
  features: string[];
}

export interface Look {
  on: boolean;
  brightness: number;
  effect: string;
  rgb?: Rgb | null;
  rgbw?: Rgb | null;
  kelvin?: number | null;
}

export interface Tuning {
  speed: number;
  intensity: number;
  palette: string;
  colors?: Rgb[] | null;
}

export interface State {
  looks: Record<string, Look>;
  tuning: Tuning | null;
  tunings: Record<string, Tuning>;
  texts: Record<string, string>;
  master: number;
  presets: string[];
  preset: string | null;
}

/** The whole strip, or the segment that is chosen. */
export interface Part {
  /** A segment's id, or "" for the whole strip. */
  id: string;
  info: Info;
  state: State;
  look: Look;
  /** The effect that all of it runs, if there is one. */
  effect: string | null;
  /** Null where it cannot be tuned by itself. */
  tuning: Tuning | null;
  text: string;
  /** One, unless it is a matrix. */
  rows: number;
}

/** Sends a command to the chosen part. It never rejects. */
export type Send = (type: string, fields: Fields) => Promise<unknown>;

export interface Host {
  /** Carries out a command and reports a failure itself. */
  send(command: Fields): Promise<unknown>;
  sample(request: Record<string, string>): Promise<{ pixels: string; rate_hz: number }>;
  palettes(): Promise<Record<string, Rgb[]>>;
}

export interface Tab {
  name: string;
  /** An SVG path, to be stroked in a box of 24 by 24. */
  icon: string;
  root: HTMLElement;
  suits(part: Part): boolean;
  /** Called only while the tab is open. */
  show(part: Part): void;
}
