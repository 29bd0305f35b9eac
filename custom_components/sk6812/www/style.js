/** The card's looks. Every colour but the light's own is the theme's. */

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
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }

  header { display: flex; align-items: center; gap: 10px; }
  .round { flex: none; display: grid; place-items: center; width: 40px; height: 40px;
           border-radius: 50%; color: var(--secondary-text-color); }
  #power { color: var(--tint); background: color-mix(in srgb, var(--tint) 20%, transparent); }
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

  sk6812-controls { --accent: var(--primary-color); --on-accent: var(--text-primary-color, #fff);
                    --quiet: var(--secondary-text-color); --card: var(--card-background-color);
                    --bad: var(--error-color, #db4437); }

  #problem { padding: 8px 12px; border-radius: 12px; overflow-wrap: anywhere;
             background: color-mix(in srgb, var(--warning-color, #ffa600) 15%, transparent); }
`);
