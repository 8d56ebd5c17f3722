"""Instruments whose notes leave for another program rather than for scsynth."""

from collections.abc import Mapping
from typing import Any

from scbridge.sounds.base import Instrument


class Outlet(Instrument):
    """It is silent in a render. Both methods run on the scheduler's thread, and must not wait."""

    def _send(
        self, time: float, freq: Any, amp: Any, sustain: float, event: Mapping[str, Any]
    ) -> None:
        """Take a note that is due at `time`, on the monotonic clock, for `sustain` seconds."""
        raise NotImplementedError

    def _hush(self, time: float) -> None:
        """Forget the notes that are due from `time` on, and end those that sound then."""
        raise NotImplementedError
