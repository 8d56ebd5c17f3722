"""Making levels, sends and side chains heard, and giving each bus that is fed its way out."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import Protocol

from scbridge.loading.bus_numbers import in_pairs
from scbridge.loading.lookup import Insert, InstrumentLookup
from scbridge.loading.plan import NotReady, check_values
from scbridge.mixer import graphs, sends
from scbridge.mixer.channel import Channel
from scbridge.mixer.strips import Mixer
from scbridge.notices import tell_once
from scbridge.patterns.core.environment import environment
from scbridge.patterns.events.buses import BusDefinition, named_buses
from scbridge.patterns.events.effects import BusScope
from scbridge.patterns.events.mix import (
    HasMix,
    MixSettings,
    MixSource,
    OutputMix,
    mix_of,
    mixes_in_use,
)
from scbridge.patterns.players.tracks import PlayerTrack, Tracks
from scbridge.playback.controls.control_steps import is_pattern, likely_settings
from scbridge.playback.preparing.loader import NoteLoader
from scbridge.playback.routing.inserts import Inserts
from scbridge.playback.routing.player_routes import RETRY_SECONDS, PlayerRoutes
from scbridge.sc.errors import ServerError
from scbridge.sounds.base import NoteRequest
from scbridge.synthdefs.wiring import BusRole
from scbridge.timing.timeline import Timeline
from scbridge.voices.polyphony import Voices

_SHORTEST_FADE = 0.005


class RouterHost(Protocol):
    """The sequencer."""

    mixer: Mixer
    voices: Voices
    tracks: Tracks
    lookup: InstrumentLookup
    timeline: Timeline
    players: PlayerRoutes
    loader: NoteLoader
    inserts: Inserts

    def editing(self) -> AbstractContextManager[float]: ...
    def time_for(self, beat: float) -> float: ...


@environment.wrappable
def provide(source: MixSource, host: RouterHost) -> str | None:
    """Have it ready for what listens to it, or say why nothing will be heard."""
    return source.provide(host)


def _likely_gain(given: object, what: str) -> object:
    """A value of it that needs all that any other will. Raises for one that cannot be played."""
    stage = sends.gain("level", 2)
    try:
        for settings in likely_settings(stage, {"level": given}):
            check_values(NoteRequest(stage, settings))
    except (TypeError, ValueError):
        raise TypeError(
            f"{what} must be a number, a control stream, a knob or a pattern of numbers, "
            f"not {given!r}."
        ) from None
    return 0.5 if is_pattern(given) else given


class Router:
    def __init__(self, host: RouterHost) -> None:
        self._host, self._mixer, self._assets = host, host.mixer, host.mixer.synths.assets
        self._mixer.on_connected = self._complete
        self._mixer.sends.gains.settings_for = lambda given: host.lookup.settings_for(
            sends.gain("level", 2), {"level": given}
        )

    def prepare(self, mix: MixSource, settings: MixSettings) -> None:
        """Load what `settings` need, or raise."""
        level = _likely_gain(settings.level, "level")
        amounts = {to: _likely_gain(one, f"the send to {to}") for to, one in settings.sends.items()}
        settings = settings._replace(level=level, sends=amounts)
        if self._host.timeline.live:
            self._host.loader.load(
                [NoteRequest(*one) for one in self._likely_stages(mix, settings)]
            )
            for bus in (
                to for to in (mix, *settings.sends, settings.out) if isinstance(to, MixSource)
            ):
                self._preload_bus(bus.whole)

    def _likely_stages(self, mix: MixSource, settings: MixSettings) -> Iterator[Insert]:
        if mix is self._mixer.output_mix:
            yield from self._mixer.sends.of_output(settings, {})
            return
        is_bus = isinstance(mix, BusDefinition)
        channel = Channel(mix=mix, returns=is_bus)
        yield from self._mixer.sends.of(
            channel, settings, sends.StripBuses(mix if is_bus else None), {}
        )

    def _preload_bus(self, bus: MixSource) -> None:
        if isinstance(bus, BusDefinition) and bus.rate == "audio":
            plain = bus.settings._replace(level=0.5, sends=dict.fromkeys(bus.settings.sends, 1))
            self._host.loader.load([NoteRequest(*one) for one in self._likely_stages(bus, plain)])

    def preload(self, values: Sequence[object]) -> None:
        """Load what was set before this bridge was open, and what the keys' `values` need.

        Whatever fails here fails again for the note or the effect that needs it.
        """
        if not self._host.timeline.live:
            return
        if stems := self._mixer.sends.stems:
            stems.prepare()
        self.preload_sources([*values, *named_buses])
        for mix in mixes_in_use():
            with suppress(ValueError, TypeError, OSError, ServerError):
                if mix.settings != mix.default_settings and not isinstance(mix, OutputMix):
                    self.prepare(mix, mix.settings)
                if isinstance(mix, BusDefinition):
                    self._host.loader.load_effects(mix.effects)

    def preload_sources(self, values: Sequence[object]) -> None:
        for value in values if self._host.timeline.live else ():
            value = named_buses.get(value) if isinstance(value, str) else value
            if isinstance(value, HasMix | MixSource):
                if isinstance(source := mix_of(value), BusDefinition):
                    self._preload_bus(source.whole)
                else:
                    self._preload_tap()

    def _preload_tap(self) -> None:
        width = in_pairs(self._assets.server.specs.outputs)
        self._assets.definition(graphs.fader(width, True, True), wait=False)
        stages = sends.send("tap", width, 2), sends.gain("cut", width)
        self._host.loader.load([NoteRequest(one, {}) for one in stages])

    def follow(self, mix: MixSource) -> None:
        """Takes the lock."""
        with self._host.editing() as beat:
            self._mixer.sends.gains.follow(mix, time := self._host.time_for(beat))
            self.refresh(mix, time)
            self._mixer.rewire(time)

    def refresh(self, mix: MixSource | None, time: float) -> None:
        """Bring all that belongs to `mix`, or with None to any, into line with its settings."""
        host = self._host
        for channel in dict.fromkeys(strip.channel for strip in self._mixer.strips()):
            if channel.mix and mix in (None, channel.mix):
                if channel.returns and isinstance(channel.mix, BusDefinition) and mix:
                    channel.inserts = host.lookup.inserts(channel.mix.effects)
                host.inserts.update(channel, time)
        owners = (voice.owner for voice in host.voices.sounding)
        for track in dict.fromkeys([*host.tracks.present, *owners]):
            if isinstance(track, PlayerTrack) and mix in (None, track.routing):
                host.players.separate_if_needed(track, time)

    def channel_of_pbus(self, scope: BusScope, track: object, time: float) -> Channel:
        host = self._host

        def end() -> None:
            fade, time = (
                max(scope.fade, _SHORTEST_FADE),
                host.time_for(host.tracks.now) + scope.linger,
            )
            channel.closed_by = time + fade
            self._mixer.actions.add(time, partial(self._mixer.close_channel, seconds=fade), channel)

        if scope.channel is None:
            scope.channel, scope.on_end = Channel(owner=track, opens=(time, scope.fade)), end
        channel: Channel = scope.channel
        return channel

    def followed(self) -> dict[MixSource, None]:
        """The players and Ndefs that something listens to now."""
        uses = (use for strip in self._mixer.strips() for use in strip.bus_uses())
        sources = (mix for mix, role in uses if role >= BusRole.READS)
        return {mix: None for mix in sources if not isinstance(mix, BusDefinition)}

    def _complete(self, time: float) -> None:
        mixer = self._mixer
        for source in self.followed():
            if source not in mixer.sends.tapped:
                mixer.sends.tapped.add(source)
                self.refresh(source, time)
            if complaint := provide(source, self._host):
                self._assets.told.say(complaint)
        uses = [use for strip in mixer.strips() for use in strip.bus_uses()]
        for bus in dict.fromkeys(bus for bus, role in uses if role <= BusRole.CHANGES):
            if isinstance(bus, BusDefinition) and bus.needs_return:
                self._add_return(bus, time)

    def _add_return(self, bus: BusDefinition, time: float) -> None:
        host, mixer = self._host, self._mixer
        if mixer.output is None or bus in mixer.output.inner:
            return
        try:
            uses = frozenset({(bus, BusRole.RETURNS)})
            channel = Channel(host.lookup.inserts(bus.effects), bus, mix=bus, bus_uses=uses)
            channel.returns, channel.isolates = True, False
            mixer.add_return(channel, time, host.voices.if_missing)
        except NotReady:
            mixer.actions.add(time + RETRY_SECONDS, lambda _, time: mixer.rewire(time), None)
        except (ValueError, TypeError, OSError) as error:
            if not host.timeline.live:
                raise
            tell_once(f"{bus} is not heard: {error}")
