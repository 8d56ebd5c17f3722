"""The ways in which a function of one sample gets an argument, and their LLVM IR."""

import enum
import struct
from functools import lru_cache

from scbridge.native.ir_text import double, item, lines

GLIDE_SECONDS = 0.02
FOLLOWER_BYTES = 32
_SINGLE = struct.Struct("f")


class Feed(enum.Enum):
    AUDIO = enum.auto()  # a float32 for each frame
    ROW = enum.auto()  # a float64 for each frame, from Python
    CONTROL = enum.auto()  # a float32 for each block, reached by the end of that block
    # A note's own numbers. Each is the sum of three inputs, which holds every bit of a float64, so
    # that a chaotic function takes the course that it takes in Python.
    SETTING = enum.auto()  # glides to a new value
    PITCH = enum.auto()  # jumps there

    @property
    def width(self) -> int:
        """How many inputs of the unit generator it takes."""
        return 3 if self in (Feed.SETTING, Feed.PITCH) else 1

    @property
    def is_per_frame(self) -> bool:
        return self in (Feed.AUDIO, Feed.ROW)


@lru_cache(maxsize=4096)
def remainders(value: float) -> tuple[float, float]:
    """What is lost of `value` in a float32, and what is lost of that in turn."""
    fine: float = value - _SINGLE.unpack(_SINGLE.pack(value))[0]
    return fine, fine - _SINGLE.unpack(_SINGLE.pack(fine))[0]


# A follower holds a control's value, its target, the frames left to get there, and whether the
# target changed in the last block. One that changes block after block is a signal: it never glides.
FOLLOWER_IR = """
define internal void @begin_at(ptr %follower, double %target) alwaysinline {
%at = insertvalue [4 x double] zeroinitializer, double %target, 0
%at_rest = insertvalue [4 x double] %at, double %target, 1
store [4 x double] %at_rest, ptr %follower
ret void
}

; Gives the value at the start of this block, and its change for each frame.
define internal [2 x double] @follow(ptr %follower, double %target, double %glide,
    double %frames) alwaysinline {
%was = load [4 x double], ptr %follower
%value = extractvalue [4 x double] %was, 0
%old_target = extractvalue [4 x double] %was, 1
%old_left = extractvalue [4 x double] %was, 2
%old_changed = extractvalue [4 x double] %was, 3
%changed = fcmp une double %target, %old_target
%is_signal = fcmp one double %old_changed, 0.0
%new_left = select i1 %is_signal, double %frames, double %glide
%left = select i1 %changed, double %new_left, double %old_left
%is_there = fcmp ole double %left, 0.0
%start = select i1 %is_there, double %target, double %value
%arrives = fcmp ole double %left, %frames
%span = select i1 %arrives, double %frames, double %left
%distance = fsub double %target, %start
%slope = fdiv double %distance, %span
%moved = fmul double %slope, %frames
%on_the_way = fadd double %start, %moved
%end = select i1 %arrives, double %target, double %on_the_way
%still_left = fsub double %span, %frames
%has_changed = uitofp i1 %changed to double
%now.0 = insertvalue [4 x double] poison, double %end, 0
%now.1 = insertvalue [4 x double] %now.0, double %target, 1
%now.2 = insertvalue [4 x double] %now.1, double %still_left, 2
%now = insertvalue [4 x double] %now.2, double %has_changed, 3
store [4 x double] %now, ptr %follower
%ramp.0 = insertvalue [2 x double] poison, double %start, 0
%ramp = insertvalue [2 x double] %ramp.0, double %slope, 1
ret [2 x double] %ramp
}
"""


def _target(name: str, feed: Feed, first_input: int) -> str:
    """`%name.target`, from `%inputs`."""
    steps, total = [], "-0.0"
    for part in reversed(range(feed.width)):
        one = f"{name}.{part}"
        steps += [
            item(f"{one}.wire", "ptr", "inputs", first_input + part),
            f"%{one}.single = load float, ptr %{one}.wire",
            f"%{one}.double = fpext float %{one}.single to double",
        ]
        if part:
            steps.append(f"%{one} = fadd double %{one}.double, {total}")
            total = f"%{one}"
    # The first remainder was rounded to a float32, and the second is what that lost.
    return lines([*steps, f"%{name}.target = fadd double %{name}.0.double, {total}"])


def begin(name: str, feed: Feed, first_input: int, follower: int) -> str:
    """In `@start`. `follower` is an offset in `%memory`."""
    if feed.is_per_frame:
        return ""
    return f"""
{_target(name, feed, first_input)}
%{name}.follower = getelementptr i8, ptr %memory, i64 {follower}
call void @begin_at(ptr %{name}.follower, double %{name}.target)"""


def for_block(name: str, feed: Feed, first_input: int, follower: int) -> str:
    """Before the loops of `@run`: `%name.samples`, or else `%name.start` and `%name.slope`."""
    if feed.is_per_frame:
        return item(f"{name}.samples", "ptr", "inputs", first_input)
    glide = {Feed.CONTROL: "%length", Feed.SETTING: f"%{name}.glide", Feed.PITCH: "0.0"}[feed]
    return f"""
{_target(name, feed, first_input)}
%{name}.follower = getelementptr i8, ptr %memory, i64 {follower}
%{name}.glide = fmul double %rate, {double(GLIDE_SECONDS)}
%{name}.ramp = call [2 x double] @follow(ptr %{name}.follower, double %{name}.target,
    double {glide}, double %length)
%{name}.start = extractvalue [2 x double] %{name}.ramp, 0
%{name}.slope = extractvalue [2 x double] %{name}.ramp, 1"""


def for_frame(name: str, feed: Feed, loop: str, *, is_moving: bool) -> tuple[str, str]:
    """Inside `loop`, at `%loop.frame`: the steps that give the argument, and its name."""
    value = f"{loop}.{name}"
    if feed is Feed.ROW:
        return item(value, "double", f"{name}.samples", f"%{loop}.frame"), f"%{value}"
    if feed is Feed.AUDIO:
        load = item(f"{value}.single", "float", f"{name}.samples", f"%{loop}.frame")
        return f"{load}\n%{value} = fpext float %{value}.single to double", f"%{value}"
    if not is_moving:
        return "", f"%{name}.start"
    moved = f"%{value}.moved = fmul double %{name}.slope, %{loop}.time"
    return f"{moved}\n%{value} = fadd double %{name}.start, %{value}.moved", f"%{value}"
