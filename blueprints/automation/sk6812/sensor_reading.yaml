blueprint:
  name: SK6812 sensor reading
  description: >-
    Shows a sensor's value on a matrix, rounded as on a dashboard.
    It starts by itself the first time. After that, switching the light off or choosing another
    effect puts it away, and the effect Text brings it back.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    sensor:
      name: Sensor
      selector:
        entity:
    light:
      name: Light
      description: A matrix, or a rectangular segment of one. The text takes the light's color.
      selector:
        entity:
          filter: { integration: sk6812, domain: light }
    label:
      name: Label
      description: Words to put in front of the value.
      default: ""
      selector:
        text:
    with_unit:
      name: Show the unit
      default: true
      selector:
        boolean:

mode: queued

variables:
  sensor: !input sensor
  light: !input light
  label: !input label
  with_unit: !input with_unit

triggers:
  - trigger: state
    entity_id: !input sensor
    to: ~
  - trigger: state
    entity_id: !input light
    attribute: effect
    to: text
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded

conditions:
  - "{{ has_value(light) }}"
  - alias: After the first time, only while the light shows text
    condition: template
    value_template: "{{ is_state_attr(light, 'effect', 'text') or this.attributes.last_triggered is none }}"

actions:
  - action: sk6812.show_text
    target:
      entity_id: !input light
    # A template for the text alone would make a number of 21.50.
    data: >-
      {% set unit = with_unit and state_attr(sensor, 'unit_of_measurement') or '' %}
      {% set value = states(sensor, rounded=true) ~ unit if has_value(sensor) else '--' %}
      {{ {'text': (label ~ ' ' ~ value) | trim} }}
