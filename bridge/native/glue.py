"""The LLVM IR that makes a plugin of a kernel: its exports, constructor and calc function.

The kernel's own IR defines two functions. `inputs` and `outputs` are the server's arrays of
pointers to float32, and `memory` starts as zeros:

    void @start(ptr memory, ptr inputs)
    i32 @run(ptr memory, ptr inputs, ptr outputs, i64 frames, double sample_rate)

`@run` returns 0, a fault or `DONE`. After a fault it is not called again, unless the unit
generator is a bypassed effect whose controls are then changed: that starts afresh.
"""

from typing import NamedTuple

from scbridge.native import faults
from scbridge.native.ir_text import clear, constant_bytes, copy, field, item, lines
from scbridge.sc.plugins.abi import API_VERSION, RateField, TableField, UnitField, WireField
from scbridge.sc.synthdefs.graph_writer import AUDIO, FREE_SELF

# Our own fields follow the server's, and the kernel's memory follows them.
_SETTINGS_AT_FAULT, _LATEST_SETTINGS, _FRAMES_AT_REST, _HEADER = (
    UnitField.SIZE + 4 * place for place in range(4)
)
_ALIGNMENT = 32
_REST_FRAMES = 4096
_OUTPUTS_APART = 1  # the flag that keeps the server from giving an input's memory to an output


class UnitLayout(NamedTuple):
    """What a SynthDef must give the unit generator, and what it gets."""

    audio_inputs: tuple[bool, ...]  # for each input, whether a whole block of it is read
    outputs: int
    memory: int  # bytes, which come from the server's real-time pool along with the synth
    bypasses: bool = False  # after a fault it passes its first input on, rather than silence


def _memory() -> str:
    return f"""
%unaligned = getelementptr i8, ptr %unit, i64 {_HEADER + _ALIGNMENT - 1}
%memory = call ptr @llvm.ptrmask.p0.i64(ptr %unaligned, i64 -{_ALIGNMENT})"""


def _settings(layout: UnitLayout) -> str:
    """`@settings` gives a number that changes whenever a control does."""
    controls = [index for index, is_audio in enumerate(layout.audio_inputs) if not is_audio]
    steps = (
        f"""{item(f"control{index}", "ptr", "inputs", index)}
%bits{index} = load i32, ptr %control{index}
%spread{index} = mul i32 %sum{place}, 31
%sum{place + 1} = add i32 %spread{index}, %bits{index}"""
        for place, index in enumerate(controls)
    )
    return f"""
define internal i32 @settings(ptr %unit) {{
{field("inputs", "ptr", "unit", UnitField.INPUTS)}
%sum0 = add i32 0, 0
{lines(steps)}
ret i32 %sum{len(controls)}
}}"""


def _start_again_if_changed() -> str:
    """Only once the controls have come to rest, or a moving one would bring fault after fault."""
    return f"""
%now = call i32 @settings(ptr %unit)
{field("at_fault", "i32", "unit", _SETTINGS_AT_FAULT)}
{field("latest", "i32", "unit", _LATEST_SETTINGS)}
{field("waited", "i32", "unit", _FRAMES_AT_REST)}
%is_new = icmp ne i32 %now, %at_fault
%is_at_rest = icmp eq i32 %now, %latest
%counts = and i1 %is_new, %is_at_rest
%longer = add i32 %waited, %count
%rested = select i1 %counts, i32 %longer, i32 0
store i32 %now, ptr %latest.at
store i32 %rested, ptr %waited.at
%is_due = icmp sge i32 %rested, {_REST_FRAMES}
br i1 %is_due, label %again, label %fill
again:
call void @construct(ptr %unit)
br label %fill
fill:"""


def _after_fault(layout: UnitLayout) -> str:
    def fill(channel: int) -> str:
        out = f"%out{channel}"
        filling = copy(out, "%source", "%bytes") if layout.bypasses else clear(out, "%bytes")
        return lines([item(f"out{channel}", "ptr", "outputs", channel), filling])

    return f"""
define internal void @after_fault(ptr %unit, i32 %count) {{
{_start_again_if_changed() if layout.bypasses else ""}
{field("inputs", "ptr", "unit", UnitField.INPUTS)}
{field("outputs", "ptr", "unit", UnitField.OUTPUTS)}
{item("source", "ptr", "inputs", 0) if layout.bypasses else ""}
%frames = sext i32 %count to i64
%bytes = mul i64 %frames, 4
{lines(map(fill, range(layout.outputs)))}
ret void
}}"""


def _calc() -> str:
    return f"""
define internal void @calc(ptr %unit, i32 %count) {{
entry:
{_memory()}
{field("inputs", "ptr", "unit", UnitField.INPUTS)}
{field("outputs", "ptr", "unit", UnitField.OUTPUTS)}
{field("rates", "ptr", "unit", UnitField.RATE)}
{field("rate", "double", "rates", RateField.SAMPLE_RATE)}
%frames = sext i32 %count to i64
%status = call i32 @run(ptr %memory, ptr %inputs, ptr %outputs, i64 %frames, double %rate)
switch i32 %status, label %fault [i32 0, label %fine  i32 {faults.DONE}, label %done]
fine:
ret void
done:
%functions = load ptr, ptr @server_functions
{field("done_action", "ptr", "functions", TableField.DONE_ACTION)}
call void %done_action(i32 {FREE_SELF}, ptr %unit)
ret void
fault:
%calc = getelementptr i8, ptr %unit, i64 {UnitField.CALC}
store ptr @after_fault, ptr %calc
%settings = call i32 @settings(ptr %unit)
%at_fault = getelementptr i8, ptr %unit, i64 {_SETTINGS_AT_FAULT}
%cleared = insertvalue [3 x i32] zeroinitializer, i32 %settings, 0
store [3 x i32] %cleared, ptr %at_fault
call void @after_fault(ptr %unit, i32 %count)
%table = load ptr, ptr @server_functions
call void @report_fault(ptr %table, ptr %unit, i32 %status)
ret void
}}"""


def _constructor(layout: UnitLayout) -> str:
    """Any client can name the unit generator in a SynthDef, so nothing about that is trusted."""

    def require(name: str, kind: str, value: int) -> str:
        return (
            f"%{name}.fits = icmp eq {kind} %{name}, {value}\n"
            f"br i1 %{name}.fits, label %{name}.checked, label %refuse\n{name}.checked:"
        )

    def require_audio(index: int) -> str:
        wire, rate = f"wire{index}", f"rate{index}"
        loads = [item(wire, "ptr", "wires", index), field(rate, "i32", wire, WireField.RATE)]
        return lines([*loads, require(rate, "i32", AUDIO)])

    audio = [index for index, is_audio in enumerate(layout.audio_inputs) if is_audio]
    return f"""
define internal void @construct(ptr %unit) {{
entry:
%table = load ptr, ptr @server_functions
{field("clear_outputs", "ptr", "table", TableField.CLEAR_OUTPUTS)}
call void %clear_outputs(ptr %unit, i32 1)
%calc = getelementptr i8, ptr %unit, i64 {UnitField.CALC}
{field("input_count", "i32", "unit", UnitField.INPUT_COUNT)}
{require("input_count", "i32", len(layout.audio_inputs))}
{field("output_count", "i32", "unit", UnitField.OUTPUT_COUNT)}
{require("output_count", "i32", layout.outputs)}
{field("own_rate", "i16", "unit", UnitField.CALC_RATE)}
{require("own_rate", "i16", AUDIO)}
{field("wires", "ptr", "unit", UnitField.INPUT_WIRES)}
{lines(map(require_audio, audio))}
{_memory()}
{clear("%memory", layout.memory)}
{field("inputs", "ptr", "unit", UnitField.INPUTS)}
call void @start(ptr %memory, ptr %inputs)
store ptr @calc, ptr %calc
ret void
refuse:
store ptr %clear_outputs, ptr %calc
call void @report_fault(ptr %table, ptr %unit, i32 {faults.WRONG_INPUTS})
ret void
}}"""


def plugin_ir(name: str, layout: UnitLayout, server_type: int) -> str:
    size = _HEADER + _ALIGNMENT + layout.memory
    # scsynth reads a name as eight whole words.
    padded_name = name.encode().ljust(32, b"\0")
    return f"""
{constant_bytes("unit_name", padded_name)}
@server_functions = internal global ptr null

declare void @start(ptr, ptr)
declare i32 @run(ptr, ptr, ptr, i64, double)
declare void @report_fault(ptr, ptr, i32)

define i32 @api_version() {{ ret i32 {API_VERSION} }}
define i32 @server_type() {{ ret i32 {server_type} }}

define void @load(ptr %table) {{
store ptr %table, ptr @server_functions
{field("define_unit", "ptr", "table", TableField.DEFINE_UNIT)}
call i8 %define_unit(ptr @unit_name, i64 {size}, ptr @construct, ptr null, i32 {_OUTPUTS_APART})
ret void
}}
{_constructor(layout)}
{_settings(layout)}
{_calc()}
{_after_fault(layout)}
"""
