set_pixels:
  target:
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
        number: { min: 0, max: 4999, mode: box }
    count:
      selector:
        number: { min: 1, max: 5000, mode: box }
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
        brightness:
          selector:
            number: { min: 1, max: 255 }
        transition:
          selector:
            number: { min: 0, max: 31536000, step: any, mode: box, unit_of_measurement: s }

show_progress:
  target:
    entity:
      integration: sk6812
      domain: light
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
        brightness:
          selector:
            number: { min: 1, max: 255 }
        transition:
          selector:
            number: { min: 0, max: 31536000, step: any, mode: box, unit_of_measurement: s }
