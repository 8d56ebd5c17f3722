"""Keeps an engine connected to the right output of a sound server, and knows which that is."""

import threading

from scbridge.sc.audio.devices import AudioDevice
from scbridge.sc.audio.sound_server import Playback, SoundServer
from scbridge.sc.processes.child import Child

_TICK = 0.1  # a change is many lines, which are taken together
_MISSES = 3  # a tool may fail once, and a new stream takes a moment to appear


class OutputWatcher:
    """`trouble` says why the engine must start again, once it must."""

    def __init__(
        self,
        server: SoundServer,
        pid: int,
        wanted: AudioDevice | None,
        source: AudioDevice | None = None,
    ) -> None:
        self.trouble = ""
        self.playback = Playback(None)
        self._server, self._pid, self._wanted, self._source = server, pid, wanted, source
        self._changed, self._closed = threading.Event(), threading.Event()
        self._seen, self._misses = False, 0
        self._monitor = Child(server.monitor, on_line=self._read)
        self._look()
        threading.Thread(target=self._watch, name="scbridge outputs", daemon=True).start()

    @property
    def has_stream(self) -> bool:
        return self._seen

    def stop(self) -> None:
        self._closed.set()
        self._monitor.stop()

    def _read(self, line: str) -> None:
        if self._server.is_change(line):
            self._changed.set()

    def _watch(self) -> None:
        while not self._closed.wait(_TICK) and not self.trouble:
            if not self._monitor.running:
                self.trouble = f"{self._server.name} has stopped"
            elif self._changed.is_set():
                self._changed.clear()
                self._look()

    def _look(self) -> None:
        self._server.connect(self._pid, self._wanted, self._source)
        if playback := self._server.playback(self._pid):
            self.playback, self._seen, self._misses = playback, True, 0
        elif self._seen:
            self._misses += 1
            self._changed.set()
            if self._misses >= _MISSES:
                self.trouble = f"{self._server.name} has dropped its sound"
