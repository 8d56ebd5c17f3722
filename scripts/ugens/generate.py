"""Write the plain unit generators, and the list of them all, from what the installed sclang does.

Only facts are read: names, arguments, defaults, the order of inputs and the rates accepted.
Run it with `make ugens`.
"""

import ast
import json
import keyword
import sys
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "bridge/ugens"
sys.path.insert(0, str(ROOT / "tests"))

from support.sclang import run_sclang  # noqa: E402

BY_HAND = sorted(set(PACKAGE.glob("library/[a-z]*.py")) - {PACKAGE / "library/stock.py"})
ALSO_PUBLIC = {"declaring": ["ugen"], "signals": ["Channels", "Signal"]}
LEFT_OUT = {
    # Base classes.
    *("BEQSuite", "BufInfoUGenBase", "InfoUGenBase", "ListDUGen"),
    # Operators, arguments and the graph itself stand for these.
    *("BinaryOpUGen", "UnaryOpUGen", "MaxLocalBufs"),
    *("AudioControl", "Control", "LagControl", "TrigControl"),
}
RATES = {"audio": "ar", "control": "kr", "scalar": "ir", "demand": "dr"}
COUNTS = ("numChannels", "numChans", "numcoeff")
BUFFERS = {"buf", "buffer", "bufnum", "envbufnum", "kernelL", "kernelR", "sndbuf"}
LAYOUTS = {"COsc": "wavetable", "Osc": "wavetable", "Shaper": "shaper"}
LAYOUTS |= {"VOsc": "wavetable", "VOsc3": "wavetable"}
WRITERS = ("BufAllpass", "BufComb", "BufDelay", "BufWr", "ClearBuf", "Dbufwr", "DelTapWr")
WRITERS += ("DiskOut", "FFT", "PV_Copy", "RecordBuf", "ScopeOut")
MONO = ("BufAllpass", "BufComb", "BufDelay", "COsc", "GrainBuf", "Osc", "Shaper", "TGrains")
AS_MANY_AS_OUTPUTS = ("BufRd", "DiskIn", "PlayBuf", "VDiskIn", "Warp1")
# Where the probe cannot see the inputs: sclang's DecodeB2 drops its orientation, and its
# BeatTrack puts an FFT before what is no chain.
INPUTS = {"DecodeB2": ["w", "x", "y", "orientation"], "BeatTrack": ["chain", "lock"]}
OUTPUTS = {"BeatTrack": 4, "Demand": -1}

HEADER = '''"""The plain unit generators. Written by scripts/ugens/generate.py: do not edit."""

# ruff: noqa: E501
# fmt: off

from __future__ import annotations

from math import inf

from scbridge.ugens.declaring import NONE, UGen, constructor, make, one_for_each, smoother
from scbridge.ugens.signals import Input, Signal, as_signal
'''


def spelled(name):
    return f"{name}_" if keyword.iskeyword(name) else name


def source(value):
    return json.dumps(value).replace("Infinity", "inf").replace("true", "True")


def buffers_of(row):
    name, found = row["name"], BUFFERS.intersection(row["names"])
    if name in ("Convolution2", "Convolution2L", "Convolution3"):
        found = {"kernel"}
    elif name.startswith("VOsc"):
        found = {"bufpos"}
    elif name == "PV_Copy":
        found = {"bufferB"}
    elif name.startswith(("PV_", "Spec")):  # their `buffer` is a chain
        found = set()
    return {key: LAYOUTS.get(name, "frames") for key in sorted(found)}


def default_of(row, index):
    """A default that is an expression shows only in the unit that is made without it."""
    name, default = row["names"][index], row["defaults"][index]
    without = row["withNil"][index]
    if default is None and without:
        default = dict(zip(row["plain"]["inputs"], without["inputs"], strict=False)).get(name)
    return default


def parameters(row):
    optional = False
    for index, name in enumerate(row["names"]):
        default = default_of(row, index)
        if isinstance(default, str):  # it repeats another argument
            default = row["defaults"][row["names"].index(default)]
        kind = "object" if name in buffers_of(row) else "Input"
        optional |= default is not None
        if default is not None:
            yield f"{spelled(name)}: {kind} = {source(default)}"
        else:
            nothing = " = None" if kind == "object" else " | None = None"
            yield f"{spelled(name)}: {kind}{nothing * optional}"


def needed_rates(row, inputs, rate):
    if row["name"] == "T2K":
        return {"in_": "ar"}
    tried = zip(row["names"], row["withOtherRate"], strict=True)
    return {
        spelled(key): rate for key, one in tried if key in inputs and one and not one["accepted"]
    }


def options(row, inputs, rate):
    name, plain = row["name"], row["plain"]

    def where(trial, test):
        tried = zip(row["names"], row[trial], strict=True)
        return [spelled(key) for key, one in tried if key in inputs and one and test(one["made"])]

    counted = [key for key in row["names"] if key in COUNTS]
    outputs = counted[0] if counted else OUTPUTS.get(name, plain["outputs"]) or "NONE"
    spread = [] if name in INPUTS else where("withPair", lambda made: made.count(name) == 1)
    buffers = buffers_of(row)
    found = {
        "spread": spread and spread[0],
        "buffers": buffers,
        "writes": bool(buffers) and name.startswith(WRITERS),
        "channels": -1 if name in AS_MANY_AS_OUTPUTS else int(name.startswith(MONO)),
        "needs": needed_rates(row, inputs, rate),
        "to_audio": where("withOtherRate", lambda made: made[0] == "K2A" != name),
        "pure": row["pure"],
        "unipolar": plain["unipolar"],
    }
    chosen = [f"{key}={source(value)}" for key, value in found.items() if value]
    return [f"outputs={outputs}"] * (outputs != 1) + chosen


def body(row):
    name, plain = row["name"], row["plain"]
    inputs = INPUTS.get(name, plain["inputs"])
    rate = RATES[plain["unitRate"]] if row["selector"] == "new" else row["selector"]
    made = [one for one in plain["made"] if one != "MulAdd"]
    unused = set(row["names"]) - {*inputs, *COUNTS, "mul", "add"}
    if name not in INPUTS and (made != [name] or unused or set(inputs) - set(row["names"])):
        raise SystemExit(f"{name}.{row['selector']} is no plain unit: write it by hand.")
    given = ", ".join(f'"{spelled(key)}": {spelled(key)}' for key in inputs)
    arguments = [f'"{name}"', f'"{rate}"', f"{{{given}}}"]
    if inputs and name not in (row["withNumber"][0] or plain)["made"]:
        call = f"smoother({', '.join(arguments)})"
    else:
        call = f"make({', '.join(arguments + options(row, inputs, rate))})"
    if row["names"][:1] == ["mul"] and row["withPair"][0]["made"].count(name) == 2:
        call = f"one_for_each(mul, lambda: {call})"
    if plain["gives"] in row["names"]:
        return [call, f"return as_signal({spelled(plain['gives'])})"]
    return [f"return {call}{'.madd(mul, add)' * ('mul' in row['names'])}"]


def definition(name, rows):
    if [row["selector"] for row in rows] == ["new"]:
        head = f"def {name}({', '.join(parameters(rows[0]))}) -> Signal:"
        return "\n".join(["@constructor", head, *(f"    {line}" for line in body(rows[0]))])
    lines = [f"class {name}(UGen):"]
    for row in rows:
        head = f"    def {row['selector']}({', '.join(parameters(row))}) -> Signal:"
        lines += ["    @staticmethod", head, *(f"        {line}" for line in body(row))]
    return "\n".join(lines)


def names_in(path):
    """The unit generators in a module that is written by hand, and Env."""
    for node in ast.parse(path.read_text("utf-8")).body:
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Call):
            yield ast.unparse(node.targets[0])
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            marks = [*node.decorator_list, *getattr(node, "bases", [])]
            if node.name == "Env" or {"UGen", "constructor"} & set(map(ast.unparse, marks)):
                yield node.name


def probe():
    """What each class method does, by class."""
    posted = run_sclang(Path(__file__).with_name("probe.scd").read_text("utf-8"))
    classes = defaultdict(list)
    for line in posted.splitlines():
        if line.startswith("=>"):
            row = json.loads(line[2:])
            classes[row["name"]].append(row)
    return dict(sorted(classes.items()))


def generated(classes):
    """The text of each file, by name."""
    homes = {f"library.{path.stem}": sorted(names_in(path)) for path in BY_HAND} | ALSO_PUBLIC
    taken = LEFT_OUT.union(*homes.values())
    stock = {
        name: definition(name, [row for row in rows if "plain" in row])
        for name, rows in classes.items()
        if name not in taken
    }
    homes["library.stock"] = list(stock)
    imports = "".join(
        f"from scbridge.ugens.{module} import {', '.join(names)}\n"
        for module, names in sorted(homes.items())
    )
    public = sorted(name for names in homes.values() for name in names)
    index = (
        '"""sclang\'s unit generators, for `from scbridge.ugens import *`.\n\n'
        'Written by scripts/ugens/generate.py: do not edit.\n"""\n\n'
        f"# ruff: noqa: E501, I001, RUF022\n# fmt: off\n\n{imports}\n__all__ = {source(public)}\n"
    )
    return {
        "library/stock.py": "\n\n".join([HEADER, "\n\n\n".join(stock.values())]) + "\n",
        "__init__.py": index,
    }


if __name__ == "__main__":
    for file, text in generated(probe()).items():
        (PACKAGE / file).write_text(text, "utf-8")
