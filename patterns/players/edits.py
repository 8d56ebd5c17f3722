"""Which version of each definition one player is at, and going back when an edit fails."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from scbridge.patterns.core.beats import EPSILON, next_line
from scbridge.patterns.players.definitions import ProxyDefinition, Version
from scbridge.patterns.proxies.pdef import definitions_in
from scbridge.patterns.proxies.stream import ProxyStream
from scbridge.patterns.streams.context import Context

if TYPE_CHECKING:
    from scbridge.patterns.players.playhead import Playhead

_MOST_VERSIONS = 16


class History:
    """The versions of one definition that have reached one player, oldest first."""

    def __init__(self, definition: ProxyDefinition, version: Version) -> None:
        self.definition = definition
        self.version = version
        self.earlier: list[Version] = []
        self.reactions: list[Callable[[], None]] = []
        self.last_error = ""

    def add(self, version: Version) -> None:
        versions = {*self.earlier, self.version, version}
        *earlier, self.version = sorted(versions, key=lambda each: each.serial)
        self.earlier = earlier[-_MOST_VERSIONS:]
        self.last_error = ""

    def on_change(self, react: Callable[[], None], context: Context) -> None:
        """Call `react` as each new version takes effect, until `context` is closed."""
        self.reactions.append(react)
        context.hold(lambda: self.reactions.remove(react))

    def last_good(self) -> Version | None:
        usable = (v for v in reversed(self.earlier) if not v.failed and v.pattern is not None)
        return next(usable, None)


class Edits:
    def __init__(self, playhead: Playhead) -> None:
        self._playhead = playhead
        self.output = playhead.output
        self._histories: dict[ProxyDefinition, History] = {}
        self.aborted = False  # the output has answered a report by raising

    def history(self, definition: ProxyDefinition) -> History:
        if definition not in self._histories:
            version = definition.listen(self._playhead.player)
            self._histories[definition] = History(definition, version)
        return self._histories[definition]

    def watch(self, pattern: Any) -> None:
        """Follow every definition in `pattern` from now on, even before it is reached."""
        for definition in definitions_in(pattern):
            self.history(definition)

    def apply(self, definition: ProxyDefinition, version: Version) -> None:
        history = self.history(definition)
        if version.failed or version is history.version:
            return
        history.add(version)
        if history.version is version:
            for react in tuple(history.reactions):
                react()

    def discard_history(self, definition: ProxyDefinition) -> None:
        """Never go back to the version at hand, nor to any before it."""
        history = self.history(definition)
        history.version, history.earlier = Version(None), []
        history.version.serial = -1

    def beats_since_line(self, definition: ProxyDefinition) -> float:
        beat, quant = self._playhead.beat, definition.quant
        spacing = quant[0] if isinstance(quant, tuple) else quant
        ahead = next_line(beat, quant) - beat
        return spacing - ahead if spacing and ahead > EPSILON else 0.0

    def fall_back(
        self, error: BaseException, suspects: Iterable[ProxyStream]
    ) -> ProxyStream | None:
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
        bad, good = history.version, history.last_good()
        assert good is not None
        # Edits build on one another, so the same mistake may be in several versions.
        if not bad.failed and repr(error) != history.last_error:
            self.report(error, f"the last good version of {history.definition!r} takes over")
        history.last_error = repr(error)
        history.definition.withdraw(bad, good)
        history.version = good
        del history.earlier[history.earlier.index(good) :]
        return culprit

    def report(self, error: BaseException, outcome: str) -> None:
        self.aborted = True
        self._playhead.report(error, outcome)
        self.aborted = False
