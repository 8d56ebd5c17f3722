import ast
import pydoc
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import scbridge as sb
from scbridge.cli.repl.python_names import python_names
from scbridge.interactive.completion import complete
from scbridge.interactive.open_calls import arguments_after, place_at
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from scbridge.patterns.events.groups import GROUP_KEYS
from scbridge.patterns.events.keys import DEFAULTS, EVENT_KEYS, FORMULAS


@pytest.fixture
def offered():
    @sb.synth
    def glass(freq=440, shimmer=0.5):
        return sb.ugens.SinOsc.ar(freq) * shimmer

    sb.sample(np.zeros(99), name="bd-808")
    Pbindef("lead", instrument=glass, dur=1)
    Pdef("both", Ppar([Pdef("lead"), Pbind(instrument=Pmini("kick*2"))]))
    sb.Ndef("drone", "rpm")

    def words(text):
        before, _, after = text.partition("¦")
        return complete(
            before, after, {"mine": glass, "Pdef": Pdef, "Pbind": Pbind, "Pmini": Pmini}
        ).words

    return words


CASES = {
    "Pbind(de": "degree= delta= detune=",
    "Pbind(degree=0, de": "delta= detune=",
    "Pbind(\n  dur=Pseq([1, 2]),  # it's (\n  leg": "legato=",
    "Pbind(instrument='glass', sh": "shimmer=",
    "Pbind(instrument=mine, sh": "shimmer=",
    "Pbind(sh¦, instrument=mine).play()": "shimmer=",
    "Pbind('instrument', 'glass', 'sh": "shimmer",
    "Pbind(instrument=Pmini('<kick glass>*2'), pu": "punch=",
    "Pbind(instrument=Pmini('bd-808:2'), ra": "rate=",
    "Pbindef('lead', sh": "shimmer=",
    "Pbindef('lead', instrument='kick', sh": "",
    "Pbindef('both', pu": "punch=",
    "Pdef('lead').set(sh": "shimmer=",
    "Pmono('glass', sh": "shimmer=",
    "b.note(mine, sh": "shimmer=",
    "Ndef('drone').set(be": "beta=",
    "sb.Ndef('drone', be": "beta=",
    "Ndef('drone', mi": "mine",
    "Ndef('drone', mine, sh": "shimmer=",
    "Ndef('drone', 'rpm', deg": "",
    "p.effects = [Fx('delay', fee": "feedback=",
    "Pfx(Pbind(), 'reverb', ro": "room=",
    "Fx('re": "reverb",
    "Fx('gla": "",
    'Pbind(instrument="gl': "glass",
    "Pbind(instrument='bd-": "bd-808",
    "Pbind(instrument=Pseq(['kick', 'sn": "snare",
    "Pbind(instrument=Pmini('kick [~ <sn": "snare",
    "Pbind(instrument=Pmini('''kick(3,8)\nbd": "bd-808",
    "Pmini('hat*2,cl": "clap",
    "Pbind(degree=Pmini('0 cl": "",
    "Pbind(instrument=Path('gl": "",
    "Pbind(scale='dor": "dorian",
    "Pbind(scale=Pmini('<major dor": "dorian",
    "Scale.at('dor": "dorian",
    "Pbind(instrument='fold', shape='lo": "lockhart",
    "Pbindef('le": "lead",
    "Ndef('dr": "drone",
    "sb.instrument('rev": "reverb",
    "Pdef('lead').unm": "unmute",
    "Pdef('lead').emb": "",
    "Pbind().ju": "",
    "Pmini('0').ju": "jux",
    "Pbind(dur=de": "",
    "Pbindf(de": "",
    "Pbind(dur=max(de": "",
    "Pbind(dur=1) + de": "",
    "Pbind(  # de": "",
    "Pbind(instrument='no such', leg": "legato=",
}


def test_what_is_offered(offered):
    assert {text: " ".join(offered(text)) for text in CASES} == CASES
    assert {"glass", "bd-808", "kick"} <= set(sb.instruments()) - set(sb.effects())


def test_no_code_of_the_users_is_run():
    ran = []

    class Touchy:
        plain = "text"
        __class__ = value = property(lambda self: ran.append("property"))

        def __getattr__(self, name):
            ran.append(name)

        def __dir__(self):
            ran.append("dir")

    variables = {"x": Touchy(), "f": lambda: ran.append("f")}
    Pbindef("lazy", instrument=Pfunc(variables["f"]), dur=1)
    for text in ("Pbind(instrument=f(), l", "Pmono(x.value, l", "Pmono(x, l", "Pbindef('lazy', l"):
        assert "legato=" in complete(text, "", variables).words
    assert python_names("x.va", variables) == ["x.value"]
    assert python_names("x.plain.up", variables) == ["x.plain.upper("]
    assert python_names("x.value.", variables) == python_names("x.other.", variables) == []
    assert python_names("Scale.dor", {"Scale": Scale})[0].startswith("Scale.dorian")
    assert ran == []


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*"()[]{},='\"\\#. \n:é", "Pbind", "Fx", "set", "'''"])))
def test_any_text_can_be_read(pieces):
    text = "".join(pieces)
    place = place_at(text)
    assert place is None or text.endswith(place.typed)
    assert len(arguments_after(text)) <= text.count(",")


def test_help_lists_each_key_with_its_default():
    page = pydoc.render_doc(Pbind, renderer=pydoc.plaintext)
    rows = dict(re.findall(r"^ \| {6}(\w+) {2,}(\S+) {2,}\w", page, re.MULTILINE))
    assert rows.keys() == EVENT_KEYS | GROUP_KEYS | DEFAULTS.keys()
    assert {key for key, shown in rows.items() if shown == "-"} == {*FORMULAS, "delta"}
    defaults = {key: ast.literal_eval(rows[key]) for key in DEFAULTS}
    assert defaults | {"scale": Scale.at(defaults["scale"]).semitones} == DEFAULTS


def test_the_status_lists_ndefs():
    with OfflineBridge(current=True) as bridge:
        sb.Ndef("drone", "rpm").play()
        sb.Ndef("idle", "rpm")
        assert bridge.status().ndefs == ("drone",)
        assert "Ndef('drone')" in repr(bridge.status())
        sb.Ndef("drone").stop()
        assert bridge.status().ndefs == ()
        sb.Ndef("tune", Pbind()).play()
        assert [player.name for player in bridge.status().players] == ["Ndef('tune')"]
