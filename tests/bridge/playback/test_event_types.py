"""Events that are no notes, by their sound and against what sclang sends for them."""

import math

import pytest
from supriya import SynthDefBuilder, ugens

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from scbridge.patterns.events.notes import notes_of
from scbridge.playback.event_types.midi import message_of, midi_keys
from scbridge.sc import osc
from support.sclang import posted, run_sclang
from support.sound import *

SERVER_EVENTS = [
    {"type": "set", "id": 1234, "degree": 2},
    {
        "type": "set",
        "id": [1, 2],
        "args": ["freq", "cut"],
        "midinote": [60, 72],
        "cut": 3,
        "detune": 1,
    },
    {
        "type": "set",
        "id": 7,
        "args": ["amp", "sustain", "midinote"],
        "db": -6,
        "dur": 2,
        "degree": 1,
    },
    {"type": "off", "id": [5, 6]},
    {"type": "off", "id": 5, "gate": -2},
    {"type": "off", "id": 5, "hasGate": False},
    {"type": "kill", "id": 9},
    {"type": "bus", "out": 3, "array": [0.5, 2, 3]},
    {"type": "bus", "out": 3, "array": 0.25},
    {"type": "group", "id": 2000, "addAction": "addToTail"},
    {"type": "alloc", "bufnum": 3, "numframes": 512},
    {"type": "gen", "bufnum": 3, "genarray": [1, 0.5]},
    {"type": "load", "bufnum": 3, "filename": "a.wav", "frame": 10},
    {"type": "read", "bufnum": 3, "filename": "a.wav", "bufpos": 4},
    {"type": "free", "bufnum": 3},
]
MIDI_EVENTS = [
    {"midicmd": "control", "chan": 2, "ctlNum": [7, 10], "control": [64.9, 3]},
    {"midicmd": "control", "ctlNum": 1},
    {"midicmd": "program", "progNum": 17, "chan": [0, 9]},
    {"midicmd": "program"},
    {"midicmd": "bend", "val": 12345, "chan": 15},
    {"midicmd": "touch", "val": 33},
    {"midicmd": "polyTouch", "degree": [0, 2], "polyTouch": 50},
    {"midicmd": "noteOff", "midinote": 61, "amp": 0.5},
    {"midicmd": "allNotesOff", "chan": 4},
    {"midicmd": "songPtr", "songPtr": 300},
    *({"midicmd": name} for name in ("midiClock", "start", "stop", "continue")),
]
NUMBERED = {11: "/n_free", 15: "/n_set", 21: "/g_new"}
# A MIDIOut's own methods run, up to the primitive that would write their bytes.
SCLANG = r"""
var out = List(), json = { |item| case
    { item.isString or: item.isKindOf(Symbol) } { item.asString.quote }
    { item.isSequenceableCollection } { "[" ++ item.collect(thisFunction).join(",") ++ "]" }
    { item.asString } };
var bytes = { |len, hi, lo, a = 0, b = 0| out.add([hi | lo, a, b].keep(len)) };
var source = File.readAllString(MIDIOut.filenameSymbol.asString);
var body = { |name|
    var from = source.find("{", offset: MIDIOut.findMethod(name).charPos);
    source[from..source.find("}", offset: from)]
        .replace("this.write(", "~write.(").replace("this.control(", "~control.(").interpret };
var port = Environment.make { ~write = bytes; ~uid = 0 };
port[\control] = body.(\control);
SERVER_EVENTS.do { |event|
    out = List();
    event[\schedBundle] = { |lag, offset, server ... messages| out.addAll(messages) };
    event[\schedBundleArray] = { |lag, offset, server, messages| out.addAll(messages) };
    event.play;
    ("=>" ++ json.(out.array)).postln };
MIDI_EVENTS.do { |event|
    var name = event[\midicmd], method = body.(name), fake = (uid: 0);
    out = List();
    if (name == \stop) { port.use(method) } {
        fake[name] = { |self ... args| port.use { method.(*args) } };
        event.putAll((type: \midi, midiout: { fake })).play };
    ("=>" ++ json.(out.array)).postln };
"""


def in_sclang(value):
    if isinstance(value, dict):
        return "(" + ", ".join(f"{key}: {in_sclang(one)}" for key, one in value.items()) + ")"
    if isinstance(value, list):
        return "[" + ", ".join(map(in_sclang, value)) + "]"
    return f"'{value}'" if isinstance(value, str) else str(value).lower()


def sent_for(event):
    with OfflineBridge() as bridge:
        sent = []
        bridge._score.send = lambda time, messages, **_: sent.extend(messages)
        bridge.play(Pseq([event]), quant=0)
        bridge.wait(1)
        messages = [[osc.address_of(one), *osc.arguments_of(one)] for one in sent]
    return [one for one in messages if one[0] != "/error" and one != ["/g_new", 1, 0, 0]]


def test_events_send_what_sclang_sends():
    code = SCLANG.replace("SERVER_EVENTS", in_sclang(SERVER_EVENTS))
    theirs = iter(posted(run_sclang(code.replace("MIDI_EVENTS", in_sclang(MIDI_EVENTS)))))
    for event in SERVER_EVENTS:
        expected = [[NUMBERED.get(name) or f"/{name}", *rest] for name, *rest in next(theirs)]
        assert sent_for(event) == [pytest.approx(one) for one in expected], event
    for event in MIDI_EVENTS:
        notes = notes_of({"type": "midi", **event}, 0.0, None, midi_keys)
        assert [[*message_of(note, pytest.fail)] for note in notes] == next(theirs), event


def test_set_changes_a_note_an_ndef_and_a_held_event_and_off_ends_them():
    def script(bridge):
        note = bridge.note("rpm", freq=100, beta=0, sustain=math.inf, rel=0.01)
        ndef = sb.Ndef("x", "default", freq=100).play()
        bridge.play(Pseq([{"type": "on", "id": 1000, "freq": [100, 150], "rel": 0.01, "dur": 0.1}]))
        ids = [note, ndef, 1000]
        changes = Pbind(
            type="set", id=ids, args=["freq"], freq=Pseq([1, 1.5]) * [400, 1000, 2000], dur=0.5
        )
        endings = Pbind(type=Pseq(["off", "off", "kill"]), id=Pseq(ids), dur=0.5, lag=0.1)
        bridge.play(Pseq([Rest(0.5), changes, endings]))

    samples = scripted(script, 3.2)

    def heard(start, *freqs):
        return [level_at(span(samples, start, start + 0.3), freq) > 0.03 for freq in freqs]

    assert heard(0.1, 100, 150, 400) == [True, True, False]
    assert heard(0.6, 100, 150, 400, 1000, 2000) == [False, False, True, True, True]
    assert heard(1.25, 400, 600, 1500, 3000) == [False, True, True, True]
    assert heard(1.7, 600, 1500, 3000) == [False, True, True]
    assert heard(2.2, 600, 1500, 3000) == [False, False, True]
    assert rms(span(samples, 2.62, 3.2)) == 0


def test_set_with_no_args_takes_every_key_and_reaches_a_node_of_the_users_own(caplog):
    with SynthDefBuilder(freq=100, level=0) as builder:
        sound = ugens.SinOsc.ar(frequency=builder["freq"]) * builder["level"]
        ugens.Out.ar(bus=0, source=sound)

    def script(bridge):
        bridge.add(builder.build(name="tone"))
        bridge.send("/s_new", "tone", 1000, 0, 1)
        keys = {"type": "set", "id": 1000, "midinote": 69, "level": 0.3, "dur": 0.5}
        bridge.play(
            Pseq([keys, {**keys, "args": [], "instrument": "tone"}, {"type": "kill", "id": 1000}])
        )

    samples = scripted(script, 1.5)
    assert rms(span(samples, 0, 0.49)) == rms(span(samples, 1.01, 1.5)) == 0
    assert level_at(span(samples, 0.55, 0.95), 440) == pytest.approx(0.3, rel=0.01)
    assert len(caplog.messages) == 1 and "so level is ignored" in caplog.text


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ({"type": "set"}, "needs the key id"),
        ({"type": "off", "id": 1.5}, "id, unless it is a note"),
        ({"type": "set", "id": 1, "args": [1]}, "args is a list"),
        ({"type": "free", "id": 1}, "frees a buffer"),
        ({"type": "midi"}, "needs a port"),
        ({"type": "midi", "midicmd": "contrl"}, "Did you mean 'control'"),
    ],
)
def test_a_mistake_is_named(event, message):
    with pytest.raises((TypeError, ValueError), match=message):
        sb.render(Pseq([event]))
