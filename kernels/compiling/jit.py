"""How kernels are compiled: on first use, cached on disk, without the interpreter lock."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from scbridge.kernels.compiling.disk_cache import cache_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])


def _if_known(option: str) -> dict[str, bool]:
    """Turns on an option that only saves compile time, and that numba does not promise to keep."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {option: True} if hasattr(CPUTargetOptions, option) else {}


# Python's error model tests every divisor for zero, which keeps a loop from being vectorised.
_njit: Any = functools.partial(numba.njit, error_model="numpy", **_if_known("no_cfunc_wrapper"))


def kernel(function: Function) -> Function:
    """Compile a loop that Python calls. It checks nothing, and fills arrays that it is given."""
    dispatcher = _njit(nogil=True)(function)
    cache_on_disk(dispatcher, function)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Compile a step that only other compiled code calls, into the loop that calls it."""
    return cast(Function, _njit(forceinline=True, **_if_known("no_cpython_wrapper"))(function))


def formula(function: Function) -> Function:
    """Leave a function as it is for Python and numpy, and let compiled code inline it too."""
    register: Any = register_jitable
    return cast(Function, register(error_model="numpy", forceinline=True)(function))
