blueprint:
  name: SK6812 clock
  description: >-
    Shows the time on a matrix.
    It starts by itself the first time. After that, switching the light off or choosing another
    effect puts it away, and the effect Text brings it back.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    light:
      name: Light
      description: A matrix, or a rectangular segment of one. The text takes the light's color.
      selector:
        entity:
          filter: { integration: sk6812, domain: light }
    format:
      name: Format
      default: "%H:%M"
      selector:
        select:
          custom_value: true
          options:
            - { value: "%H:%M", label: "24 hours (18:05)" }
            - { value: "%-I:%M", label: "12 hours (6:05)" }
            - { value: "%a %-d %b %H:%M", label: "With the date (Mon 3 May 18:05)" }

mode: queued

variables:
  light: !input light
  format: !input format

triggers:
  - trigger: time_pattern
    minutes: "*"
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
    # A template for the text alone would make a number of 18.50.
    data: "{{ {'text': now().strftime(format)} }}"
