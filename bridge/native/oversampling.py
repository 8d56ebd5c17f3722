"""The LLVM IR that takes a signal to a multiple of the sample rate, and back.

Both ways use one linear-phase low-pass, flat to 0.42 of the sample rate and 80 dB down from 0.58.
Each sample is added into a vector of the sums that are still open. That needs no sum across a
vector, whose order would depend on the processor.
"""

import numpy as np
import numpy.typing as npt

from scbridge.native.ir_text import constant_bytes

FACTORS = (1, 2, 4, 8)
TAPS = 32  # for each step of the higher rate
DELAY = TAPS - 1  # frames, for the way up and down together
_KAISER_BETA = 7.9


def _low_pass(factor: int) -> npt.NDArray[np.float64]:
    length = DELAY * factor + 1
    taps = np.sinc((np.arange(length) - length // 2) / factor) * np.kaiser(length, _KAISER_BETA)
    return np.asarray(taps / taps.sum())


def memory_bytes(factor: int) -> int:
    """For one filter, of either way."""
    return 4 * TAPS * factor if factor > 1 else 0


def _add_scaled(lanes: int, taps: str) -> str:
    """`%after` is the vector at `%sums`, plus `taps` times `%sample`."""
    vector = f"<{lanes} x float>"
    return f"""
%single = fptrunc double %sample to float
%first = insertelement {vector} poison, float %single, i32 0
%spread = shufflevector {vector} %first, {vector} poison, <{lanes} x i32> zeroinitializer
%taps = load {vector}, ptr {taps}, align 4
%scaled = fmul {vector} %taps, %spread
%before = load {vector}, ptr %sums, align 4
%after = fadd {vector} %before, %scaled"""


def _lanes(source: str, lanes: int, wanted: range) -> str:
    """Those of a vector, with zeros beyond its end."""
    vector = f"<{lanes} x float>"
    picks = ", ".join(f"i32 {index}" for index in wanted)
    mask = f"<{len(wanted)} x i32> <{picks}>"
    return f"shufflevector {vector} {source}, {vector} zeroinitializer, {mask}"


def filters_ir(factor: int) -> str:
    low_pass, wide = _low_pass(factor), TAPS * factor
    rising = np.pad(low_pass * factor, (0, factor - 1))
    # A row for each step: what a sample there adds to this frame and to the following ones.
    falling = np.pad(low_pass, (factor - 1, 0)).reshape(TAPS, factor).T[::-1]
    return f"""
{constant_bytes("rising", rising.astype(np.float32).tobytes())}
{constant_bytes("falling", falling.astype(np.float32).tobytes())}

define internal void @upsample(ptr %sums, double %sample, ptr %steps) alwaysinline {{
{_add_scaled(wide, "@rising")}
%finished = {_lanes("%after", wide, range(factor))}
store <{factor} x float> %finished, ptr %steps, align 4
%open = {_lanes("%after", wide, range(factor, wide + factor))}
store <{wide} x float> %open, ptr %sums, align 4
ret void
}}

define internal void @gather(ptr %sums, double %sample, i64 %step) alwaysinline {{
%row = getelementptr <{TAPS} x float>, ptr @falling, i64 %step
{_add_scaled(TAPS, "%row")}
store <{TAPS} x float> %after, ptr %sums, align 4
ret void
}}

define internal double @downsample(ptr %sums) alwaysinline {{
%before = load <{TAPS} x float>, ptr %sums, align 4
%open = {_lanes("%before", TAPS, range(1, TAPS + 1))}
store <{TAPS} x float> %open, ptr %sums, align 4
%finished = extractelement <{TAPS} x float> %before, i32 0
%sample = fpext float %finished to double
ret double %sample
}}"""
