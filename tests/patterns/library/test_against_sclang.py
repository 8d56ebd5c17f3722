"""Random expressions, run here and in one real sclang. PATTERN_CASES=20000 runs more."""

import os
import re

from scbridge import patterns
from scbridge.patterns import PatternError, Scale, Tuning
from support.expressions import Expressions, both, call
from support.patterns import agree, evaluate, in_order
from support.ported_cases import ported_cases
from support.sclang import posted, run_sclang

TAKE = 16
# These need an output.
COMPARED_ELSEWHERE = {"Pmono", "PmonoArtic", "PfinQuant"}
COMPARED_ELSEWHERE |= {"Pbus", "Pfxb", "Pgpar", "Pgroup", "Pgtpar", "PparGroup"}
COMPARED_ELSEWHERE |= {"Pmini", "Pbjorklund", "Pbjorklund2"}  # which sclang lacks

# Notes are read from the bundles that sclang's own event would send to a server.
HARNESS = r"""
var json, values, notes, run;
json = { |x|
    case { x.isArray } { "[" ++ x.collect(json).join(",") ++ "]" }
    { x.isFloat } { var text = x.asStringPrec(17);
        if(text.every { |c| c.isDecDigit or: { c == $- } }) { text ++ ".0" } { text } }
    { x.asString }
};
values = { |stream|
    var found = List.new, value;
    while { found.size < TAKE and: { (value = stream.next).notNil } } { found.add(value) };
    found.asArray
};
notes = { |stream|
    var found = Dictionary.new, now = 0.0, count = 0, event, proto = Event.default;
    proto[\schedBundleArray] = { |lag, offsets, server, messages|
        messages.do { |message, i|
            var beat = now + offsets.asArray.wrapAt(i), controls;
            if(message[0] == 9) {
                controls = message[5..].asDict;
                found[message[2]] = [beat, controls[\freq], controls[\amp], 0];
            } {
                found[message[1]][3] = beat - found[message[1]][0];
            }
        }
    };
    ~plain = proto;
    while {
        thisThread.beats = now;
        count < TAKE and: { (event = stream.next(proto.copy)).notNil }
    } {
        var delta = event.delta;
        event.play;
        now = now + delta.value;
        count = count + 1;
    };
    found.values.asArray
};
run = { |kind, text|
    var result = try { json.((values: values, notes: notes)[kind].(text.interpret.asStream)) }
        { "null" };
    ("=>" ++ result).postln;
};
Event.makeDefaultSynthDef;
File.readAllString(PATH).split($\n).do { |line|
    run.(line[..line.find(" ") - 1].asSymbol, line[line.find(" ")..])
};
""".replace("TAKE", str(TAKE))


def two_way_cases():
    """Each reading of the pitch is a step through such a scale. Chance seldom gets here."""
    keys = {"scale": both("Scale.melodicMinor"), "degree": call("Pseq", [7, 6, 5, [6, 5], 6])}
    for key in ("note", "midinote", "freq"):
        read = both("({} / 999)", call("Pkey", key))
        yield "notes", call("Pbind", **keys, amp=read)
        yield "notes", call("Pbind", amp=read, **keys, freq=200)
        yield "notes", call("Padd", key, 12, call("Pbind", **keys))


def cases(count, seed):
    """Each with our result, leaving out those on which sclang would spin for ever."""
    expressions = Expressions(seed)
    for kind, code in [*two_way_cases(), *(expressions.case() for _ in range(count))]:
        try:
            ours = evaluate(code.python, kind, TAKE)
        except PatternError as error:
            if "without giving a value" in str(error):
                continue
            ours = error
        yield kind, code, ours


def test_ported_and_random_expressions_agree(tmp_path, monkeypatch):
    monkeypatch.setattr(patterns.pattern, "_MOST_SPINS", 2000)
    count, seed = int(os.environ.get("PATTERN_CASES", 1200)), os.environ.get("PATTERN_SEED", "1")
    seeded = [
        (kind, call("Pseed", call("Pn", at + int(seed), 1), code))
        for at, (kind, code) in enumerate(ported_cases())
    ]
    ported = {code for _, code in seeded}
    tried = [(kind, code, evaluate(code.python, kind, TAKE)) for kind, code in seeded]
    tried += cases(count, seed)
    path = tmp_path / "cases.txt"
    path.write_text("\n".join(f"{kind} {code.sclang}" for kind, code, _ in tried))
    results = posted(run_sclang(HARNESS.replace("PATH", f'"{path}"')))

    differences, compared = [], []
    for (kind, code, ours), theirs in zip(tried, results, strict=True):
        if theirs is None or "nan" in repr(theirs):
            differences += [f"sclang gave {theirs} for {code.sclang}"] * (code in ported)
            continue
        compared.append(code.python)
        if kind == "notes" and isinstance(ours, list):
            ours, theirs = in_order(list(note.values()) for note in ours), in_order(theirs)
        if not agree(ours, theirs, typed=kind == "values"):
            differences.append(f"{code.python}\n  ours:   {ours!r}\n  sclang: {theirs}")
    shortest = "\n".join(sorted(differences, key=len)[:12])
    assert not differences, f"{len(differences)} of {len(compared)} differ:\n{shortest}"
    assert len(compared) > 0.8 * count + len(ported)

    classes = {name for name in patterns.__all__ if name.startswith("P")}
    assert classes - set(re.findall(r"P\w+", " ".join(compared))) <= COMPARED_ELSEWHERE


def test_named_scales_and_tunings_are_sclangs():
    output = run_sclang(
        r"""
        [Scale, Tuning].do { |class| class.names.do { |name|
            var it = class.at(name), numbers = [it.octaveRatio] ++ it.semitones;
            "=>[\"%\", \"%\", [%]]".format(class, name, numbers.join(",")).postln
        } }
        """
    )
    rows = posted(output)
    for kind in (Scale, Tuning):
        theirs = {name: numbers for which, name, numbers in rows if which == kind.__name__}
        assert sorted(theirs) == kind.names()
        for name, numbers in theirs.items():
            ours = getattr(kind, name)
            period = getattr(ours, "tuning", ours).octaveRatio
            assert agree([period, *ours.semitones], numbers, typed=False), name


def test_a_long_seeded_stream_agrees():
    output = run_sclang('"=>%".format(Pseed(3, Pwhite(0, 999999)).asStream.nextN(999).last).postln')
    assert posted(output) == evaluate("Pseed(3, Pwhite(0, 999999))", "values", 999)[-1:]
