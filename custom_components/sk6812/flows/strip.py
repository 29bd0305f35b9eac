"""The step that adds or changes a strip, on this machine or on a node."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any, Protocol

from homeassistant.components.file_upload import process_uploaded_file
from homeassistant.config_entries import ConfigFlow, ConfigFlowResult
from homeassistant.helpers.translation import async_load_integrations

from ..const import DOMAIN
from ..core.errors import ConfigError, Sk6812Error
from ..core.layout import MAX_MAP_BYTES, read_map
from ..core.output.header import drawing
from ..core.settings.port import parse_port
from ..core.settings.strip import StripConfig
from ..markdown import code_block
from ..wording import output_label
from . import forms
from .fields import Values
from .refusals import refusal

SUGGESTED_PIXELS = 60


class StripHome(Protocol):
    """Where the settings of the strip in the form are kept."""

    hidden: Collection[str]
    """The DMX keys and choices that do not work there."""
    outputs: list[str]
    """The outputs to offer, the likeliest first."""

    @property
    def settings(self) -> Values:
        """What is kept now, segments included; nothing for a new strip."""

    async def save_strip(self, config: StripConfig) -> ConfigFlowResult:
        """Keep the settings and end the flow, or raise Sk6812Error."""


class StripSteps(ConfigFlow):
    """One form for a new strip and an existing one, wherever it is."""

    _home: StripHome
    _values: Values

    async def _edit_strip(self, home: StripHome) -> ConfigFlowResult:
        await async_load_integrations(self.hass, {DOMAIN})  # The labels.
        self._home = home
        self._values = home.settings or {"pixels": SUGGESTED_PIXELS, "output": home.outputs[0]}
        return self._show_strip()

    async def _submit_strip(self, typed: dict[str, Any]) -> ConfigFlowResult:
        self._values = forms.read_strip_form(typed, self._values, self._home.hidden)
        try:
            # An upload can be read only once, so it joins the values even if they are refused.
            if upload := typed.get("layout", {}).get(forms.MAP_FILE):
                content = await self.hass.async_add_executor_job(self._read_upload, upload)
                self._values = forms.with_map(self._values, content)
            values = {**self._values, "segment": self._home.settings.get("segment", [])}
            config = await self.hass.async_add_executor_job(forms.to_config, values)
            return await self._home.save_strip(config)
        except Sk6812Error as error:
            return self._show_strip(error)

    def _read_upload(self, upload: str) -> Values:
        try:
            with process_uploaded_file(self.hass, upload) as path, path.open("rb") as file:
                data = file.read(MAX_MAP_BYTES + 1)
        except ValueError:
            raise ConfigError("the uploaded map is gone. Upload it again.", "map") from None
        return read_map(data)

    def _show_strip(self, error: Sk6812Error | None = None) -> ConfigFlowResult:
        outputs = [*self._home.outputs, self._values.get("output", self._home.outputs[0])]
        labels = {output: output_label(self.hass, output) for output in outputs}
        # The front end cannot show an error beside a field that lies in a section.
        errors, reason = refusal(self.hass, error, "strip", forms.MAIN)
        return self.async_show_form(
            step_id="strip",
            data_schema=forms.strip_form(self._values, labels, self._home.hidden, error),
            errors=errors,
            description_placeholders={
                "reason": reason,
                "header": _header(self._values.get("output", ""), outputs),
            },
        )


def _header(chosen: str, outputs: list[str]) -> str:
    """Draw the header where there is a free choice of pins, with arrows at the chosen ones."""
    if not any(output.startswith("pio:") for output in outputs):
        return ""
    gpios: tuple[int, ...] = ()
    with suppress(ConfigError):
        gpios = parse_port(chosen).gpios
    return code_block(f"From above, USB ports at the bottom:\n\n{drawing(gpios)}")
