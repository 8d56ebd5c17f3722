"""One graph, written in Python, compiled by scbridge and by sclang, and compared."""

import ast
import math
import struct
import subprocess
import tempfile
from pathlib import Path

import soundfile

from scbridge import ugens
from scbridge.sc import osc
from scbridge.ugens.graph import Graph
from scbridge.ugens.signals import Constant, as_channels
from support.sclang import run_sclang
from support.tools import require

_OPERATORS = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Mod: "%", ast.Pow: "**",
    ast.FloorDiv: "div:", ast.Lt: "<", ast.Gt: ">", ast.LtE: "<=", ast.GtE: ">=", ast.Eq: "|==|",
    ast.BitAnd: "bitAnd:", ast.BitOr: "bitOr:",
}  # fmt: skip
_TAKE_A_REF = ("Klang.", "Klank.", "DynKlang.", "DynKlank.")


def in_sclang(node):
    match node:
        case ast.Constant(value=None):
            return "nil"
        case ast.Constant(value=str(text)):
            return f"'{text}'"
        case ast.Constant(value=value):
            return str(value).lower()
        case ast.Name(id=name):
            return name
        case ast.List(elts=items):
            return f"[{', '.join(map(in_sclang, items))}]"
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return f"({in_sclang(operand)}).neg"
        case ast.BinOp(left=a, op=op, right=b) | ast.Compare(left=a, ops=[op], comparators=[b]):
            return f"({in_sclang(a)} {_OPERATORS[type(op)]} {in_sclang(b)})"
        case ast.Attribute(value=owner, attr=name):
            return f"{in_sclang(owner)}.{name.rstrip('_')}"
        case ast.Subscript(value=owner, slice=index):
            return f"{in_sclang(owner)}[{in_sclang(index)}]"
        case ast.Lambda(args=arguments, body=body):
            names = ", ".join(one.arg for one in arguments.args)
            return f"{{ {f'|{names}|' if names else ''} {in_sclang(body)} }}"
        case ast.Call(func=ast.Name(id="Channels"), args=[items]):
            return in_sclang(items)
        case ast.Call(func=function, args=args, keywords=keywords):
            called, given = in_sclang(function), [*map(in_sclang, args)]
            if called.startswith(_TAKE_A_REF) and "(" not in called and given:
                given[0] = f"`{given[0]}"
            given += [f"{one.arg.rstrip('_')}: {in_sclang(one.value)}" for one in keywords]
            return f"{called}({', '.join(given)})"
    raise NotImplementedError(ast.dump(node))


def _sclang_function(code):
    *steps, result = ast.parse(code).body
    lines = [f"var {step.targets[0].id} = {in_sclang(step.value)};" for step in steps]
    return f"{{ {' '.join(lines)} {in_sclang(result.value)} }}"


# `code` is some assignments and then an expression, whose channels go to the outputs.
_COMPILE_ALL = """
var write = { |result|
    var wires = result.asArray.flat.select(_.isKindOf(UGen));
    var slow = wires.select { |one| one.rate == \\demand };
    if(slow.notEmpty) { wires = Demand.ar(Impulse.ar(3000), 0, slow).asArray };
    Out.ar(0, wires.collect(_.asAudioRateInput) ++ DC.ar(0))
};
File.readAllString("FILE").split($\\n).do { |code|
    Routine {
        var bytes;
        try { bytes = SynthDef(\\x, { write.(code.interpret.value) }).asBytes };
        bytes = bytes.asArray.collectAs({ |byte| (byte & 255).asHexString(2) }, Array);
        ("\\n=>" ++ bytes.join).postln
    }.next
};
"""


def compiled_by_sclang(codes):
    """The bytes of each, or None where sclang refuses it."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "graphs.txt")
        file.write_text("\n".join(map(_sclang_function, codes)))
        lines = run_sclang(_COMPILE_ALL.replace("FILE", file.as_posix())).splitlines()
    results = [bytes.fromhex(line[2:]) or None for line in lines if line.startswith("=>")]
    assert len(results) == len(codes)
    return results


def compiled_by_us(code):
    *steps, result = ast.parse(code).body
    names = {**vars(ugens), "inf": math.inf}
    with Graph() as graph:
        exec(compile(ast.Module(steps, []), "graph", "exec"), names)
        made = as_channels(eval(compile(ast.Expression(result.value), "graph", "eval"), names))
        wires = [one for one in made.flat() if not isinstance(one, Constant)]
        if slow := [one for one in wires if one.rate == "dr"]:
            wires = ugens.Demand.ar(ugens.Impulse.ar(3000), 0, slow)
        ugens.Out.ar(0, [*(one.asAudioRateInput() for one in wires), ugens.DC.ar(0)])
    return graph.compile("x")


def units_of(data):
    """Each unit's name, rate, special index, number of outputs and inputs, in order."""
    position = 10

    def take(form):
        nonlocal position
        values = struct.unpack_from(f">{form}", data, position)
        position += struct.calcsize(f">{form}")
        return values

    def text():
        return take(f"{take('B')[0]}s")[0].decode()

    text()
    constants = take(f"{take('i')[0]}f")
    take(f"{take('i')[0]}f")
    for _ in range(take("i")[0]):
        text(), take("i")
    units = []
    for _ in range(take("i")[0]):
        name, (rate, inputs, outputs, special) = text(), take("biih")
        pairs = [take("ii") for _ in range(inputs)]
        take(f"{outputs}b")
        wires = [constants[index] if unit < 0 else (unit, index) for unit, index in pairs]
        if name in ("Delay1", "Delay2"):
            del wires[1:]  # what only scsynth 3.14 reads, and sclang 3.13 does not write
        units.append((name, rate, special, outputs, wires))
    return units


def render_each(synthdefs, blocks=16, channels=8, play=True):
    """One after another in one run of scsynth, each from the same random seed."""
    require("scsynth")
    rate = 65536  # so that a block's time is exact in a timetag
    with Graph() as seeding:
        ugens.RandSeed.ir(1, 7)
    bundles = [(0, [osc.message("/d_recv", seeding.compile("seed"))])]
    for i, data in enumerate(synthdefs):
        start = i * (blocks + 2)
        bundles += [
            (start, [osc.message("/g_freeAll", 0), osc.message("/s_new", "seed", -1, 0, 0)]),
            (start + 1, [osc.message("/g_freeAll", 0), osc.message("/d_recv", data)]),
            (start + 2, [osc.message("/s_new", "x" if play else "seed", -1, 0, 0)]),
        ]
    bundles.append((len(synthdefs) * (blocks + 2), [osc.message("/g_freeAll", 0)]))
    with tempfile.TemporaryDirectory() as folder:
        score, sound = Path(folder, "score.osc"), Path(folder, "sound.wav")
        with score.open("wb") as file:
            for block, messages in bundles:
                tag = ((64 * block + 1) << 32) // rate
                parts = [len(one).to_bytes(4) + one for one in messages]
                bundle = b"".join([b"#bundle\0", tag.to_bytes(8), *parts])
                file.write(len(bundle).to_bytes(4) + bundle)
        options = ["-o", str(channels), "-w", "1024", "-m", "65536", "-D", "0"]
        command = ["scsynth", *options, "-N", score, "_", sound, str(rate), "WAV", "float"]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        said = [line for line in done.stdout.splitlines() if not line.startswith("nextOSC")]
        assert done.returncode == 0, said[-10:]
        assert not [line for line in said if "FAILURE" in line or "exception" in line]
        samples = soundfile.read(sound, dtype="float32")[0]
    spans = samples[: len(synthdefs) * (blocks + 2) * 64].reshape(len(synthdefs), -1, channels)
    return spans[:, 2 * 64 :]
