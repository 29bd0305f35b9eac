"""When a host stores the state, on a clock that the test holds."""

import asyncio
from itertools import pairwise
from types import SimpleNamespace

import pytest

from sk6812.driver import pacing, saver


class Bench:
    """Stands for a strip, the store and the clock. `change` alters `light` every `period_s`."""

    info = SimpleNamespace(id="desk")

    def __init__(self, period_s, change):
        self.now, self.tries, self.light = 0, [], {"level": 0, "on": True}
        self._period_s, self._change = period_s, change

    @property
    def state(self):
        looks = {"_rest": SimpleNamespace(on=self.light["on"])}
        return SimpleNamespace(looks=looks, live_allowed=True, presets=())

    def saved(self):
        return {**self.light, "energy_wh": self.now, "running": {"at": self.now}}

    def subscribe(self, listener):
        self._listener = listener
        return lambda: None

    async def save(self):
        self.tries.append(self.now)
        return True

    async def wait(self, event, seconds):
        end = self.now + seconds
        while self.now < end and not event.is_set():
            self.now += 1
            if self.now % self._period_s == 0:
                self._change(self.light)
                self._listener()
        await asyncio.sleep(0)

    async def first_hour(self, monkeypatch):
        """Return when writes were tried."""
        monkeypatch.setattr(saver, "monotonic", lambda: self.now)
        monkeypatch.setattr(pacing, "monotonic", lambda: self.now)
        monkeypatch.setattr(pacing, "_wait", self.wait)
        running = saver.Saver(self, lambda: [self], self.save)
        while self.now < 3600:  # The saver moves this clock.
            await asyncio.sleep(0)
        await running.close()
        return [time for time in self.tries if time < 3600]


def brighten(state):
    state["level"] += 1


@pytest.mark.parametrize("period_s", [1, 5, 20])
async def test_changes_that_keep_coming_end_up_written_once_a_minute(monkeypatch, period_s):
    tries = await Bench(period_s, brighten).first_hour(monkeypatch)
    assert tries[0] == period_s + 1
    assert len(tries) <= 71
    assert {later - earlier for earlier, later in pairwise(tries[20:])} == {60}


@pytest.mark.parametrize("switched_at", [[15], [100, 103, 1000], range(200, 800, 5)])
async def test_a_switch_is_written_within_2_s_however_busy_the_time_before(
    monkeypatch, switched_at
):
    def slide_and_switch(state):
        brighten(state)
        state["on"] ^= bench.now in switched_at

    bench = Bench(1, slide_and_switch)
    tries = await bench.first_hour(monkeypatch)
    assert all({time, time + 1} & set(tries) for time in switched_at)
    assert len(tries) <= 71 + len(switched_at)
    assert max(later - earlier for earlier, later in pairwise(tries)) == 60


async def test_rare_changes_are_written_after_a_second(monkeypatch):
    assert await Bench(100, brighten).first_hour(monkeypatch) == list(range(101, 3600, 100))


@pytest.mark.parametrize("period_s", [30, 10_000])
async def test_energy_alone_is_written_each_quarter_hour_whatever_else_goes_on(
    monkeypatch, period_s
):
    tries = await Bench(period_s, lambda _: None).first_hour(monkeypatch)
    assert [time // 900 for time in tries] == [1, 2, 3]


async def test_a_failed_write_is_retried_unasked(monkeypatch):
    class Full(Bench):
        async def save(self):
            return await super().save() and len(self.tries) >= 3

    assert (await Full(500, brighten).first_hour(monkeypatch))[:4] == [501, 562, 623, 1001]
