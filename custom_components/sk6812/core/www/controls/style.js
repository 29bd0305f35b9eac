/** The controls' looks. A host sets --accent, --on-accent, --quiet, --card and --bad to its theme's. */

export const STYLE = new CSSStyleSheet();
STYLE.replaceSync(`
  :host { display: grid; grid-template-columns: minmax(0, 1fr); gap: 12px; container-type: inline-size;
          --well: color-mix(in srgb, var(--quiet) 13%, transparent);
          --edge: color-mix(in srgb, var(--quiet) 35%, transparent);
          --chosen: color-mix(in srgb, var(--accent) 18%, transparent); }
  :host([hidden]), [hidden] { display: none !important; }
  * { box-sizing: border-box; margin: 0; -webkit-tap-highlight-color: transparent; }
  fieldset { min-width: 0; padding: 0; border: 0; }
  fieldset > div { display: grid; grid-template-columns: minmax(0, 1fr); gap: 10px; }
  button, input { padding: 0; border: 0; background: none; color: inherit; font: inherit; cursor: pointer; }
  :is(button, input):disabled { cursor: default; opacity: 0.45; }
  :focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
  svg { display: block; width: 22px; height: 22px; fill: none; stroke: currentColor; stroke-width: 1.8;
        stroke-linecap: round; stroke-linejoin: round; }
  .hint { color: var(--quiet); font-size: 13px; }
  /* The padding keeps focus rings in sight. */
  .scrolling { position: relative; max-height: 250px; margin: -4px; padding: 4px; overflow: auto;
               scrollbar-width: thin; }
  .scrolling.tiles { margin-block: 0; border-block: 1px solid var(--well); }
  .scrolling.parts { max-height: 150px; }

  .tabs { display: flex; gap: 2px; }
  .tabs button { flex: 1; display: grid; justify-items: center; gap: 2px; min-width: 0; padding: 6px 0 5px;
                 border-radius: 12px; color: var(--quiet); font-size: 12px; line-height: 16px; }
  .tabs [aria-pressed="true"] { background: var(--chosen); color: inherit; }
  .tabs [aria-pressed="true"] svg { color: var(--accent); }

  .chips { display: flex; flex-wrap: wrap; gap: 6px; }
  .chips button, form button { max-width: 100%; height: 36px; padding: 0 14px; border-radius: 18px;
      background: var(--well); overflow: hidden; text-overflow: ellipsis; white-space: nowrap; font-size: 14px; }
  .chips [aria-pressed="true"] { background: var(--chosen); box-shadow: inset 0 0 0 1.5px var(--accent); }
  .parts button + button::before { content: ""; display: inline-block; width: 10px; height: 10px;
      margin-inline: -3px 7px; border-radius: 50%; background: var(--lit); box-shadow: 0 0 0 1px var(--edge); }
  .deleting button { background: none; box-shadow: inset 0 0 0 1.5px var(--bad); }

  form { display: flex; flex-wrap: wrap; gap: 6px; }
  form input { flex: 1; width: 7em; height: 36px; padding: 0 14px; border-radius: 18px; cursor: text;
               box-shadow: inset 0 0 0 1px var(--edge); font-size: 16px; /* Smaller makes iOS zoom. */ }
  form .primary { background: var(--accent); color: var(--on-accent); font-weight: 500; }

  .tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(90px, 45%), 1fr));
           grid-auto-rows: max-content; gap: 4px; }
  .tiles button { min-width: 0; padding: 4px; border-radius: 11px; font-size: 12px; line-height: 16px; }
  .tiles [aria-pressed="true"] { background: var(--chosen); box-shadow: inset 0 0 0 1.5px var(--accent); }
  .tiles span { display: block; padding-top: 3px; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .tiles :is(canvas, i) { display: block; width: 100%; height: 26px; border-radius: 7px;
                          background: var(--face, #0c0d11); outline: 1px solid #8883; outline-offset: -1px; }
  .tiles.matrix :is(canvas, i) { height: auto; aspect-ratio: 20 / 12; image-rendering: pixelated; }
  .tiles i.off { --face: var(--solid); }
  .tiles i.pixels { --face: linear-gradient(90deg, #f33 20%, #0c0d11 0 40%, #fd0 0 60%, #0c0d11 0 80%, #0af 0); }
  .tiles i.auto { --face: repeating-linear-gradient(120deg, var(--edge) 0 5px, var(--well) 0 10px); }
  .palettes { grid-template-columns: repeat(auto-fill, minmax(min(70px, 45%), 1fr)); }
  .tiles.palettes i { height: 20px; }

  .swatches { display: grid; grid-template-columns: repeat(9, minmax(0, 38px)); justify-content: space-between;
              gap: 8px 5px; padding: 4px; }
  .swatches div { display: contents; }
  .stops { display: grid; grid-template-columns: repeat(auto-fill, 36px); gap: 6px; padding: 0 4px; }
  :is(.swatches, .stops) :is(button, input) { appearance: none; width: 100%; height: auto; aspect-ratio: 1;
      border-radius: 50%; box-shadow: inset 0 0 0 1px var(--edge); }
  .swatches :is([aria-pressed="true"], .chosen):is(button, input) {
      box-shadow: inset 0 0 0 1px var(--edge), 0 0 0 2px var(--card), 0 0 0 4px currentColor; }
  .swatches :focus-visible { outline-offset: 4px; }
  .swatches input { padding: 6px; background: conic-gradient(red, yellow, lime, cyan, blue, magenta, red); }
  .stops button { font-size: 20px; }
  ::-webkit-color-swatch-wrapper { padding: 0; }
  ::-webkit-color-swatch { border: 1px solid var(--edge); border-radius: 50%; }
  ::-moz-color-swatch { border: 1px solid var(--edge); border-radius: 50%; }

  .slider { display: grid; grid-template-columns: 82px minmax(0, 1fr) 46px; align-items: center; gap: 6px;
            min-height: 30px; font-size: 13px; white-space: nowrap; --tint: var(--accent); }
  .slider .value, .slider .icon { color: var(--quiet); text-align: end; font-variant-numeric: tabular-nums; }
  .slider.main { grid-template-columns: 26px minmax(0, 1fr) 46px; }
  [type="range"] { appearance: none; width: 100%; height: 26px; border-radius: 9px; touch-action: pan-y;
      direction: ltr; --filled: calc(16px + (100% - 16px) * var(--share));
      background: var(--track, linear-gradient(90deg, var(--tint) var(--filled),
                                               color-mix(in srgb, var(--tint) 20%, transparent) 0)); }
  .main [type="range"] { height: 38px; border-radius: 12px; }
  ::-webkit-slider-thumb { appearance: none; width: 16px; height: 16px; border: solid transparent;
      border-width: 0 6px; background: #fff padding-box; filter: drop-shadow(0 0 1px #000c); }
  ::-moz-range-thumb { box-sizing: border-box; width: 16px; height: 16px; border: solid transparent;
      border-width: 0 6px; border-radius: 0; background: #fff padding-box; filter: drop-shadow(0 0 1px #000c); }
  .unused:not(:focus-visible, :active)::-webkit-slider-thumb { opacity: 0; }
  .unused:not(:focus-visible, :active)::-moz-range-thumb { opacity: 0; }

  @media (hover: hover) {
    :is(.tabs, .tiles) button:enabled:not([aria-pressed="true"]):hover { background: var(--well); }
  }
  @media (forced-colors: active) {
    [aria-pressed="true"] { outline: 2px solid Highlight; }
    [type="range"], .swatches *, .tiles i { forced-color-adjust: none; }
  }
  @container (width < 260px) {
    .tabs span:not(.icon), .main .icon, .main .value { display: none; }
    .slider, .slider.main { grid-template-columns: 1fr auto; gap: 2px; }
    .slider input { grid-area: 2 / 1 / 3 / 3; }
    .swatches { grid-template-columns: repeat(5, minmax(0, 38px)); }
  }
`);
