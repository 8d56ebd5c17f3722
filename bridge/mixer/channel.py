"""Where a note goes on its way to the output."""

from collections.abc import Hashable
from dataclasses import dataclass

from scbridge.loading.lookup import Insert


@dataclass(eq=False)
class Channel:
    """The effects and fades of a player, Pfx or Ndef. The mixer builds it for the first note."""

    inserts: tuple[Insert, ...] = ()
    key: Hashable = None  # channels with the same key are one; itself unless given
    opens: tuple[float, float] | None = None  # when it fades in, and for how long
    closed_by: float | None = None  # when it has faded out for good

    def __post_init__(self) -> None:
        if self.key is None:
            self.key = self


Route = tuple[Channel, ...]  # outermost first
