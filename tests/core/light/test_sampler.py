"""The previews that the card and the node's page ask for."""

import asyncio
import threading
from base64 import b64decode

import pytest

from sk6812.errors import ConfigError, Sk6812Error
from sk6812.light import sampler
from sk6812.light.sampler import MAX_WAITING, Sampler
from sk6812.light.samples import FRAMES


async def test_a_film_takes_its_size_and_palette_from_text():
    request = {"effect": "plasma", "width": "5", "height": "3", "palette": "#00ff00,#00FF00"}
    film = b64decode((await Sampler().film(request))["pixels"])
    assert len(film) == FRAMES * 5 * 3 * 3
    assert [any(film[color::3]) for color in range(3)] == [False, True, False]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("effect", "off"),
        ("width", 33),
        ("height", "0"),
        ("color", "red"),
        ("palette", "custom"),
        ("palette", "#00ff00"),
        ("palette", ",".join(["#00ff00"] * 17)),
    ],
)
async def test_a_bad_value_is_named(key, value):
    with pytest.raises(ConfigError) as refusal:
        await Sampler().film({"effect": "fire", key: value})
    assert refusal.value.key == key


async def test_a_crowd_costs_one_film_off_the_loop_and_is_bounded(monkeypatch):
    threads, real = [], sampler.sample
    monkeypatch.setattr(
        sampler, "sample", lambda *args: threads.append(threading.current_thread()) or real(*args)
    )
    films, request = Sampler(), {"effect": "comet", "color": "#123456"}
    crowd = (films.film(request) for _ in range(MAX_WAITING + 1))
    *served, refused = await asyncio.gather(*crowd, return_exceptions=True)
    assert isinstance(refused, Sk6812Error)
    assert served == [await films.film(request)] * MAX_WAITING
    (thread,) = threads
    assert thread is not threading.current_thread()
