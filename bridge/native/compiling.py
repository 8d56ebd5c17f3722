"""Compiling users' functions with numba, with errors that point at their line."""

import contextlib
import linecache
import re
import traceback
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, cast

import numba
from llvmlite import binding
from numba.core import event

from scbridge.kernels.checks import Floats
from scbridge.priority import give_way
from scbridge.progress import progress
from scbridge.sc.errors import BridgeError

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_PLACE = re.compile(r'File "([^"]+)", line (\d+)|(?:at|in) (\S+) \((\d+)\)')
_PREAMBLE = "Failed in nopython mode"
_MOST_CHANNELS = 64


class CompileError(BridgeError):
    """numba could not compile a user's function."""


def _stop_llvmlite_leaking() -> None:
    """Its pass managers inherit an empty `_dispose` ahead of their own, so each compilation
    keeps most of a megabyte for good. That adds up in an hour of live coding."""
    for name in ("ModulePassManager", "FunctionPassManager"):
        manager: Any = getattr(binding, name, object)
        inherited = [vars(base)["_dispose"] for base in manager.__mro__ if "_dispose" in vars(base)]
        with contextlib.suppress(AttributeError):  # these names are llvmlite's own, and may go
            if len(inherited) == 2 and inherited[0] is binding.ffi.ObjectRef._dispose:
                manager._dispose = inherited[1]


class _BetweenPasses(event.Listener):
    def on_start(self, event: object) -> None:
        give_way()

    def on_end(self, event: object) -> None:
        pass


_stop_llvmlite_leaking()
cast(Any, event).register("numba:run_pass", _BetweenPasses())


def jit(function: Callable[..., object], **options: Any) -> Any:
    """Not cached: a function typed at the REPL has no file to key a cache on."""
    return numba.njit(nogil=True, error_model="numpy", boundscheck=True, **options)(function)


def _line_of(function: FunctionType, error: Exception, text: str) -> int:
    """numba names the line in its own errors. For others, its type checker's frames hold it."""
    code = function.__code__
    found = [int(match[2] or match[4]) for match in _PLACE.finditer(text)]
    for frame, _ in traceback.walk_tb(error.__traceback__):
        place = getattr(frame.f_locals.get("self"), "loc", None)
        if isinstance(line := getattr(place, "line", None), int):
            found.append(line)
    own_lines = {line for *_, line in code.co_lines()}
    return next((line for line in found if line in own_lines), code.co_firstlineno)


def _summary(function: FunctionType, error: Exception) -> str:
    text = _COLOUR.sub("", str(error))
    reasons = [row.strip() for row in text.splitlines() if row.strip() and _PREAMBLE not in row]
    reason = " ".join(reasons[: 2 if reasons and reasons[0].endswith(":") else 1])
    file, line = function.__code__.co_filename, _line_of(function, error, text)
    source = linecache.getline(file, line).strip()
    rows = (
        f"numba cannot compile {function.__name__}: {reason[:200] or repr(error)}",
        f'  File "{file}", line {line}',
        source and f"    {source}",
        "Use numbers, math and numpy; mark the functions that it calls with @numba.njit.",
    )
    return "\n".join(filter(None, rows))


def _compile(compiled: Any, arguments: tuple[object, ...]) -> Any:
    """Returns the type of its result."""
    try:
        with progress("Compiling"):
            compiled.compile(arguments)
    except Exception as error:  # numba lets all kinds through, with pages of diagnosis
        raise CompileError(_summary(compiled.py_func, error)) from None
    return compiled.nopython_signatures[0].return_type


def _is_real(kind: object) -> bool:
    return isinstance(kind, numba.types.Float | numba.types.Integer | numba.types.Boolean)


def _wrong_result(function: FunctionType, result: object, advice: str = "") -> CompileError:
    code = function.__code__
    return CompileError(
        f"{function.__name__} must return one number on every path, not {result}.{advice}\n"
        f'  File "{code.co_filename}", line {code.co_firstlineno}'
    )


def compiled_for(function: FunctionType, arguments: tuple[object, ...]) -> Any:
    """`function` compiled for these argument types, checked to return one real number."""
    compiled = jit(function)
    if not _is_real(result := _compile(compiled, arguments)):
        raise _wrong_result(function, result)
    return compiled


def compiled_sample_function(function: FunctionType, numbers: int) -> tuple[Any, list[str]]:
    """`function(state, *numbers)` for other compiled code to call, and each channel's type."""
    compiled = jit(function, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    result = _compile(compiled, (numba.float64[::1], *[numba.float64] * numbers))
    is_tuple = isinstance(result, numba.types.BaseTuple)
    channels = list(result) if is_tuple else [result]
    if not (0 < len(channels) <= _MOST_CHANNELS and all(map(_is_real, channels))):
        advice = f" For 2 to {_MOST_CHANNELS} channels, return a tuple: `return left, right`."
        raise _wrong_result(function, result, advice)
    unliteral: Any = numba.types.unliteral
    return compiled, [str(unliteral(kind)) for kind in channels]


def _fill_morphing(wave: Callable[..., float], cycle: Floats, morph: float) -> None:
    for point in range(len(cycle)):
        cycle[point] = wave(point / len(cycle), morph)


def _fill_plain(wave: Callable[..., float], cycle: Floats, morph: float) -> None:
    for point in range(len(cycle)):
        cycle[point] = wave(point / len(cycle))


@cache
def cycle_filler(signature: Any) -> Any:
    """`fill(wave, cycle, morph)`, compiled once for all waves of this signature."""
    types: Any = numba.types
    fill = jit(_fill_morphing if len(signature.args) == 2 else _fill_plain)
    fill.compile((types.FunctionType(signature), types.float64[::1], types.float64))
    fill.disable_compile()
    return fill
