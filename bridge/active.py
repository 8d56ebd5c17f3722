"""Which bridge is the current one, and who runs the script that uses it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from scbridge.patterns.players import output as stage
from scbridge.sc.errors import BridgeError

if TYPE_CHECKING:
    from scbridge.bridge import Bridge
    from scbridge.ndef import Ndef
    from scbridge.patterns.core.beats import Quant
    from scbridge.patterns.pattern import Pattern
    from scbridge.patterns.players.player import Player
    from scbridge.playback.sequencer import Sequencer


class Rerun(Protocol):
    """Stands between a file that is run again and the calls that would double something."""

    def play(self, sequencer: Sequencer, pattern: Pattern, quant: Quant | None) -> Player | None:
        """The player, or None to have it started as usual."""

    def ndef_played(self, ndef: Ndef) -> None: ...

    def connect(self, address: tuple[str, int], connect: Callable[[], Bridge]) -> Bridge: ...


# The newest is the current one; when it closes, the one before it is again.
open_bridges: list[Bridge] = []
# While `scbridge play` or `scbridge render` runs a script, boot and connect give this bridge.
script_bridge: Bridge | None = None
rerun: Rerun | None = None  # set in watch mode


class NoBridge(BridgeError, RuntimeError):
    pass


def current() -> Bridge:
    """The bridge that patterns play on: the newest that is still open."""
    if not open_bridges:
        raise NoBridge(
            "No bridge is open. Call sb.boot() or sb.connect(host) first, "
            "or run the script with `scbridge play` or `scbridge render`."
        )
    return open_bridges[-1]


def current_sequencer() -> Sequencer:
    return current()._sequencer


def sequencers() -> list[Sequencer]:
    """Those of the open bridges, with the current one's last."""
    return [bridge._sequencer for bridge in open_bridges]


stage.find_stage = lambda: current_sequencer() if open_bridges else None
stage.no_stage_error = NoBridge
