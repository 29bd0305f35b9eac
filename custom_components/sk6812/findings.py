"""Repairs, from what the core finds wrong with a strip's machine."""

from collections.abc import Mapping, Sequence

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry, ConfigEntryChange
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from .const import DOMAIN, Sk6812ConfigEntry
from .core.interface.state import Finding
from .markdown import code_block, escape
from .strips.node import is_node
from .wording import in_labels

SEVERITIES = {"error": ir.IssueSeverity.ERROR, "warning": ir.IssueSeverity.WARNING}
BOOT_FINDINGS = ("spi_off", "buffer_too_small", "core_clock", "audio_conflict")
"""The findings that an edit to a boot file cures. Each has a text of its own."""

Report = Mapping[str, tuple[str, Sequence[Finding]]]
"""The name and findings of each of an entry's strips, by the identifier of its device."""


@callback
def async_setup_findings(hass: HomeAssistant) -> None:
    """Drop an entry's repairs when it is removed or disabled.

    An unload would be the wrong moment: an entry that never loaded has none, and a reload would
    bring back the repairs that a person chose to ignore.
    """

    @callback
    def entry_changed(change: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN and (change is ConfigEntryChange.REMOVED or entry.disabled_by):
            async_report(hass, entry, {})

    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, entry_changed)


@callback
def async_follow(hass: HomeAssistant, entry: Sk6812ConfigEntry) -> None:
    """Keep a loaded entry's repairs in step with its strips."""
    strips = entry.runtime_data
    reported: Report | None = None

    @callback
    def update() -> None:
        nonlocal reported
        report = {key: (strip.info.name, strip.state.findings) for key, strip in strips.items()}
        if report != reported:
            reported = report
            async_report(hass, entry, report)

    update()
    for strip in strips.values():
        entry.async_on_unload(strip.subscribe(update))


@callback
def async_report(hass: HomeAssistant, entry: ConfigEntry, report: Report) -> None:
    """Make these an entry's only repairs."""
    prefix = f"{entry.entry_id}:"
    current = {
        f"{prefix}{device}:{finding.code}": (name, finding)
        for device, (name, findings) in report.items()
        for finding in findings
        if finding.severity in SEVERITIES
    }
    for domain, issue_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN and issue_id.startswith(prefix) and issue_id not in current:
            ir.async_delete_issue(hass, DOMAIN, issue_id)
    for issue_id, (name, finding) in current.items():
        key, placeholders = _text(hass, entry, finding)
        ir.async_create_issue(
            hass,
            DOMAIN,
            issue_id,
            is_fixable=False,
            severity=SEVERITIES[finding.severity],
            translation_key=key,
            # Only titles, which are plain text, show the name.
            translation_placeholders={"name": name, **placeholders},
        )


def _text(hass: HomeAssistant, entry: ConfigEntry, finding: Finding) -> tuple[str, dict[str, str]]:
    """Return a finding's translation key and placeholders."""
    details = finding.details
    if finding.code in BOOT_FINDINGS and details.keys() >= {"file", "lines", "steps"}:
        refused = (finding.code, finding.severity) == ("core_clock", "error")
        return "core_clock_refused" if refused else finding.code, {
            "file": escape(details["file"]),
            "lines": code_block(details["lines"]),
            "steps": escape(details["steps"]),
        }
    key = "output_failed" if finding.code == "output_failed" else "finding"
    # A node's cure is a key of its file.
    message = finding.message if is_node(entry) else in_labels(hass, finding.message)
    return key, {"message": escape(message)}
