"""`sb.link`: one tempo and one bar with Ableton Live and whatever else speaks Link."""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from scbridge.bridge import current
from scbridge.checks import import_extra, number
from scbridge.devices.device import Device, DeviceHandle, opened, rendering, warns_as_a_device
from scbridge.devices.link_follower import LinkFollower
from scbridge.devices.timed_outlet import checked_delay
from scbridge.live import session_of
from scbridge.patterns.core.beats import BAR
from scbridge.patterns.core.handles import unwrap
from scbridge.sc.monotonic import monotonic
from scbridge.timing.scheduler import Scheduler

# Link starts half a second late if it is enabled before its own thread has begun to listen.
_WAKING_SECONDS = 0.05
_SEARCH_SECONDS = 0.6
_JOINING_SECONDS = 0.05  # from seeing a peer to having its tempo


class LinkPeer(Device):
    peer: Any = None
    _follower: LinkFollower | None = None

    def __init__(self, scheduler: Scheduler | None, quantum: float, delay: float) -> None:
        super().__init__("Link")
        if scheduler is None:
            return
        peer = self.peer = _new_peer(scheduler.tempo.bpm)
        time.sleep(_WAKING_SECONDS)
        with scheduler.lock:
            follower = self._follower = LinkFollower(scheduler, peer)
            self.adjust(quantum, delay)
            follower.offer_our_place()
        peer.enabled = True
        deadline = monotonic() + _SEARCH_SECONDS
        while not peer.num_peers and monotonic() < deadline:
            time.sleep(0.01)
        time.sleep(_JOINING_SECONDS)
        follower.start()

    def adjust(self, quantum: float, delay: float) -> None:
        if self._follower:
            self.peer.quantum, self._follower.delay = quantum, delay

    def _release(self) -> None:
        if self._follower:
            self._follower.stop()
            self.peer.enabled = False
        self.peer = self._follower = None


@warns_as_a_device
class Link(DeviceHandle[LinkPeer]):
    """Our place in a Link group. Closing it leaves the group, and keeps the tempo."""

    @property
    def peers(self) -> int:
        """How many other programs are in the group."""
        peer = self._inner.peer
        return int(peer.num_peers) if peer else 0

    def __repr__(self) -> str:
        return super().__repr__() if self._inner.closed else f"<Link, peers: {self.peers}>"


def _new_peer(bpm: float) -> Any:
    aalink = import_extra("aalink", "link")

    async def make() -> Any:
        return aalink.Link(bpm)

    # It must be made in an event loop, which it does not need later. This thread may have its own.
    with ThreadPoolExecutor(1) as elsewhere:
        return elsewhere.submit(asyncio.run, make()).result()


def link(*, quantum: float = BAR, delay: float = 0.0) -> Link:
    """Join the Ableton Link group on the local network, and take its tempo and bar lines.

    From then on `bridge.bpm` follows the group and sets it. `quantum` is the beats in a bar.
    `delay` is the seconds by which we play behind the group; negative, ahead of it.
    """
    beats, seconds = number(quantum, "quantum", above=0), checked_delay(delay)
    bridge = current()
    scheduler = None if rendering() else session_of(bridge).scheduler
    device = opened(("link", scheduler), lambda: Link(LinkPeer(scheduler, beats, seconds)))
    unwrap(device).adjust(beats, seconds)
    return device
