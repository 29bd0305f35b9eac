blueprint:
  name: SK6812 wake-up sunrise
  description: >-
    Fades a light from the faintest red through orange to a warm white. A light that is already on
    is left alone, and switching or changing the light ends the sunrise.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    light:
      name: Light
      selector:
        entity:
          filter: { integration: sk6812, domain: light }
    start:
      name: Start
      description: When the first glow shows.
      default: "06:30:00"
      selector:
        time:
    days:
      name: Days
      default: [mon, tue, wed, thu, fri]
      selector:
        select:
          multiple: true
          options:
            - { value: mon, label: Monday }
            - { value: tue, label: Tuesday }
            - { value: wed, label: Wednesday }
            - { value: thu, label: Thursday }
            - { value: fri, label: Friday }
            - { value: sat, label: Saturday }
            - { value: sun, label: Sunday }
    minutes:
      name: Length
      default: 30
      selector:
        number: { min: 1, max: 120, unit_of_measurement: min }
    brightness:
      name: Final brightness
      default: 100
      selector:
        number: { min: 10, max: 100, unit_of_measurement: "%" }
    kelvin:
      name: Final color temperature
      default: 4000
      selector:
        color_temp: { unit: kelvin, min: 2000, max: 6500 }

variables:
  light: !input light
  minutes: !input minutes
  brightness: !input brightness
  kelvin: !input kelvin
  stage_seconds: "{{ minutes * 60 / 3 }}"

triggers:
  - trigger: time
    at: !input start

conditions:
  - condition: time
    weekday: !input days
  - condition: state
    entity_id: !input light
    state: "off"

actions:
  - action: light.turn_on
    target:
      entity_id: !input light
    data: { rgb_color: [255, 0, 0], brightness: 1, effect: "off", transition: 0 }
  - repeat:
      for_each:
        - { rgb_color: [255, 70, 0], brightness_pct: "{{ brightness * 0.25 }}" }
        - { rgb_color: [255, 160, 60], brightness_pct: "{{ brightness * 0.6 }}" }
        - { color_temp_kelvin: "{{ kelvin }}", brightness_pct: "{{ brightness }}" }
      sequence:
        - action: light.turn_on
          target:
            entity_id: !input light
          data: "{{ dict(repeat.item, transition=stage_seconds) }}"
        - variables:
            level: "{{ state_attr(light, 'brightness') }}"
            color: "{{ state_attr(light, 'rgb_color') }}"
        - alias: Wait out the stage, unless the light is changed
          wait_template: &changed >-
            {{ has_value(light) and not (
               is_state_attr(light, 'effect', 'off')
               and is_state_attr(light, 'brightness', level)
               and state_attr(light, 'rgb_color') | list == color | list) }}
          timeout: "{{ stage_seconds }}"
        - alias: Wait for a light that is reloading or reconnecting
          wait_template: "{{ has_value(light) }}"
          timeout: "{{ stage_seconds }}"
          continue_on_timeout: false
        - if: *changed
          then:
            - stop: Somebody changed the light.
