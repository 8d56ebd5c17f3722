"""What is released stays. To add to it, run this file as a script and review the new lines."""

import dataclasses
import inspect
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
from scbridge.patterns.methods.filters import FilterMethods
from scbridge.patterns.methods.numbers import NumberMethods
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.players.player import Player
from scbridge.playback.note_handle import PlayedNote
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
    PlayedNote,
    Player,
    Recording,
    Replay,
    Status,
    Wavetable,
]

# For other modules of the library. The manual does not list them.
INTERNAL = {"Note.scopes", "Note.voice"}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [one.replace(annotation=one.empty) for one in parameters if one.name != "self"]
    return str(inspect.Signature(bare))


def members(kind):
    if dataclasses.is_dataclass(kind):
        yield from (f"{kind.__name__}.{field.name}" for field in dataclasses.fields(kind))
        return
    for name, member in vars(kind).items():
        if not name.startswith("_") and f"{kind.__name__}.{name}" not in INTERNAL:
            yield f"{kind.__name__}.{name}{signature(member) if inspect.isfunction(member) else ''}"


def examples(bridge):
    """An object of each kind as users get it, and what the manual says it has beyond the above."""
    named = "name source quant reset clear removeAll defaultQuant"
    commands = "stop pause resume mute unmute solo unsolo set unset get fadeTime clock playOnce"
    device = "close __enter__ __exit__"
    arithmetic = ["add", "sub", "mul", "truediv", "floordiv", "mod", "pow"]
    operators = [*arithmetic, *(f"r{name}" for name in arithmetic), "neg", "abs", "iter"]
    operators += ["lt", "le", "gt", "ge"]
    note = patterns.Pbind(degree=patterns.Pseq([0]))
    return {
        "Audio": (sb.render(note, seconds=0.01), "sample_rate _repr_html_"),
        "Bridge": (bridge, "bpm effects __enter__ __exit__"),
        "Fx": (patterns.Fx("reverb"), "name controls"),
        "Instrument": (sb.instrument("rpm"), "name controls"),
        "Ndef": (sb.Ndef("pinned"), "effects fadeTime"),
        "Pattern": (note, " ".join(f"__{name}__" for name in operators) + " _repr_png_"),
        "Pbindef": (patterns.Pbindef("pinned"), f"{named} play player effects {commands}"),
        "Pdef": (patterns.Pdef("pinned"), f"{named} play player effects {commands}"),
        "Pdefn": (patterns.Pdefn("pinned"), named),
        "Player": (bridge.play(note), "effects"),
        "Recording": (bridge.record("pinned.wav"), "path __enter__ __exit__"),
        "Scale": (
            patterns.Scale.minor,
            "degrees semitones tuning name at names from_scala map_keys __call__ "
            "ratios degreeToRatio degreeToFreq",
        ),
        "asStream()": (note.asStream(), "next nextN all reset"),
        "Tuning": (patterns.Tuning.just, "semitones octaveRatio name at names et ratios"),
        "link()": (sb.link(), f"{device} peers"),
        "midi_in()": (sb.midi_in(), f"{device} play stop cc bend aftertouch"),
        "midi_out()": (sb.midi_out(), f"{device} name controls"),
        "osc_in()": (sb.osc_in(0), f"{device} port value on"),
        "osc_out()": (sb.osc_out(1), f"{device} name controls"),
    }


def members_of_objects():
    with OfflineBridge() as bridge:
        bridge._activate()  # in a render, devices open no port
        for label, (example, names) in examples(bridge).items():
            for name in names.split():
                value, declared = getattr(example, name), getattr(type(example), name, None)
                if isinstance(declared, property) and declared.fset:
                    yield f"{label}.{name} can be set"
                elif inspect.isroutine(value) and not name.startswith("_"):
                    yield f"{label}.{name}{signature(value)}"
                else:
                    yield f"{label}.{name}"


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
    # tests/ugens holds their arguments to sclang's.
    yield from (f"scbridge.ugens.{name}" for name in ugens.__all__)
    for kind in [*HANDED_OUT, sb.Ndef]:
        yield from members(kind)
    for kind in (NumberMethods, FilterMethods, Spawner, patterns.Array, patterns.TempoClock):
        yield from members(kind)
    for name in ("Pattern", "PatternError", "choose", "rand"):  # imported by name
        yield f"scbridge.patterns.{getattr(patterns, name).__name__}"
    for kind in (patterns.Scale, patterns.Tuning):
        yield from (f"{kind.__name__}.{name}" for name in kind.names() if getattr(kind, name))
    yield from members_of_objects()
    yield from controls()
    yield from command_line()


def test_the_public_names_and_signatures_are_those_that_were_promised():
    assert sorted(public_api()) == PINNED.read_text("utf-8").splitlines()


if __name__ == "__main__":
    PINNED.write_text("\n".join(sorted(public_api())) + "\n", "utf-8")
