"""Home Assistant's translated errors, made from the core's."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypeVar

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN
from .core.errors import ConfigError, Sk6812Error

_E = TypeVar("_E", bound=HomeAssistantError)


def translated(kind: type[_E], key: str, **placeholders: object) -> _E:
    """Build an error whose message is `exceptions.<key>` in the translations."""
    return kind(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


@contextmanager
def command_errors() -> Iterator[None]:
    """Translate what goes wrong in building or sending a command."""
    try:
        yield
    except ConfigError as error:
        raise translated(ServiceValidationError, "invalid_command", reason=error) from error
    except Sk6812Error as error:
        raise translated(HomeAssistantError, "command_failed", reason=error) from error
