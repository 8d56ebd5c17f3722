"""The LLVM IR that runs a function of one sample over a block: `@start` and `@run` of `glue.py`.

The same loop serves a server and this process. It is linked with a module that defines

    i32 @sample(ptr results, ptr fuel, ptr state, i64 size, double first, double rate, controls...)

which writes a float64 for each channel, and returns 0 or a fault.
"""

from dataclasses import dataclass
from itertools import accumulate

from scbridge.native import faults, inputs, oversampling
from scbridge.native.inputs import Feed
from scbridge.native.ir_text import constant_bytes, copy, double, item, lines
from scbridge.pcm import RUNAWAY

# Turns of loops. In a block of a server, a million take from 1 to 20 ms. Once a note has used them
# up, the function's other notes get fewer, or a pattern of such notes would stall all music.
_FUEL_A_BLOCK, _FUEL_AFTER_A_STALL = 1 << 20, 1 << 16
_FUEL_A_STREAMED_FRAME = 1 << 23
_MOST_IN_REGISTERS = 64  # numbers of state; a copy on the stack lets LLVM keep them there


@dataclass(frozen=True)
class SampleLoop:
    feeds: tuple[Feed, ...]  # the frequency or the source, and then the controls
    is_processor: bool
    state_size: int
    channels: int
    oversample: int

    @property
    def _is_streamed(self) -> bool:
        return Feed.ROW in self.feeds

    # Memory holds the state, the loudest input so far, the followers, and then the filters.
    def _follower(self, index: int) -> int:
        return 8 * (self.state_size + 1) + inputs.FOLLOWER_BYTES * index

    def _filter(self, index: int) -> int:
        return self._follower(len(self.feeds)) + oversampling.memory_bytes(self.oversample) * index

    @property
    def memory(self) -> int:
        return self._filter(self.channels + 1)

    def _arguments(self) -> list[tuple[str, Feed, int, int]]:
        """Each one's name, feed, first input and follower."""
        firsts = accumulate((feed.width for feed in self.feeds), initial=0)
        return [
            (f"in{index}", feed, first, self._follower(index))
            for index, (feed, first) in enumerate(zip(self.feeds, firsts, strict=False))
        ]

    def _each_channel(self, template: str) -> str:
        return lines(template.replace("#", str(channel)) for channel in range(self.channels))

    def _call(self, first: str) -> str:
        """One sample, as `%y0`, `%y1` and so on."""
        controls = "".join(f", double %in{index}" for index in range(1, len(self.feeds)))
        return f"""
%status = call i32 @sample(ptr %results, ptr %fuel, ptr %state, i64 {self.state_size},
    double {first}, double %own_rate{controls})
%returned = icmp eq i32 %status, 0
br i1 %returned, label %read, label %failed
failed:
ret i32 %status
read:
{self._each_channel(item("y#", "double", "results", "#"))}"""

    def _oversampled_call(self, first: str) -> str:
        """The samples of one frame at the higher rate, filtered into `%low0`, `%low1` and so on."""
        filters = [
            f"%sums{index} = getelementptr i8, ptr %memory, i64 {self._filter(index)}"
            for index in range(self.channels + 1)
        ]
        rise = read = ""
        if self.is_processor:
            rise = f"call void @upsample(ptr %sums{self.channels}, double {first}, ptr %steps)"
            read = (
                item("single", "float", "steps", "%step") + "\n%x = fpext float %single to double"
            )
            first = "%x"
        return f"""
{lines(filters)}
{rise}
br label %stepping
stepping:
%step = phi i64 [0, %entry], [%next_step, %read]
{read}
{self._call(first)}
{self._each_channel("call void @gather(ptr %sums#, double %y#, i64 %step)")}
%next_step = add i64 %step, 1
%is_last = icmp eq i64 %next_step, {self.oversample}
br i1 %is_last, label %stepped, label %stepping
stepped:
{self._each_channel("%low# = call double @downsample(ptr %sums#)")}"""

    def _limit(self) -> str:
        """A processor may be as much louder than full scale as its input has been."""
        if not self.is_processor:
            return f"%limit = fadd double 0.0, {double(RUNAWAY)}"
        return f"""
%size = call double @llvm.fabs.f64(double %in0)
%old_peak = load double, ptr %peak
%is_louder = fcmp ogt double %size, %old_peak
%new_peak = select i1 %is_louder, double %size, double %old_peak
store double %new_peak, ptr %peak
%limit = fmul double %new_peak, {double(RUNAWAY)}"""

    def _frame(self) -> str:
        first = "%in0" if self.is_processor else "%cycles"
        call, y = (self._call, "%y#") if self.oversample == 1 else (self._oversampled_call, "%low#")
        kind = "double" if self._is_streamed else "float"
        narrow = "bitcast" if self._is_streamed else "fptrunc"
        write = f"""
%size# = call double @llvm.fabs.f64(double {y})
%is_sound# = fcmp ole double %size#, %limit
br i1 %is_sound#, label %write#, label %bad_output
write#:
%sample# = {narrow} double {y} to {kind}
%place# = getelementptr {kind}, ptr %out#, i64 %frame
store {kind} %sample#, ptr %place#"""
        arguments = "".join(f", double %{name}" for name, *_ in self._arguments())
        return f"""
define internal i32 @frame(ptr %memory, ptr %state, ptr %peak, ptr %fuel, i64 %frame, double %rate
    {self._each_channel(", ptr %out#")}{arguments}) alwaysinline {{
entry:
%results = alloca [{self.channels} x double]
%steps = alloca [{self.oversample} x float]
%own_rate = fmul double %rate, {double(self.oversample)}
%cycles = fdiv double %in0, %own_rate
{f"store i64 {_FUEL_A_STREAMED_FRAME}, ptr %fuel" if self._is_streamed else ""}
{self._limit()}
{call(first)}
{self._each_channel(write)}
ret i32 0
bad_output:
ret i32 {faults.BAD_OUTPUT}
}}"""

    def _loop(self, name: str, *, is_moving: bool) -> str:
        reads = [
            inputs.for_frame(one, feed, name, is_moving=is_moving)
            for one, feed, *_ in self._arguments()
        ]
        return f"""
{name}:
%{name}.frame = phi i64 [0, %choose], [%{name}.next, %{name}.on]
%{name}.time = sitofp i64 %{name}.frame to double
{lines(steps for steps, _ in reads)}
%{name}.status = call i32 @frame(ptr %memory, ptr %state, ptr %peak, ptr %fuel, i64 %{name}.frame,
    double %rate{self._each_channel(", ptr %out#")}{"".join(f", double {v}" for _, v in reads)})
%{name}.is_fine = icmp eq i32 %{name}.status, 0
br i1 %{name}.is_fine, label %{name}.on, label %fault
{name}.on:
%{name}.next = add nuw nsw i64 %{name}.frame, 1
%{name}.is_over = icmp eq i64 %{name}.next, %frames
br i1 %{name}.is_over, label %finish, label %{name}"""

    def _is_moving(self) -> str:
        steps, so_far = [], "false"
        for name, feed, *_ in self._arguments():
            if not feed.is_per_frame:
                steps.append(f"%{name}.moves = fcmp une double %{name}.slope, 0.0")
                steps.append(f"%{name}.any = or i1 %{name}.moves, {so_far}")
                so_far = f"%{name}.any"
        return lines([*steps, f"%is_moving = or i1 {so_far}, false"])

    def _run(self) -> str:
        """While the controls stand still, all that depends only on them is worked out once."""
        size = 8 * self.state_size
        if self.state_size <= _MOST_IN_REGISTERS:
            fetch = (
                f"%state = alloca [{self.state_size} x double]\n{copy('%state', '%memory', size)}"
            )
            put_back = copy("%memory", "%state", size)
        else:
            fetch, put_back = "%state = getelementptr i8, ptr %memory, i64 0", ""
        sweeps = 4 * self.state_size  # enough to fill a long state as a note starts
        return f"""
define i32 @run(ptr noalias %memory, ptr %inputs, ptr %outputs, i64 %frames, double %rate) {{
entry:
%fuel = alloca i64
%peak = alloca double
{fetch}
%has_frames = icmp sgt i64 %frames, 0
br i1 %has_frames, label %choose, label %empty
empty:
ret i32 0
choose:
%has_stalled = load i1, ptr @has_stalled
%full = select i1 %has_stalled, i64 {_FUEL_AFTER_A_STALL + sweeps}, i64 {_FUEL_A_BLOCK + sweeps}
store i64 %full, ptr %fuel
{item("kept_peak", "double", "memory", self.state_size)}
%first_peak = call double @llvm.maxnum.f64(double %kept_peak, double 1.0)
store double %first_peak, ptr %peak
%length = sitofp i64 %frames to double
{self._each_channel(item("out#", "ptr", "outputs", "#"))}
{lines(inputs.for_block(*argument) for argument in self._arguments())}
{self._is_moving()}
br i1 %is_moving, label %moving, label %steady
{self._loop("steady", is_moving=False)}
{self._loop("moving", is_moving=True)}
finish:
{put_back}
{copy("%kept_peak.at", "%peak", 8)}
ret i32 0
fault:
%status = phi i32 [%steady.status, %steady], [%moving.status, %moving]
%is_stall = icmp eq i32 %status, {faults.ENDLESS_LOOP}
%ever_stalled = or i1 %is_stall, %has_stalled
store i1 %ever_stalled, ptr @has_stalled
ret i32 %status
}}"""

    def ir(self, initial_state: bytes = b"") -> str:
        return f"""
{constant_bytes("initial_state", initial_state)}
@has_stalled = internal global i1 false
declare i32 @sample(ptr, ptr, ptr, i64, double{", double" * len(self.feeds)})
{inputs.FOLLOWER_IR}
{oversampling.filters_ir(self.oversample) if self.oversample > 1 else ""}

define void @start(ptr %memory, ptr %inputs) {{
{copy("%memory", "@initial_state", len(initial_state))}
{lines(inputs.begin(*argument) for argument in self._arguments())}
ret void
}}
{self._frame()}
{self._run()}
"""
