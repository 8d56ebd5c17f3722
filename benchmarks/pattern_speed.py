"""Events a second from a four-key Pbind, and the time it takes to import the patterns."""

import sys
from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from harness import Row, best_seconds, show

from scbridge.patterns import *
from scbridge.patterns.players.tracks import Tracks

EVENTS = 50_000

SCLANG = rf"""
var times = 5.collect {{
    var stream = Pbind(
        \degree, Pseq([0, 2, 4, 7], inf), \dur, Prand([0.25, 0.5], inf),
        \amp, Pwhite(0.1, 0.3), \pan, 0.0
    ).asStream, event = ();
    bench({{ {EVENTS}.do {{ stream.next(event) }} }}, false)
}};
times.minItem.postln;
"""


def melody():
    return Pbind(
        degree=Pseq([0, 2, 4, 7], inf), dur=Prand([0.25, 0.5], inf), amp=Pwhite(0.1, 0.3), pan=0.0
    )


def isobar_melody():
    import isobar

    return isobar.PDict(
        {
            "degree": isobar.PSequence([0, 2, 4, 7]),
            "duration": isobar.PChoice([0.25, 0.5]),
            "amplitude": isobar.PWhite(0.1, 0.3),
            "pan": 0.0,
        }
    )


def supriya_melody():
    from supriya import patterns

    return patterns.EventPattern(
        degree=patterns.SequencePattern([0, 2, 4, 7], None),
        delta=patterns.ChoicePattern([0.25, 0.5], None),
        amplitude=patterns.RandomPattern(0.1, 0.3),
        pan=0.0,
    )


def events_a_second(make):
    return EVENTS / best_seconds(lambda: deque(islice(make(), EVENTS), maxlen=0), repeats=3)


def sclang_events_a_second():
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from support.sclang import run_sclang

    return EVENTS / float(run_sclang(SCLANG))


class CountingOutput:
    notes = 0
    release = keys_read = None  # only a Pmono and chords need these

    def sound(self, player, note):
        self.notes += 1


def notes_a_second():
    def perform():
        output.notes = 0
        tracks = Tracks(output, seed=1)
        tracks.start(melody(), 0)
        tracks.advance(EVENTS * 0.375)

    output = CountingOutput()
    seconds = best_seconds(perform)
    return output.notes / seconds


def rows() -> Iterator[Row]:
    peers = {
        "isobar": events_a_second(isobar_melody),
        "supriya": events_a_second(supriya_melody),
        "sclang": sclang_events_a_second(),
    }
    listed = ", ".join(f"{name} {rate / 1000:.0f}k" for name, rate in peers.items())
    for work, make in [("", melody), (" under Pseed", lambda: Pseed(1, melody()))]:
        ours = events_a_second(make)
        ratio = ours / max(peers.values())
        work = f"Events a second from a four-key Pbind{work}"
        yield Row(work, f"{ours / 1000:.0f}k", listed, ratio, 4 if make is melody else None)
    yield Row("Notes a second from a player, pitch included", f"{notes_a_second() / 1000:.0f}k")


if __name__ == "__main__":
    show(rows())
