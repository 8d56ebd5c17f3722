"""Unit generators from our own kernels that fill a whole block. They run with no guards."""

import hashlib
import pkgutil
from functools import partial
from typing import Any

import numpy as np
import numpy.typing as npt

from scbridge.native import faults
from scbridge.native.glue import UnitLayout
from scbridge.native.ir_text import constant_bytes, copy, state_array, without_trailing_zeros
from scbridge.native.unit import NativeUnit


def block_unit(
    label: str,
    kernel: str,
    *,
    inputs: int,
    outputs: int,
    state: int | npt.NDArray[np.float64],
    audio_inputs: int = 0,
) -> NativeUnit:
    """`kernel` is "module:function" in `scbridge.kernels`, and is imported only to be compiled.

    `function(state, inputs, outputs, frames, sample_rate)` returns a `kernels.compiling.status`.
    It reads `inputs[index][frame]` and writes `outputs[channel][frame]`, both float32. All inputs
    but the first `audio_inputs` have one frame, and their values are whatever a client has sent.
    """
    initial = np.zeros(state) if isinstance(state, int) else np.asarray(state, np.float64)
    audio = tuple(index < audio_inputs for index in range(inputs))
    content = kernel, hashlib.sha256(initial.tobytes()).digest()
    layout = UnitLayout(audio, outputs, initial.nbytes)
    return NativeUnit(label, content, layout, partial(_modules, kernel, initial))


def _modules(kernel: str, initial: npt.NDArray[np.float64]) -> list[str]:
    import numba

    from scbridge.native.portable import portable

    found = pkgutil.resolve_name(kernel)
    types: Any = numba.types
    signals = types.CPointer(types.CPointer(types.float32))
    signature = types.int32(types.float64[::1], signals, signals, types.int64, types.float64)
    jit: Any = numba.njit
    compiled = jit(
        signature,
        error_model="numpy",
        fastmath=getattr(found, "targetoptions", {}).get("fastmath", False),
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
    )(getattr(found, "py_func", found))
    first = without_trailing_zeros(initial)
    driver = f"""
{constant_bytes("initial_state", first)}
declare i32 @function(ptr, ptr, ptr, ptr, i64, i64, ptr, i64, i64, ptr, ptr, i64, double)

define void @start(ptr %memory, ptr %inputs) {{
{copy("%memory", "@initial_state", len(first))}
ret void
}}

define i32 @run(ptr noalias align 32 %memory, ptr %inputs, ptr %outputs, i64 %n, double %rate) {{
%result = alloca i32
%exception = alloca ptr
%status = call i32 @function(ptr %result, ptr %exception, {state_array("%memory", len(initial))},
    ptr %inputs, ptr %outputs, i64 %n, double %rate)
%returned = icmp eq i32 %status, 0
%value = load i32, ptr %result
%outcome = select i1 %returned, i32 %value, i32 {faults.RAISED}
ret i32 %outcome
}}"""
    return [driver, portable(compiled).ir]
