"""What a script from `scbridge live --log` imports, to do each thing on the beat that it had."""

import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from os import PathLike
from pathlib import Path

from scbridge.bridge import Bridge, Recording
from scbridge.checks import number
from scbridge.interactive.changes import Changes, seed_all
from scbridge.notices import tell
from scbridge.patterns.core.beats import snap
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import short_traceback

__all__ = ["Replay"]


class _CutShort(BaseException):
    """The entry has done all that it did at the prompt."""


class _RepeatedChanges(Changes):
    def __init__(self, bridge: Bridge) -> None:
        super().__init__(bridge)
        self.beat = 0.0
        self.beats: deque[float] = deque()  # of the entry's changes that are to come
        self.left: int | None = None  # how many, if the entry did not come to its end
        self._wait_ends: float | None = None

    def go_to(self, beat: float) -> None:
        if beat > self.beat:
            with self.waiting():
                self.bridge.wait(beat - self.beat)
            self.beat = beat

    def before_change(self, *, waits: bool) -> None:
        if self.left is not None:
            self.left -= 1
            if self.left < 0:
                raise _CutShort
        self._wait_ends = self.beats.popleft() if self.beats else None
        if self._wait_ends is not None and not waits:
            self.go_to(self._wait_ends)

    def wait(self, proceed: Callable[[float], None], beats: float) -> None:
        beats = number(beats, "beats", least=0)
        if self._wait_ends is not None:
            beats = max(self._wait_ends - self.beat, 0.0)
        proceed(beats)
        self.beat = snap(self.beat + beats)


class Replay:
    """Seeds `bridge`, and has it go on after a mistake, as it does at the prompt."""

    def __init__(self, bridge: Bridge, *, seed: int) -> None:
        self._bridge, self._changes = bridge, _RepeatedChanges(bridge)
        self._changes.sequencer.survives_errors = True
        sys.path.append("")  # the prompt imports from the working folder
        seed_all(bridge, seed)

    @contextmanager
    def at(self, beat: float, *changes: float, cut_after: int | None = None) -> Iterator[None]:
        """Run the block at `beat`.

        `changes` are the beats of its calls that change the music or wait, where time went by
        between them. `cut_after` is how many it made before it raised or was interrupted.
        """
        self._changes.go_to(beat)
        self._changes.beats, self._changes.left = deque(changes), cut_after
        try:
            with ExitStack() as stack:
                stack.enter_context(self._changes.counting())
                stack.enter_context(environment.wrapping(Bridge.record, self._record))
                stack.enter_context(_without_sleep())
                yield
        except (_CutShort, SystemExit):
            pass
        except Exception as error:
            if cut_after is None:
                tell(f"The entry at beat {beat:g} fails, unlike then.\n{short_traceback(error)}")

    def hush(self, beat: float) -> None:
        """Stands for Ctrl-C, and for the end of the performance."""
        self._changes.go_to(beat)
        self._bridge.hush()

    def _record(
        self,
        proceed: Callable[..., Recording],
        bridge: Bridge,
        /,
        path: str | PathLike[str],
        **options: object,
    ) -> Recording:
        if not self._changes.is_typed:  # but `scbridge play --record`
            return proceed(bridge, path, **options)
        tell(f"{path} was recorded at the prompt, and is left as it is.")
        return Recording(Path(path).expanduser().absolute(), lambda: None)


@contextmanager
def _without_sleep() -> Iterator[None]:
    """The time that the script slept is in its beats already."""
    sleep = time.sleep

    def sleep_unless_typed(seconds: float) -> None:
        if sys._getframe(1).f_globals.get("__name__") != "__main__":
            sleep(seconds)

    time.sleep = sleep_unless_typed  # type: ignore[assignment]
    try:
        yield
    finally:
        time.sleep = sleep
