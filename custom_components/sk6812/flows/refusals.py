"""What a form says when the core or a node turns its input down."""

from collections.abc import Collection

from homeassistant.core import HomeAssistant, callback

from ..core.errors import ConfigError, OutputError, Sk6812Error, UnreachableError
from ..strips.node_api import ReadOnlyError, StaleError, TokenError, VersionError
from ..wording import in_labels

NODE_ERRORS: dict[type[Sk6812Error], str] = {
    TokenError: "invalid_auth",
    VersionError: "unsupported_version",
    UnreachableError: "cannot_connect",
    ReadOnlyError: "read_only",
    StaleError: "stale",
}


@callback
def refusal(
    hass: HomeAssistant, error: Sk6812Error | None, step: str, beside: Collection[str] = ()
) -> tuple[dict[str, str], str]:
    """Return a form's errors and their reason. Only the fields in `beside` can show their own."""
    match error:
        case None:
            return {}, ""
        case ConfigError(key=str(key)) if key in beside:
            errors = {key: "invalid"}
        case ConfigError():
            errors = {"base": "invalid"}
        case OutputError():
            errors = {"base": error.code}
        case _:
            return {"base": NODE_ERRORS[type(error)]}, str(error)
    return errors, in_labels(hass, error, step)
