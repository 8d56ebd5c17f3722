"""The SynthDefs that a server holds for us, and freeing those unused for longest.

Each redefinition of a sound is a new SynthDef, and a stock scsynth has room for 1,024.
"""

import math
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress

from scbridge.sc.errors import ROOM_FOR_SYNTHDEFS, LimitError, ServerError
from scbridge.sc.live import LiveServer
from scbridge.sc.server import Server
from scbridge.synthdefs.definition import SynthDef

MOST_ON_SHARED_SERVER, MOST_ON_OWN_ENGINE = 256, 2048
_GRACE_SECONDS = 1.0
_NEVER = -math.inf


class LoadedDefinitions:
    """Only what a note has claimed is ever freed, as the next note loads it again.

    A synth that is running does not need its SynthDef any more.
    """

    def __init__(self, server: Server, now: Callable[[], float]) -> None:
        self._server, self._now = server, now
        self._loaded: set[SynthDef] = set()
        self._needed_until: dict[SynthDef, float] = {}
        self._arriving: Counter[str] = Counter()
        self._epoch, self._sent_again_at = 0, -math.inf
        self._lock = threading.Lock()
        self._freeing = threading.Lock()  # held until the server has answered

    def __contains__(self, definition: SynthDef) -> bool:
        return definition in self._loaded

    def claim(self, definition: SynthDef, time: float) -> bool:
        """Whether it is on the server, where it then stays until `time`. This takes no lock.

        It marks and then looks; freeing takes away and then looks. One sees the other.
        """
        if time > self._needed_until.get(definition, _NEVER):
            self._needed_until[definition] = time
        return definition in self._loaded

    def load(self, definition: SynthDef) -> None:
        epoch, (name, data) = self._epoch, definition.compiled
        if len(self._loaded) >= (most := self._most()):
            self._free_idle(len(self._loaded) - int(most * 0.9))
        with self._freeing:
            self._arriving[name] += 1
        try:
            try:
                self._server.load_synthdef(name, data)
            except LimitError as error:
                if ROOM_FOR_SYNTHDEFS not in str(error) or not self._free_idle(len(self._loaded)):
                    raise
                self._server.load_synthdef(name, data)
            with self._lock:
                if epoch == self._epoch:
                    self._loaded.add(definition)
            if definition.is_replaceable or definition in self._needed_until:
                self.claim(definition, self._now())
        finally:
            with self._freeing:
                self._arriving -= Counter([name])

    def _most(self) -> float:
        if not isinstance(self._server, LiveServer):
            return math.inf
        return MOST_ON_SHARED_SERVER if self._server.pid is None else MOST_ON_OWN_ENGINE

    def _free_idle(self, count: int) -> bool:
        """Whether it freed any. Those that have been replaced go first."""
        if not isinstance(self._server, LiveServer):
            return False
        with self._freeing:
            names, needed = set(), self._needed_until
            with self._lock:
                idle_since = self._now() - _GRACE_SECONDS
                idle = [one for one in self._loaded if needed.get(one, math.inf) < idle_since]
                for one in sorted(idle, key=lambda one: (one.is_wanted, needed[one]))[:count]:
                    self._loaded.remove(one)
                    if needed[one] >= idle_since:
                        self._loaded.add(one)
                    else:
                        del needed[one]
                        names.add(one.compiled[0])
                # Equal SynthDefs have one name.
                names -= {*self._arriving, *(one.compiled[0] for one in self._loaded)}
            self._server.free_synthdefs(names)
        return bool(names)

    def send_again(self) -> None:
        """Another client may have freed one that has just played. The server does not say which.

        Notes go on meanwhile, as the one that it misses may not be ours at all.
        """
        with self._lock:
            if (now := self._now()) < self._sent_again_at + _GRACE_SECONDS:
                return
            self._sent_again_at, since = now, now - 2 * _GRACE_SECONDS
            recent = [one for one in self._loaded if self._needed_until.get(one, since) > since]
        with suppress(ServerError):  # the next refusal brings another try
            for definition in recent:
                self.load(definition)

    def forget(self) -> list[SynthDef]:
        """The server has lost them all. Returns those worth loading again, the latest first."""
        with self._lock:
            self._epoch += 1
            lost, self._loaded = self._loaded, set()
            needed, self._needed_until = self._needed_until, {}
        wanted = [one for one in lost if one.is_wanted]
        return sorted(wanted, key=lambda one: -needed.get(one, math.inf))

    def close(self) -> None:
        """Or each edit and run of a script would leave one more on the server."""
        if isinstance(self._server, LiveServer):
            with self._lock:
                claimed = [one for one in self._loaded if one in self._needed_until]
            self._server.disposable_synthdefs = {one.compiled[0] for one in claimed}
