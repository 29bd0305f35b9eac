"""The steps that add or change a segment, on this machine or on a node."""

from dataclasses import replace
from typing import Any, TypeVar
from uuid import uuid4

import numpy as np
import probatio
from homeassistant.data_entry_flow import FlowHandler, FlowResult

from ..core.errors import ConfigError, Sk6812Error
from ..core.settings.segment import SegmentConfig
from ..core.settings.strip import StripConfig
from .fields import Values, fields_for, merged
from .refusals import refusal

SHAPES = {
    "run": ("name", "start", "pixels", "reverse"),
    "rectangle": ("name", "x", "y", "width", "height", "reverse"),
}

_Result = TypeVar("_Result", bound=FlowResult[Any, Any])


def segment_form(shape: str, values: Values) -> probatio.Schema:
    """Return the form for a run or a rectangle, filled in with these settings."""
    return probatio.Schema(fields_for(SegmentConfig, SHAPES[shape], values, required=True))


def _free_place(strip: StripConfig) -> dict[str, Any] | None:
    """Return the longest run that no segment has, and a free rectangle at its start."""
    picture = strip.picture
    free = np.ones(picture.pixels, bool)
    for segment in strip.segment:
        free[strip.pixels_of(segment)] = False
    runs = np.flatnonzero(np.diff(free, prepend=False, append=False)).reshape(-1, 2)
    if not len(runs):
        return None
    start, stop = runs[np.diff(runs).argmax()].tolist()
    x, y = int(picture.x[start]), int(picture.y[start])
    taken_x, taken_y = picture.x[~free], picture.y[~free]
    right = int(taken_x[(taken_y == y) & (taken_x > x)].min(initial=picture.width))
    below = (taken_y > y) & (x <= taken_x) & (taken_x < right)
    bottom = int(taken_y[below].min(initial=picture.height))
    rectangle = {"x": x, "y": y, "width": right - x, "height": bottom - y}
    return {"start": start, "pixels": stop - start, **rectangle}


class SegmentSteps(FlowHandler[Any, _Result, Any]):
    """The forms of a segment. A flow leads in with `_edit_segment`, and gives `_save_segment`."""

    _strip: StripConfig
    _before: SegmentConfig | None
    _offered: Values

    async def _save_segment(self, segment: SegmentConfig) -> _Result:
        """Keep the segment and end the flow, or raise Sk6812Error. A new one has no id."""
        raise NotImplementedError

    async def _strip_now(self) -> StripConfig:
        """Return the settings that a submitted segment must fit."""
        return self._strip

    async def _edit_segment(self, strip: StripConfig, key: str | None = None) -> _Result:
        self._strip = strip
        before = self._before = next((one for one in strip.segment if one.key == key), None)
        if before:
            self._offered = before.to_dict()
            return await self._segment_step("rectangle" if before.rectangle else "run", None)
        if (place := _free_place(strip)) is None:
            return self.async_abort(reason="no_room")
        self._offered = place
        return await (self.async_step_shape() if strip.picture.is_matrix else self.async_step_run())

    async def async_step_shape(self, user_input: dict[str, Any] | None = None) -> _Result:
        """Ask which kind of segment a matrix gets."""
        return self.async_show_menu(step_id="shape", menu_options=["rectangle", "run"])

    async def async_step_run(self, user_input: dict[str, Any] | None = None) -> _Result:
        """Ask for a run of pixels."""
        return await self._segment_step("run", user_input)

    async def async_step_rectangle(self, user_input: dict[str, Any] | None = None) -> _Result:
        """Ask for a rectangle."""
        return await self._segment_step("rectangle", user_input)

    async def _segment_step(self, shape: str, typed: dict[str, Any] | None) -> _Result:
        error = None
        if typed is not None:
            values = merged({"id": self._before and self._before.key}, typed, SHAPES[shape])
            try:
                self._strip = await self._strip_now()
                segment = await self.hass.async_add_executor_job(self._checked, values)
                return await self._save_segment(segment)
            except Sk6812Error as caught:
                error = caught
        errors, reason = refusal(self.hass, error, shape, SHAPES[shape])
        picture = self._strip.picture
        return self.async_show_form(
            step_id=shape,
            data_schema=segment_form(shape, typed or self._offered),
            errors=errors,
            description_placeholders={
                "reason": reason,
                "last": str(picture.pixels - 1),
                "columns": str(picture.width),
                "rows": str(picture.height),
            },
        )

    def _checked(self, values: Values) -> SegmentConfig:
        segment = SegmentConfig.from_dict(values)
        others = [other for other in self._strip.segment if other.key != values.get("id")]
        # Two segments that already share a name can still be moved.
        renamed = not self._before or self._before.name != segment.name
        if renamed and segment.name.casefold() in (other.name.casefold() for other in others):
            raise ConfigError(f"another segment is named {segment.name!r}. Rename one.", "name")
        replace(self._strip, segment=(*others, replace(segment, id=uuid4().hex)))  # It checks.
        return segment
