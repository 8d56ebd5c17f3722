"""Loading what notes and effects need before they play, on the caller's thread."""

from collections.abc import Callable, Sequence

from scbridge.loading.assets import Assets
from scbridge.loading.changed_files import FileWatch
from scbridge.loading.lookup import InstrumentLookup
from scbridge.loading.plan import check_values, lacks_input
from scbridge.loading.sample_preload import Picks
from scbridge.patterns.events.effects import Fx
from scbridge.playback.controls.control_steps import likely_settings
from scbridge.playback.preparing.preload import likely_picks, preload
from scbridge.sc.errors import ServerError
from scbridge.sounds.base import NoteRequest
from scbridge.timing.timeline import Timeline
from scbridge.voices.polyphony import Voices
from scbridge.voices.streams import Streams


class NoteLoader:
    def __init__(
        self,
        timeline: Timeline,
        assets: Assets,
        lookup: InstrumentLookup,
        files: FileWatch,
        voices: Voices,
        streams: Streams,
        *,
        count_players: Callable[[], int],
        preload_sources: Callable[[list[object]], None],
    ) -> None:
        self._timeline, self._assets, self._lookup = timeline, assets, lookup
        self._files, self._voices, self._streams = files, voices, streams
        self._count_players, self._preload_sources = count_players, preload_sources

    def load(
        self,
        notes: Sequence[NoteRequest],
        *,
        strict: bool = True,
        picks: Picks | None = None,
        strips: int = 1,
    ) -> None:
        """Load what `notes` need, where waiting is allowed. A render loads as it goes."""
        with self._timeline.preparing() as may_wait:
            if not self._assets.server.specs.inputs:
                for note in (one for one in notes if one.sound.wiring.listens):
                    self._assets.told.say(lacks_input(note.sound, 0, 0))
            if may_wait:
                self._files.check({note.sound for note in notes})
            picks = (picks or likely_picks(notes)) if self._timeline.live else Picks()
            if may_wait and self._voices.online and (strict or self._timeline.live):
                try:
                    if streams := preload(notes, picks, self._assets, self._streams, strict=strict):
                        # Any other player may stream too, and be given effects and so a strip.
                        self._streams.preload_rings(streams * strips + self._count_players())
                except ServerError:
                    if getattr(self._assets.server, "online", True):
                        raise

    def load_effects(self, effects: Sequence[Fx]) -> None:
        found = [(self._lookup.effect(fx), fx.controls) for fx in effects]
        requests = [
            NoteRequest(one[0], likely) for one in found for likely in likely_settings(*one)
        ]
        self.load(requests)
        self._preload_sources([value for fx in effects for value in fx.controls.values()])
        self._assets.told.say_all(remark for one in requests for remark in check_values(one))
