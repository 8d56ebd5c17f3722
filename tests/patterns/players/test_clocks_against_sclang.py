"""Performances that need sclang's own clocks. They run there in real time, all at once and fast."""

import re

from scbridge.patterns import Pfindur, TempoClock
from support.patterns import agree, build, in_order
from support.sclang import posted, run_sclang
from support.translation import ported

BEATS = 12
SPEED = 8  # sclang's beats a second, for our one

# Posts what every synth was sent: [time, freq, amp, the synth's first time, its last].
HARNESS = r"""
var begin = thisThread.seconds, all = (), speed = SPEED;
var keep = { |name, proxy| all[name] = proxy; proxy }, kept = { |name| all[name] };
var put = { |object, name, value| object.perform(name.asSetter, value); object };
var performances = [CASES];
var play = { |tempo, start, edits|
    var clock = TempoClock(tempo * SPEED, 0, begin), proto = Event.default;
    var rows = List.new, spans = Dictionary.new;
    var send = { |lag, offsets, server, messages|
        messages.do { |message, i|
            var time = clock.beats2secs(thisThread.beats + offsets.asArray.wrapAt(i));
            var isNew = message[0] == 9, id = message[if(isNew, 2, 1)];
            var controls = message[if(isNew, 5, 2)..].asDict;
            time = time - begin * SPEED;
            if(isNew) { spans[id] = [time, -1] };
            if(controls[\gate] == 0 or: { controls.isEmpty }) {
                if(spans[id][1] < 0) { spans[id][1] = time }
            } { rows.add([id, time, controls[\freq], controls[\amp]]) }
        }
    };
    proto[\schedBundleArray] = send;
    proto[\schedBundle] = { |lag, offset, server ...rest| send.(lag, offset, server, rest) };
    Pfindur(BEATS, start.value).play(clock, proto, 0);
    edits.pairsDo { |beat, edit| clock.schedAbs(beat, { edit.(clock); nil }) };
    { rows.asArray.collect { |row| (row[1..] ++ spans[row[0]]).collect(_.asFloat) } }
};
Event.makeDefaultSynthDef;
[Pdef, Pdefn, PatternProxy, EventPatternProxy].do(_.defaultQuant = 4);
performances = performances.collect { |one| play.(*one) };
(BEATS * 1.5 / SPEED).wait;
performances.do { |rows|
    ("=>[" ++ rows.value.collect { |row|
        "[" ++ row.collect(_.asStringPrec(17)).join(",") ++ "]"
    }.join(",") ++ "]").postln
};
"""


def tune(note, dur=0.5, keys=""):
    return f"Pbind(note=Pseries({note}, 0.25), dur={dur}{keys})"


def artic(degree, legato):
    return f"PmonoArtic('default', degree={degree}, dur=Pseq([0.5, 1], inf), legato={legato})"


def phrases(name, source, keys="amp=0.2"):
    keys += ", degree=Pseq([0, [2, 4], 'r', 5]), dur=2"
    outer = f"Pbind(type='phrase', instrument='{name}', {keys})"
    return f"[Pdef('{name}', {source}), {outer}][1]"


SPLITTING = "lambda freq, sustain: "
SPLITTING += "Pbind(freq=Pseq([1, 1.25]) * value(freq), dur=value(sustain) / 2)"


def nested(inner):
    """A phrase of phrases, the last of which outlasts it."""
    middle = f"Pbind(type='phrase', instrument='{inner}', dur=0.625, root=Pseries())"
    return f"[Pdef('{inner}', {tune(0, 0.125)}), {middle}][1]"


# The tempo of the clock, the pattern, and edits by its beats. A number is a new tempo.
CASES = [
    (1, artic("Pseries()", "Pseq([1, 1.1, 0.5, 0.25, 1], inf)"), {}),
    (1, artic("Pseries()", "0.8"), {}),
    (1, artic("Pseq([0, 1, Rest(), 2, 3, Rest(), 4], inf)", "Pseq([1, 1, 1, 0.5], inf)"), {}),
    (1, artic("Pseries() + [0, 2]", "Pseq([1, 1, 0.5], inf)"), {}),
    (1.5, artic("Pseries()", "Pseq([1, 1, 0.5], inf)"), {}),
    (2, tune(0, "Pseq([0.5, 0.25], inf)"), {}),
    (1.25, tune(0, keys=", legato=0.1"), {2.125: 3, 6.25: 1.5}),
    (1, tune(0, keys=", tempo=Pseq([1, 2, 4], inf) * speed"), {}),
    (1.5, f"Pdef('a', {tune(0)})", {1.1: f"Pdef('a', {tune(12, 0.75)})"}),
    (1, f"Pdef('b', {tune(0)}).set(root=1)", {1.2: "Pdef('b').set(root=3, amp=0.2)"}),
    (1, f"put(Pdef('c', {tune(0)}), 'fadeTime', 3)", {1.2: f"Pdef('c', {tune(12, 0.75)})"}),
    (
        1,
        f"put(Pdef('d', {tune(0, 1)}), 'fadeTime', 5)",
        {2.2: f"Pdef('d', {tune(12, keys=', db=-6')})"},
    ),
    (1, f"Pdef('e', {tune(0)})", {1.2: "Pdef('e').reset()"}),
    (1, f"Pdef('p', {tune(0)})", {5.2: "Pdef('p').clear()"}),
    (
        1,
        "Pbind(note=keep('f', PatternProxy(Pseries())))",
        {1.2: "put(kept('f'), 'source', Pseries(9))"},
    ),
    (
        1,
        f"keep('g', EventPatternProxy({tune(0)}))",
        {5.2: f"put(kept('g'), 'source', {tune(9, 1)})"},
    ),
    (
        1,
        "keep('h', put(PbindProxy(note=Pseries(), root=1), 'quant', 4))",
        {1.2: "kept('h').set(root=5)"},
    ),
    (1, phrases("i", "lambda freq: Pbind(freq=Pseq([1, 1.5], inf) * freq, dur=0.25)"), {}),
    (1, phrases("j", tune(0, 0.75), "legato=1.5, root=Pseries()"), {}),
    (1, phrases("k", SPLITTING, "recursionLevel=Pseq([1, 0, 2], inf), legato=1"), {}),
    (1, phrases("l", nested("m"), "legato=0.75"), {}),
    (1, phrases("n", nested("o"), "legato=0.75, recursionLevel=Pseq([1, 0], inf)"), {}),
    (1, f"Pseq([Pfin(3, {tune(0)}), PfinQuant({tune(9)}, 4), {tune(20, 1)}])", {}),
]


def in_sclang():
    def code(edit):
        if not isinstance(edit, str):
            return f"clock.tempo = {edit * SPEED}"
        return re.sub(r"\b(keep|kept|put)\(", r"\1.(", ported(edit).sclang)

    def case(tempo, pattern, edits):
        timed = ", ".join(f"{beat}, {{ |clock| {code(edit)} }}" for beat, edit in edits.items())
        return f"[{tempo}, {{ {code(pattern)} }}, [{timed}]]"

    harness = HARNESS.replace("BEATS", str(BEATS)).replace("SPEED", str(SPEED))
    cases = ",".join(case(*one) for one in CASES)
    return posted(run_sclang(harness.replace("CASES", cases), waits=True))


def here(output, tempo, pattern, edits):
    proxies = {}
    names = {
        "keep": proxies.setdefault,
        "kept": proxies.get,
        "put": lambda proxy, name, value: setattr(proxy, name, value) or proxy,
        "speed": 1,
        "value": lambda number: number,
    }
    output.__init__()
    clock = TempoClock(tempo)
    Pfindur(BEATS, build(pattern, **names)).play(clock)
    for beat, edit in edits.items():
        output.run_to(output.beat + (beat - clock.beats) / clock.tempo)
        if isinstance(edit, str):
            build(edit, **names)
        else:
            clock.tempo = edit
    output.run_to(2 * BEATS)
    assert not output.reports and not output.players
    starts = {note.voice: note.beat for note in reversed(output.notes)}
    spans = {tie: (starts[tie], end) for tie, end in output.released}
    return [
        [n.beat, n.freq, n.amp, *(spans[n.voice] if n.voice else (n.beat, n.beat + n.sustain))]
        for n in output.notes
    ]


def test_clocks_fades_proxies_and_slurs_agree(output):
    differences = []
    for case, theirs in zip(CASES, in_sclang(), strict=True):
        ours, theirs = in_order(here(output, *case)), in_order(theirs)
        assert len(ours) > 8
        # Its times are differences of dates.
        ours, theirs = ([[round(x, 6) for x in row] for row in rows] for rows in (ours, theirs))
        if not agree(ours, theirs, typed=False):
            pairs = zip([*ours, []], [*theirs, []], strict=False)
            first = next(pair for pair in pairs if not agree(*pair, typed=False))
            differences.append(f"{case}\n  ours and sclang's: {first}")
    assert not differences, "\n".join(differences)
