"""Reads what a node sends, taking none of it on trust."""

from dataclasses import dataclass, replace
from math import isfinite
from typing import Any

from homeassistant.util.color import color_rgbw_to_rgb

from ..core.errors import ConfigError, Sk6812Error, UnreachableError
from ..core.interface import plain_data
from ..core.interface.state import Finding, Look, StripInfo, StripState
from ..core.settings.values import Text

_LINE = Text(256)


@dataclass(frozen=True)
class NodeInfo:
    """Who a node says it is."""

    id: str
    name: str
    version: str
    edit: bool  # Its strips may be changed over the API.


def load_node(data: Any) -> tuple[NodeInfo, list[tuple[StripInfo, StripState]]]:
    """Read a snapshot of the whole node."""
    texts = {key: _LINE.parse(data["node"][key]) for key in ("id", "name", "version")}
    node = NodeInfo(**texts, edit=data["node"].get("edit") is True)
    strips = []
    for strip in data["strips"]:
        info = plain_data.load(StripInfo, strip["info"])
        for text in (info.id, info.name):
            _LINE.parse(text)
        strips.append((info, load_state(info, strip["state"])))
    return node, strips


def load_state(info: StripInfo, data: object) -> StripState:
    """Read a state, which must fit the strip."""
    state = plain_data.load(StripState, data)
    if not state.looks or any(segment.key not in state.looks for segment in info.segments):
        raise ValueError("a light has no look")
    if "segment_tuning" in info.features and state.tunings.keys() != state.looks.keys():
        raise ValueError("a light has no tuning")
    if not all(map(isfinite, (info.volts, state.current_ma, state.energy_wh, state.frame_rate))):
        raise ValueError("a reading is not a number")
    error, findings = state.error and printable(state.error), state.findings
    # A node of version 0.1 makes no finding of a failed output, and may keep a look with a white
    # level for a strip that no longer has the LED.
    if error and all(finding.code != "output_failed" for finding in findings):
        findings += (Finding(code="output_failed", severity="error", message=error),)
    looks = state.looks
    if "W" not in info.order:
        looks = {key: _without_white(look) for key, look in looks.items()}
    return replace(state, error=error, findings=findings, looks=looks)


def _without_white(look: Look) -> Look:
    if look.rgbw is None:
        return look
    return replace(look, rgbw=None, rgb=color_rgbw_to_rgb(*look.rgbw))


def load_error(error: Any) -> Sk6812Error:
    """Read why the node turned a request down."""
    message = printable(error["message"])
    if error["code"] == "invalid":
        return ConfigError(message, error["key"] and printable(error["key"]))
    return UnreachableError(message)


def printable(text: object) -> str:
    """Return a stranger's text as one line, fit for a log."""
    return "".join(char if char.isprintable() else " " for char in str(text)[:1000])
