"""Calling the user's functions on the server's replies."""

from collections.abc import Callable
from functools import partial

from scbridge.playback.live.callbacks import Callbacks, Function
from scbridge.playback.sequencer import Sequencer
from scbridge.sc.live import LiveServer


class Replies:
    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer = sequencer
        self._callbacks = Callbacks("the server's replies")
        self._heard: set[str] = set()

    def decorator(self, address: object) -> Callable[[Function], Function]:
        if not isinstance(address, str) or not address:
            raise TypeError(f"on() takes the address of a reply, as in on('/tr'), not {address!r}.")
        server = self._sequencer.server
        if not isinstance(server, LiveServer):
            self._sequencer.remark(f"A render has no replies, so nothing is called for {address}.")
        elif address not in self._heard:
            self._heard.add(address)
            server.listen(address, partial(self._callbacks.take, address))
        return self._callbacks.decorator(address)

    def close(self) -> None:
        self._callbacks.close()
