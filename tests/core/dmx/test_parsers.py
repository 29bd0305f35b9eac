"""Datagrams to packets."""

import random
from dataclasses import astuple, replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sk6812.dmx.protocols import artnet, ddp, sacn
from sk6812.dmx.protocols.packets import Chunk, Data, MalformedError, Sync
from tests.core.dmx.helpers import PARSERS, Bench
from tests.rig import packets

BYTE = st.integers(0, 255)
SLOTS = st.binary(max_size=512)
UNIVERSE = st.integers(1, 63999)
PRIORITY = st.integers(0, 200)
GOOD = packets.sacn(bytes(12))


def spoil(datagram, offset, data):
    return datagram[:offset] + data + datagram[offset + len(data) :]


def test_the_builders_give_the_standards_lengths():
    data, sync = packets.sacn(bytes(512)), packets.sacn_sync(1)
    assert [data[at : at + 2].hex() for at in (16, 38, 115, 123)] == [
        "726e",
        "7258",
        "720b",
        "0201",
    ]
    assert (len(sync), sync[16:18].hex(), sync[38:40].hex()) == (49, "7021", "700b")
    assert len(packets.sacn_draft(bytes(512))) == 602


@given(SLOTS, UNIVERSE, PRIORITY, BYTE, BYTE, BYTE, st.integers(0, 63999), st.binary(max_size=4))
def test_sacn_data(slots, universe, priority, sequence, options, code, sync, trailing):
    cid = bytes(range(16))
    fields = {"priority": priority, "sequence": sequence, "options": options, "sync": sync}
    datagram = packets.sacn(slots, universe, cid=cid, code=code, **fields)
    name = b"Desk".ljust(64, b"\0")
    expected = Data("sacn", universe, slots, cid=cid, name=name, start_code=code, **fields)
    assert sacn.parse(datagram + trailing) == expected


@given(SLOTS, UNIVERSE, PRIORITY, BYTE, BYTE)
def test_the_draft_format_reads_as_the_ratified_one(slots, universe, priority, sequence, code):
    fields = {"priority": priority, "sequence": sequence, "code": code}
    draft = sacn.parse(packets.sacn_draft(slots, universe, **fields))
    ratified = sacn.parse(packets.sacn(slots, universe, **fields))
    assert draft == replace(ratified, name=ratified.name[:32])


def test_sacn_sync():
    datagram = packets.sacn_sync(700, cid=bytes(16), sequence=9)
    assert sacn.parse(datagram) == Sync("sacn", 700, 9, bytes(16))


@given(SLOTS, st.integers(0, 32767), BYTE)
def test_art_dmx(slots, universe, sequence):
    packet = artnet.parse(packets.art_dmx(slots, universe, sequence=sequence))
    assert astuple(packet)[:5] == ("artnet", universe, slots, 100, sequence or None)


def test_art_dmx_is_cut_to_the_datagram():
    assert artnet.parse(packets.art_dmx(b"abcdef")[:-3]).slots == b"abc"


@given(st.binary(max_size=1440), st.integers(0, 2**32 - 1), st.booleans(), st.booleans())
def test_ddp(data, offset, push, timecode):
    datagram = packets.ddp(data, offset, push=push, timecode=timecode, kind=0x1B)
    assert ddp.parse(datagram) == Chunk(offset, data, push, 0x1B, 1)


@pytest.mark.parametrize(
    ("protocol", "datagram"),
    [
        ("sacn", packets.sacn_discovery([1, 2])),
        ("sacn", packets.sacn_sync(0)),
        ("artnet", spoil(packets.art_dmx(b"ab"), 8, b"\0\x21")),
        ("artnet", spoil(packets.art_dmx(b"ab"), 8, b"\0\x51")),
        ("artnet", packets.art_poll()),
        ("ddp", packets.ddp(b"{}", destination=250)),
        ("ddp", spoil(packets.ddp(b"abc"), 0, b"\x42")),
    ],
    ids=["discovery", "sync 0", "poll reply", "other start code", "poll", "config", "query"],
)
def test_sound_packets_of_no_use_are_passed_over(protocol, datagram):
    assert PARSERS[protocol](datagram) is None


MALFORMED = {
    "sacn preamble": spoil(GOOD, 4, b"X"),
    "sacn root vector": spoil(GOOD, 21, b"\5"),
    "sacn framing vector": spoil(GOOD, 43, b"\3"),
    "sacn extended vector": spoil(packets.sacn_sync(1), 43, b"\3"),
    **{f"sacn DMP byte {at}": spoil(GOOD, at, b"\7") for at in range(117, 123)},
    "sacn count 0": spoil(GOOD, 123, b"\0\0"),
    "sacn 513 slots": packets.sacn(bytes(513)),
    "sacn universe 0": packets.sacn(b"", 0),
    "sacn universe 64000": packets.sacn(b"", 64000),
    "sacn priority 201": packets.sacn(b"", priority=201),
    "sacn draft priority": packets.sacn_draft(b"", priority=201),
    "sacn draft step": spoil(packets.sacn_draft(b""), 87, b"\2"),
    "artnet id": spoil(packets.art_dmx(b"ab"), 3, b"_"),
    "artnet 514 slots": packets.art_dmx(bytes(514)),
    "artnet universe": packets.art_dmx(b"ab", 32768),
    "ddp version": spoil(packets.ddp(b"abc"), 0, b"\x81"),
}


@pytest.mark.parametrize("fault", MALFORMED)
def test_malformed(fault):
    with pytest.raises(MalformedError):
        PARSERS[fault.split()[0]](MALFORMED[fault])


SAMPLES = {
    "sacn": [
        packets.sacn(range(12), 2, sync=1),
        packets.sacn(range(12), code=packets.PRIORITIES),
        packets.sacn_draft(range(12)),
        packets.sacn_sync(1),
    ],
    "artnet": [packets.art_dmx(b""), packets.art_sync()],
    "ddp": [packets.ddp(range(12), kind=0x1B, timecode=True), packets.ddp(range(7), 4, push=False)],
}


@pytest.mark.parametrize("protocol", SAMPLES)
def test_a_packet_cut_short_is_malformed(protocol):
    for sample in SAMPLES[protocol]:
        for size in range(len(sample)):
            with pytest.raises(MalformedError):
                PARSERS[protocol](sample[:size])


@pytest.mark.parametrize("on_loss", ["restore", "hold"])
@pytest.mark.parametrize("protocol", SAMPLES)
def test_fuzz(protocol, on_loss):
    """Whatever gets through the parser goes on through the merge and the patch."""
    rng = random.Random(on_loss)
    bench = Bench(4, universe_size=7, address=2, ddp_offset=1, on_loss=on_loss)
    refused = 0
    for _ in range(5000):
        datagram = bytearray(rng.choice(SAMPLES[protocol]) + rng.randbytes(rng.randrange(12)))
        for _ in range(rng.randrange(5)):
            at = rng.randrange(len(datagram))
            datagram[at] = rng.choice([0, 1, 0x40, 255, rng.randrange(256)])
        try:
            bench.take(PARSERS[protocol](bytes(datagram)), f"192.0.2.{rng.randrange(20)}")
        except MalformedError:
            refused += 1
        bench.wait(rng.choice([0, 0, 0.001, 0.01, 0.1]))
        assert all(source.name.isprintable() for source in bench.builder.sources)
    assert refused > 100
    assert {len(levels) for levels in bench.history if levels} == {12}
    bench.wait(10)
    assert bench.builder.sources == ()
    assert bench.frame is None or bench.frame.held
