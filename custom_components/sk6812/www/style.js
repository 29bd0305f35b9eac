/** The card's looks. Every colour outside the track and the swatches is the theme's. */

export const STYLE = new CSSStyleSheet();
STYLE.replaceSync(`
  :host { display: block; height: 100%; --tint: var(--state-inactive-color, #9e9e9e); }
  [hidden] { display: none !important; }
  ha-card { box-sizing: border-box; height: 100%; padding: 12px; overflow: auto;
            display: flex; flex-direction: column; gap: 12px; }
  ha-card > * { flex: none; }
  button { margin: 0; padding: 0; border: 0; background: none; color: inherit; font: inherit;
           cursor: pointer; -webkit-tap-highlight-color: transparent; }
  :disabled { cursor: default; opacity: 0.45; }
  :focus-visible, #custom:has(:focus-visible) { outline: 2px solid var(--primary-color);
                                                outline-offset: 2px; }

  header { display: flex; align-items: center; gap: 10px; }
  .round { flex: none; display: grid; place-items: center; width: 40px; height: 40px;
           border-radius: 50%; color: var(--secondary-text-color); }
  #power { color: var(--tint); background: color-mix(in srgb, var(--tint) 20%, transparent); }
  #brush[aria-pressed="true"] { color: var(--primary-color);
                                background: color-mix(in srgb, var(--primary-color) 20%, transparent); }
  #about { flex: 1; min-width: 0; min-height: 40px; text-align: start; }
  #name, #status, #source { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  #name { font-weight: 500; color: var(--primary-text-color); }
  #status { font-size: 12px; color: var(--secondary-text-color); }

  #pixels { flex: 1 0 auto; display: grid; align-items: center; }
  #pixels.stale { opacity: 0.35; }

  #console { display: flex; align-items: center; gap: 10px; padding: 8px 12px; border-radius: 12px;
             --signal: var(--error-color, #db4437);
             background: color-mix(in srgb, var(--signal) 13%, transparent); }
  #console.holding { --signal: var(--warning-color, #ffa600); }
  #console ha-icon { flex: none; color: var(--signal); }
  #console div { min-width: 0; }
  #source { font-weight: 500; }
  #meaning { font-size: 12px; color: var(--secondary-text-color); }

  #brightness { appearance: none; -webkit-appearance: none; width: 100%; height: 36px; margin: 0;
                border-radius: 12px; cursor: pointer; touch-action: pan-y; direction: ltr;
                --edge: calc(16px + (100% - 16px) * var(--level));
                background: linear-gradient(to right, var(--tint) var(--edge),
                            color-mix(in srgb, var(--tint) 20%, transparent) var(--edge)); }
  #brightness::-webkit-slider-thumb { -webkit-appearance: none; box-sizing: border-box; width: 16px;
      height: 18px; border: solid transparent; border-width: 0 6px; background: #fff padding-box; }
  #brightness::-moz-range-thumb { box-sizing: border-box; width: 16px; height: 18px; border-radius: 0;
      border: solid transparent; border-width: 0 6px; background: #fff padding-box; }

  #palette { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 6px; }
  .swatch { position: relative; display: grid; place-items: center; width: 28px; aspect-ratio: 1;
            border-radius: 50%; box-shadow: inset 0 0 0 1px var(--divider-color); --mdc-icon-size: 18px; }
  .swatch.chosen { box-shadow: inset 0 0 0 1px var(--divider-color),
                   0 0 0 2px var(--card-background-color), 0 0 0 4px var(--primary-text-color); }
  @media (pointer: coarse) { .swatch { width: 33px; } }
  #custom { color: #fff; background: conic-gradient(red, yellow, lime, cyan, blue, magenta, red); }
  #custom input { position: absolute; inset: 0; width: 100%; height: 100%; opacity: 0; cursor: pointer; }
  #actions { margin-inline-start: auto; }
  #actions button { padding: 6px 8px; border-radius: 16px; font-weight: 500; color: var(--primary-color); }

  #problem { padding: 8px 12px; border-radius: 12px; overflow-wrap: anywhere;
             background: color-mix(in srgb, var(--warning-color, #ffa600) 15%, transparent); }
`);
