"""Which version of each definition one player is at, and going back when an edit fails."""

from collections.abc import Callable, Iterable
from math import inf
from typing import Protocol

from scbridge.patterns.core.errors import FAILURES, key_behind
from scbridge.patterns.events.keys import user_view
from scbridge.patterns.players.definitions import (
    Edit,
    Listener,
    ProxyDefinition,
    Version,
    definitions_in,
)
from scbridge.patterns.players.output import NoteOutput
from scbridge.patterns.streams.context import Context, Run

_MOST_VERSIONS = 16
# Lower than for plain iteration: while one player spins, the others wait.
_MOST_SPINS = 20_000


class History:
    """The version of one definition that a player is at, and the earlier ones that have sounded."""

    def __init__(self, definition: ProxyDefinition, version: Version) -> None:
        self.definition = definition
        self.version = version
        self.earlier: list[Version] = []
        self.reactions: list[Callable[[], None]] = []
        self.last_error = ""

    def add(self, version: Version) -> None:
        versions = {*self.earlier, self.version, version}
        *earlier, self.version = sorted(versions, key=lambda each: each.serial)
        good = [each for each in earlier if each.sounded and not each.failed]
        self.earlier = good[-_MOST_VERSIONS:]
        self.last_error = ""

    def on_change(self, react: Callable[[], None], context: Context) -> None:
        """Call `react` as each new version takes effect, until `context` is closed."""
        self.reactions.append(react)
        context.hold(lambda: self.reactions.remove(react))

    def last_good(self, before: float = inf) -> Version | None:
        usable = (v for v in reversed(self.earlier) if not v.failed and v.serial < before)
        return next(usable, None)

    def faulty_edit(self, key: str | None) -> Edit | None:
        """The latest edit of `key`, or else the latest of all. None if no edit is to blame."""
        version = self.version
        for edit in reversed(version.edits):
            if key in edit.keys and self.last_good(edit.serial):
                return edit
        if key and not version.sounded and all(v.family != version.family for v in self.earlier):
            return None  # the key came with a new pattern, which was then edited
        last = version.edits[-1] if version.edits else None
        return last if last and self.last_good(last.serial) else None


class ProxyReader(Protocol):
    """The stream of one Pdef or Pdefn, somewhere in a player's pattern."""

    history: History
    version: Version | None
    context: Context
    # In the run's beats: when it began, and when a later version last took over.
    began_at: float
    changed_at: float | None
    skipping: float  # the beats that it is about to read past, to be in phase

    def cut_short(self) -> bool: ...
    def start_again(self) -> None: ...


class Edits:
    def __init__(self, listener: Listener, report: Callable[[BaseException, str], None]) -> None:
        self._listener, self._report = listener, report
        self._histories: dict[ProxyDefinition, History] = {}
        self.count = 0  # of the changes of version so far
        self.aborted = False  # the output has answered a report by raising

    def history(self, definition: ProxyDefinition) -> History:
        if definition not in self._histories:
            version = definition.listen(self._listener)
            self._histories[definition] = History(definition, version)
        return self._histories[definition]

    def watch(self, pattern: object) -> None:
        """Follow every definition in `pattern` from now on, even before it is reached."""
        for definition in definitions_in(pattern):
            self.history(definition)

    def apply(self, definition: ProxyDefinition, version: Version) -> None:
        history = self.history(definition)
        if version.failed or version is history.version:
            return
        history.add(version)
        self.count += 1
        if history.version is version:
            for react in tuple(history.reactions):
                react()

    def discard_history(self, definition: ProxyDefinition) -> None:
        """Never go back to the version at hand, nor to any before it."""
        history = self.history(definition)
        history.version, history.earlier = Version(None), []
        history.version.serial = -1

    def fall_back(
        self, error: BaseException, suspects: Iterable[ProxyReader]
    ) -> ProxyReader | None:
        """Undo the latest edit among `suspects` and report it. None if there is none to undo."""
        if self.aborted:
            return None
        edited = [
            each
            for each in suspects
            if each.version is each.history.version and each.history.last_good()
        ]
        if not edited:
            return None
        culprit = max(edited, key=lambda each: each.history.version.serial)
        history = culprit.history
        bad, faulty = history.version, history.faulty_edit(key_behind(error))
        good = history.last_good(faulty.serial if faulty else inf)
        assert good is not None
        outcome = f"the last good version of {history.definition!r} takes over"
        mended = bad.without(faulty) if faulty else None
        if faulty and mended and mended.pattern is not None and mended.pattern is not good.pattern:
            outcome += f", and then its other edits follow, without {', '.join(faulty.keys)}"
        else:
            mended = None
        # Edits build on one another, so the same mistake may be in several versions.
        if not bad.failed and repr(error) != history.last_error:
            self.report(error, outcome)
        history.last_error = repr(error)
        history.version = good
        self.count += 1
        del history.earlier[history.earlier.index(good) :]
        history.definition.withdraw(bad, good, mended)
        return culprit

    def report(self, error: BaseException, outcome: str) -> None:
        self.aborted = True
        self._report(error, outcome)
        self.aborted = False


class PlayerRun(Run):
    """A reading by a player. Unlike one by `iter`, it follows edits."""

    def __init__(
        self, edits: Edits, output: NoteOutput, now: Callable[[], float], keys_read: set[str]
    ) -> None:
        super().__init__(_MOST_SPINS, user_view)
        self.keys_read = keys_read
        self.edits, self.output = edits, output
        self.now = now  # the output's beat for the event being read
        self.proxies: tuple[ProxyReader, ...] = ()  # those that had a hand in the latest event

    def remark(self, text: str) -> None:
        self.output.remark(text)

    def guarded(self, func: Callable[..., object], *arguments: object) -> None:
        try:
            func(*arguments)
        except FAILURES as error:
            self.edits.report(error, "its cleaning up was cut short")

    def beat_on_grid(self) -> float:
        return self.now()
