"""Telling the user about things that happen in the background."""

import logging
from collections.abc import Hashable, Iterable, Iterator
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


class Told:
    """What one bridge has said of settings that have no effect. Each is said once."""

    def __init__(self) -> None:
        self._topics: set[Hashable] = set()

    def __contains__(self, text: str) -> bool:
        return text in self._topics

    def say(self, text: str, topic: Hashable = None) -> None:
        if (topic or text) not in self._topics:
            self._topics.add(topic or text)
            tell(text)

    def withhold(self, topic: Hashable) -> None:
        self._topics.add(topic)

    def say_all(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.say(text)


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
