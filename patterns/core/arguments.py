"""Taking in the user's arguments as plain values that cannot change, and writing them out again."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral, Real
from types import CodeType
from typing import Any

from scbridge.patterns.core.moving import MOVING

SCALARS = frozenset({int, float, str, bool})
NUMBERS = frozenset({int, float, bool})

# A number, or a function that gives one each time the pattern starts.
Count = float | Callable[..., float]
# A list, tuple, range or array.
Items = Iterable[object]
Function = Callable[..., object]

_MOST_ITEMS_SHOWN = 32


class ListOfItems(list[Any]):
    """A list with more methods, which patterns take as a plain one."""

    __slots__ = ()


def is_envelope(value: object) -> bool:
    """An Env, whose class is not known here. In a chord it is the array that sets a control."""
    return hasattr(type(value), "_pattern_")


def as_pattern(value: Any) -> Any:
    """Like `plain`, where a pattern may stand. There an envelope is one."""
    return value._pattern_() if is_envelope(value) else plain(value)


def plain(value: Any) -> Any:
    """A copy made of Python's numbers, lists and dicts. Other objects pass through untouched."""
    kind = type(value)
    if kind in SCALARS:
        return value
    if kind is list or kind is tuple or kind is range:
        return [plain(item) for item in value]
    if kind is dict:
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, ListOfItems):
        return plain([*value])
    if is_envelope(value):
        return plain(value.asArray())
    # If numpy has not been imported, this cannot be one of its values.
    numpy = sys.modules.get("numpy")
    if numpy is not None and isinstance(value, (numpy.ndarray, numpy.generic)):
        return float(value) if isinstance(value, numpy.floating) else plain(value.tolist())
    if isinstance(value, Real) and not (hasattr(value, "recompute") or type(value) in MOVING):
        return int(value) if isinstance(value, Integral) else float(value)
    return value


def argument(value: object, name: str) -> Any:
    """A constant or a pattern."""
    if value is None:
        raise TypeError(f"{name} is None; for a silence use Rest()")
    if isinstance(value, Iterator) and not hasattr(value, "embed"):
        raise TypeError(
            f"{name} is an iterator, which can be read only once; "
            "use Pseq(list(...)), or give Prout the generator function"
        )
    return as_pattern(value)


def items(values: object, owner: object) -> tuple[Any, ...]:
    """The list of a list pattern."""
    name = type(owner).__name__
    copied = [*map(as_pattern, values)] if isinstance(values, list | tuple) else plain(values)
    if not isinstance(copied, list):
        raise TypeError(f"{name} needs a list, tuple, range or array first, not {values!r}")
    if not copied:
        raise ValueError(f"{name} needs a list with at least one item")
    if any(item is None for item in copied):
        raise TypeError(f"the list of {name} holds None; for a silence use Rest()")
    return tuple(copied)


def number(value: object, name: str, least: float = -math.inf, *, finite: bool = True) -> float:
    """An int or a float."""
    value = plain(value)
    if not isinstance(value, (int, float)):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if value != value or (finite and math.isinf(value)):
        raise ValueError(f"{name} must be a {'finite ' if finite else ''}number, not {value!r}")
    if value < least:
        raise ValueError(f"{name} must be at least {least:g}, not {value!r}")
    return value


def count(value: object, name: str, least: float = -math.inf, *, finite: bool = False) -> Count:
    """A number, or a function to be asked for it later."""
    return value if callable(value) else number(value, name, least, finite=finite)


def function(value: object, owner: object) -> Function:
    if not callable(value):
        raise TypeError(f"{type(owner).__name__} needs a function first, not {value!r}")
    return value


def required_arguments(func: Function) -> int:
    """How many arguments a Python function needs; 0 for any other callable."""
    code = getattr(func, "__code__", None)
    if code is None:
        return 0
    defaults = getattr(func, "__defaults__", None) or ()
    return int(code.co_argcount) - len(defaults) - hasattr(func, "__self__")


def constants_in(code: object) -> Iterator[object]:
    """`code`, and all that is written in it, in the functions inside it too."""
    yield code
    if isinstance(code, CodeType | tuple | frozenset):
        for inner in code.co_consts if isinstance(code, CodeType) else code:
            yield from constants_in(inner)


def times(repeats: float) -> range:
    """A loop of `repeats` turns. A fraction rounds to the nearest, and a half down."""
    if type(repeats) is int:
        return range(min(repeats, sys.maxsize))
    repeats = number(repeats, "a count", finite=False)
    return range(math.ceil(min(max(repeats, 0), sys.maxsize // 2) - 0.5))


def show(value: Any) -> str:
    if type(value) is list or type(value) is tuple:
        shown = [show(item) for item in value[:_MOST_ITEMS_SHOWN]]
        return f"[{', '.join(shown)}{', ...' if len(value) > len(shown) else ''}]"
    if hasattr(value, "__code__"):
        return str(value.__name__)
    return repr(value)


def show_keys(name: str, first: list[object], keys: dict[Any, object]) -> str:
    if not all(isinstance(key, str) for key in keys):
        first, keys = [*first, *(part for pair in keys.items() for part in pair)], {}
    parts = [*map(show, first), *(f"{key}={show(value)}" for key, value in keys.items())]
    return f"{name}({', '.join(parts)})"
