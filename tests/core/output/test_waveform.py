"""Every chip, board and output, read back from the pin."""

import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sk6812 import Driver, StripConfig
from sk6812.chips import CHIPS
from sk6812.output import timing
from sk6812.output.spi.waveform import Encoder
from tests.core.output.helpers import noise, opened
from tests.rig.decoder import RESET_NS, WINDOWS, decode
from tests.rig.machine import MODELS

EVERY_BYTE = np.resize(np.arange(256, dtype=np.uint8), 264)
PLACES = [(model, "spi") for model in MODELS] + [
    (model, output) for model in ("pi3", "pi4") for output in ("pwm:18", "pwm:13", "pcm:21")
]


def test_the_decoder_knows_every_chip():
    assert WINDOWS.keys() == CHIPS.keys()


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize(("model", "output"), PLACES)
def test_bytes_and_pulses_are_right_and_as_reported(pi, model, output, chip):
    pi.boot(model)
    settings = {"output": output, "chip": chip, "pixels": EVERY_BYTE.size // len(CHIPS[chip].order)}
    sent = [EVERY_BYTE, EVERY_BYTE[::-1].copy()]
    with opened(**settings) as out:
        for data in sent:
            out.write(data)
            assert out.latched.tobytes() == data.tobytes()

    frames = pi.wire(output, chip).frames()[:2]
    assert [frame.data for frame in frames] == [data.tobytes() for data in sent]
    reported = timing(StripConfig(**settings))
    assert reported.exact == (model != "unknown")
    if reported.exact:
        made = {pulse.name: (round(pulse.ns, 1),) * 2 for pulse in reported.pulses}
        assert frames[0].burst.widths == made


@pytest.mark.parametrize("model", MODELS)
def test_one_pixel_has_a_reset_each_side_and_is_long_enough_for_dma(pi, model):
    pi.boot(model)
    with opened(pixels=1) as out:
        out.write(np.zeros(3, np.uint8))
    wire = pi.wire()
    (transfer,) = wire.transfers()
    assert len(transfer.raw) >= 96
    assert wire.last().data == bytes(3)
    # So a line that idles high is forgotten before the first bit.
    assert wire.last().burst.low_before_ns >= RESET_NS
    assert wire.last().burst.low_after_ns >= RESET_NS


@pytest.mark.parametrize("one_ticks", [2, 3])
@given(data=st.binary(min_size=1, max_size=64), seed=st.integers(0, 1000))
def test_pauses_between_spi_bytes_change_nothing(one_ticks, data, seed):
    data = np.concatenate([EVERY_BYTE, np.frombuffer(data, np.uint8)])
    ticks = np.unpackbits(Encoder(data.size, one_ticks).encode(data))
    ends = np.arange(8, ticks.size, 8)
    pauses = np.random.default_rng(seed).integers(0, 3, ends.size)
    burst = decode(np.insert(ticks, ends.repeat(pauses), 0), 3.29e6)
    assert burst.data == data.tobytes()
    assert burst.faults(WINDOWS["sk6812"]) == []


@pytest.mark.parametrize("chip", CHIPS)
@given(data=st.binary(min_size=12, max_size=12))
def test_a_virtual_strip_latches_what_was_sent(chip, data):
    with opened("virtual", 12 // len(CHIPS[chip].order), chip=chip) as out:
        assert out.latched.tobytes() == bytes(12)
        out.write(np.frombuffer(data, np.uint8))
        assert out.latched.tobytes() == data


def test_virtual_strips_are_independent_and_no_faster_than_a_wire():
    with opened("virtual", 1024) as one, opened("virtual", 1024) as other:
        began = time.monotonic()
        one.write(noise(3072, 1))
        assert time.monotonic() - began >= 3072 * 8 * 1.2e-6
        other.write(noise(3072, 2))
        assert (one.latched == noise(3072, 1)).all()
        assert (other.latched == noise(3072, 2)).all()


@pytest.mark.parametrize(("model", "output"), [*PLACES, ("pi4", "virtual")])
def test_the_wire_has_room_for_1024_pixels_at_32_frames_a_second(pi, model, output):
    pi.boot(model)
    assert 32 < timing(StripConfig(output=output, pixels=1024)).frame_rate < 33.9


@pytest.mark.parametrize("output", ["spi", "pwm:12", "pcm:21"])
@pytest.mark.parametrize(
    ("order", "expected"), [(None, [2, 1, 3, 4]), ("GWRB", [2, 4, 1, 3]), ("BRG", [3, 1, 2])]
)
def test_colours_go_out_in_the_strips_order_and_go_dark_on_close(pi, output, order, expected):
    config = StripConfig(output=output, pixels=3, chip="sk6812-rgbw", order=order, gamma=1)
    wire = pi.wire(output, length=3 * len(expected))
    with Driver(config) as driver:
        driver.show(np.array([[1, 2, 3, 4][: len(expected)]] * 3, np.uint8))
        wire.wait(expected * 3)
    assert wire.last().data == bytes(3 * len(expected))


@pytest.mark.parametrize(
    ("symbols", "hz", "fault"),
    [
        ("100" * 8, 2.1e6, "T0H"),
        ("1110" * 8, 2.8e6, "T1H"),
        ("100" * 8, 3.3e6, "T0L"),
        ("1000" * 7, 3.3e6, "whole bytes"),
        ("1000" * 7 + "1", 3.3e6, "left high"),
    ],
)
def test_the_decoder_finds_bad_waveforms(symbols, hz, fault):
    burst = decode([int(level) for level in symbols], hz)
    assert fault in " ".join(burst.faults(WINDOWS["sk6812"]))
