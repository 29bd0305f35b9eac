"""The step that adds or changes a strip on this machine."""

from pathlib import Path
from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigEntryState,
    ConfigFlow,
    ConfigFlowResult,
)

from ..core.errors import ConfigError, OutputError
from ..core.output import open_output, require
from ..core.settings.strip import StripConfig
from ..core.settings.wire import PINS, Port
from ..strips.node import is_node
from ..strips.wired import strip_config
from . import forms

SUGGESTED_PIXELS = 60


class StripSteps(ConfigFlow):
    """One form for both a new strip and an existing one."""

    async def async_step_strip(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the settings, and try the output before saving them."""
        entry = self._get_reconfigure_entry() if self.source == SOURCE_RECONFIGURE else None
        outputs = await self.hass.async_add_executor_job(_outputs)
        values = dict(entry.data) if entry else {"pixels": SUGGESTED_PIXELS, "output": outputs[0]}
        errors, reason, faulty = {}, "", None
        if user_input is not None:
            values = forms.read_strip_form(user_input, values)
            try:
                data = forms.to_data(values)
                config = strip_config(entry, data=data) if entry else StripConfig.from_dict(data)
                await self._try_output(config, entry)
            except ConfigError as error:
                # The front end cannot show an error beside a field that lies in a section.
                field = error.key if error.key in forms.MAIN else "base"
                errors, reason, faulty = {field: "invalid"}, str(error), error.key
            except OutputError as error:
                errors, reason = {"base": error.code}, str(error)
            else:
                return self._save_strip(entry, data)
        return self.async_show_form(
            step_id="strip",
            data_schema=forms.strip_form(values, outputs, faulty),
            errors=errors,
            description_placeholders={"reason": reason},
        )

    async def _try_output(self, config: StripConfig, entry: ConfigEntry | None) -> None:
        port = config.port
        for other in self._async_current_entries(include_ignore=False):
            if other is entry or is_node(other):
                continue
            if port.shares(_port(other)):
                raise OutputError(
                    "in_use", f"{config.output} is in use by {other.title}. Choose another output."
                )
        if entry and entry.state is ConfigEntryState.LOADED and port.contends(_port(entry)):
            await self.hass.async_add_executor_job(require, config)
        else:
            await self.hass.async_add_executor_job(lambda: open_output(config).close())

    def _save_strip(self, entry: ConfigEntry | None, data: dict[str, Any]) -> ConfigFlowResult:
        if entry is None:
            return self.async_create_entry(title=data["name"], data=data)
        title = entry.title if data["name"] == entry.data.get("name") else data["name"]
        if entry.update_listeners:  # It is running, and reloads itself.
            return self.async_update_and_abort(entry, title=title, data=data)
        return self.async_update_reload_and_abort(entry, title=title, data=data)


def _port(entry: ConfigEntry) -> Port:
    return StripConfig(pixels=1, output=entry.data["output"]).port


def _outputs() -> list[str]:
    """List the outputs to offer, the likeliest first."""
    # One digit only: a Pi 5's spidev10.0 is its boot EEPROM, not a bus on the header.
    buses = sorted(str(path) for path in Path("/dev").glob("spidev[0-9].0"))
    first = ["spi", "virtual"] if "/dev/spidev0.0" in buses else ["virtual", "spi"]
    others = [f"spi:{bus}" for bus in buses if bus != "/dev/spidev0.0"]
    return first + others + [f"{kind}:{pin}" for kind, pins in PINS.items() for pin in pins]
