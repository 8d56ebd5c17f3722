"""Suggestions are made for real slips, and for nothing else."""

import pytest

from scbridge.patterns.core.spelling import closest
from scbridge.patterns.events.keys import EVENT_KEYS

CONTROLS = "pan out attk rel cutoff partials detuneFreq curve stiffness beta morph terms1 terms2"
KNOWN = [*EVENT_KEYS, *CONTROLS.split()]

SLIPS = """
    degre:degree degrees:degree dgree:degree degere:degree deg:degree Degree:degree
    dru:dur durr:dur dut:dur durs:dur duration:dur length:dur
    amps:amp anp:amp apm:amp volume:amp vel:amp amplitude:amp
    frq:freq ferq:freq freqs:freq frequency:freq pitch:freq
    ocatve:octave octav:octave oct:octave octive:octave
    midi_note:midinote midiNote:midinote midi:midinote notes:note
    legatto:legato lagato:legato sustian:sustain sus:sustain susstain:sustain
    instrumnet:instrument intsrument:instrument inst:instrument synth:instrument
    cutof:cutoff cut_off:cutoff cuttoff:cutoff cuttof:cutoff lpf:cutoff
    attack:attk atk:attk release:rel detunefreq:detuneFreq partial:partials
    bta:beta betta:beta pam:pan panning:pan sclae:scale strech:stretch
    stifness:stiffness transpose:ctranspose bpm:tempo roott:root terms:terms1
    due:dur our:out leg:legato
"""
OTHER_WORDS = """
    room rate tone mode vote gain2 ramp lamp span pair pen bar put tag log
    tape time temper wobbliness shape store drum stream section chord melody accent
    outer related ampersand rootless x n i idx phase delay decade bet2 terms3 meta nose_ring
"""


@pytest.mark.parametrize("pair", SLIPS.split())
def test_a_slip_is_put_right(pair):
    typed, meant = pair.split(":")
    assert closest(typed, KNOWN) == meant


@pytest.mark.parametrize("word", OTHER_WORDS.split())
def test_another_word_gets_no_suggestion(word):
    assert closest(word, KNOWN) is None
