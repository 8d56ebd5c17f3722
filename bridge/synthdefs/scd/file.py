"""From a .scd file to a .scsyndef file's bytes, or to errors that name the line."""

import json
import os
import re
import threading
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from scbridge.notices import tell_once
from scbridge.synthdefs.cache import cached
from scbridge.synthdefs.scd.sclang import Stuck, compile_each, find_sclang
from scbridge.synthdefs.scd.source import Expression, code_only, decoded, expressions
from scbridge.synthdefs.scd.variables import Variables

_HEADER_BYTES = 10  # of which the last two count the SynthDefs
_ERRORS_SHOWN = 8
_PLACE = re.compile(r"^line (\d+) char \d+", re.MULTILINE)

_compiling = threading.Lock()  # so that two threads with one file start one sclang


def is_scd(path: str | PathLike[str]) -> bool:
    return Path(path).suffix.lower() == ".scd"


def _gives_value(code: str, name: str) -> bool:
    word = rf"(?<![\w.~]){name}\b"
    declared = r"\bvar\b[^;]*|\barg\b[^;]*|\{\s*\|[^|]*|#[\w\s,.]*"
    return bool(re.search(rf"{word}\s*=(?!=)|(?:{declared}){word}", code))


def _global_names(expression: Expression) -> list[str]:
    """Those that it reads and does not set. sclang takes ~name and a to z for nil, in silence."""
    names = re.findall(r"~\w+|(?<![\w.])[a-rt-z](?![\w:])", expression.code)  # s is the server
    return [name for name in dict.fromkeys(names) if not _gives_value(expression.code, name)]


def _missing_name(expression: Expression, posted: str, rest_of_file: str) -> str | None:
    """The variable from outside the SynthDef for want of which it failed, if that was why."""
    if undefined := re.search(r"Variable '(\w+)' not defined", posted):
        return undefined[1] if _gives_value(rest_of_file, undefined[1]) else None
    return None if _PLACE.search(posted) else next(iter(_global_names(expression)), None)


def _explained(expression: Expression, posted: Sequence[str]) -> str:
    errors = [line.removeprefix("ERROR: ") for line in posted if line.startswith("ERROR: ")]
    text = "\n".join(posted)
    if place := _PLACE.search(text):
        lines = expression.text.split("\n")
        offset = min(int(place[1]), len(lines)) - 1
        reason = errors[0] if errors else "sclang cannot read this"
        if reason.startswith("Class not defined"):
            reason += " Is it misspelt, or from a Quark or plugin that is not installed?"
        return f"line {expression.line + offset}: {reason}\n    {lines[offset].strip()}"
    # sclang knows no line for what goes wrong as the graph is built, but it names the culprit.
    reason = " ".join(errors[-1:] or posted[-3:]) or "it is no SynthDef"
    culprit = re.search(r"Message '(\w+)'|^([A-Z]\w+) ", reason)
    line = culprit and expression.line_of(rf"\b{culprit[1] or culprit[2]}\b")
    return (
        f"line {line}: {reason}" if line else f"in the SynthDef at line {expression.line}: {reason}"
    )


def _compiled(found: list[Expression]) -> list[bytes | list[str]]:
    program, texts = find_sclang(), [one.text for one in found]
    results: list[bytes | list[str]] = []

    def run() -> bytes:
        results[:] = compile_each(program, texts)
        stored = json.dumps([one.hex() if isinstance(one, bytes) else one for one in results])
        if "Class not defined" in stored or "not understood" in stored:
            raise LookupError  # not kept, as installing a Quark may mend it
        return stored.encode()

    try:
        with _compiling:
            kept = cached((program, os.stat(program).st_mtime_ns, texts), run)
    except LookupError:
        return results
    except Stuck as stuck:
        raise ValueError(f"in the SynthDef at line {found[stuck.index].line}: {stuck}") from None
    return [bytes.fromhex(one) if isinstance(one, str) else one for one in json.loads(kept)]


def _with_variables(
    text: str, found: list[Expression]
) -> list[tuple[Expression, bytes | list[str]]]:
    """Each is tried bare too, as a mistake in a variable need not stop it."""
    if not found:
        return []
    code = code_only(text)
    given = [Variables(text[: one.start], code[: one.start]).given_to(one) for one in found]
    tried = [*found, *filter(None, given)]
    results = dict(zip(tried, _compiled(tried), strict=True))

    def better(bare: Expression, full: Expression | None) -> tuple[Expression, bytes | list[str]]:
        if full is None or not _is_better(results[full], results[bare], bare):
            return bare, results[bare]
        return replace(full, text=bare.text), results[full]

    return [*map(better, found, given)]


def _is_better(result: bytes | list[str], bare_result: bytes | list[str], bare: Expression) -> bool:
    """Of two errors, that with the variables is the true one, unless it lies within them."""
    if isinstance(result, bytes) or isinstance(bare_result, bytes):
        return isinstance(result, bytes)
    place = _PLACE.search("\n".join(result))
    return not place or int(place[1]) <= bare.text.count("\n")


def _without_value(name: str) -> str:
    return (
        "Only the SynthDef itself is run, with the plain values and functions before it, "
        f"so {name} has no value. Set it inside the SynthDef, or make it a control."
    )


def compile_scd(data: bytes, what: str, *, needs_first: bool) -> bytes:
    """A mistake raises. A SynthDef that needs the rest of its file is left out, with a notice."""
    text = decoded(data)
    if text.startswith("{\\rtf"):
        raise ValueError(f"{what} is rich text. Save it as plain text.")
    try:
        found = _with_variables(text, list(expressions(text)))
    except ValueError as error:
        raise ValueError(f"{what}, {error}") from None
    if not found:
        raise ValueError(f"{what} has no SynthDef(...) outside its comments and strings.")
    files = [result for _, result in found if isinstance(result, bytes)]
    code, errors, notices = code_only(text), [], []
    for one, result in found:
        rest = code[: one.start] + code[one.start + len(one.text) :]
        if isinstance(result, bytes):
            if names := [name for name in _global_names(one) if _gives_value(rest, name)]:
                notices.append(f"{what}, line {one.line}: {_without_value(names[0])}")
            continue
        message = f"{what}, {_explained(one, result)}"
        if name := _missing_name(one, "\n".join(result), rest):
            message += f"\n    {_without_value(name)}"
        if name and files and not (needs_first and one is found[0][0]):
            notices.append(f"A SynthDef is left out. {message}")
        else:
            errors.append(message)
    if errors:
        more = [f"And {len(errors) - _ERRORS_SHOWN} more."] * (len(errors) > _ERRORS_SHOWN)
        raise ValueError("\n".join([*errors[:_ERRORS_SHOWN], *more]))
    for notice in notices:
        tell_once(notice)
    header = files[0][: _HEADER_BYTES - 2] + len(files).to_bytes(2)
    return header + b"".join(one[_HEADER_BYTES:] for one in files)
