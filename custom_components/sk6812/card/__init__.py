"""Serve the dashboard card's modules, and the WebSocket commands that it needs."""

from hashlib import sha256
from pathlib import Path

from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from .commands import async_register_commands

_ROOT = Path(__file__).parents[1]
_FOLDERS = ("www", "core/www")


async def async_setup_card(hass: HomeAssistant) -> None:
    """Register the card's modules and its WebSocket commands."""
    async_register_commands(hass)
    # The version is a folder, not a query, so that it also covers the modules' relative imports.
    base = f"/{DOMAIN}/{await hass.async_add_executor_job(_version)}"
    await hass.http.async_register_static_paths(
        [StaticPathConfig(f"{base}/{folder}", str(_ROOT / folder)) for folder in _FOLDERS]
    )
    if "frontend" in hass.config.components:
        add_extra_js_url(hass, f"{base}/www/sk6812-card.js")


def _version() -> str:
    modules = sorted(path for folder in _FOLDERS for path in (_ROOT / folder).rglob("*.js"))
    return sha256(b"".join(path.read_bytes() for path in modules)).hexdigest()[:12]
