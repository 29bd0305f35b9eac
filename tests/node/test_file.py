"""The node's file, however it was saved."""

import codecs
import re

import pytest

from ola_plugin.file import read_config
from sk6812 import ConfigError

TEXT = """\
[[strip]]
name = "Küche"
chip = "sk6812mini-e"
pixels = 300
output = "spi"
order = "GRB"
gamma = 2.2
dither = true
max_current_ma = 2000
dma_channel = 10

[strip.dmx]
protocols = ["sacn"]
universe = 1
address = 1
universe_size = 510
mode = "rgb"
gamma = 1.0
on_loss = "restore"
"""


@pytest.fixture
def read(tmp_path):
    def read(content):
        file = tmp_path / "node.toml"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_config(file)

    return read


SAVED = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "utf-16 without a mark": TEXT.encode("utf-16-le"),
    "code page": TEXT.encode("cp1252"),
    "one stray byte": TEXT.encode() + b"# \x81\xe9",
    "no-break spaces": TEXT.replace(" ", "\xa0"),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "capitals": TEXT.upper().replace("KÜCHE", "Küche"),
    "mixed tables": TEXT.replace("[[strip]]", "[[Strip]]").replace(".dmx", ".DMX"),
    "numbers in quotes": re.sub(r"= ([\d.]+)", r'= "\1"', TEXT),
    "one pair of brackets": TEXT.replace("[[strip]]", "[strip]"),
}


@pytest.mark.parametrize("how", SAVED)
def test_it_reads_the_same(read, how):
    config = read(SAVED[how])
    assert config == read(TEXT)
    assert (config.strip[0].name, config.strip[0].dmx.universe_size) == ("Küche", 510)


def test_a_guess_at_the_code_page_is_reported(read, caplog):
    read(TEXT.replace("Küche", "Кухня").encode("cp1251"))
    assert "line 2 is read as Windows-1252" in caplog.text


def second(one, other):
    return "".join(
        f'[[strip]]\nname = "{name}"\npixels = 1\noutput = "{output}"\n'
        for name, output in (("A", one), ("B", other))
    )


REFUSED = {
    "strip 'Küche': dmx table: unknown key 'univers'. Did you mean 'universe'?": TEXT.replace(
        "universe =", "univers ="
    ),
    "Did you mean 'strip'?": "[[strips]]\npixels = 1",
    "Its encoding may be the cause: it is not UTF-8, so line 2": TEXT.replace("Küche", "表").encode(
        "shift_jis"
    ),
    "line 3": TEXT.replace('"sk6812mini-e"', "sk6812"),
    "twice (at line 2": '["line 99"]\n["line 99"]\n',
    "straight quotes": TEXT.replace('"spi"', "“spi”"),
    "ends in universe 64000": TEXT.replace("universe = 1", "universe = 63999"),
    "larger than 256 KiB": TEXT + "# padding\n" * 30_000,
    "longer than 2000": "a." * 50_000 + "a = 1",
    "nested too deeply": "a = " + "[\n" * 50_000,
    "not text": b"\x89PNG\0\0",
    "spi:/dev/spidev0.1 is in use by strip 'A'": second("spi", "spi:/dev/spidev0.1"),
    "pwm:12 is in use": second("pwm:18", "pwm:12"),
    "DMA channel 10 is in use": second("pwm:18", "pcm:21"),
    "the same id": second("virtual", "virtual").replace('"B"', '"a"'),
    "an IP address and port": TEXT + '[web]\nlisten = "everywhere"',
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusals(read, words):
    with pytest.raises(ConfigError, match=re.escape(words)):
        read(REFUSED[words])


@pytest.mark.parametrize(
    ("listen", "url"),
    [
        ("localhost:80", "http://127.0.0.1:80/"),
        ("0.0.0.0:6812", "http://127.0.0.1:6812/"),
        ("[::]:7000", "http://[::1]:7000/"),
    ],
)
def test_listen_addresses(read, listen, url):
    assert read(f'{TEXT}[web]\nlisten = "{listen}"').web.address.url == url
