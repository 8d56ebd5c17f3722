"""Making a function's loops and recursion end, by rewriting its LLVM IR.

Each function gains two first parameters: a pointer to the fuel that is left, and its depth of
calls. A turn of a loop or a call burns one unit. Once the fuel is below zero, every function
returns at its next check, and its result is never looked at.
"""

import re
from collections.abc import Iterator

from scbridge.native.portable import NotPortable

DEEPEST = 200  # calls; an audio thread may have as little as 512 KB of stack
TOO_DEEP = -(1 << 62)  # the fuel after recursion has passed that

_NAME = r'(?:"[^"]+"|[\w.$-]+)'
_DEFINITION = re.compile(r"^define .*?(\w+) (@[\w.]+)\((.*)\)[^()]*\{\n((?s:.*?))^\}", re.M)
_LABEL = re.compile(rf"({_NAME}):")
_TARGET = re.compile(rf"label %({_NAME})")
_INCOMING = re.compile(rf"%({_NAME}) \]")
_CALL = re.compile(r" +((?:%\S+ = )?)(?:\w+ )?call .*?(\w+) (@[\w.]+)\((.*)\)(?: #\d+)?(?:, !.*)?")
_INDIRECT_CALL = re.compile(r"\bcall [^@\n]*(?:%\S+\(| asm )")
_HELPERS = f"""
define internal i1 @burn(ptr %fuel) alwaysinline {{
%before = load i64, ptr %fuel
%left = sub i64 %before, 1
store i64 %left, ptr %fuel
%goes_on = icmp sge i64 %left, 0
ret i1 %goes_on
}}

define internal i1 @descend(ptr %fuel, i32 %depth) alwaysinline {{
%goes_on = icmp slt i32 %depth, {DEEPEST}
br i1 %goes_on, label %done, label %too_deep
too_deep:
store i64 {TOO_DEEP}, ptr %fuel
br label %done
done:
ret i1 %goes_on
}}
"""


def _loop_heads(body: list[str]) -> set[str]:
    """The blocks that are jumped back to. Every loop has one."""
    seen, heads = set(), set()
    for line in body:
        if label := _LABEL.match(line):
            seen.add(label[1])
        heads |= seen.intersection(_TARGET.findall(line))
    return heads


def _checked_body(body: list[str], functions: set[str], heads: set[str]) -> Iterator[str]:
    """A check cuts its block in two, so each phi has to name the last part of such a block."""
    checked: list[str] = []
    last_part: dict[str, str] = {}
    block, is_due = "", False

    def check(test: str) -> None:
        part = last_part[block] = f"fuelled.{len(checked)}"
        checked.append(f"  %{part}.ok = call i1 {test}")
        checked.append(f"  br i1 %{part}.ok, label %{part}, label %out.of.fuel\n{part}:")

    for line in body:
        if label := _LABEL.match(line):
            block, is_due = label[1], label[1] in heads
        elif is_due and " = phi " not in line:
            check("@burn(ptr %.fuel)")
            is_due = False
        if (call := _CALL.fullmatch(line)) and call[3] in functions:
            check("@descend(ptr %.fuel, i32 %.depth)")
            deeper = f"%deeper.{len(checked)}"
            arguments = ", ".join(filter(None, ["ptr %.fuel", f"i32 {deeper}", call[4]]))
            checked.append(f"  {deeper} = add i32 %.depth, 1")
            checked.append(f"  {call[1]}call {call[2]} {call[3]}({arguments})")
            check("@burn(ptr %.fuel)")
        elif functions.intersection(re.findall(r"@[\w.]+", line)) or _INDIRECT_CALL.search(line):
            raise NotPortable("calls a function through a pointer")
        else:
            checked.append(line)
    for line in checked:
        is_phi = " = phi " in line
        yield _INCOMING.sub(lambda m: f"%{last_part.get(m[1], m[1])} ]", line) if is_phi else line


def with_fuel(ir: str, *, count_loops: bool = True) -> str:
    """Without `count_loops`, for our own functions, only calls are counted."""
    functions = {match[2] for match in _DEFINITION.finditer(ir)}

    def rewrite(definition: re.Match[str]) -> str:
        result, name, parameters, text = definition.groups()
        body = text.splitlines()
        heads = _loop_heads(body) if count_loops else set()
        parameters = ", ".join(filter(None, ["ptr %.fuel", "i32 %.depth", parameters]))
        # Its attributes go, as they say that it touches no fuel and always returns a result.
        header = f"define internal {result} {name}({parameters}) nounwind {{"
        if name == "@function":
            header = f"define {result} {name}({parameters}) nounwind alwaysinline {{"
        way_out = "ret void" if result == "void" else f"ret {result} zeroinitializer"
        checked = _checked_body(body, functions, heads)
        return "\n".join([header, *checked, "out.of.fuel:", f"  {way_out}", "}"])

    if len(functions) != len(re.findall("^define ", ir, re.M)):
        raise NotPortable("calls a function that numba did not compile from Python")
    return _DEFINITION.sub(rewrite, ir) + _HELPERS
