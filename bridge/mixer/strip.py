"""A channel as it stands on the server.

strip: bypass, body, effects, sends, fader
body: inner strips, voices, the user's groups
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from scbridge.mixer.channel import Chain, Channel
from scbridge.mixer.frames import Frame
from scbridge.patterns.events.mix import MixSource
from scbridge.synthdefs.wiring import BusRole


@dataclass(eq=False)
class Strip:
    channel: Channel
    depth: int
    created_at: float
    chain: Chain
    frame: Frame = field(init=False)
    voices: int = 0
    bus: MixSource | None = None  # that it works on, in place of the outputs
    first: int = 0  # the number of that bus
    width: int = 2
    bypass: int = 0  # the first bus of its bypass, or of the copy that a return makes
    nesting: tuple[int, int] = (0, 0)  # how many players' and patterns' bypasses it is within
    pairs: list[int] = field(default_factory=list)  # of its channels, those that effects work on
    sends: Chain | None = None  # its level too
    inner: dict[Hashable, Strip] = field(default_factory=dict)
    order: list[Strip | None] = field(default_factory=list)  # of those, and None for the voices
    ordered_at: float = 0.0
    users: int = 0
    used_until: float = 0.0
    gone: bool = False

    @property
    def nodes(self) -> tuple[int, ...]:
        return (*self.frame, self.voices, *([self.chain.before] if self.sends else []))

    def all(self) -> Iterator[Strip]:
        yield self
        for strip in list(self.inner.values()):
            yield from strip.all()

    def bus_uses(self, fading: bool = True) -> set[tuple[MixSource, BusRole]]:
        """Its own, without those of the strips inside it."""
        chains = (self.chain, self.sends) if self.sends else (self.chain,)
        connections = (one for chain in chains for one in chain.connections(fading))
        return {*self.channel.bus_uses, *((one.bus.whole, one.role) for one in connections)}

    def feeds(self, bus: MixSource | None, levels: int = -1) -> bool:
        """Whether it writes to `bus`, or a strip up to so many `levels` inside it does."""
        if any(one is bus and role <= BusRole.CHANGES for one, role in self.bus_uses()):
            return True
        return bool(levels) and any(one.feeds(bus, levels - 1) for one in self.inner.values())

    def enter(self) -> Hashable:
        """Count it among the bypasses that it is within, and say which others it is never inside.

        Those of a Pfx are counted apart, as a player's strip may be put around them later.
        """
        if self.channel.returns:
            return "return"
        own, scopes = self.nesting
        is_scope = self.channel.owner is not None
        self.nesting = (own, scopes + 1) if is_scope else (own + 1, scopes)
        return is_scope, self.nesting[is_scope]

    def silent_by(self) -> float:
        ends: dict[Strip, float] = {}
        inner = dict.fromkeys(self.inner.values())
        for strip in {**{one: None for one in self.order if one and one in inner}, **inner}:
            if strip.channel.returns and strip.bus:  # what feeds it comes before it
                fed = [end for other, end in ends.items() if other.feeds(strip.bus)]
                strip.used_until = max([strip.used_until, *fed])
            ends[strip] = 0.0 if strip.channel.is_control else strip.silent_by()
        end = max(max([self.used_until, *ends.values()]) + self.chain.tail, self.chain.rings_until)
        return min(end, self.channel.closed_by or end)
