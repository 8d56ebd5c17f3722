"""A constant that can never play raises at the prompt, and a command with no effect says so."""

import warnings
from math import nan

import pytest

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import *


@pytest.fixture
def offline():
    with OfflineBridge(current=True) as bridge:
        yield bridge


NEVER = {
    "degree='x'": "degree must be a number",
    "degree=Pseq([0, 2, 'x'], inf)": "degree must be a number",
    "degree=[0, Pseq([1])]": "Ptuple",
    "degree=float": "wrap it in Pfunc",
    "degree=Pdefn('word', 'x')": "degree must be a number",
    "scale='mnior'": "did you mean 'minor'",
    "scale=Pseq([Scale.minor, 'mjaor'])": "did you mean 'major'",
    "dur=Pseq([1, 'rest'])": "dur must be one finite number",
    "dur='1/4'": "dur must be one finite number",
    "dur=[0.5, 0.25]": "dur must be one finite number",
    "dur=Pn(Prand([1, -1]))": "not negative",
    "dur=0": "must not stay at zero",
    "tempo=0": "tempo must be",
    "legato=-1": "legato must be zero or more",
    "amp='loud'": "amp must be a number",
    "amp=nan": "amp must be finite",
    "freq=print": "freq of default must be a number",
    "pan='left'": "pan of default must be a number",
    "out=-1": "number of a bus",
    "instrument='rpm', beta='high'": "beta of rpm must be a number",
    "instrument=Pseq(['default', 'rpm']), beta='high'": "beta of rpm must be a number",
    "instrument='fold', shape='sin'": "Did you mean 'sine'",
    "instrument='sine_sum', partials=0": "from 1 to 256",
    "instrument=sb.midi_out(), chan=16": "from 0 to 15",
}


@pytest.mark.parametrize("keys", NEVER)
def test_a_constant_that_cannot_play_raises_and_changes_nothing(offline, keys):
    good = Pbindef("a", degree=0).play().pattern.source
    bad = eval(f"dict({keys})")
    attempts = [
        lambda: Pbind(**bad).play(),
        lambda: Pdef("a", Pbind(**bad)),
        lambda: Pbindef("a", **bad),
        lambda: Pdef("b", Pbind(**bad)),
        lambda: sb.Ndef("c", Pbind(**bad)),
    ]
    if keys != "dur=0":  # which a pattern around it may cut short
        attempts += [lambda: Ppar([Pbind(), Pfx(Pbindf(Pbind(), **bad), "delay")]).play()]
    for attempt in attempts:
        with pytest.raises((TypeError, ValueError), match=NEVER[keys]):
            attempt()
    assert (Pdef("a").source, Pdef("b").source) == (good, None)
    offline.wait(5)
    assert [player.name for player in offline.status().players] == ["a"]


@pytest.mark.parametrize(
    "pattern",
    [
        "Pbind(note='c', freq=Pfunc(lambda event: {'c': 262}[event['note']]))",
        "Pbindf(Pbind(degree='x'), degree=Pfunc(lambda event: len(event['degree'])))",
        "Pchain(Pbind(pan=0), Pbind(pan='left'))",
        "Pchain(Pfunc(lambda event: {**event, 'pan': 0}), Pbind(pan='left'))",
        "Pcollect(lambda event: {'degree': len(event['degree'])}, Pbind(degree='x'))",
        "Pbind(degree=Pcollect(len, Pseq(['a', 'bb'])))",
        "Pbind(degree=Pseq([0, '-']), dur=Pseq([1, Rest(1)]))",
        "Pbind(degree=Pseq([0, 'rest', Rest(), [0, 2]]), dur=0, scale=Pseq([[0, 3], Scale.minor]))",
        "Pbind(instrument=sb.osc_out(1), pan='left')",
        "Pbindf(Pbind(pan='left'), instrument=sb.osc_out(1))",
        "Pchain(Pbind(instrument=sb.osc_out(1)), Pbind(pan='left'))",
        "Pbind(instrument=Pseq(['fold', 'default']), shape='sine', db=-inf)",
        "Pbind(amp=sb.control([0, 1], 1), freq=sb.control([100, 200], 1))",
    ],
)
def test_a_constant_that_turns_out_well_is_let_through(offline, pattern):
    player = eval(pattern).play()
    offline.wait(3)
    assert player.state in ("playing", "finished")


def test_a_named_pattern_is_judged_by_the_place_where_it_plays(offline):
    Pbind(degree=Pdefn("step", 1), _label=Pdefn("label", "verse")).play()
    Pcollect(lambda event: {"degree": int(event["degree"])}, Pdef("words")).play()
    Pdefn("label", "chorus")
    Pdef("words", Pbind(degree="3"))
    with pytest.raises(ValueError, match="degree must be a number"):
        Pdefn("step", "high")
    assert Pdefn("step").source == 1
    offline.wait(8)


@pytest.mark.parametrize("playing", [False, True])
@pytest.mark.parametrize("controls", [{"beta": "high"}, {"bta": 1}, {"freq": nan}])
def test_an_ndef_refuses_a_bad_control_and_stays_as_it_was(offline, playing, controls):
    hum = sb.Ndef("hum", "rpm", beta=1)
    if playing:
        hum.play()
    for attempt in (hum.set, lambda **given: sb.Ndef("hum", "rpm", **given)):
        with pytest.raises((TypeError, ValueError)):
            attempt(fadeTime=5, **controls)
    assert (repr(hum), hum.fadeTime) == ("Ndef('hum', 'rpm', beta=1)", 0.02)


def test_what_is_no_sound_at_all_is_refused(offline):
    with pytest.raises(ValueError, match="where an event was needed"):
        Pseq([0, 2, 4]).play()
    with pytest.raises(ValueError, match=r"gave 'kick' where .* Pbind\(instrument=\.\.\.\)"):
        Pmini("kick hat").play()
    with pytest.raises(TypeError, match="play it with a pattern"):
        sb.Ndef("port", sb.midi_out())


@pytest.mark.parametrize("value", ["lots", nan, len])
def test_an_effect_refuses_what_is_no_number(value):
    with pytest.raises((TypeError, ValueError), match="mix of reverb must be a"):
        Fx("reverb", mix=value)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("Pdef('inner').mute()", "plays inside another pattern"),
        ("Pdef('inner').stop()", "plays inside another pattern"),
        ("setattr(Pdef('inner'), 'effects', 'reverb')", "its effects are not heard"),
        ("Pdef('laed').stop()", "did you mean 'lead'"),
        ("Pbindef('laed', amp=0.2)", "is new, and is not playing; did you mean 'lead'"),
        ("setattr(Pdef('laed'), 'level', 0.5)", "did you mean 'lead'"),
        ("setattr(Pdef('laed'), 'effects', 'reverb')", "did you mean 'lead'"),
        ("Pbindef('idle', degree=0).solo()", r"Call play\(\) first"),
        ("Pdefn('levle', 0.2)", "did you mean 'level'"),
        ("Pwrand([0, 1], [3, 1])", "add up to 4"),
        ("Pbind().play().stop().resume()", "has stopped"),
        ("Pbindef('lead', degre=None)", "did you mean 'degree'"),
        ("Pdef('w', Pn(Pbind(pan=1))) and Pbindef('w', pan=None)", "cannot remove pan"),
    ],
)
def test_a_command_with_no_effect_says_why(offline, command, message):
    Ppar([Pdef("inner", Pbind())]).play()
    Pbindef("lead", degree=0, amp=Pdefn("level", 0.1)).play()
    with pytest.warns(match=message) as caught:
        eval(command)
    assert len(caught) == 1


def test_commands_that_are_harmless_are_quiet(offline):
    with warnings.catch_warnings(action="error"):
        Pbindef("lead", degree=0, pan=1).play()
        Pbindef("lead2", degree=0).stop().unmute()
        Pbindef("lead", pan=None)
        Pbindef("lead", pan=None).resume().stop().stop()


def test_the_effects_of_a_pdef_inside_another_pattern_are_pointed_out(offline, caplog):
    Pdef("wet", Pbind()).effects = ["reverb"]
    Pdef("wet").play()
    assert not caplog.records
    Pfindur(4, Pdef("wet")).play()
    assert "its effects are not heard" in caplog.text
