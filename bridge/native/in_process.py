"""Running a sample loop in Python's own process, for a trial and for streaming."""

import ctypes
import threading
from typing import Any

import numpy as np
import numpy.typing as npt

from scbridge.native.function import SampleFunction
from scbridge.native.hashing import digest
from scbridge.native.sample_loop import SampleLoop
from scbridge.sc.plugins.cache import cached
from scbridge.sc.plugins.target import host_target

Rows = npt.NDArray[np.float64]

_POINTER = ctypes.c_void_p
_Run = ctypes.CFUNCTYPE(ctypes.c_int32, *[_POINTER] * 3, ctypes.c_int64, ctypes.c_double)
_loading = threading.Lock()


def _row_addresses(rows: Rows, count: int, frames: int) -> Any:
    if rows.shape != (count, frames) or rows.dtype != np.float64 or not rows.flags.c_contiguous:
        raise ValueError(f"Expected {count} rows of {frames} float64, not {rows.shape}.")
    first = rows.ctypes.data
    return (_POINTER * count)(*(first + 8 * frames * row for row in range(count)))


class InProcessLoop:
    """Every feed of `loop` is a row. It runs without the interpreter lock."""

    def __init__(self, function: SampleFunction, loop: SampleLoop) -> None:
        from llvmlite import binding

        from scbridge.sc.plugins.codegen import compile_ir, target_machine

        self._function, self._loop = function, loop
        target = host_target(jit=True)

        def compile_now() -> bytes:
            return compile_ir([loop.ir(), *function.modules()], target, exports=("run",))

        key = digest(function.key, loop), target
        code = cached(key, compile_now) if function.key else compile_now()
        with _loading:
            nothing = binding.parse_assembly("")
            self._engine = binding.create_mcjit_compiler(nothing, target_machine(target))
            self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
            self._engine.finalize_object()
            self._run = _Run(self._engine.get_function_address("run"))

    def new_memory(self, state: Rows) -> Rows:
        return np.pad(state, (0, self._loop.memory // 8 - len(state)))

    def run(self, memory: Rows, inputs: Rows, outputs: Rows, sample_rate: float) -> int:
        """Fill `outputs`, up to the fault that this returns if there is one."""
        frames = outputs.shape[1]
        if memory.nbytes != self._loop.memory:
            raise ValueError("This memory is not from new_memory.")
        sources = _row_addresses(inputs, len(self._loop.feeds), frames)
        results = _row_addresses(outputs, self._loop.channels, frames)
        return int(self._run(memory.ctypes.data, sources, results, frames, sample_rate))
