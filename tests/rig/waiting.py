"""Wait for a condition instead of for a time, so that tests hold on a busy machine."""

import asyncio
import inspect
import time

TIMEOUT_S = 20
_POLL_S = 0.01


def eventually(condition, timeout=TIMEOUT_S, describe=None):
    """Return the first true result of `condition()`; `describe()` explains a failure."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        _check(deadline, condition, describe)
        time.sleep(_POLL_S)
    return result


async def eventually_async(condition, timeout=TIMEOUT_S, describe=None):
    """As `eventually`, while the event loop runs on. The condition may be async."""
    deadline = time.monotonic() + timeout
    while True:
        result = condition()
        if inspect.isawaitable(result):
            result = await result
        if result:
            return result
        _check(deadline, condition, describe)
        await asyncio.sleep(_POLL_S)


def _check(deadline, condition, describe):
    if time.monotonic() > deadline:
        raise AssertionError(describe() if describe else f"{condition!r} never held")
