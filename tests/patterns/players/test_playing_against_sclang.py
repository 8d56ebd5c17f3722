"""What only a player shows, compared with sclang: live edits, and the synths of Pmono and Pfx."""

import os

import pytest

from support.expressions import Expressions, both, call
from support.patterns import agree, build, in_order
from support.sclang import posted, run_sclang

BEATS = 16

# Plays each line's pattern in logical time, making its edits on the way, and posts what every
# synth was sent: [beat, freq, amp, the synth's first beat, its last]. An effect's mix is its amp.
HARNESS = r"""
var play = { |pattern, edits|
    var stream = Pfindur(BEATS, pattern).asStream, proto = Event.default, now = 0.0, event;
    var rows = List.new, spans = Dictionary.new;
    var send = { |lag, offsets, server, messages|
        messages.do { |message, i|
            var beat = now + offsets.asArray.wrapAt(i), isNew = message[0] == 9;
            var id = message[if(isNew, 2, 1)], controls = message[if(isNew, 5, 2)..].asDict;
            if(isNew) { spans[id] = [beat, -1] };
            if(controls[\gate] == 0 or: { controls.isEmpty }) { spans[id][1] = beat } {
                rows.add([id, beat, controls[\freq] ? 0, controls[\amp] ? controls[\mix]])
            }
        }
    };
    proto[\schedBundleArray] = send;
    proto[\schedBundle] = { |lag, offset, server ...rest| send.(lag, offset, server, rest) };
    while {
        while { edits.notEmpty and: { edits[0][0] <= now } } { edits.removeAt(0)[1].value };
        thisThread.beats = now;
        (event = stream.next(proto.copy)).notNil
    } {
        var delta = event.delta;
        event.play;
        now = now + delta.value;
    };
    rows.asArray.collect { |row| (row[1..] ++ spans[row[0]]).collect(_.asFloat) }
};
Event.makeDefaultSynthDef;
SynthDef(\reverb, { |mix, gate = 1| XOut.ar(0, mix * Linen.kr(gate), DC.ar) }).add;
Pdef.defaultQuant = 4;
Pdefn.defaultQuant = 4;
Routine {
    thisThread.clock = TempoClock.default;
    File.readAllString(PATH).split($\n).do { |line|
        var rows = play.(*line.interpret).collect { |row| row.collect(_.asStringPrec(17)) };
        "=>[".post;
        rows.do { |row, i| (if(i > 0, ",[", "[") ++ row.join(",") ++ "]").post };
        "]".postln;
    }
}.next;
""".replace("BEATS", str(BEATS))


class Performances(Expressions):
    """Each is a pattern, and the edits that are made to it at some beats."""

    def melody(self):
        """No two are the same, since sclang restarts a pattern that is defined again."""
        steps = [next(self.serials) / 1000, *self.some(self.number)]
        return self.pick([call("Pseq", steps, float("inf")), call("Pseries", steps[0], 0.25)])

    def rhythm(self):
        """sclang misses the bar line unless an event falls between the edit and the line."""
        durs = self.some(lambda: self.pick([0.25, 0.5, 0.75, 1, 1.5]))
        return call("Pseq", durs, float("inf"))

    def edited(self):
        whole, keyed, value = self.name(), self.name(), self.name()

        def redefine():
            maker = self.pick([["Pbind"], ["Pbind"], ["Pmono", "default"]])
            keys = {"note": self.melody(), "root": call("Pdefn", value), "dur": self.rhythm()}
            return call("Pdef", whole, call(*maker, **keys))

        def rebind():
            return call("Pbindef", keyed, **{self.pick(["note", "root"]): self.melody()})

        def revalue():
            return call("Pdefn", value, self.pick([self.melody, self.number])())

        pattern = self.pick(
            [
                lambda p: p,
                lambda p: call("Pn", p),
                lambda p: call("Pdef", self.name(), p),
                lambda p: call("Pbindf", p, ctranspose=self.melody()),
                lambda p: call("Pchain", call("Pbind", ctranspose=self.melody()), p),
                lambda p: call("Pswitch1", [p], 0),
                lambda p: call("Ppatlace", [p], float("inf")),
                lambda p: call("Pif", True, p, call("Pbind")),
                lambda p: call("Pdup", 1, p),
            ]
        )(redefine())
        other = call("Pbindef", keyed, note=self.melody(), root=self.melody(), dur=self.rhythm())
        start = both("[{}, {}][1]", revalue(), call("Ppar", [pattern, other]))
        edits = []
        for bar in range(0, BEATS - 4, 4):
            beat = bar + self.pick([0.125, 1.125, 2.125])
            edits += [(beat, edit()) for edit in (redefine, rebind, revalue) if self.chance(0.5)]
        return start, edits

    def mono(self, depth):
        if depth <= 0:
            size = self.int(1, 3)
            chords = self.some(lambda: [self.int(-7, 7) for _ in range(size)])
            rest = call("Rest", self.beats())
            keys = {
                "degree": self.among(chords if size > 1 else [0, 2.1, -3, 7, rest]),
                "dur": self.among([self.beats(), self.beats(), self.beats(), rest]),
                self.pick(["amp", "legato", "detune", "stretch"]): self.among([0.25, 0.5, 2]),
            }
            if self.chance(0.1):
                keys["sustain"] = [1, 2, 3, 4]
            return call("Pmono", "default", **keys)

        def pattern():
            return self.mono(depth - self.int(1, 2))

        def patterns():
            return self.some(pattern, 1, 3)

        makers = [
            lambda: call(self.pick(["Pseq", "Prand", "Ppar"]), patterns(), self.int(1, 3)),
            lambda: call("Ptpar", [self.beats(), pattern(), 0, pattern()]),
            lambda: call("Pfin", self.int(1, 6), pattern()),
            lambda: call("Pfindur", self.beats() * 3, pattern()),
            lambda: call("Psync", pattern(), self.beats(), 4),
            lambda: call("Pdef", self.name(), pattern()),
            lambda: call("Pbindf", pattern(), root=self.melody()),
            lambda: call("Pmul", "freq", self.among([0.5, 1.5]), pattern()),
            lambda: call("Pchain", call("Pbind", octave=self.small(3, 6)), pattern()),
            lambda: call("Pchain", pattern(), call("Pbind", octave=self.small(3, 6))),
        ]
        return self.pick(makers)()

    def case(self):
        if self.chance(0.5):
            return self.edited()
        return call("Pseed", call("Pn", self.int(0, 999), 1), self.mono(self.int(1, 3))), []


def in_sclang(cases, folder):
    def line(pattern, edits):
        timed = ", ".join(f"[{beat}, {{ {edit.sclang} }}]" for beat, edit in edits)
        return f"[{pattern.sclang}, [{timed}]]"

    path = folder / "cases.txt"
    path.write_text("\n".join(line(*case) for case in cases))
    return posted(run_sclang(HARNESS.replace("PATH", f'"{path}"')))


def here(output, pattern, edits):
    output.__init__()
    output.play(build(f"Pfindur({BEATS}, {pattern.python})"))
    for beat, edit in edits:
        output.run_to(beat)
        build(edit.python)
    output.run_to(BEATS + 1)
    assert not output.reports
    starts = {note.voice: note.beat for note in reversed(output.notes)}
    spans = {tie: (starts[tie], end) for tie, end in output.released}
    return [
        [n.beat, n.freq, n.amp, *(spans[n.voice] if n.voice else (n.beat, n.beat + n.sustain))]
        for n in output.notes
    ]


def test_random_edits_and_pmonos_agree(output, tmp_path):
    performances = Performances(os.environ.get("PATTERN_SEED", "1"))
    cases = [performances.case() for _ in range(int(os.environ.get("PATTERN_CASES", 200)))]
    differences, heard = [], 0
    for (pattern, edits), theirs in zip(cases, in_sclang(cases, tmp_path), strict=True):
        ours, theirs = in_order(here(output, pattern, edits)), in_order(theirs)
        heard += len(theirs)
        if not agree(ours, theirs, typed=False):
            pairs = zip([*ours, []], [*theirs, []], strict=False)
            first = next(pair for pair in pairs if not agree(*pair, typed=False))
            timed = [(beat, edit.python) for beat, edit in edits]
            differences.append(f"{pattern.python} {timed}\n  ours and sclang's: {first}")
    shortest = "\n".join(sorted(differences, key=len)[:12])
    assert not differences, f"{len(differences)} of {len(cases)} differ:\n{shortest}"
    assert heard > 10 * len(cases)


def test_notes_go_through_the_effects_that_run_in_sclang(output, tmp_path):
    def fx(pattern, mix):
        return call("Pfx", pattern, "reverb", mix=mix)

    tune = call("Pbind", degree=call("Pseq", [0, 2, 4]), dur=0.5)
    twice = call("Pn", fx(tune, 0.25), 2)
    pattern = call("Pseq", [fx(call("Pseq", [tune, twice]), 0.5), tune, fx(call("Pn", tune), 1)])
    [theirs] = in_sclang([(pattern, [])], tmp_path)
    notes, effects = ([row for row in theirs if bool(row[1]) is wanted] for wanted in (True, False))
    assert agree(here(output, pattern, []), notes, typed=False)

    spans = {}
    for note in output.notes:
        for scope in note.scopes:
            spans.setdefault(scope, [scope.fx.controls["mix"], note.beat, 0])[2] = note.beat + 0.5
    assert [*spans.values()] == [pytest.approx(row[2:]) for row in effects] and len(spans) == 4
