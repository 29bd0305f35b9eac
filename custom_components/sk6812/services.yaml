set_pixels:
  target: &light
    entity:
      integration: sk6812
      domain: light
  fields:
    color:
      example: "[255, 100, 0]"
      selector:
        color_rgb:
    colors:
      example: '["red", "#00ff00", [0, 0, 255]]'
      selector:
        object:
    start:
      selector:
        number: { min: 0, max: 119999, mode: box }
    count:
      selector:
        number: { min: 1, max: 120000, mode: box }
    gradient:
      selector:
        boolean:
    clear:
      selector:
        boolean:
    more:
      collapsed: true
      fields:
        pixels:
          example: "[0, 5, 12]"
          selector:
            object:
        spans:
          example: '[{"start": 0, "count": 5, "color": "red"}, {"pixels": [9], "color": "blue"}]'
          selector:
            object:
        brightness: &brightness
          selector:
            number: { min: 1, max: 255 }
        transition: &transition
          selector:
            number: { min: 0, max: 31536000, step: any, mode: box, unit_of_measurement: s }

show_progress:
  target: *light
  fields:
    percent:
      required: true
      example: 40
      selector:
        number: { min: 0, max: 100, step: 0.1, unit_of_measurement: "%" }
    color:
      example: "[0, 255, 0]"
      selector:
        color_rgb:
    background:
      example: "[0, 0, 0]"
      selector:
        color_rgb:
    reverse:
      selector:
        boolean:
    more:
      collapsed: true
      fields:
        brightness: *brightness
        transition: *transition

set_effect:
  target: *light
  fields:
    effect:
      example: fire
      selector:
        state: { attribute: effect }
    speed: &percent
      selector:
        number: { min: 0, max: 100, unit_of_measurement: "%" }
    intensity: *percent
    palette: &palette
      example: ocean
      selector:
        select:
          translation_key: palette
          mode: dropdown
          options:
            [auto, aurora, autumn, candle, dawn, dusk, festive, fire, forest, ice, iris, lava,
             neon, ocean, pastel, rainbow, rose, sky, custom]
    colors: &colors
      example: '["red", "#ffaa00", [0, 0, 255]]'
      selector:
        object:
    more:
      collapsed: true
      fields:
        color: &color
          example: "[255, 100, 0]"
          selector:
            color_rgb:
        brightness: *brightness
        transition: *transition

show_text:
  target: *light
  fields:
    text:
      required: true
      example: 21°C
      selector:
        text:
    color: *color
    speed: *percent
    more:
      collapsed: true
      fields:
        palette: *palette
        colors: *colors
        brightness: *brightness
        transition: *transition

save_preset:
  target: *light
  fields:
    name: &name
      required: true
      example: Evening
      selector:
        text:

recall_preset:
  target: *light
  fields:
    name: *name
    transition: *transition

delete_preset:
  target: *light
  fields:
    name: *name
