"""All that a user's function refers to: to know it again, and to compile its helpers safely."""

import dis
import hashlib
from collections.abc import Iterator
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import numpy.typing as npt

# What comes from these is known by its name, since their versions are in every cache key.
_LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "operator", "_operator", "random"}
_PLAIN = (type(None), bool, int, float, complex, str, bytes, type(...), slice, np.generic)


def plain_function(function: object, usage: str) -> FunctionType:
    """The Python function itself, even if the user has compiled it already."""
    function = getattr(function, "py_func", function)
    if not isinstance(function, FunctionType):
        raise TypeError(f"Expected a function such as `{usage}`, not {function!r}.")
    return function


def _is_from_library(value: object) -> bool:
    home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    parts = str(home).split(".")
    return parts[0] in _LIBRARIES or parts[:2] in (["scbridge"], ["scbridge", "kernels"])


def _is_jitted(value: object) -> bool:
    return type(value).__name__ == "CPUDispatcher"


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _names(function: FunctionType) -> list[str]:
    """Of its globals and of all attributes that it reads."""
    return sorted({name for code in _codes(function.__code__) for name in code.co_names})


def _globals(function: FunctionType) -> dict[str, object]:
    steps = (step for code in _codes(function.__code__) for step in dis.get_instructions(code))
    names = sorted({step.argval for step in steps if step.opname == "LOAD_GLOBAL"})
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def _contents(cell: CellType) -> object:
    try:
        return cell.cell_contents
    except ValueError:  # not assigned yet, as for a function that calls itself
        return None


def _declared_signatures(helper: Any) -> list[Any]:
    return [] if getattr(helper, "_can_compile", True) else helper.nopython_signatures


class References:
    """`fingerprint` is the same for functions that compile alike, or None if that is not sure."""

    def __init__(self, function: FunctionType) -> None:
        self.arrays: list[npt.NDArray[Any]] = []
        self._met: dict[object, int] = {}
        self._is_sure = True
        description = self._describe_function(function)
        self.fingerprint = repr(description) if self._is_sure else None

    def _describe_function(self, function: FunctionType) -> object:
        cells = tuple(map(_contents, function.__closure__ or ()))
        parts = function.__code__, cells, tuple(_globals(function).items())
        return self._describe(parts, _names(function))

    def _describe(self, value: Any, names: list[str]) -> object:
        if isinstance(value, _PLAIN):
            return type(value).__name__, value.tobytes() if isinstance(value, np.generic) else value
        if isinstance(value, tuple):
            return getattr(value, "_fields", ()), [self._describe(one, names) for one in value]
        if isinstance(value, np.ndarray):
            self.arrays.append(value)
            content = hashlib.sha256(value.tobytes()).digest()
            return value.dtype.descr, value.shape, value.strides, content
        if isinstance(value, CodeType):
            parts = value.co_code, value.co_exceptiontable, value.co_consts, value.co_names
            return self._describe((*parts, value.co_name, value.co_argcount), names)
        if isinstance(value, np.ufunc):
            return value.__name__
        if _is_from_library(value) and hasattr(value, "__name__"):
            return getattr(value, "__module__", None), value.__name__
        if isinstance(value, ModuleType) or _is_jitted(value):
            return self._describe_once(value, names)
        self._is_sure = False
        return None

    def _describe_once(self, value: Any, names: list[str]) -> object:
        key = (value, *names) if isinstance(value, ModuleType) else value
        if key in self._met:
            return self._met[key]
        self._met[key] = len(self._met)
        if isinstance(value, ModuleType):
            self._is_sure &= "__getattr__" not in vars(value)
            read = [name for name in names if name in vars(value)]
            return [(name, self._describe(vars(value)[name], names)) for name in read]
        options = sorted(value.targetoptions.items()), value.locals, _declared_signatures(value)
        defaults = self._describe(value.py_func.__defaults__, names)
        return options, defaults, self._describe_function(value.py_func)


def with_checked_helpers(function: FunctionType) -> FunctionType:
    """A copy that calls copies of its `@numba.njit` helpers, which check their indices."""
    import numba

    jit: Any = numba.jit
    copies: dict[object, Any] = {}

    def empty_copy(original: FunctionType) -> FunctionType:
        cells = tuple(CellType() for _ in original.__closure__ or ())
        scope = dict(original.__globals__)
        made = FunctionType(original.__code__, scope, None, original.__defaults__, cells)
        made.__kwdefaults__ = original.__kwdefaults__
        return made

    def fill(made: FunctionType, original: FunctionType) -> FunctionType:
        names = _names(original)
        for name, value in _globals(original).items():
            made.__globals__[name] = checked(value, names)
        for cell, old in zip(made.__closure__ or (), original.__closure__ or (), strict=True):
            cell.cell_contents = checked(_contents(old), names)
        return made

    def checked(value: Any, names: list[str]) -> object:
        if _is_from_library(value) or not (isinstance(value, ModuleType) or _is_jitted(value)):
            return value
        key = (value, *names) if isinstance(value, ModuleType) else value
        if key in copies:
            return copies[key]
        if isinstance(value, ModuleType):
            module = copies[key] = ModuleType(value.__name__)
            vars(module).update(vars(value))
            vars(module).update(
                {n: checked(vars(value)[n], names) for n in vars(value).keys() & names}
            )
            return module
        options = {**value.targetoptions, "boundscheck": True, "no_cpython_wrapper": True}
        helper = copies[key] = jit(locals=value.locals, **options)(empty_copy(value.py_func))
        fill(helper.py_func, value.py_func)
        for signature in (declared := _declared_signatures(value)):
            helper.compile(signature)
        helper.disable_compile(bool(declared))
        return helper

    return fill(empty_copy(function), function)
