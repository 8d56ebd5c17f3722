"""What is needed of a server's clock. Its times are seconds from 1900, and ours are monotonic."""

import time
from typing import Protocol

from scbridge.sc.monotonic import monotonic

_SECONDS_1900_TO_1970 = 2208988800


def wall_offset() -> float:
    """The server's time less ours, if its date agrees with ours."""
    return time.time() - monotonic() + _SECONDS_1900_TO_1970


def timetag(seconds: float) -> int:
    return int(seconds * 2**32)


class Clock(Protocol):
    @property
    def locked(self) -> bool:
        """Whether `server_time` can be trusted. While not, bundles go untimed."""

    @property
    def difference(self) -> float | None:
        """The server's date less ours, plus its output latency where that is unknown."""

    def server_time(self, time: float, *, vital: bool) -> float | None:
        """When a bundle that is due at our `time` must run. None if it is to be left out."""

    def restart(self) -> None:
        """The server has lost our nodes, and its date may be anything."""

    def close(self) -> None: ...
