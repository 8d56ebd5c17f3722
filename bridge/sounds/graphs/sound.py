"""What synths and effects share: a build for each kind of server, renewed when a part changes."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol, runtime_checkable

from scbridge.notices import tell
from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import short_traceback
from scbridge.patterns.core.handles import unwrap
from scbridge.sc.server import Server
from scbridge.sounds import registry
from scbridge.sounds.base import NoteRequest, Patch, Settings, Sound, Values
from scbridge.sounds.graphs.build import Build
from scbridge.synthdefs.event_controls import EventControls, slot_name
from scbridge.synthdefs.scsyndef import Rate
from scbridge.synthdefs.wiring import wiring_of

Builder = Callable[[Server | None], Build]


@runtime_checkable
class GraphListener(Protocol):
    """Each open bridge has a server to build for, and moves over to a renewed graph."""

    @property
    def server(self) -> Server: ...

    def prepare_renewal(self, sound: Sound, renewed: Sound) -> Callable[[], None]: ...


class Builds:
    """The function is run at once, so that its mistakes show where it is defined."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        servers = [one.server for one in environment.opened(GraphListener)]
        self.first = builder(servers[-1] if servers else None)
        self._all = [self.first]
        for server in servers[:-1]:
            self._for_server(server)

    def _for_server(self, server: Server) -> Build:
        found = next((build for build in self._all if build.suits(server)), None)
        if found is None:
            self._all.append(found := self.builder(server))
        return found

    def for_note(self, patch: Patch) -> Build | None:
        """None while it is being built."""
        return patch.once(self, self._for_server) if self.first.needs.answers else self.first


class GraphSound(Sound):
    def __init__(self, name: str, builder: Builder) -> None:
        self.name = name
        self._adopt(Builds(builder))
        registry.add_dependent(self)

    def _internal(self, build: Build) -> set[str]:
        """The controls that no event sets."""
        return {*build.needs.per_note, *build.needs.buses}

    def _adopt(self, builds: Builds) -> None:
        self._builds, build = builds, builds.first
        source, internal = build.source, self._internal(build)
        names = [name for name in source.controls if name not in internal]
        shown = replace(
            source,
            controls={name: source.controls[name] for name in names},
            sizes={name: source.sizes[name] for name in names},
            rates={name: source.rates[name] for name in names},
        )
        self._controls = controls = EventControls(shown, own_defaults=True)
        content = type(self), source.data, build.needs.contents, build.needs.parts
        Sound.__init__(self, self.name, controls.defaults, content)
        self.triggers, self.origins = controls.triggers, build.needs.origins
        self.wiring = wiring_of(source.data, build.definition.settable)
        self.fixed = [
            slot_name(name, place)
            for name, rate in shown.rates.items()
            if rate is Rate.FIXED
            for place in range(source.sizes[name])
        ]

    def follow(self, kind: type, name: str) -> None:
        if (kind, name) not in self._builds.first.needs.followed or self._is_superseded():
            return
        listeners = environment.opened(GraphListener)
        try:
            renewed = copy.copy(self)
            renewed._adopt(Builds(self._builds.builder))
            if renewed.sounds_like(self):
                return
            swaps = [one.prepare_renewal(self, renewed) for one in listeners]
        except Exception as error:
            tell(f"{self.name} goes on with the old {name}.\n{short_traceback(error)}")
            return
        vars(self).update(vars(renewed))
        for swap in swaps:
            swap()

    def _is_superseded(self) -> bool:
        holder = registry.known.get(self.name)
        # Notes of an equal definition go on with this one, so that it must follow too.
        return self.by_name and not (holder and self.sounds_like(unwrap(holder)))

    def keys_read(self, event: Settings) -> Settings:
        return self._controls.keys_read(event)

    def advice(self, event: Settings) -> str | None:
        for key in self._builds.first.unused:
            if key in event:
                return f"{self.name} names {key} but does not use it, so it is ignored."
        return self._controls.advice(event)

    def values_for(self, note: NoteRequest) -> dict[str, Any]:
        if note.freq is None:
            values = self._controls.of_settings(note.event, note.sustain)
        else:
            sustain = note.sustain if note.own_sustain is None else note.own_sustain
            values = self._controls.of_note(note.event, note.freq, note.amp, sustain)
        return values | buses if (buses := self._builds.first.needs.buses) else values

    def _add_synth(self, values: Values, patch: Patch) -> None:
        if build := self._builds.for_note(patch):
            build.add_to(patch, values)

    def preload(self, patch: Patch) -> None:
        if build := self._builds.for_note(patch):
            for load in build.needs.preloads:
                load(patch)
