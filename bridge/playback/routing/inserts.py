"""Changing the effects of channels that sound, and following the SynthDef files that play."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import partial
from typing import Protocol

from scbridge.loading.assets import Assets
from scbridge.loading.lookup import Background, InstrumentLookup
from scbridge.loading.plan import NotReady
from scbridge.mixer.channel import Channel
from scbridge.mixer.strips import Mixer
from scbridge.patterns.events.effects import Fx
from scbridge.playback.preparing.loader import NoteLoader
from scbridge.playback.routing.player_routes import RETRY_SECONDS
from scbridge.timing.timeline import Timeline
from scbridge.voices.polyphony import Voices


class InsertsHost(Protocol):
    """The sequencer."""

    assets: Assets
    loader: NoteLoader
    lookup: InstrumentLookup
    mixer: Mixer
    timeline: Timeline
    voices: Voices

    def require_open(self) -> None: ...
    def editing(self) -> AbstractContextManager[float]: ...
    def time_for(self, beat: float) -> float: ...
    def channels(self) -> list[Channel]: ...


class Inserts:
    def __init__(self, host: InsertsHost) -> None:
        self._host = host

    def set(self, channel: Channel, effects: Sequence[Fx]) -> None:
        """Give `channel` these effects, as soon as can be. Takes the lock."""
        host = self._host
        host.require_open()
        with host.timeline.preparing():
            self.reload_files()
            host.loader.load_effects(effects)
            with host.editing() as beat:
                channel.inserts = host.lookup.inserts(effects)
                self.update(channel, host.time_for(beat))

    def update(self, channel: Channel, time: float) -> None:
        host = self._host
        try:
            host.mixer.update_inserts(channel, time, host.voices.if_missing)
        except NotReady:
            host.mixer.actions.add(time + RETRY_SECONDS, self.update, channel)

    def reload_files(self) -> None:
        """Move over to what is now in the .scsyndef files that play. Takes the lock."""
        host = self._host
        if host.lookup.files:
            with host.timeline.preparing() as may_wait:
                if may_wait:
                    self._reload(patient=False)

    def watch_files(self, in_background: Background) -> None:
        if self._host.lookup.files:
            in_background(self._reload)

    def _reload(self, *, patient: bool = True) -> None:
        host = self._host
        load = partial(host.assets.definition, wait=True)
        if host.voices.online and (new := dict(host.lookup.files.reload(load, patient=patient))):
            with host.editing() as beat:
                host.voices.swap(lambda voice: new.get(voice.sound), time := host.time_for(beat))
                for channel in host.channels():
                    if channel.replace_effects(new):
                        self.update(channel, time)
