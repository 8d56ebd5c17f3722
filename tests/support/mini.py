"""The notes of a Pmini, or of events with the key `n`."""

from scbridge.patterns import Pbind, Pfindur, Pmini, notes


def heard(pattern, beats=4, key="n"):
    """The beat, the length and the value of each note."""
    events = Pbind(n=pattern) if isinstance(pattern, Pmini) else pattern
    found = notes(Pfindur(beats, events, 1e-9))
    return [(note.beat, round(note.sustain / 0.8, 9), note.event[key]) for note in found]


def words(pattern, beats=4, key="n"):
    return [value for _, _, value in heard(pattern, beats, key)]
