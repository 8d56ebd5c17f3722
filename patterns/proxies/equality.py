"""Whether two definitions say the same thing, though they were made by two runs of a file."""

from collections.abc import Iterator
from functools import partial
from types import CodeType, FunctionType, MethodType

from scbridge.patterns.core.arguments import SCALARS, plain
from scbridge.patterns.core.operands import Rest
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.tree import fields

_UNSET = object()


def same(a: object, b: object) -> bool:
    """Patterns compare by arguments; functions by code, closure and the globals they name."""
    return _same(a, b, {})


def _same(a: object, b: object, met: dict[tuple[int, int], object]) -> bool:
    if a is b:
        return True
    if type(a) is not type(b):
        return False
    if type(a) in SCALARS:
        return bool(a == b)
    if (id(a), id(b)) in met:
        return True
    met[id(a), id(b)] = a, b  # kept alive, so that their ids stay theirs
    first, second = _parts(a), _parts(b)
    if first is None or second is None:
        try:
            return (a == b) is True
        except Exception:
            return False
    return len(first) == len(second) and all(
        _same(x, y, met) for x, y in zip(first, second, strict=True)
    )


def _parts(value: object) -> list[object] | None:
    """What a value is made of, or None if it must speak for itself."""
    # Like `_repr_png_`, a hook for classes that are not known here, such as instruments.
    if identity := getattr(type(value), "_identity_", None):
        return [identity(value)]
    match value:
        case list() | tuple():
            return list(value)
        case dict():
            return list(value.items())
        case Pattern():
            # A Pdef has no arguments: it is the same only as itself.
            return list(fields(value).items()) or None
        case Fx():
            return [value.name, dict(value.controls)]
        case Rest():
            return [value.value]
        case FunctionType():
            named = [value.__globals__.get(name, _UNSET) for name in _names(value.__code__)]
            return [value.__code__, value.__defaults__, value.__kwdefaults__, _cells(value), named]
        case CodeType():
            return [value.co_code, value.co_consts, value.co_names, value.co_argcount]
        case MethodType():
            return [value.__func__, value.__self__]
        case partial():
            return [value.func, value.args, value.keywords]
    return [plain(value)] if type(value).__module__ == "numpy" and hasattr(value, "shape") else None


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _cells(function: FunctionType) -> list[object]:
    try:
        return [cell.cell_contents for cell in function.__closure__ or ()]
    except ValueError:  # one is not assigned yet, so nothing can be said
        return [object()]
