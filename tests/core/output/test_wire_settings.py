"""The settings that name a strip's pins and lanes."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sk6812 import ConfigError, StripConfig
from sk6812.settings.port import parse_port, standard_output


@pytest.mark.parametrize(
    ("typed", "standard"),
    [
        ("PIO: GPIO18", "pio:18"),
        ("pio:0", "pio:0"),
        ("pio:4, 5, 6, 7,", "pio:4-7"),
        ("pio:4 \u2013 7,17,18", "pio:4-7,17,18"),
        ("pio:7-4", "pio:7,6,5,4"),
        ("pio:23,5,17", "pio:23,5,17"),
        ("pwm:13, 18", "pwm:13,18"),
        (" SPI ", "spi"),
        ("spi: /dev/spidev0.0", "spi:/dev/spidev0.0"),
    ],
)
def test_outputs_are_read_as_people_type_them(typed, standard):
    assert StripConfig(pixels=24, output=typed).output == standard


@given(st.lists(st.integers(0, 27), min_size=1, max_size=24, unique=True))
def test_the_standard_spelling_keeps_the_pins_and_their_order(gpios):
    assert parse_port(standard_output(f"pio:{', '.join(map(str, gpios))}")).gpios == tuple(gpios)


@pytest.mark.parametrize(
    ("values", "key", "words"),
    [
        ({"output": "pio"}, "output", "such as pio:18"),
        ({"output": "pio:38"}, "output", "not the header's pin numbers"),
        ({"output": "pio:1 8"}, "output", "from 0 to 27"),
        ({"output": "pio:4-6,5"}, "output", "GPIO 5 twice"),
        ({"output": "pio:2-27"}, "output", "at most 24 lanes"),
        ({"output": "pwm:18,12"}, "output", "such as pwm:18,13"),
        ({"output": "pcm:21,21"}, "output", "Use pcm:21"),
        ({"output": "pio:4-10"}, "pixels", "does not divide evenly over the 7 pins"),
        ({"output": "pio:4,5", "pixels": 1}, "pixels", "does not divide evenly"),
        ({"pixels": 5001}, "pixels", "from 1 to 5000 on spi"),
        ({"output": "pio:4,5", "pixels": 10_002}, "pixels", "a data line takes 5000"),
        ({"output": "pio:4,5", "lane_pixels": [60]}, "lane_pixels", "2, not 1"),
        ({"lane_pixels": [30, 30]}, "lane_pixels", "1, not 2"),
        ({"output": "pio:4,5", "lane_pixels": [30, 20]}, "lane_pixels", "add up to 50"),
        ({"output": "pio:4,5", "lane_pixels": [60, 0]}, "lane_pixels", "from 1 to 5000"),
        ({"power_pin": 10}, "power_pin", "carries the data of spi"),
        ({"output": "pio:16-18", "power_pin": 17}, "power_pin", "another pin"),
        ({"power_pin": 40}, "power_pin", "from 0 to 27"),
    ],
)
def test_refusals_name_the_setting_and_the_cure(values, key, words):
    with pytest.raises(ConfigError, match=re.escape(words)) as caught:
        StripConfig.from_dict({"pixels": 60, **values})
    assert caught.value.key == key


@pytest.mark.parametrize(
    ("one", "other", "clash"),
    [
        ({"output": "pio:4-7"}, {"output": "pio:7,8"}, "GPIO 7"),
        ({"output": "pio:4,6"}, {"output": "pio:5"}, None),
        ({"output": "pio:10"}, {"output": "spi"}, "GPIO 10"),
        ({"output": "spi:/dev/spidev0.1"}, {"output": "spi"}, "SPI bus 0"),
        ({"output": "pwm:18,13"}, {"output": "pwm:19"}, "PWM channel 1"),
        ({"output": "pio:4", "power_pin": 5}, {"output": "pio:5"}, "GPIO 5"),
        ({"output": "pio:4", "power_pin": 0}, {"power_pin": 0}, None),
        ({"output": "pio:4", "power_pin": 0}, {"power_pin": 0, "power_active_low": True}, "GPIO 0"),
        ({"output": "virtual"}, {"output": "virtual"}, None),
    ],
)
def test_two_strips_clash_over_what_they_cannot_share(one, other, clash):
    one, other = StripConfig(pixels=4, **one), StripConfig(pixels=4, **other)
    assert one.clash(other) == other.clash(one) == clash
    assert one.contends(other) or not clash
