"""Fixtures and rules for every test, with or without Home Assistant installed."""

import os
from importlib.util import find_spec

import pytest

from tests.rig.machine import HOME
from tests.rig.pi import Pi

if find_spec("hypothesis"):
    from hypothesis import HealthCheck, settings

    settings.register_profile(
        "steady",
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
    settings.load_profile("steady")


@pytest.fixture
def pi():
    """A freshly booted emulated Pi 4."""
    if not HOME.is_dir():
        pytest.skip("needs the emulated Pi: run as root under tests/rig/vpi")
    return Pi()


def _forbid_skip(report):
    if os.environ.get("CI") and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _forbid_skip((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _forbid_skip((yield))
