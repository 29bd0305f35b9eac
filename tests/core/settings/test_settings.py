"""Settings and commands: what is taken, and what is refused with which words."""

import json
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sk6812 import ConfigError, DmxConfig, Paint, Set, Span, StripConfig
from sk6812.interface.commands import COMMANDS, dump_command, load_command
from sk6812.settings.dmx import MODES


def strip(**values):
    return StripConfig.from_dict({"pixels": 10, **values})


def segment(name, start, pixels):
    return {"name": name, "start": start, "pixels": pixels}


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"pixels": 0}, "pixels must be a whole number from 1 to 120000, not 0"),
        ({"pixels": 5001}, "from 1 to 5000"),
        ({"pixels": 2.5}, "whole number"),
        ({"pixels": True}, "whole number"),
        ({"pixels": 10**5000}, "a huge number"),
        ({"gamma": float("nan")}, "gamma must be a number from 1 to 4"),
        ({"chip": "sk6821"}, "Did you mean 'sk6812'?"),
        ({"order": "RGG"}, "each once"),
        ({"output": "pwm:17"}, "pwm:12, pwm:13, pwm:18, pwm:19"),
        ({"output": "pcm:18"}, "pcm:21"),
        ({"output": "spi:/dev/sda"}, "spi:/dev/spidevB.C"),
        ({"dma_channel": 5}, "SD card. Use 10"),
        ({"dma_channel": -1}, "Use 10"),
        ({"dma_channel": 15}, "Use 10"),
        ({"max_current_ma": 10}, "10 dark pixels draw 10 mA"),
        ({"name": "a\x1b[2Jb"}, r"'a\x1b[2Jb'"),
        ({"pixles": 3}, "unknown key 'pixles'. Did you mean 'pixels'?"),
        ({"Pixels": 3}, "pixels is given twice"),
        ({"segment": [segment("A", 0, 5), segment("B", 4, 2)]}, "'A' and 'B' overlap at pixel 4"),
        ({"segment": [segment("A", 8, 3)]}, "ends at pixel 10"),
        ({"segment": [segment("A", 0, 1), segment("a", 1, 1)]}, "the same id"),
        ({"segment": [{"name": "A", "start": 0}]}, "segment 'A': pixels is missing"),
        ({"dmx": {"universe": 0}}, "does not exist in sACN"),
        ({"pixels": 171, "dmx": {"universe": 63999}}, "ends in universe 64000"),
        ({"dmx": {"universe": 32768, "protocols": "artnet"}}, "past the last one, 32767"),
        ({"pixels": 5000, "dmx": {"universe_size": 3}}, "more than 2048 universes"),
        ({"dmx": {"address": 511, "universe_size": 510}}, "past universe_size"),
        ({"dmx": {"null_pixels": 10}}, "leaves none"),
        ({"dmx": {"allow": ["desk"]}}, "an IP address"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_cause_and_cure(values, words):
    with pytest.raises(ConfigError, match=re.escape(words)):
        strip(**values)


@pytest.mark.parametrize(
    ("spelling", "chip"),
    [
        ("SK6812MINI-E", "sk6812mini-e"),
        ("SK6805MINI-E", "sk6805mini-e"),
        ("SK6812SMINI-ER", "sk6812smini-er"),
        ("SK6812B", "sk6812b"),
        ("SK6812 RGBW", "sk6812-rgbw"),
    ],
)
def test_chips_as_datasheets_spell_them(spelling, chip):
    assert strip(chip=spelling).chip == chip


def test_values_as_people_type_them():
    typed = strip(Output="PWM:GPIO18", gamma=" 2.5", dither="No", dmx={"Protocols": ["E1.31"]})
    assert strip(transition=".5").transition == 0.5
    assert typed == strip(output="pwm:18", gamma=2.5, dither=False, dmx={})


def test_order_and_currents_override_the_chip():
    part = strip(chip="sk6812-rgbw", order="bgr", color_ma=20, idle_ma=0).part
    assert (part.order, part.color_ma, part.idle_ma) == ("BGR", 20, 0)


def test_settings_survive_json():
    config = strip(balance=[1, 0.8, 0.7], segment=[segment("Küche", 2, 3)], dmx={"allow": "::1"})
    assert StripConfig.from_dict(json.loads(json.dumps(config.to_dict()))) == config


@given(st.integers(1, 512), st.sampled_from(list(MODES)), st.integers(1, 700))
def test_whole_pixels_never_straddle_or_share_a_slot(address, mode, pixels):
    slots = DmxConfig(address=address, mode=mode).slots(pixels, 3)
    fixtures = slots[MODES[mode].dimmer :].reshape(-1, MODES[mode].width)
    assert (np.diff(slots) > 0).all()
    assert (fixtures[:, 0] // 512 == fixtures[:, -1] // 512).all()


def test_commands_survive_json():
    for command in (Set(rgb=(1, 2, 3), light="a"), Paint(spans=[Span(colors=[(1, 2, 3, 4)])])):
        assert load_command(json.loads(json.dumps(dump_command(command)))) == command


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=6), inner),
    max_leaves=6,
)


@given(st.data(), st.sampled_from([StripConfig, DmxConfig, *COMMANDS.values()]))
def test_any_data_gives_a_record_or_a_printable_refusal(data, record):
    keys = st.sampled_from(list(record.__dataclass_fields__))
    try:
        outcome = record.from_dict(data.draw(st.dictionaries(keys, JSON, max_size=3)))
    except ConfigError as error:
        outcome = str(error)
    assert outcome.isprintable() if isinstance(outcome, str) else isinstance(outcome, record)
