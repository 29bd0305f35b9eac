"""What a host can ask of a strip. Each command is plain data, and checked when it is built."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import ConfigError
from ..settings import values
from ..settings.record import Settings, Table, setting
from ..settings.strip import MAX_KELVIN, MIN_KELVIN, TRANSITION
from ..settings.values import MAX_PIXELS, Choice, Color, Flag, Many, Number, refuse

REST = "_rest"
"""Names the pixels that lie in no segment. No segment's id starts with an underscore."""

PATTERNS = ("red", "green", "blue", "white", "order", "ruler", "layout")
BRIGHTNESS = Number(1, 255)
KELVIN = Number(MIN_KELVIN, MAX_KELVIN, "K")
PERCENT = Number(0, 100, "%")
NAME = values.Text()
MESSAGE = values.Message(500)
PALETTE_COLORS = Many(Color((3,)), 2, 16)
_MOST_COLORS = 10_000


@dataclass(frozen=True, kw_only=True)
class Command(Settings):
    """The base of all commands."""


@dataclass(frozen=True, kw_only=True)
class LightCommand(Command):
    """A command to one light: a segment's id, REST, or None for the whole strip."""

    light: str | None = setting(NAME, default=None)
    brightness: int | None = setting(BRIGHTNESS, default=None)


@dataclass(frozen=True, kw_only=True)
class ColorCommand(LightCommand):
    """A command that may carry one colour."""

    rgb: tuple[int, ...] | None = setting(Color((3,)), default=None)
    rgbw: tuple[int, ...] | None = setting(Color((4,)), default=None)
    kelvin: int | None = setting(KELVIN, default=None)

    @property
    def colored(self) -> bool:
        """Whether it carries one."""
        return bool(self.rgb or self.rgbw or self.kelvin)

    def _check(self) -> None:
        if sum(color is not None for color in (self.rgb, self.rgbw, self.kelvin)) > 1:
            raise ConfigError("rgb, rgbw and kelvin each set the colour. Give only one.")


@dataclass(frozen=True, kw_only=True)
class TuningCommand(Command):
    """A command that may say how effects run. `colors` is a palette of the user's own."""

    speed: int | None = setting(PERCENT, default=None)
    intensity: int | None = setting(PERCENT, default=None)
    palette: str | None = setting(NAME, default=None)
    colors: tuple[tuple[int, ...], ...] | None = setting(PALETTE_COLORS, default=None)


@dataclass(frozen=True, kw_only=True)
class Set(ColorCommand, TuningCommand):
    """Switch a light on or off and change what is given; the rest stays."""

    on: bool = setting(Flag(), default=True)
    effect: str | None = setting(NAME, default=None)
    transition: float | None = setting(TRANSITION, default=None)


@dataclass(frozen=True, kw_only=True)
class Flash(ColorCommand):
    """Blink a light, once a second, and leave its state alone."""

    seconds: float = setting(Number(0.1, 60, "seconds", whole=False), default=2.0)


@dataclass(frozen=True, kw_only=True)
class Span(Settings):
    """Pixels to paint, counted from the light's first; `count` left out runs to its last.

    The colours repeat along the span, or with `gradient` blend evenly across it.
    """

    start: int = setting(Number(0, MAX_PIXELS - 1), default=0)
    count: int | None = setting(Number(1, MAX_PIXELS), default=None)
    colors: tuple[tuple[int, ...], ...] = setting(Many(Color(), 1, _MOST_COLORS))
    gradient: bool = setting(Flag(), default=False)


class _Spans(Many):
    """Spans, refused as soon as their colours are too many, without reading the others."""

    def parse(self, value: object) -> tuple[Span, ...]:
        spans, colors = [], 0
        for span in self._each(value):
            spans.append(span)
            colors += len(span.colors)
            if colors > _MOST_COLORS:
                raise ConfigError(f"hold more than {_MOST_COLORS} colours. Split the command.")
        return tuple(spans)


@dataclass(frozen=True, kw_only=True)
class Paint(LightCommand):
    """Paint pixels. The light's others keep their colour, or with `clear` go dark."""

    spans: tuple[Span, ...] = setting(_Spans(Table(Span), 1, 1000))
    clear: bool = setting(Flag(), default=False)
    transition: float | None = setting(TRANSITION, default=None)


@dataclass(frozen=True, kw_only=True)
class Progress(LightCommand):
    """Paint a light as a bar."""

    percent: float = setting(Number(0, 100, "%", whole=False))
    color: tuple[int, ...] = setting(Color(), default=(0, 255, 0))
    background: tuple[int, ...] = setting(Color(), default=(0, 0, 0))
    reverse: bool = setting(Flag(), default=False)
    transition: float | None = setting(TRANSITION, default=None)


@dataclass(frozen=True, kw_only=True)
class Text(ColorCommand, TuningCommand):
    """Write on a matrix or a rectangle of one: still if it fits, else scrolling."""

    text: str = setting(MESSAGE)
    transition: float | None = setting(TRANSITION, default=None)


@dataclass(frozen=True, kw_only=True)
class Tune(TuningCommand):
    """Change how the effects of a light run, or without `light` those of the whole strip."""

    light: str | None = setting(NAME, default=None)


@dataclass(frozen=True, kw_only=True)
class Master(Command):
    """Dim all that is lit, on top of each light's own brightness. DMX is left alone."""

    percent: int = setting(PERCENT)
    transition: float | None = setting(TRANSITION, default=None)


@dataclass(frozen=True, kw_only=True)
class SavePreset(Command):
    """Keep all that the strip shows under a name, in place of any preset of that name."""

    name: str = setting(NAME)


@dataclass(frozen=True, kw_only=True)
class Preset(Command):
    """Show a preset."""

    name: str = setting(NAME)
    transition: float | None = setting(TRANSITION, default=None)


@dataclass(frozen=True, kw_only=True)
class DeletePreset(Command):
    """Forget a preset."""

    name: str = setting(NAME)


@dataclass(frozen=True, kw_only=True)
class AllowLive(Command):
    """Let DMX take the strip, or ignore it."""

    allowed: bool = setting(Flag())


@dataclass(frozen=True, kw_only=True)
class Pattern(Command):
    """Show a test pattern over everything else for a while; no name ends it."""

    name: str | None = setting(Choice(PATTERNS), default=None)
    seconds: float = setting(Number(0.1, 3600, "seconds", whole=False), default=60.0)


COMMANDS: dict[str, type[Command]] = {
    "set": Set,
    "flash": Flash,
    "paint": Paint,
    "progress": Progress,
    "text": Text,
    "tune": Tune,
    "master": Master,
    "save_preset": SavePreset,
    "preset": Preset,
    "delete_preset": DeletePreset,
    "allow_live": AllowLive,
    "pattern": Pattern,
}


def dump_command(command: Command) -> dict[str, Any]:
    """Return a command as data fit for JSON."""
    name = next(name for name, kind in COMMANDS.items() if kind is type(command))
    return {"type": name, **command.to_dict()}


def load_command(data: object) -> Command:
    """Read what `dump_command` gives."""
    try:
        if not isinstance(data, Mapping):
            raise refuse("a key of a JSON object", data)
        kind = COMMANDS[Choice(tuple(COMMANDS)).parse(data.get("type"))]
    except ConfigError as error:
        raise ConfigError(f"type {error}", "type") from None
    return kind.from_dict({key: value for key, value in data.items() if key != "type"})
