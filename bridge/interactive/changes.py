"""The calls by which typed code changes the music, counted alike as it is logged and replayed."""

import inspect
import random
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from types import FrameType

import numpy as np

from scbridge.bridge import Bridge, sequencer_of
from scbridge.patterns.core.environment import environment
from scbridge.playback.sequencer import Sequencer
from scbridge.progress import import_before_seeding

_LIBRARY = ("scbridge", "contextlib")
_NOT_REPLAYED = "scbridge.playback.recording.recorder"


def seed_all(bridge: Bridge, seed: int) -> None:
    sequencer_of(bridge).reseed(seed)
    import_before_seeding()
    random.seed(seed)
    np.random.seed(seed % (1 << 32))


class Changes:
    """A change is one call from the user's code into ours that edits or waits, however often.

    What patterns and other threads call is not counted.
    """

    def __init__(self, bridge: Bridge) -> None:
        self.bridge, self.sequencer = bridge, sequencer_of(bridge)
        self._call: FrameType | None = None
        self._is_waiting = False

    def before_change(self, *, waits: bool) -> None:
        """Called once for each. No lock is held."""

    def edits_at(self, beat: float) -> None:
        """The latest change is taking effect."""

    def wait(self, proceed: Callable[[float], None], beats: float) -> None:
        proceed(beats)

    @contextmanager
    def counting(self) -> Iterator[None]:
        with ExitStack() as stack:
            stack.enter_context(environment.wrapping(Sequencer.editing, self._editing))
            stack.enter_context(environment.wrapping(Bridge.hush, self._hush))
            stack.enter_context(environment.wrapping(Bridge.wait, self._wait))
            stack.callback(setattr, self, "_call", None)
            yield

    @contextmanager
    def waiting(self) -> Iterator[None]:
        """In a render, patterns are read on the thread that waits."""
        self._is_waiting = True
        try:
            yield
        finally:
            self._is_waiting = False

    @property
    def is_typed(self) -> bool:
        """Whether the call at hand comes from the typed code."""
        return threading.current_thread() is threading.main_thread() and not self._is_waiting

    def _counts(self, sequencer: Sequencer, *, waits: bool = False) -> bool:
        if sequencer is not self.sequencer or not self.is_typed:
            return False
        call = frame = inspect.currentframe()
        while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in _LIBRARY:
            if frame.f_globals["__name__"] == _NOT_REPLAYED:
                return False
            call, frame = frame, frame.f_back
        if call is not self._call:
            self._call = call
            self.before_change(waits=waits)
        return True

    def _editing(
        self, proceed: Callable[[Sequencer], AbstractContextManager[float]], sequencer: Sequencer, /
    ) -> AbstractContextManager[float]:
        return self._noted(proceed(sequencer)) if self._counts(sequencer) else proceed(sequencer)

    @contextmanager
    def _noted(self, editing: AbstractContextManager[float]) -> Iterator[float]:
        with editing as beat:
            self.edits_at(beat)
            yield beat

    def _hush(self, proceed: Callable[[Bridge], None], bridge: Bridge, /) -> None:
        with sequencer_of(bridge).editing():
            proceed(bridge)

    def _wait(
        self, proceed: Callable[[Bridge, float], None], bridge: Bridge, /, beats: float
    ) -> None:
        if self._counts(sequencer_of(bridge), waits=True):
            with self.waiting():
                self.wait(lambda beats: proceed(bridge, beats), beats)
        else:
            proceed(bridge, beats)
