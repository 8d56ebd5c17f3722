"""The `@sample` of `sample_loop.py`: a call to a compiled function in numba's convention."""

from collections.abc import Sequence
from typing import NamedTuple

from scbridge.native import faults
from scbridge.native.fuel import TOO_DEEP
from scbridge.native.ir_text import lines, state_array

_TO_DOUBLE = {"float64": "bitcast", "float32": "fpext", "int": "sitofp"}


class Prototype(NamedTuple):
    controls: int
    takes_rate: bool
    results: Sequence[str]  # numba's name for the type of each channel


def _stored_as(kind: str) -> str:
    named = {"float64": "double", "float32": "float", "bool": "i1"}
    return named.get(kind) or "i" + kind.removeprefix("u").removeprefix("int")


def _sample(prototype: Prototype, callee: str, after_call: str, on_raise: str) -> str:
    """`on_raise` returns the fault for the pointer `%exception`."""
    record = "{" + ", ".join(map(_stored_as, prototype.results)) + "}"
    controls = "".join(f", double %control{index}" for index in range(prototype.controls))

    def hand_over(channel: int, kind: str) -> str:
        convert = _TO_DOUBLE.get("int" if kind.startswith("int") else kind, "uitofp")
        return f"""
%raw{channel} = extractvalue {record} %record, {channel}
%result{channel} = {convert} {_stored_as(kind)} %raw{channel} to double
%place{channel} = getelementptr double, ptr %results, i64 {channel}
store double %result{channel}, ptr %place{channel}"""

    return f"""
define i32 @sample(ptr %results, ptr %fuel, ptr %state, i64 %size, double %first, double %rate
    {controls}) alwaysinline {{
entry:
%returned = alloca {record}
%raised = alloca ptr
store ptr null, ptr %raised
%status = call i32 {callee}ptr %returned, ptr %raised, {state_array("%state", "%size")},
    double %first{", double %rate" * prototype.takes_rate}{controls})
{after_call}
%is_fine = icmp eq i32 %status, 0
br i1 %is_fine, label %fine, label %fault
fine:
%record = load {record}, ptr %returned
{lines(hand_over(*channel) for channel in enumerate(prototype.results))}
ret i32 0
fault:
%exception = load ptr, ptr %raised
{on_raise}
}}"""


def guarded_call(prototype: Prototype) -> str:
    """To the `@function` of `portable.py`, after `with_fuel`."""
    check_fuel = f"""
%left = load i64, ptr %fuel
%is_out = icmp slt i64 %left, 0
br i1 %is_out, label %out_of_fuel, label %fuelled
out_of_fuel:
%is_deep = icmp sle i64 %left, {TOO_DEEP}
%why = select i1 %is_deep, i32 {faults.DEEP_RECURSION}, i32 {faults.ENDLESS_LOOP}
ret i32 %why
fuelled:"""
    number = f"""
%number = ptrtoint ptr %exception to i32
%code = call i32 @llvm.umax.i32(i32 %number, i32 {faults.RAISED})
ret i32 %code"""
    # Linking gives the declaration its true parameters.
    return "declare i32 @function()" + _sample(
        prototype, "@function(ptr %fuel, i32 0, ", check_fuel, number
    )


def call_by_address(prototype: Prototype, function: int, number_exception: int) -> str:
    """To numba's own code in this process. `i32 number_exception(ptr)` gives a fault."""
    number = f"""
%code = call i32 inttoptr (i64 {number_exception} to ptr)(ptr %exception)
ret i32 %code"""
    return _sample(prototype, f"inttoptr (i64 {function} to ptr)(", "", number)
