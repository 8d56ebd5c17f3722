"""Comparing patterns with sclang's results, and an output that only writes down what it is told."""

import math
from contextlib import contextmanager
from itertools import islice

from scbridge import patterns
from scbridge.patterns.players.player import player_of
from scbridge.patterns.players.tracks import Tracks
from scbridge.timing.tempo import Tempo
from scbridge.ugens import Env

_NAMES = [*patterns.__all__, "choose", "rand"]


def build(expression, **more):
    return eval(
        expression, {name: getattr(patterns, name) for name in _NAMES} | {"Env": Env} | more
    )


def evaluate(expression, kind, take):
    taken = list(islice(build(expression), take))
    if kind == "values":
        return taken
    names = ("beat", "freq", "amp", "sustain")
    return [{name: getattr(note, name) for name in names} for note in patterns.notes(taken)]


def agree(got, expected, typed=True):
    """Equal within 1e-9; if `typed`, an integer must also be an integer."""
    if isinstance(expected, dict):
        return all(agree(got[key], value, typed) for key, value in expected.items())
    if isinstance(expected, list):
        return (
            type(got) is list
            and len(got) == len(expected)
            and all(agree(a, b, typed) for a, b in zip(got, expected, strict=True))
        )
    if typed and type(got) is not type(expected):
        return False
    return math.isclose(got, expected, rel_tol=1e-9, abs_tol=1e-9)


def in_order(rows):
    return sorted(rows, key=lambda row: [round(value, 6) for value in row])


class RecordingOutput:
    def __init__(self, seed=None, offline=False):
        self.tracks = Tracks(self, seed)
        self.offline = offline
        self.tempo = Tempo()
        self.beat = 0.0
        self.tempos, self.remarks = [], []
        self.notes, self.released, self.reports, self.prepared, self.chains = [], [], [], [], []

    @property
    def players(self):
        return [*map(player_of, self.tracks.present)]

    def run_to(self, beat, **options):
        self.tracks.advance(beat, **options)
        self.beat = beat

    def heard(self, key="n"):
        """The beat and one key of each note that has that key."""
        return [(note.beat, note.event[key]) for note in self.notes if key in note.event]

    def play(self, pattern, quant=None):
        self.prepare(pattern)
        with self.editing() as beat:
            return self.tracks.start(pattern, beat, quant)

    def prepare(self, pattern):
        if "unloadable" in repr(pattern):
            raise ValueError("cannot load it")
        self.prepared.append(pattern)

    def vet(self, pattern, resolve):
        """Lets every mistake through, for players to meet."""

    def remark(self, text):
        self.remarks.append(text)

    @contextmanager
    def editing(self):
        yield max(self.beat, self.tracks.now) if self.tracks.is_advancing else self.beat

    def keys_read(self, event):
        return None

    def sound(self, track, note):
        if note.event.get("instrument") == "broken":
            raise ValueError("no such instrument")
        self.notes.append(note)

    def release(self, voice, beat):
        self.released.append((voice, beat))

    def set_tempo(self, beat, beats_a_second):
        self.tempos.append((beat, beats_a_second))
        self.tempo.change(beat, beats_a_second * 60)

    def set_effects(self, track, effects):
        self.prepare(effects)
        self.chains.append((player_of(track), effects))

    def report(self, name, error, outcome):
        self.reports.append((name, error, outcome))
        if self.offline:
            raise error
