"""Generated SynthDefs and events go to sclang and to a render, and each synth must get the same.

sclang writes the SynthDefs. PATTERN_SEED and PATTERN_CASES try others, and more.
"""

import json
import os
import random
from dataclasses import dataclass

import pytest
from pythonosc.osc_message import OscMessage

from scbridge.offline import OfflineBridge
from scbridge.patterns import Pbind, Pmono, Pseq
from scbridge.synthdefs.scsyndef import Rate, read_synthdefs
from support.sclang import posted, run_sclang

SEED, CASES = int(os.environ.get("PATTERN_SEED", 0)), int(os.environ.get("PATTERN_CASES", 200))

# Posts each pattern's messages, as [beat, command, arguments...].
HARNESS = r"""
var json = { |value|
    case { value.isNumber } { value.asFloat.asStringPrec(17) }
    { value.isArray and: { value.isString.not } } { "[" ++ value.collect(json).join(",") ++ "]" }
    { value.asString.quote }
};
var play = { |pattern|
    var stream = pattern.asStream, proto = Event.default, now = 0.0, event, rows = List.new;
    var send = { |lag, offsets, server, messages|
        messages.do { |message, i|
            rows.add([now + offsets.asArray.wrapAt(i) + lag.asArray.wrapAt(i)] ++ message)
        }
    };
    proto[\schedBundleArray] = send;
    proto[\schedBundle] = { |lag, offset, server ...rest| send.(lag, offset, server, rest) };
    while { (event = stream.next(proto.copy)).notNil } {
        var delta = event.delta;
        event.play;
        now = now + delta.value;
    };
    rows.asArray
};
File.readAllString(FOLDER +/+ "cases.txt").split($\n).do { |line|
    var definition, pattern;
    #definition, pattern = line.interpret;
    definition.add.writeDefFile(FOLDER);
    ("=>" ++ json.(play.(pattern.value))).postln;
};
"""

VALUES = {
    "degree": [-3, 0, 1, 2.1, 4, 9],
    "mtranspose": [-1, 2],
    "note": [-2, 0, 3.5, 7],
    "root": [-1, 2],
    "gtranspose": [0.5, 3],
    "octave": [3, 4, 6],
    "stepsPerOctave": [12, 19],
    "midinote": [40, 61.5, 72],
    "ctranspose": [-12, 0.25],
    "harmonic": [2, 3],
    "freq": [110, 333.5, 1000],
    "detune": [-2, 3],
    "amp": [0.05, 0.3],
    "db": [-30, -6],
    "dur": [0.25, 0.5, 1.5],
    "stretch": [0.5, 2],
    "legato": [0.5, 1.25],
    "sustain": [0.125, 2],
    "pan": [-1, 0.5],
    "out": [0, 1],
    "trig": [0, 1],
    "velocity": [20, 100],
    "bufnum": [3, 4],
    "lag": [0.125, 0.25],
    "timingOffset": [0.125, 0.5],
    "strum": [-0.125, 0.25],
    "octaveRatio": [2, 3],
    "cutoff": [300, 4000],
    "hit": [0, 0.75, 1],
    "levels": [0.1, 0.2, 0.7],
    "room": [1, 2, 3],
}
COMMON = ["freq", "amp", "sustain", "note", "midinote", "degree", "trig", "levels", "hit"]
MOVES_THE_NOTE = {"lag", "timingOffset", "strum"}
NO_LISTS = {"dur", "stretch", "octaveRatio", "stepsPerOctave", *MOVES_THE_NOTE}
ARRAYS = {"freq", "amp", "levels", "cutoff", "pan", "hit"}
# The manual's list: sclang sends its default for these, and here the SynthDef keeps its own.
KEPT = {"detune", "pan", "out", "velocity", "bufnum", "frame", "type", *MOVES_THE_NOTE}
START, SET, RELEASE, FREE = range(-1004, -1000)
PREFIXES = {"t_": "tr", "i_": "ir", "a_": "ar", "k_": "kr"}


def key_of(control):
    return control[2:] if control[:2] in PREFIXES else control


@dataclass
class Case:
    name: str
    controls: dict  # the rate and the defaults of each
    variants: dict
    mono: bool
    keys: dict  # the value of each in every event
    variant: str
    by_key: bool

    def in_sclang(self):
        controls = "".join(
            f"\\{name}.{rate}({defaults if defaults[1:] else defaults[0]});"
            for name, (rate, defaults) in self.controls.items()
        )
        variants = ",".join(
            f"{name}: [{','.join(f'{key}: {value}' for key, value in pairs.items())}]"
            for name, pairs in self.variants.items()
        )
        definition = (
            f"SynthDef(\\{self.name}, {{ {controls} Out.ar(0, DC.ar) }}, variants: ({variants}))"
        )
        pairs = [f"\\{key}, Pseq({json.dumps(values)})" for key, values in self.keys.items()]
        if any(type(values[0]) is list for values in self.keys.values()):
            # Or sclang would work these out too late to share them among the notes of a chord.
            pairs.append("\\finish, { ~note = ~note.value; ~midinote = ~midinote.value }")
        if self.mono:
            head = f"Pmono('{self.full_name}'"
        else:
            head = f"Pbind(\\instrument, \\{self.name}"
            if self.variant:  # sclang 3.13 heeds the key only if it is handed the description
                head += (
                    f", \\variant, \\{self.variant}, \\synthDesc, SynthDescLib.at(\\{self.name})"
                )
        return f"[{definition}, {{ {head}, {', '.join(pairs)}) }}]"

    @property
    def full_name(self):
        return f"{self.name}.{self.variant}" if self.variant else self.name

    def in_python(self):
        keys = {key: Pseq(values) for key, values in self.keys.items()}
        if self.variant and self.by_key:
            keys["variant"] = self.variant
        name = self.name if self.by_key else self.full_name
        return Pmono(name, **keys) if self.mono else Pbind(instrument=name, **keys)


def generated_controls(rng):
    controls = {}
    keys = [*rng.sample(COMMON, 2), *rng.sample([*VALUES, "detunedFreq", "frame", "type"], 6)]
    for key in dict.fromkeys(keys):
        prefix = rng.choice(list(PREFIXES)) if rng.random() < 0.25 else ""
        rate = PREFIXES.get(prefix) or rng.choice(["kr", "kr", "kr", "ir", "tr", "ar"])
        size = rng.randint(2, 4) if key in ARRAYS and rng.random() < 0.4 else 1
        controls[prefix + key] = rate, [rng.randint(1, 80) / 4 for _ in range(size)]
    if rng.random() < 0.5:
        controls["gate"] = "kr", [1]
    return controls


def generated(rng, name):
    controls, mono, events = generated_controls(rng), rng.random() < 0.4, rng.randint(1, 3)
    sizes = {key_of(control): len(defaults) for control, (_, defaults) in controls.items()}
    variants = {}
    for variant in ["soft", "loud"][: rng.choice([0, 0, 1, 2])]:
        varied = [one for one in controls if one != "gate"]
        variants[variant] = {
            control: [rng.randint(81, 90) / 4 for _ in controls[control][1]]
            for control in rng.sample(varied, 2)
        }
    chosen = [*rng.sample(sorted(VALUES.keys() & sizes), 2), *rng.sample(list(VALUES), 4), "dur"]
    chosen = [key for key in dict.fromkeys(chosen) if not (mono and key in MOVES_THE_NOTE)]
    chords = rng.random() < 0.5 and "detunedFreq" not in sizes
    # A list of lengths makes no chord in a Pmono or under a strum.
    single = NO_LISTS | ({"sustain", "legato"} if mono or "strum" in chosen else set())
    keys = {}
    for key in chosen:
        width = rng.randint(1, 3) if chords and key not in single and rng.random() < 0.4 else 0
        whole = sizes.get(key, 1) > 1 and rng.random() < 0.7 and "detunedFreq" not in sizes
        keys[key] = [value_of(rng, key, width, sizes[key] if whole else 0) for _ in range(events)]
    if rng.random() < 0.2:
        keys["scale"] = [[0, 3, 5, 7, 10]] * events
    if "gate" in controls and not mono and rng.random() < 0.1:
        keys["sendGate"] = [False] * events
    variant = rng.choice(["", *variants, *variants])
    return Case(name, controls, variants, mono, keys, variant, rng.random() < 0.5)


def value_of(rng, key, width, size):
    if size:
        return [rng.choices(VALUES[key], k=rng.randint(1, size)) for _ in range(width or 1)]
    return rng.choices(VALUES[key], k=width) if width else rng.choice(VALUES[key])


class Synths:
    """Follows messages as a server does, and notes all of a synth's controls after each."""

    def __init__(self, source):
        self.source, self.histories, self._values = source, {}, {}
        self._rates = [
            source.rates[name]
            for name in sorted(source.controls, key=source.controls.get)
            for _ in range(source.sizes[name])
        ]

    def start(self, time, node, pairs, variant=""):
        values = self._values[node] = [*self.source.variants.get(variant, self.source.defaults)]
        for index, value in pairs:
            values[index] = value
        self.histories[node] = [[START, time, *values]]

    def set(self, time, node, pairs):
        if pairs == [(self.source.controls.get("gate", [None])[0], 0)]:
            self.histories[node].append([RELEASE, time])
            return
        values = self._values[node]
        values[:] = [
            0 if r is Rate.TRIGGER else v for r, v in zip(self._rates, values, strict=True)
        ]
        for index, value in pairs:
            if self._rates[index] is not Rate.FIXED:
                values[index] = value
        self.histories[node].append([SET, time, *values])

    def free(self, time, node):
        self.histories[node].append([FREE, time])

    def in_order(self):
        flat = [[part for row in rows for part in row] for rows in self.histories.values()]
        return sorted(flat, key=lambda row: [float(f"{part:.4e}") for part in row])


def indexed(case, source, arguments):
    pairs, arguments = [], iter(arguments)
    for control in arguments:
        values = [next(arguments)]
        if values == ["["]:
            values = [*iter(arguments.__next__, "]")]
        if key_of(control) not in KEPT - case.keys.keys():
            pairs += enumerate(values, source.controls[control][0])
    return pairs


def sent_by_sclang(case, source, messages):
    synths = Synths(source)
    for time, command, *arguments in sorted(messages, key=lambda message: message[0]):
        if command == 9:
            name, node, _, _, *controls = arguments
            synths.start(time, node, indexed(case, source, controls), name.partition(".")[2])
        elif command == 15:
            synths.set(time, arguments[0], indexed(case, source, arguments[1:]))
        else:
            assert command == "n_free"
            synths.free(time, arguments[0])
    return synths.in_order()


def sent_by_us(case, source, path):
    synths, sent = Synths(source), []
    with OfflineBridge() as bridge:
        send = bridge._score.send

        def send_and_note(time, messages, **options):
            sent.extend((time, OscMessage(message)) for message in messages)
            send(time, messages, **options)

        bridge._score.send = send_and_note
        bridge.add(path)
        bridge.play(case.in_python(), quant=0)
        bridge._rendering._play_out()
        for time, message in sorted(sent, key=lambda pair: pair[0]):
            first, *rest = message.params
            if message.address == "/s_new" and first.startswith(f"{case.name}."):
                synths.start(time, rest[0], [*zip(rest[3::2], rest[4::2], strict=True)])
            elif message.address == "/n_set" and first in synths.histories:
                synths.set(time, first, [*zip(rest[::2], rest[1::2], strict=True)])
            elif message.address == "/g_head" and rest[0] in synths.histories:
                synths.free(time, rest[0])  # into a group that fades out, and is then freed
    return synths.in_order()


def test_each_synth_gets_what_sclang_sends_it(tmp_path):
    rng = random.Random(SEED)
    cases = [generated(rng, f"case{number}") for number in range(CASES)]
    (tmp_path / "cases.txt").write_text("\n".join(case.in_sclang() for case in cases))
    results = posted(run_sclang(HARNESS.replace("FOLDER", json.dumps(str(tmp_path)))))
    wrong, compared = [], 0
    for case, messages in zip(cases, results, strict=True):
        path = tmp_path / f"{case.name}.scsyndef"
        [source] = read_synthdefs(path.read_bytes())
        assert source.sizes == {name: len(values) for name, (_, values) in case.controls.items()}
        rates = {"ir": Rate.FIXED, "tr": Rate.TRIGGER}
        assert source.rates == {
            name: rates.get(rate, Rate.LIVE) for name, (rate, _) in case.controls.items()
        }
        theirs, ours = sent_by_sclang(case, source, messages), sent_by_us(case, source, path)
        compared += len(messages)
        if ours != [pytest.approx(row, rel=1e-6, abs=1e-6) for row in theirs]:
            wrong.append(f"{case.in_sclang()}\n{source.controls}\nsclang {theirs}\nours   {ours}")
    print(f"{len(cases)} cases, {compared} messages")
    assert not wrong, f"{len(wrong)} differ:\n" + "\n\n".join(sorted(wrong, key=len)[:4])
    assert compared > 2 * len(cases)
