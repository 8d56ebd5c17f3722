"""Keeping what is typed, with its beats, in a file that is a whole script at every moment."""

import math
import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from copy import copy
from pathlib import Path

from scbridge.bridge import Bridge
from scbridge.cli.repl.log_script import TypedEntry, header, hush_line
from scbridge.interactive.changes import Changes, seed_all
from scbridge.live import session_of
from scbridge.notices import tell, tell_once
from scbridge.patterns.core.atomic import replacing
from scbridge.patterns.core.beats import snap
from scbridge.sc.monotonic import monotonic
from scbridge.timing.cursor import Cursor

_SAVE_SECONDS = 2.0  # a kill loses at most this much of the end
_SAME_INTERRUPT_SECONDS = 0.5
_STEPS_A_BEAT = 1000


def _rounded_up(beat: float) -> float:
    """To a beat that is short to write, and that sums reach exactly."""
    return math.ceil(round(beat * _STEPS_A_BEAT, 6)) / _STEPS_A_BEAT


class _LoggedCursor(Cursor):
    """A render cannot go back, so nothing is done ahead of the notes that have been sent."""

    keeps_its_beat = True

    def beat_for_changes(self, frontier: float) -> float:
        return self.beat if frontier == self.beat else _rounded_up(frontier)

    def move_on(self, beats: float, frontier: float) -> float:
        self.beat = snap(super().move_on(beats, self.beat_for_changes(frontier)))
        return self.beat


def require_new(path: Path) -> None:
    if path.expanduser().exists():
        raise FileExistsError(f"{path} exists, and a log replaces nothing. Choose another name.")
    if not path.expanduser().absolute().parent.is_dir():
        raise FileNotFoundError(f"There is no folder {path.parent} for the log. Create it first.")


class PerformanceLog(Changes):
    """The prompt calls `begin` and `end` around each entry, and `interrupting` for Ctrl-C."""

    def __init__(self, bridge: Bridge, path: Path, seed: int | None) -> None:
        super().__init__(bridge)
        self._scheduler, self._cursor = session_of(bridge).scheduler, _LoggedCursor()
        self._path = path.expanduser().absolute()
        self._seed = secrets.randbelow(1 << 24) if seed is None else seed
        self._texts = [header(path, bridge.bpm, self._seed)]
        self._results: dict[str, tuple[int, TypedEntry]] = {}  # by name, with the place of its text
        self._entry: TypedEntry | None = None
        self._waits: list[float | None] = []  # for each of its changes, the beats asked for
        self._is_edit = False  # its latest change, that is
        self._beat = 0.0  # that the script has reached
        self._hushes: list[tuple[float, float]] = []  # when each came, and its beat
        self._closed_at = math.inf
        self._running = ExitStack()
        self._lock = threading.RLock()
        self._news, self._is_over = threading.Event(), False

    @contextmanager
    def keeping(self) -> Iterator[None]:
        self._path.touch(exist_ok=False)
        self._save()
        saver = threading.Thread(target=self._keep_saving, name="scbridge-log", daemon=True)
        saver.start()
        self.sequencer.on_hush.append(self._on_hush)
        self._scheduler.is_logged = True
        try:
            with self._scheduler.paced_by(self._cursor):
                yield
        finally:
            self.end(KeyboardInterrupt())
            self._is_over = True
            self._news.set()
            saver.join()
            with self._scheduler.editing() as beat:
                self.bridge.hush()
                self._closed_at = min(self._closed_at, _rounded_up(beat))
            self._save()

    def begin(self, typed: str, code: str) -> None:
        if self._entry or not typed.strip() or self.sequencer.closed:
            return
        if len(self._texts) == 1:  # only now, as IPython draws random numbers while it starts
            seed_all(self.bridge, self._seed)
        entry = TypedEntry(typed, code, 0.0)
        with self._lock:
            for name in sorted(entry.names_read & self._results.keys()):
                place, giver = self._results.pop(name)
                giver.result_names.append(name)
                self._texts[place] = giver.text()
        with self._scheduler.editing() as beat:
            # The notes wait a moment, so that they see a variable change on this very beat.
            entry.beat = self._scheduler.marks[self._cursor] = beat
        with self._lock:
            self._entry, self._waits = entry, []
        self._running.enter_context(self.counting())

    def end(self, error: BaseException | None, result_names: Sequence[str] = ()) -> None:
        """`result_names` are those under which the prompt has kept the entry's value."""
        self._running.close()
        if not (entry := self._entry):
            return
        with self._scheduler.editing() as beat:
            if not any(self._waits):
                self._scheduler.marks.pop(self._cursor, None)
        with self._lock:
            entry.beat = entry.beat if self._waits else beat
            entry.is_interrupted = isinstance(error, KeyboardInterrupt)
            entry.outcome = None if error is None else f"ended by {type(error).__name__}"
            self._beat = self._place(entry)
            self._results |= dict.fromkeys(result_names, (len(self._texts), entry))
            self._texts.append(entry.text())
            self._entry = None
        if entry.lacks_something and entry.changes:
            tell("The log holds only plain Python, so its render may lack what this entry did.")
        if self.sequencer.closed:
            self._closed_at = self._beat
        self._news.set()

    @contextmanager
    def interrupting(self) -> Iterator[None]:
        """Around the hush for a Ctrl-C, which its signal may have brought about already."""
        self.end(KeyboardInterrupt())
        yield
        since = monotonic() - _SAME_INTERRUPT_SECONDS
        if beats := [beat for when, beat in self._hushes if when > since]:
            with self._lock:
                self._beat = max(self._beat, next((one for one in beats if one >= self._beat), 0))
                self._texts.append(hush_line(self._beat, "Ctrl-C"))
            self._news.set()

    def _on_hush(self, time: float) -> None:
        beat = self._cursor.beat_for_changes(self._scheduler.frontier)
        self._hushes = [*self._hushes[-8:], (monotonic(), beat)]

    def before_change(self, *, waits: bool) -> None:
        self._is_edit = not waits
        if self._entry and not waits:
            with self._lock:
                self._waits.append(None)
                self._entry.changes.append(self._entry.beat)

    def edits_at(self, beat: float) -> None:
        if self._entry and self._is_edit:
            self._entry.changes[-1] = beat

    def wait(self, proceed: Callable[[float], None], beats: float) -> None:
        proceed(beats)  # one that is interrupted is not a change
        if self._entry:
            with self._lock:
                self._waits.append(float(beats))
                self._entry.changes.append(self._cursor.beat)

    def _place(self, entry: TypedEntry) -> float:
        """Put it after all that is logged. Returns the beat at which it leaves the script."""
        beat = entry.beat = max(entry.beat, self._beat)
        entry.is_on_time = True
        for change, beats in zip(entry.changes, self._waits, strict=True):
            entry.is_on_time &= change == snap(beat + (beats or 0.0))
            beat = max(beat, change)
        return beat

    def _keep_saving(self) -> None:
        while not self._is_over:
            self._news.wait(_SAVE_SECONDS)
            self._news.clear()
            self._save()

    def _save(self) -> None:
        with self._lock:
            texts, reached = [*self._texts], self._beat
            if self._entry:
                running = copy(self._entry)
                running.changes = [*running.changes]
                reached = self._place(running)
                texts.append(running.text())
        now = (
            self._closed_at if self._closed_at < math.inf else _rounded_up(self._scheduler.frontier)
        )
        texts.append(hush_line(max(reached, now), "the end"))
        try:
            with replacing(self._path, rescue=False) as temporary:
                temporary.write_text("".join(texts), "utf-8", "backslashreplace")
        except OSError as error:
            tell_once(f"The log is behind, and will be written again when it can be: {error}")
