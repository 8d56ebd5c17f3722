"""Whether two definitions say the same thing, though they were made by two runs of a file."""

from functools import partial
from itertools import repeat
from types import CodeType, FunctionType, MethodType

from scbridge.patterns.core.arguments import SCALARS, constants_in, plain
from scbridge.patterns.core.arithmetic import NamedOperation
from scbridge.patterns.core.operands import Rest
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.pattern import Pattern
from scbridge.patterns.streams.tree import fields

_UNSET = object()


def same(a: object, b: object, met: dict[tuple[int, int], object] | None = None) -> bool:
    """Patterns compare by arguments; functions by code, closure and the globals they name."""
    met = {} if met is None else met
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
    return len(first) == len(second) and all(map(same, first, second, repeat(met)))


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
        case NamedOperation():
            return [value.name, value.function, value.settings]
        case Fx():
            return [value.name, dict(value.controls)]
        case Rest():
            return [value.value]
        case FunctionType():
            codes = (one for one in constants_in(value.__code__) if isinstance(one, CodeType))
            named = [value.__globals__.get(name, _UNSET) for one in codes for name in one.co_names]
            return [value.__code__, value.__defaults__, value.__kwdefaults__, _cells(value), named]
        case CodeType():
            return [value.co_code, value.co_consts, value.co_names, value.co_argcount]
        case MethodType():
            return [value.__func__, value.__self__]
        case partial():
            return [value.func, value.args, value.keywords]
    return [plain(value)] if type(value).__module__ == "numpy" and hasattr(value, "shape") else None


def _cells(function: FunctionType) -> list[object]:
    try:
        return [cell.cell_contents for cell in function.__closure__ or ()]
    except ValueError:  # one is not assigned yet, so nothing can be said
        return [object()]
