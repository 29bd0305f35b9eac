/** What the forms call each setting. One that is missing here still shows, under its key. */

/**
 * @typedef {object} Words
 * @property {string} label
 * @property {string} [help]
 * @property {string} [empty] What it means to leave it out, where it has no default.
 * @property {Record<string, string>} [options]
 *
 * @typedef {Record<string, Record<string, Words>>} Groups By title; the one with none is always open.
 */

const CHIPS_OWN = "The chip's own";

/** @type {Groups} */
const STRIP = {
  "": {
    name: { label: "Name", help: "A later change keeps its lights in Home Assistant." },
    pixels: { label: "LEDs", help: "All that are on the wire, spare ones included." },
    chip: {
      label: "Chip",
      options: {
        sk6812: "SK6812 RGB, 5 V",
        "sk6812-rgbw": "SK6812 RGBW, 5 V",
        "sk6812mini-e": "SK6812MINI-E, 5 V",
        "sk6805mini-e": "SK6805MINI-E, 5 V",
        "sk6812smini-er": "SK6812SMINI-ER, 5 V",
        sk6812b: "SK6812B, 12 V",
      },
    },
    order: {
      label: "Colour order",
      help: "Such as GRB or GRBW. Change it if colours are swapped.",
      empty: CHIPS_OWN,
    },
    max_current_ma: {
      label: "Current limit",
      help: "About 80% of the supply's rating. The strip dims to stay under it.",
      empty: "No limit",
    },
    output: { label: "Output" },
  },
  Colour: {
    gamma: { label: "Gamma", help: "Higher makes the middle levels darker. 1 changes nothing." },
    balance: {
      label: "Colour balance",
      help: "Factors for red, green, blue and maybe white, such as 1, 0.9, 0.7.",
      empty: "1, 1, 1",
    },
    use_white: {
      label: "Mix in the white LED",
      help: "On an RGBW strip, it makes its share of every colour.",
    },
    white_kelvin: {
      label: "White LED's temperature",
      help: "About 3000 for warm white, 4500 for neutral and 6500 for cold.",
    },
    dither: { label: "Smooth dim light", help: "Makes levels between two steps of the LEDs." },
  },
  "Switching on and off": {
    transition: { label: "Fade time", help: "For a command that gives none." },
    power_on: {
      label: "When the node starts",
      options: { restore: "As it was", off: "Off", on: "On" },
    },
    power_pin: {
      label: "Relay's GPIO",
      help: "A pin that switches the supply off while the strip is dark.",
      empty: "No relay",
    },
    power_active_low: { label: "Relay is on while its pin is low" },
  },
  "Measured currents": {
    color_ma: { label: "One colour at full", empty: CHIPS_OWN },
    white_ma: { label: "The white LED at full", empty: CHIPS_OWN },
    idle_ma: { label: "One dark LED", empty: CHIPS_OWN },
  },
  Advanced: {
    lane_pixels: {
      label: "LEDs on each pin",
      help: "For an output with several pins, such as 120, 90.",
      empty: "Equal parts",
    },
    dma_channel: {
      label: "DMA channel",
      help: "For PWM and PCM, which cannot share one.",
    },
    trust_clock: {
      label: "Trust the core clock",
      help: "Send on SPI although the firmware says that its clock can fall.",
    },
  },
};

/** @type {Groups} */
const LAYOUT = {
  "": {
    width: {
      label: "Columns",
      help: "Of a matrix. Its rows follow from the count of LEDs.",
      empty: "One row",
    },
    start: {
      label: "First LED",
      help: "Seen from the front. Top right turns a plain strip round.",
      options: {
        "top-left": "Top left",
        "top-right": "Top right",
        "bottom-left": "Bottom left",
        "bottom-right": "Bottom right",
      },
    },
    vertical: { label: "The wire runs in columns" },
    serpentine: {
      label: "It snakes back and forth",
      help: "Off, every row starts at the same side.",
    },
    panel: {
      label: "Size of one panel",
      help: "For equal panels, chained in reading order: columns x rows, such as 16x8.",
      empty: "One piece",
    },
    skip: {
      label: "LEDs to leave dark",
      help: "Counted along the wire from 0, such as 0, 30-34.",
      empty: "None",
    },
    map: {
      label: "Map file",
      help: "For any other shape: WLED's ledmap.json or an xLights custom model.",
    },
  },
};

/** @type {Groups} */
const SEGMENT = {
  "": {
    name: { label: "Name" },
    start: { label: "First pixel" },
    pixels: { label: "Length" },
    x: { label: "Left", empty: "0" },
    y: { label: "Top", empty: "0" },
    width: { label: "Width" },
    height: { label: "Height" },
    reverse: { label: "Effects run backwards" },
  },
};

/** @type {Groups} */
const DMX = {
  "": {
    protocols: {
      label: "Protocols",
      options: { sacn: "sACN", artnet: "Art-Net", ddp: "DDP", ola: "OLA" },
    },
    mode: {
      label: "Mode",
      help: "How the desk sees the strip.",
      empty: "Each pixel, in the strip's colours",
      options: {
        rgb: "Each pixel: RGB",
        rgbw: "Each pixel: RGBW",
        rgb16: "Each pixel: RGB, 16-bit",
        rgbw16: "Each pixel: RGBW, 16-bit",
        dimmer_rgb: "Dimmer, then each pixel: RGB",
        dimmer_rgbw: "Dimmer, then each pixel: RGBW",
        single_rgb: "One fixture: RGB",
        single_rgbw: "One fixture: RGBW",
        single_dimmer_rgb: "One fixture: dimmer and RGB",
        single_dimmer_rgbw: "One fixture: dimmer and RGBW",
        effects: "Effects: 10 slots a segment",
      },
    },
    universe: { label: "First universe", help: "A long strip runs on into the next ones." },
    address: { label: "Start address", help: "The first slot in that universe." },
    on_loss: {
      label: "When the stream ends",
      options: { restore: "Go back to the light", hold: "Hold the last look", black: "Go dark" },
    },
  },
  "Matching the sender": {
    artnet_universe: {
      label: "First universe in Art-Net",
      help: "QLC+ and LedFx start at 0.",
      empty: "The same",
    },
    universe_size: {
      label: "Slots a universe",
      help: "With 512, a pixel may straddle two universes.",
      empty: "Whole pixels",
    },
    gamma: {
      label: "Gamma for DMX",
      help: "1 for a sender that corrects its own levels.",
      empty: "The strip's",
    },
    wired: {
      label: "Slots follow the wire",
      help: "For a sender that does its own mapping, such as xLights.",
    },
    reverse: { label: "Start at the last pixel" },
    group: { label: "Pixels that share slots" },
    null_pixels: { label: "Dark pixels at the start", help: "They take no slots." },
    zigzag: {
      label: "Zigzag every",
      help: "The length of a row, where every second one runs backwards.",
    },
    ddp_offset: { label: "DDP offset", help: "The byte of a frame at which this strip starts." },
  },
  Network: {
    allow: {
      label: "Allowed senders",
      help: "Addresses or networks, such as 192.168.1.0/24.",
      empty: "Anyone",
    },
    interface: {
      label: "Network interface",
      help: "Where to join multicast groups, such as eth0.",
      empty: "All",
    },
    rdm: { label: "Let a desk change the strip", help: "By RDM over Art-Net, which has no login." },
    long_name: { label: "Long name in Art-Net" },
    ola_port: { label: "olad's port" },
  },
};

/** @type {Record<string, Groups>} */
export const WORDS = { strip: STRIP, layout: LAYOUT, segment: SEGMENT, dmx: DMX };
