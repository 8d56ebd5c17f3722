"""What is released stays. To add to it, run this file as a script and review the new lines."""

import dataclasses
import inspect
import re
from pathlib import Path

import numpy as np
import typer

import scbridge as sb
from scbridge import kernels, patterns, stock, ugens
from scbridge.bridge import Recording
from scbridge.cli.main import app
from scbridge.offline import OfflineBridge
from scbridge.patterns.events.notes import Note
from scbridge.patterns.library.spawning import Spawner
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.player import Player
from scbridge.replay import Replay
from scbridge.sounds.base import Instrument
from scbridge.sounds.wavetable import Wavetable
from scbridge.status import Status

PINNED = Path(__file__).with_name("public_api.txt")
# Users get these from calls, and never make them.
HANDED_OUT = [
    sb.Audio,
    sb.Bridge,
    sb.Buffer,
    Instrument,
    Note,
    Pattern,
    Player,
    Recording,
    Replay,
    Status,
    Wavetable,
]

# For other modules of the library. The manual does not list them.
INTERNAL = {"Note.scopes", "Note.voice"}


def signature(function):
    if getattr(function, "__module__", "").endswith("methods.numbers") and function.__closure__:
        return function.__doc__.partition(": ")[0].removeprefix(function.__name__)  # its usage
    parameters = inspect.signature(function).parameters.values()
    bare = [one.replace(annotation=one.empty) for one in parameters if one.name != "self"]
    return re.sub(r"<function .*? at \w+>", "...", str(inspect.Signature(bare)))


def members(kind):
    if dataclasses.is_dataclass(kind):
        yield from (f"{kind.__name__}.{field.name}" for field in dataclasses.fields(kind))
        return
    for name, member in vars(kind).items():
        if not name.startswith("_") and f"{kind.__name__}.{name}" not in INTERNAL:
            yield f"{kind.__name__}.{name}{signature(member) if inspect.isfunction(member) else ''}"


def examples(bridge):
    """An object of each kind as users get it, and what the manual says it has beyond the above."""
    device = "close __enter__ __exit__"
    arithmetic = ["add", "sub", "mul", "truediv", "floordiv", "mod", "pow"]
    operators = [*arithmetic, *(f"r{name}" for name in arithmetic), "neg", "abs", "iter"]
    operators += ["lt", "le", "gt", "ge"]
    note = patterns.Pbind(degree=patterns.Pseq([0]))
    return {
        "Audio": (sb.render(note, seconds=0.01), "sample_rate _repr_html_"),
        "Bridge": (bridge, "bpm effects level __enter__ __exit__"),
        "Fx": (patterns.Fx("reverb"), "name controls"),
        "Instrument": (sb.instrument("rpm"), "name controls"),
        "Pattern": (note, " ".join(f"__{name}__" for name in operators) + " _repr_png_"),
        "Pbindef": (patterns.Pbindef("pinned"), "play"),
        "Pdef": (patterns.Pdef("pinned"), "play"),
        "Player": (bridge.play(note), "effects level sends out"),
        "Recording": (bridge.record("pinned.wav"), "path __enter__ __exit__"),
        "Scale": (
            patterns.Scale.minor,
            "degrees semitones tuning name at names from_scala map_keys __call__ "
            "ratios degreeToRatio degreeToFreq",
        ),
        "Tuning": (patterns.Tuning.just, "semitones octaveRatio name at names et ratios"),
        "link()": (sb.link(), f"{device} peers"),
        "midi_in()": (sb.midi_in(), f"{device} play stop cc bend aftertouch"),
        "midi_out()": (sb.midi_out(), f"{device} name controls"),
        "osc_in()": (sb.osc_in(0), f"{device} port value on"),
        "osc_out()": (sb.osc_out(1), f"{device} name controls"),
    }


def whole_objects(bridge):
    """Objects of which all that Tab offers is promised, so that nothing leaks in unseen."""
    note = patterns.Pbind(degree=patterns.Pseq([0]))
    proxies = ["EventPatternProxy", "PatternProxy", "PbindProxy", "TaskProxy"]
    return {
        "Array": patterns.Array(),
        "Bus": sb.Bus("pinned"),
        "Channels": ugens.Channels([0]),
        "Env": ugens.Env(),
        "Group": sb.Group(),
        "Ndef": sb.Ndef("pinned"),
        "Pattern": note,
        "Pbindef": patterns.Pbindef("pinned"),
        "Pdef": patterns.Pdef("pinned"),
        "Pdefn": patterns.Pdefn("pinned"),
        "PlayedNote": bridge.note(),
        "Pmini": patterns.Pmini("0"),
        "Tdef": patterns.Tdef("pinned"),
        "TempoClock": patterns.TempoClock(),
        "asStream()": note.asStream(),
        "control()": sb.control([0, 1], 1),
        "midi_in().cc()": sb.midi_in().cc(1),
        "read()": bridge.read(0),
        **{name: getattr(patterns, name)() for name in proxies},
    }


def offered_by(label, example):
    """Less what it has from Pattern or from list."""
    inherited = set()
    if isinstance(example, list):
        inherited = {*dir(list)} - {*vars(type(example))}
    elif isinstance(example, Pattern) and label != "Pattern":
        inherited = {name for name in dir(Pattern) if hasattr(Pattern, name)}
    return [name for name in dir(example) if name[0] != "_" and name not in inherited]


def member(label, example, name):
    declared = getattr(type(example), name, None)
    if isinstance(declared, property):
        return f"{label}.{name}{' can be set' if declared.fset else ''}"
    is_call = inspect.isroutine(value := getattr(example, name)) and not name.startswith("_")
    return f"{label}.{name}{signature(value) if is_call else ''}"


def members_of_objects():
    with OfflineBridge() as bridge:
        bridge._activate()  # in a render, devices open no port
        for label, (example, names) in examples(bridge).items():
            yield from (member(label, example, name) for name in names.split())
        for label, example in whole_objects(bridge).items():
            yield from (member(label, example, name) for name in offered_by(label, example))


def unit_generators():
    for name in ugens.__all__:
        value, label = getattr(ugens, name), f"scbridge.ugens.{name}"
        yield f"{label}{signature(value) if inspect.isfunction(value) else ''}"
        if value not in (ugens.Channels, ugens.Env, ugens.Signal):
            # tests/ugens holds their arguments to sclang's.
            yield from (f"{label}.{one}" for one in dir(value) if one[0] != "_")


def controls():
    cycle = np.sin(np.linspace(0, 2 * np.pi, 64, endpoint=False))
    instruments = {name: sb.instrument(name) for name in stock.folders()} | {
        "additive()": sb.additive("pinned", harmonics=[1], amps=[1]),
        "sample()": sb.sample(cycle, sample_rate=48_000),
        "wavetable()": sb.wavetable([cycle, -cycle]),
    }
    for name, instrument in instruments.items():
        yield from (f"{name}: {key}={value:g}" for key, value in instrument.controls.items())


def command_line():
    main = typer.main.get_command(app)
    for name, command in {"": main, **main.commands}.items():
        start = f"$ scbridge {name}".strip()
        yield start
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        for one in command.params:
            place = f"argument {arguments.index(one) + 1}" if one in arguments else None
            default = "required" if one.required else f"default {one.default}"
            yield f"{start} {place or ' '.join(one.opts)}: {default}"


def public_api():
    for module in (sb, kernels, patterns):
        for name in module.__all__:
            value = getattr(module, name)
            is_called = callable(value) and value not in HANDED_OUT and value is not sb.BridgeError
            yield f"{module.__name__}.{name}{signature(value) if is_called else ''}"
    yield from unit_generators()
    for kind in [*HANDED_OUT, sb.Ndef, Spawner]:
        yield from members(kind)
    yield f"scbridge.replay.Replay{signature(Replay)}"  # logs of the prompt import it
    for name in ("Pattern", "PatternError"):  # these four are imported by name
        yield f"scbridge.patterns.{getattr(patterns, name).__name__}"
    for function in (patterns.choose, patterns.rand):
        yield f"scbridge.patterns.{function.__name__}{signature(function)}"
    for kind in (patterns.Scale, patterns.Tuning):
        yield from (f"{kind.__name__}.{name}" for name in kind.names() if getattr(kind, name))
    yield from members_of_objects()
    yield from controls()
    yield from command_line()


def test_the_public_names_and_signatures_are_those_that_were_promised():
    assert sorted({*public_api()}) == PINNED.read_text("utf-8").splitlines()


def test_a_pattern_offers_none_of_the_librarys_own_members():
    classes = [getattr(patterns, name) for name in patterns.__all__]
    pinned = PINNED.read_text("utf-8")
    for kind in (one for one in classes if isinstance(one, type) and issubclass(one, Pattern)):
        for name in offered_by(kind.__name__, object.__new__(kind)):
            assert f"\n{kind.__name__}.{name}" in pinned


if __name__ == "__main__":
    PINNED.write_text("\n".join(sorted({*public_api()})) + "\n", "utf-8")
