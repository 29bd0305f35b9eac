blueprint:
  name: SK6812 progress bar
  description: Shows a sensor's value as a bar along a strip or a segment.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    sensor:
      name: Sensor
      selector:
        entity:
          filter:
            domain: [sensor, number, input_number, counter]
    light:
      name: Light
      selector:
        entity:
          filter: { integration: sk6812, domain: light }
    empty:
      name: Value of an empty bar
      default: 0
      selector:
        number: { mode: box, step: any }
    full:
      name: Value of a full bar
      description: It may be the lower of the two, for a value that counts down.
      default: 100
      selector:
        number: { mode: box, step: any }
    color:
      name: Color
      default: [0, 255, 0]
      selector:
        color_rgb:
    background:
      name: Background
      default: [0, 0, 0]
      selector:
        color_rgb:
    reverse:
      name: Fill from the far end
      default: false
      selector:
        boolean:
    only_while_on:
      name: Only while the light is on
      description: The bar then shows whenever the light is on. Otherwise each new value switches it on.
      default: false
      selector:
        boolean:

mode: restart

variables:
  sensor: !input sensor
  light: !input light
  empty: !input empty
  full: !input full
  only_while_on: !input only_while_on

triggers:
  - trigger: state
    id: sensor
    entity_id: !input sensor
    to: ~
  - trigger: state
    entity_id: !input light
    from: unavailable
  - trigger: state
    id: switched_on
    entity_id: !input light
    from: "off"
    to: "on"
    enabled: !input only_while_on
  - trigger: homeassistant
    event: start

conditions:
  - "{{ states(sensor) | is_number and full != empty }}"
  - "{{ is_state(light, 'on') or not only_while_on }}"
  - alias: A restart, reload or reconnection only brings up to date a bar that is showing
    condition: template
    value_template: >-
      {{ is_state_attr(light, 'effect', 'pixels')
         or trigger.id == 'switched_on'
         or trigger.id == 'sensor' and trigger.from_state is not none and trigger.from_state.state | is_number }}

actions:
  - action: sk6812.show_progress
    target:
      entity_id: !input light
    data:
      percent: "{{ [0, 100 * (states(sensor) | float - empty) / (full - empty), 100] | median }}"
      color: !input color
      background: !input background
      reverse: !input reverse
