"""One voice that slurs some notes and separates others."""

from collections.abc import Iterator
from typing import Any

from scbridge.patterns.core.beats import EPSILON
from scbridge.patterns.core.operands import Event, so_far, sounding
from scbridge.patterns.events.keys import TIES, default_of, delta_of, is_rest, settle
from scbridge.patterns.library.binding import KeyStreams, Pmono
from scbridge.patterns.streams.context import Context
from scbridge.patterns.streams.ties import Ties


class PmonoArtic(Pmono):
    """Like Pmono, but a note whose sustain is shorter than its delta ends the synth."""

    def _ties(self, scope: Context) -> Iterator[Ties]:
        ties = Ties()
        scope.hold(lambda: scope.run.ended_ties.append(ties))
        while True:
            yield ties
            if ties.last_note_lasts is not None:
                ties = Ties()

    def bind(self, key_streams: KeyStreams) -> Iterator[Event]:
        context = key_streams.context
        context.note_read("sustain")
        for event in super().bind(key_streams):
            ties, delta, sustain = event[TIES], delta_of(event), _sustain_of(event)
            if sustain >= delta - EPSILON:
                ties.is_begun |= not is_rest(event)
            elif ties.is_begun:
                ties.last_note_lasts = sustain
                context.run.ended_ties.append(ties)
            else:
                del event[TIES]  # a note on its own is like any other
            yield event


def _sustain_of(event: Event) -> Any:
    for key in event.keys() & {"legato", "sustain"}:
        settle(event, key)
    sustain = sounding(
        so_far(event["sustain"] if "sustain" in event else default_of("sustain", event))
    )
    if type(sustain) is list:
        sustain = max(map(sounding, sustain), default=0)
    return sustain if isinstance(sustain, int | float) else 0  # its note will say what is wrong
