"""Random edits, mistakes and commands, and what must hold through all of them."""

import os
import random
from collections import Counter
from functools import partial

import pytest

from scbridge.patterns import *
from scbridge.patterns.core.environment import environment

COMMANDS = ["play", "play", "stop", "pause", "resume", "mute", "unmute", "solo", "unsolo", "reset"]


def something_to_do(dice, players, clock):
    name, pick = dice.choice("ab"), dice.choice
    keys = {
        "n": pick([Pseries(), Pseries(0, 1, 3), Pwhite(0, 99), Pdefn("x")]),
        "dur": pick([0.5, 0.7, 3, 5, Pseq([1, 1, -1]), Pseq([0, 1.5], inf)]),
        "degree": pick([0, 0, [0, 2], Pdefn("x"), Pseq([0, 1, "x"]), Pseq([1, 0]) // 0]),
    }
    inner = pick([Pbind(**keys), Pmono("default", **keys), Ppar([Pmono("default", **keys)] * 2)])
    inner = pick([inner, inner, PmonoArtic("default", legato=Prand([0.5, 1], inf), **keys)])
    key = pick(list(keys))
    both = [Pdef("a"), Pdef("b")]
    group = pick([Ppar(both), Pfindur(9, Pfx(Pn(Pdef(name), 3), "delay")), Ppatlace(both, inf)])
    group = pick([group, group, Pdup(2, group), Pmul("stretch", 1.5, group)])
    return pick(
        [
            partial(Pdef, name, inner),
            partial(Pbindef, name, **{key: keys[key]}),
            partial(Pbindef, name, instrument=pick(["default", "broken"])),
            partial(Pdefn, "x", pick([1, Pseries(), "x", Pseq([1, 2])])),
            partial(setattr, Pdef(name), "quant", pick([0, 1, 4])),
            getattr(Pdef(name), pick(COMMANDS)),
            lambda: players.append(Pdef(name).play(0)),
            lambda: players.append(group.play()),
            lambda: players.append(pick([group, Pdef(name)]).play(clock)),
            partial(setattr, pick([clock, TempoClock.default]), "tempo", pick([0.5, 1, 2])),
            partial(setattr, Pdef(name), "fadeTime", pick([None, 3])),
            partial(command, players, dice.random(), pick(COMMANDS[2:])),
        ]
    )


def command(players, which, name):
    if players:
        getattr(players[int(which * len(players))], name)()


def perform(output, seed, slices):
    environment.forget_names()
    output.__init__(seed)
    Pdefn("x", 0)
    dice, players, clock = random.Random(seed), [], TempoClock(1.5)
    for _ in range(40):
        start, wait = output.beat, dice.choice([0, 0.25, 1, 2.5])
        for index in range(1, slices):
            output.run_to(start + wait * index / slices)
        output.run_to(start + wait)
        something_to_do(dice, players, clock)()
    output.tracks.stop_all(output.beat)
    heard = len(output.notes), len(output.released)
    assert not output.players
    output.run_to(output.beat + 32)  # past any reset or end of a slur that was waiting
    assert output.tracks.next_beat() == inf and heard == (len(output.notes), len(output.released))

    beats = [note.beat for note in output.notes]
    assert beats == sorted(beats)
    last_heard = {note.voice: note.beat for note in output.notes if note.voice}
    assert Counter(voice for voice, _ in output.released) == Counter(last_heard.keys())
    assert all(beat >= last_heard[voice] for voice, beat in output.released)
    for _, error, _ in output.reports:
        assert isinstance(error, (ValueError, ZeroDivisionError)), error
    return [(note.beat, note.event) for note in output.notes]


@pytest.mark.filterwarnings("ignore:.* does nothing")
def test_random_commands(output):
    heard = 0
    for seed in range(int(os.environ.get("PATTERN_CASES", 60))):
        whole = perform(output, seed, slices=1)
        assert whole == perform(output, seed, slices=3), seed
        heard += len(whole)
    assert heard > 1000
