"""Telling the user about things that happen in the background."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from scbridge.sc.monotonic import monotonic

log = logging.getLogger("scbridge")

_QUIET_SECONDS = 30.0
_REMEMBERED = 256
_last_shown: dict[str, float] = {}


def tell(text: str) -> None:
    log.warning("scbridge: %s", text)


def tell_once(text: str) -> None:
    """Like `tell`, but trouble that goes on is not repeated for a while."""
    now = monotonic()
    if now - _last_shown.get(text, -_QUIET_SECONDS) >= _QUIET_SECONDS:
        if len(_last_shown) > _REMEMBERED:
            _last_shown.clear()
        _last_shown[text] = now
        tell(text)


@contextmanager
def diverted_to(handler: logging.Handler) -> Iterator[None]:
    log.addHandler(handler)
    log.propagate = False
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.propagate = True


def forget() -> None:
    """A new bridge is a fresh start."""
    _last_shown.clear()
