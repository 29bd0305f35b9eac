"""What a strip says of data that arrives and fits nothing."""

import pytest

from sk6812.dmx.network import strays, upkeep
from tests.core.dmx.helpers import Ear
from tests.rig.packets import ARTNET_PORT, art_dmx, ddp, sacn, send, udp_socket
from tests.rig.waiting import eventually

ALL = ("sacn", "artnet", "ddp")
GREY = [9] * 3


@pytest.fixture(autouse=True)
def _quick_scans(pi, monkeypatch):
    monkeypatch.setattr(upkeep, "_SCAN_S", 0.05)


@pytest.mark.parametrize(
    ("packet", "words"),
    [
        (art_dmx(GREY, 0), "Art-Net universe 0; this strip starts at 1."),
        (art_dmx(GREY, 0), "set artnet_universe = 0"),
        (sacn(GREY, 7), "sACN universe 7; this strip starts at 1."),
        (sacn(GREY), "sACN of only 3 slots; this strip starts at slot 4."),
        (ddp(GREY, 3000), "DDP from byte 3000, which no strip takes; this strip starts at byte 0."),
        (ddp(GREY, destination=2), "DDP to destination 2; this strip is 1."),
        (ddp(GREY, kind=0x13), "DDP of data type 0x13, which this strip cannot show."),
    ],
)
def test_each_kind_names_its_sender_and_what_the_strip_takes(packet, words, caplog):
    with Ear(protocols=ALL, address=4) as ear:
        (finding,) = eventually(lambda: send(packet, source="127.0.0.2") or ear.listener.findings())
    assert finding.message.startswith("127.0.0.2 sends ")
    assert words in finding.message
    assert (finding.severity, ear.frames, caplog.messages) == ("warning", [], [finding.message])


def test_it_is_only_a_note_while_the_strip_lacks_nothing_and_goes_with_the_sender(monkeypatch):
    with Ear(protocols=ALL, on_loss="hold") as ear:

        def severities():
            send(art_dmx(GREY, 1))
            send(art_dmx(GREY, 2))
            return [finding.severity for finding in ear.listener.findings()]

        eventually(lambda: severities() == ["note"])
        monkeypatch.setattr(strays, "_MEMORY_S", 0.1)
        eventually(lambda: not ear.findings)


@pytest.mark.parametrize(("universe", "severity"), [(0, "warning"), (9, "note")])
def test_broadcasts_for_other_fixtures_raise_no_warning(universe, severity):
    with Ear(protocols=ALL) as ear, udp_socket(broadcast=True) as sock:
        sock.sendto(art_dmx(GREY, universe), ("127.255.255.255", ARTNET_PORT))
        assert eventually(ear.listener.findings)[0].severity == severity


def test_data_for_another_strip_or_from_a_stranger_is_no_stray():
    allow = ("127.0.0.1",)
    with (
        Ear(protocols=ALL, allow=allow) as ear,
        Ear(protocols=ALL, allow=allow, universe=2, ddp_offset=3),
    ):
        send(sacn(GREY, 2))
        send(ddp(GREY, 3))
        send(art_dmx(GREY, 0), source="127.0.0.2")
        send(art_dmx(GREY, 5))
        (finding,) = eventually(ear.listener.findings)
        assert finding.message.startswith("127.0.0.1 sends Art-Net universe 5;")
        assert finding.message.count(" sends ") == 1


def test_a_crowd_makes_one_short_finding_and_one_line_in_the_log(caplog):
    with Ear(protocols=ALL) as ear:
        for sender in range(2, 40):
            for universe in range(20, 10, -1):
                send(art_dmx(GREY, universe), source=f"127.0.0.{sender}")
        eventually(lambda: str(ear.listener.findings()).count("universes 11, 12, 13, 14;") == 3)
        (finding,) = ear.listener.findings()
    assert finding.message.count(" sends ") == 3
    assert len(caplog.records) == 1


def test_ddp_that_begins_inside_the_strip_is_named_until_the_start_is_sent():
    with Ear(2, protocols=ALL, ddp_offset=30) as ear:
        (finding,) = eventually(lambda: send(ddp(GREY * 2, 33)) or ear.listener.findings())
        assert "DDP from byte 33 on; this strip starts at byte 30." in finding.message
        eventually(lambda: send(ddp(GREY * 2, 30)) or not ear.findings)


def test_a_declared_type_concerns_only_the_strip_that_it_is_sent_to():
    with Ear(protocols=ALL) as plain, Ear(protocols=ALL, mode="effects", ddp_offset=3) as effects:
        plain.sees(GREY, lambda: send(ddp(GREY, kind=0x0B)))
        assert effects.listener.drops() == {}
        send(ddp(GREY, 9, kind=0x0B))
        (finding,) = eventually(effects.listener.findings)
        assert "DDP of data type 0x0b" in finding.message
        assert effects.listener.drops() == {"data_type": 1}
