"""A strip's frame builder on a clock that the test moves, and a listener on real sockets."""

from sk6812 import DmxConfig, StripConfig
from sk6812.dmx import Listener
from sk6812.dmx.merge.frames import FrameBuilder
from sk6812.dmx.protocols import artnet, ddp, sacn
from sk6812.dmx.protocols.packets import Chunk, Data, Sync
from tests.rig.waiting import eventually

PARSERS = {"sacn": sacn.parse, "artnet": artnet.parse, "ddp": ddp.parse}


def strip(pixels=1, chip="sk6812", name="Strip", **dmx):
    return StripConfig(name=name, pixels=pixels, chip=chip, dmx=DmxConfig(**dmx))


def flat(frame):
    """A frame's levels, pixel after pixel."""
    return frame and frame.levels().T.ravel().tolist()


class Recorder:
    def __init__(self):
        self.frames = []
        self.announcements = 0

    def announce(self):
        self.announcements += 1

    @property
    def frame(self):
        return self.frames[-1] if self.frames else None

    @property
    def shown(self):
        return flat(self.frame)

    @property
    def history(self):
        return [flat(frame) for frame in self.frames]


class Bench(Recorder):
    """Datagrams in, frames out, with no sockets and no real time."""

    def __init__(self, pixels=1, config=None, **settings):
        super().__init__()
        self.now = 1000.0
        config = config or strip(pixels, **settings)
        self.builder = FrameBuilder(config, self.frames.append, self.announce)

    def feed(self, *datagrams, address="192.0.2.7", burst=False):
        """Each datagram wakes the thread, unless they come in one burst."""
        for datagram in datagrams:
            protocol = {b"\0\x10": "sacn", b"Ar": "artnet"}.get(datagram[:2], "ddp")
            self.take(PARSERS[protocol](datagram), address, flush=not burst)
        self.builder.flush(self.now)

    def take(self, packet, address="192.0.2.7", flush=True):
        builder = self.builder
        if isinstance(packet, Data) and packet.universe in builder.patch.universes(packet.protocol):
            builder.data(packet, address, self.now)
        elif isinstance(packet, Sync):
            builder.sync(packet, address, self.now)
        elif isinstance(packet, Chunk):
            builder.chunk(packet, address, self.now)
        if flush:
            builder.flush(self.now)

    def wait(self, seconds):
        """Flush only when the builder asks, as its thread does."""
        end = self.now + seconds
        while self.builder.due <= end:
            self.now = max(self.now, self.builder.due)
            self.builder.flush(self.now)
        self.now = end

    def repeat(self, seconds, *makers, period=0.5):
        """Feed a new packet from each maker, every period."""
        for _ in range(round(seconds / period)):
            self.feed(*(make() for make in makers))
            self.wait(period)


class Ear(Recorder):
    """A real listener, for a `with` block."""

    def __init__(self, pixels=1, **settings):
        super().__init__()
        self.listener = Listener(strip(pixels, **settings), self.frames.append, self.announce)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.listener.close()

    def sees(self, levels, sending=lambda: None):
        """Wait for these levels, calling `sending` again and again meanwhile."""
        eventually(
            lambda: sending() or self.shown == levels,
            describe=lambda: f"{str(self.shown)[:200]} is shown; drops {self.listener.drops()}",
        )

    @property
    def findings(self):
        return [finding.code for finding in self.listener.findings()]
