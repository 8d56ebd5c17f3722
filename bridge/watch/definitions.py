"""What the named patterns are after a file has been run again: what this run says, and no more."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from scbridge.patterns import Pbindf
from scbridge.patterns.core.environment import environment
from scbridge.patterns.events.mix import MixSource
from scbridge.patterns.library.binding import Binder
from scbridge.patterns.players.definitions import ProxyDefinition, Version
from scbridge.patterns.proxies.equality import same
from scbridge.playback.routing.router import RouterHost, provide
from scbridge.scripting.script import module_being_imported
from scbridge.scripting.script_clock import ScriptClock
from scbridge.timing.scheduler import Scheduler


class DefinitionSync:
    """A run builds each Pdef up from nothing, and players hear of it only once the run begins."""

    def __init__(self, scheduler: Scheduler, clock: ScriptClock) -> None:
        self._lock, self._clock = scheduler.lock, clock
        self._written: dict[ProxyDefinition, None] = {}  # by any run, in order
        self._heard: dict[ProxyDefinition, Version] = {}  # what plays while another is staged
        self._wholes: dict[int, Version] = {}  # by family: what Pbindef's edits began from
        self._imported: dict[ProxyDefinition, tuple[str, Version]] = {}  # and from which module

    @contextmanager
    def wrapping(self) -> Iterator[None]:
        with (
            environment.wrapping(ProxyDefinition.define, self._define),
            environment.wrapping(provide, self._provide),
        ):
            yield

    def open(self) -> None:
        """A run is about to start."""
        with self._lock:
            families = {named.current.family for named in self._written}
            self._wholes = {key: self._wholes[key] for key in families & self._wholes.keys()}
            for named in self._written:
                heard = self._heard[named] = named.current
                module, imported = self._imported.get(named, ("", heard))
                if module in sys.modules:  # it will not run again, so what it said still stands
                    named.current = imported
                    continue
                self._imported.pop(named, None)
                if named.kind == "Pdef":
                    named.current = Version(None, heard.family)

    def _define(self, proceed: object, /, named: ProxyDefinition, version: Version) -> None:
        from_script = self._clock.is_calling
        named.prepare(version)
        with self._lock:
            if from_script and self._clock.floats:
                self._heard.setdefault(named, named.current)
            is_staged = named in self._heard
            if is_staged:
                version = self._reusing_objects(named, version)
            named.current = version
            if from_script:
                self._written[named] = None
                if _is_whole(version) and is_staged:
                    self._wholes[version.family] = version
                if module := module_being_imported():
                    self._imported[named] = module, version
        if not is_staged:
            named.publish(version)

    def _provide(
        self, proceed: Callable[..., str | None], /, source: MixSource, host: RouterHost
    ) -> str | None:
        """A Pdef that this run has yet to reach is still heard, so its side chains lack nothing."""
        for named, heard in [*self._heard.items()]:
            if named.mix is source and named.current.pattern is None and heard.pattern is not None:
                return None
        return proceed(source, host)

    def _reusing_objects(self, named: ProxyDefinition, version: Version) -> Version:
        """`version` made of the very objects that play, where they say the same: so they go on."""
        heard, pattern = self._heard[named], version.pattern
        if _is_whole(version):
            whole = self._wholes.get(heard.family, heard if _is_whole(heard) else None)
            return whole if whole and same(pattern, whole.pattern) else version
        if isinstance(pattern, Binder) and isinstance(heard.pattern, Binder):
            old, new = heard.pattern.slots, pattern.slots
            alike = {key: old[key] for key in old.keys() & new.keys() if same(old[key], new[key])}
            return Version(pattern.edited(new | alike), version.family)
        return version

    def commit(self) -> None:
        """The run begins."""
        staged, self._heard = self._heard, {}
        for named, heard in staged.items():
            named.current = _successor(heard, named.current)
            named.publish(named.current)

    def cancel(self) -> None:
        """The run is over. If it never began, it changes no definition."""
        with self._lock:
            staged, self._heard = self._heard, {}
            for named, heard in staged.items():
                named.current = heard


def _is_whole(version: Version) -> bool:
    """Whether it was defined in one piece, and not by an edit."""
    return version.family == version.serial


def _successor(heard: Version, staged: Version) -> Version:
    """`staged` as a version that players will move to, which they do only if it is newer."""
    pattern = staged.pattern
    if pattern is heard.pattern and not heard.failed:
        return heard
    if pattern is None:
        return Version(None)
    if staged.serial > heard.serial and not staged.failed:
        return staged
    if isinstance(pattern, Binder):
        return Version(pattern, staged.family)
    if isinstance(heard.pattern, Pbindf) and heard.pattern.pattern is pattern:
        return Version(Pbindf(pattern), heard.family)  # its edits are gone, and it goes on
    return Version(pattern)
